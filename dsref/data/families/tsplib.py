"""The layout of TSPLIB, OPLib and CVRPLIB. Distances are computed in doubles, and rounded as TSPLIB defines."""

from __future__ import annotations

import math
import re
from collections.abc import Callable, Iterator, Sequence
from itertools import chain, permutations
from typing import Any

from dsref.data.facts import literal
from dsref.errors import InputError, Source, Span, suggest
from dsref.limits import enforce

Point = Sequence[float]

_KEYWORD = re.compile(r"^[ \t]*([A-Za-z][A-Za-z_]+)\b[ \t]*:?[ \t]*", re.M)
_FAMILIES = {"TSP": "tsp", "ATSP": "tsp", "OP": "orienteering", "CVRP": "cvrp", "ACVRP": "cvrp", "SOP": "sop"}
_COMMON = """NAME TYPE COMMENT DIMENSION EDGE_WEIGHT_TYPE EDGE_WEIGHT_FORMAT EDGE_DATA_FORMAT NODE_COORD_TYPE
DISPLAY_DATA_TYPE NODE_COORD_SECTION EDGE_WEIGHT_SECTION DISPLAY_DATA_SECTION DEPOT_SECTION""".split()  # noqa: SIM905
_OWN = {"orienteering": ("COST_LIMIT", "NODE_SCORE_SECTION"), "cvrp": ("CAPACITY", "VEHICLES", "DEMAND_SECTION")}
# The keywords of other problems in this layout, each with the value at which it changes nothing, if it has one.
_CHANGING: dict[str, str | None] = {
    **dict.fromkeys(("SALESMEN", "VEHICLES", "SCALE", "DEPOTS", "DEMAND_DIMENSION", "PERIODS"), "1"),
    **dict.fromkeys(("CAPACITY", "DISTANCE", "SERVICE_TIME"), "0"),
    **dict.fromkeys(("COST_LIMIT", "GTSP_SETS", "RISK_THRESHOLD", "GRID_SIZE", "GROUPS", "RELAXATION_LEVEL"), None),
    **dict.fromkeys(("MTSP_OBJECTIVE", "MTSP_MIN_SIZE", "MTSP_MAX_SIZE", "VEHICLES_MAX_DISTANCE", "TMAX"), None),
}


def _nearest(x: float) -> int:
    return int(x + 0.5)


def _squares(a: Point, b: Point) -> float:
    """Added from the left, as C does: from Python 3.12 on, `sum` rounds otherwise."""
    x, y = a[0] - b[0], a[1] - b[1]
    return x * x + y * y if len(a) == 2 else x * x + y * y + (a[2] - b[2]) * (a[2] - b[2])


def _blocks(a: Point, b: Point) -> float:
    flat = abs(a[0] - b[0]) + abs(a[1] - b[1])
    return flat if len(a) == 2 else flat + abs(a[2] - b[2])


def _radians(x: float) -> float:
    degrees = int(x)  # the published optima truncate here
    return 3.141592 * (degrees + 5.0 * (x - degrees) / 3.0) / 180.0


def _geographical(a: Point, b: Point) -> int:
    (lat_a, lon_a), (lat_b, lon_b) = map(_radians, a), map(_radians, b)
    along, apart, together = math.cos(lon_a - lon_b), math.cos(lat_a - lat_b), math.cos(lat_a + lat_b)
    cosine = 0.5 * ((1.0 + along) * apart - (1.0 - along) * together)
    return int(6378.388 * math.acos(max(-1.0, min(1.0, cosine))) + 1.0)


def _crystal(speeds: Point) -> Callable[[Point, Point], int]:
    def distance(a: Point, b: Point) -> int:
        phi, chi, theta = (abs(p - q) for p, q in zip(a, b))
        return _nearest(100 * max(min(phi, abs(phi - 360)) / speeds[0], chi / speeds[1], theta / speeds[2]))

    return distance


