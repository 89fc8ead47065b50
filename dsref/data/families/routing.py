"""Tours and rounds: TSPLIB's kinds, OPLib, CVRPLIB, and the salesman with time windows."""

from __future__ import annotations

import re
from itertools import product

from dsref.data.families.numerals import Data, Numerals, matrix, vector
from dsref.data.families.tsplib import File
from dsref.errors import InputError, Source
from dsref.language.text import plain_path


def _cities(file: File) -> Data:
    cost = file.distances()
    return {"CITIES": list(file.nodes), "Home": 1, "LINKS": list(cost), "cost": cost, **file.coordinates()}


def salesman(source: Source) -> list[Data]:
    file = File(source, "tsp")
    file.depot()
    return [_cities(file)]


def orienteering(source: Source) -> list[Data]:
    file = File(source, "orienteering")
    scores = {i: score for i, (score,) in file.by_node("NODE_SCORE_SECTION", 1).items()}
    return [_cities(file) | {"Home": file.depot(), "budget": file.numbers("COST_LIMIT", 1)[0], "score": scores}]


def _vans(file: File) -> int:
    """Its VEHICLES, or the k of a name such as E-n22-k4. With neither, every customer may have a van."""
    if "VEHICLES" in file.parts:
        return file.count("VEHICLES")
    names = (file.parts["NAME"].text if "NAME" in file.parts else "", plain_path(file.source.name).name)
    found = re.search(r"-k([1-9]\d{0,5})\b", " ".join(names))
    return int(found[1]) if found else max(1, len(file.nodes) - 1)


def vehicle_routing(source: Source) -> list[Data]:
    file = File(source, "cvrp")
    if file.depot() != 1:
        raise InputError("the depot must be node 1", file.part("DEPOT_SECTION"))
    demands = {i: demand for i, (demand,) in file.by_node("DEMAND_SECTION", 1).items()}
    sizes = {"n": len(file.nodes), "vans": _vans(file), "room": file.numbers("CAPACITY", 1)[0], "demand": demands}
    distances = file.distances()
    dist = {(i, j): distances.get((i, j), 0) for i, j in product(file.nodes, file.nodes)}
    return [sizes | {"dist": dist} | file.coordinates()]


def sequential_ordering(source: Source) -> list[Data]:
    """An entry of -1 in row i and column j says that j comes before i. The section may repeat the size first."""
    file = File(source, "sop")
    file.choice("EDGE_WEIGHT_TYPE", ["EXPLICIT"])
    file.choice("EDGE_WEIGHT_FORMAT", ["FULL_MATRIX"])
    size = len(file.nodes)
    repeats_size = file.numbers("EDGE_WEIGHT_SECTION")[:1] == [size]
    entries = file.numbers("EDGE_WEIGHT_SECTION", size * size + repeats_size)[repeats_size:]
    return [{"n": size, "cost": matrix(entries, size, size)}]


def time_windows(source: Source) -> list[Data]:
    """The number of stops, of which the first is the depot; their travel times; when each opens and closes."""
    numerals = Numerals.of(source, "tsptw")
    size = numerals.whole("the number of stops")
    travel = matrix(numerals.amounts(size * size, "the travel times"), size, size)
    windows = numerals.amounts(2 * size, "the time windows")
    numerals.finish("its time windows")
    return [{"n": size, "travel": travel, "opens": vector(windows[::2]), "closes": vector(windows[1::2])}]