_NORMS: dict[str, Callable[[Point, Point], int]] = {
    "EUC": lambda a, b: int(math.sqrt(_squares(a, b)) + 0.5),
    "CEIL": lambda a, b: math.ceil(math.sqrt(_squares(a, b))),
    "MAN": lambda a, b: _nearest(_blocks(a, b)),
    "MAX": lambda a, b: max(_nearest(abs(p - q)) for p, q in zip(a, b)),
}
_METRICS: dict[str, tuple[int, Callable[[Point, Point], int]]] = {
    **{f"{name}_{size}D": (size, norm) for name, norm in _NORMS.items() for size in (2, 3)},
    "ATT": (2, lambda a, b: math.ceil(math.sqrt(_squares(a, b) / 10.0))),
    "GEO": (2, _geographical),
    "XRAY1": (3, _crystal((1, 1, 1))),
    "XRAY2": (3, _crystal((1.25, 1.5, 1.15))),
}
# The columns that row i lists. One triangle by columns is the other by rows.
_LAYOUTS: dict[str, Callable[[int, int], range]] = {
    "FULL_MATRIX": lambda i, n: range(1, n + 1),
    **dict.fromkeys(("UPPER_ROW", "LOWER_COL"), lambda i, n: range(i + 1, n + 1)),
    **dict.fromkeys(("LOWER_ROW", "UPPER_COL"), lambda i, n: range(1, i)),
    **dict.fromkeys(("UPPER_DIAG_ROW", "LOWER_DIAG_COL"), lambda i, n: range(i, n + 1)),
    **dict.fromkeys(("LOWER_DIAG_ROW", "UPPER_DIAG_COL"), lambda i, n: range(1, i + 1)),
}


def is_tsplib(source: Source) -> bool:
    keyword = r"\s*(?:NAME|TYPE|COMMENT|DIMENSION|EDGE_WEIGHT_TYPE)\s*:(?!=)"
    return bool(re.match(keyword, source.text) and re.search(r"^\s*\w+_SECTION\b|^\s*DIMENSION\s*:", source.text, re.M))


def _parts(source: Source) -> Iterator[tuple[str, Span, Span]]:
    """Each keyword, its place, and what follows it."""
    matches = list(_KEYWORD.finditer(source.text))
    for match, end in zip(matches, [*(m.start() for m in matches[1:]), len(source.text)]):
        if match[1].upper() == "EOF":
            return
        yield match[1].upper(), Span(source, *match.span(1)), Span(source, match.end(), end)


def family(source: Source) -> str:
    return _FAMILIES[_Parts(source).choice("TYPE", list(_FAMILIES))]


def strangers(source: Source) -> Iterator[tuple[str, Span]]:
    """The keywords that are not known here. A comment that runs on for several lines has none."""
    known = {*_COMMON, *_CHANGING, *(word for own in _OWN.values() for word in own)}
    for word, place, value in _parts(source):
        if word not in known and ":" in source.text[place.end : value.start]:
            yield word, place


class _Parts:
    def __init__(self, source: Source) -> None:
        self.source = source
        self.parts: dict[str, Span] = {}
        for word, place, value in _parts(source):
            if word in self.parts and word != "COMMENT":
                raise InputError(f"{word} is given twice", place)
            self.parts[word] = value

    def part(self, word: str) -> Span:
        if word not in self.parts:
            raise InputError(f"this file has no {word}", Span(self.source, 0, 1))
        return self.parts[word]

    def choice(self, word: str, options: Sequence[str]) -> str:
        found = [*self.part(word).text.upper().split(), ""][0]
        if found not in options:
            hint = suggest(found, options) or f"dsref reads {', '.join(options)}"
            raise InputError(f"{word} {found} is not supported", self.part(word), hint)
        return found

    def numbers(self, word: str, count: int | None = None) -> list[Any]:
        source, start, end = self.part(word)
        found = []
        for match in re.compile(r"\S+").finditer(source.text, start, end):
            if match[0].isdecimal() and len(match[0]) < 30:
                found.append(int(match[0]))
                continue
            span = Span(source, *match.span())
            found.append(literal(match[0], span))
            if isinstance(found[-1], str) or abs(found[-1]) > 1e100:
                raise InputError(f"expected a number in {word}, but found {span.brief(20)}", span)
        if count is not None and len(found) != count:
            raise InputError(
                f"{word} holds {len(found):,} numbers, but {count:,} are needed", Span(source, start, start)
            )
        return found

    def count(self, word: str) -> int:
        (value,) = self.numbers(word, 1)
        if not isinstance(value, int) or value < 1:
            raise InputError(f"{word} must be a positive whole number", self.part(word))
        return value


class File(_Parts):
    """A file of one family, with nothing in it that would make it another problem."""

    def __init__(self, source: Source, family: str) -> None:
        super().__init__(source)
        self.choice("TYPE", [kind for kind in _FAMILIES if _FAMILIES[kind] == family])
        for word, place, value in _parts(source):
            is_foreign = word not in (*_COMMON, *_OWN.get(family, ()))
            is_changing = word in _CHANGING and value.text.strip() != _CHANGING[word]
            if is_foreign and (is_changing or word.endswith("_SECTION")):
                raise InputError(f"{word} is not supported, and leaving it out would change the problem", place)
        size = self.count("DIMENSION")
        enforce("set_size", size * size, f"the set of links between {size:,} cities", self.part("DIMENSION"))
        self.nodes = range(1, size + 1)
        self.metric = self.choice("EDGE_WEIGHT_TYPE", ["EXPLICIT", *_METRICS])
        if self.metric != "EXPLICIT" and "EDGE_WEIGHT_SECTION" in self.parts:
            message = f"the distances are listed here, but EDGE_WEIGHT_TYPE says that they are {self.metric}"
            raise InputError(message, self.part("EDGE_WEIGHT_SECTION"), "a list needs the type EXPLICIT")

    def by_node(self, word: str, width: int) -> dict[int, list[Any]]:
        found = self.numbers(word, len(self.nodes) * (width + 1))
        rows = {found[k]: found[k + 1 : k + 1 + width] for k in range(0, len(found), width + 1)}
        if sorted(rows) != list(self.nodes):
            raise InputError(f"{word} must list each of the nodes 1 to {len(self.nodes)} once", self.part(word))
        return dict(sorted(rows.items()))

    def distances(self) -> dict[tuple[int, int], Any]:
        """Between different nodes."""
        nodes = list(self.nodes)
        if self.metric == "EXPLICIT":
            layout = self.choice("EDGE_WEIGHT_FORMAT", list(_LAYOUTS))
            cells = [(i, j) for i in nodes for j in _LAYOUTS[layout](i, len(nodes))]
            weights = dict(zip(cells, self.numbers("EDGE_WEIGHT_SECTION", len(cells))))
            return {(i, j): weights.get((i, j), weights.get((j, i))) for i in nodes for j in nodes if i != j}
        width, distance = _METRICS[self.metric]
        points = [list(map(float, row)) for row in self.by_node("NODE_COORD_SECTION", width).values()]
        lower = [[distance(a, b) for b in points[:k]] for k, a in enumerate(points)]  # every metric is symmetric
        rows = (row + [later[k] for later in lower[k + 1 :]] for k, row in enumerate(lower))
        return dict(zip(permutations(nodes, 2), chain.from_iterable(rows)))

    def coordinates(self) -> dict[str, Any]:
        """For a map, if the file has any."""
        if "DISPLAY_DATA_SECTION" in self.parts:
            points, axes = self.by_node("DISPLAY_DATA_SECTION", 2), (0, 1)
        elif self.metric != "EXPLICIT":
            points = self.by_node("NODE_COORD_SECTION", _METRICS[self.metric][0])
            axes = (1, 0) if self.metric == "GEO" else (0, 1)
        else:
            return {}
        return {name: {i: point[k] for i, point in points.items()} for name, k in zip(("coord_x", "coord_y"), axes)}

    def depot(self) -> int:
        depots = [i for i in self.numbers("DEPOT_SECTION") if i != -1] if "DEPOT_SECTION" in self.parts else []
        if len(depots) > 1 or any(depot not in self.nodes for depot in depots):
            raise InputError("DEPOT_SECTION must name one node", self.part("DEPOT_SECTION"))
        return depots[0] if depots else 1
