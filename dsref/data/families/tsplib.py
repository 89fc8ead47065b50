"""TSPLIB and OPLib files. Distances are computed in doubles and rounded as TSPLIB's document defines them."""

from __future__ import annotations

import math
import re
from collections.abc import Callable, Iterator, Sequence
from typing import Any

from dsref.data.facts import literal
from dsref.errors import InputError, Source, Span, suggest
from dsref.limits import enforce

Point = Sequence[float]

_KEYWORD = re.compile(r"^[ \t]*([A-Za-z][A-Za-z_]+)\b[ \t]*:?[ \t]*", re.M)
_SECTIONS = ("NODE_COORD", "EDGE_WEIGHT", "DISPLAY_DATA", "NODE_SCORE", "DEPOT")


def _nearest(x: float) -> int:
    return int(x + 0.5)


def _squares(a: Point, b: Point) -> float:
    return sum((p - q) * (p - q) for p, q in zip(a, b))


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
    "EUC": lambda a, b: _nearest(math.sqrt(_squares(a, b))),
    "CEIL": lambda a, b: math.ceil(math.sqrt(_squares(a, b))),
    "MAN": lambda a, b: _nearest(sum(abs(p - q) for p, q in zip(a, b))),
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


class _File:
    def __init__(self, source: Source) -> None:
        self.source = source
        self.parts: dict[str, Span] = {}
        matches = list(_KEYWORD.finditer(source.text))
        for match, end in zip(matches, [*(m.start() for m in matches[1:]), len(source.text)]):
            word, place = match[1].upper(), Span(source, *match.span(1))
            if word == "EOF":
                break
            if word.endswith("_SECTION") and word.removesuffix("_SECTION") not in _SECTIONS:
                raise InputError(f"{word} is not supported, and leaving it out would change the problem", place)
            if word in self.parts and word != "COMMENT":
                raise InputError(f"{word} is given twice", place)
            self.parts[word] = Span(source, match.end(), end)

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
            span = Span(source, *match.span())
            found.append(literal(match[0], span))
            if isinstance(found[-1], str) or abs(found[-1]) > 1e100:
                raise InputError(f"expected a number in {word}, but found {span.brief(20)}", span)
        if count is not None and len(found) != count:
            raise InputError(
                f"{word} holds {len(found):,} numbers, but {count:,} are needed", Span(source, start, start)
            )
        return found

    def by_node(self, word: str, size: int, width: int) -> dict[int, list[Any]]:
        found = self.numbers(word, size * (width + 1))
        rows = {found[k]: found[k + 1 : k + 1 + width] for k in range(0, len(found), width + 1)}
        if sorted(rows) != list(range(1, size + 1)):
            raise InputError(f"{word} must list each of the nodes 1 to {size} once", self.part(word))
        return dict(sorted(rows.items()))

    def distances(self, size: int, metric: str) -> Iterator[tuple[tuple[int, int], Any]]:
        nodes = range(1, size + 1)
        if metric == "EXPLICIT":
            layout = self.choice("EDGE_WEIGHT_FORMAT", list(_LAYOUTS))
            cells = [(i, j) for i in nodes for j in _LAYOUTS[layout](i, size)]
            weights = dict(zip(cells, self.numbers("EDGE_WEIGHT_SECTION", len(cells))))
            return (((i, j), weights.get((i, j), weights.get((j, i)))) for i in nodes for j in nodes if i != j)
        width, distance = _METRICS[metric]
        points = {i: list(map(float, row)) for i, row in self.by_node("NODE_COORD_SECTION", size, width).items()}
        return (((i, j), distance(points[i], points[j])) for i in nodes for j in nodes if i != j)


def read(source: Source) -> tuple[str, dict[str, Any]]:
    """The name of the bundled model, and its data."""
    file = _File(source)
    kind = file.choice("TYPE", ("TSP", "ATSP", "OP"))
    (size,) = file.numbers("DIMENSION", 1)
    if not isinstance(size, int) or size < 1:
        raise InputError("DIMENSION must be a positive whole number", file.part("DIMENSION"))
    enforce("set_size", size * size, f"the set of links between {size:,} cities", file.part("DIMENSION"))
    metric = file.choice("EDGE_WEIGHT_TYPE", ["EXPLICIT", *_METRICS])
    cost = dict(file.distances(size, metric))
    data: dict[str, Any] = {"CITIES": list(range(1, size + 1)), "Home": 1, "LINKS": list(cost), "cost": cost}
    if "DISPLAY_DATA_SECTION" in file.parts or metric != "EXPLICIT":
        shown = "DISPLAY_DATA_SECTION" in file.parts
        section, width = ("DISPLAY_DATA_SECTION", 2) if shown else ("NODE_COORD_SECTION", _METRICS[metric][0])
        points = file.by_node(section, size, width)
        for name, axis in zip(("coord_x", "coord_y"), (1, 0) if metric == "GEO" and not shown else (0, 1)):
            data[name] = {i: point[axis] for i, point in points.items()}
    if kind != "OP":
        return "tsp", data
    depots = [i for i in file.numbers("DEPOT_SECTION") if i != -1] if "DEPOT_SECTION" in file.parts else [1]
    if len(depots) != 1 or depots[0] not in data["CITIES"]:
        raise InputError("DEPOT_SECTION must name one node", file.part("DEPOT_SECTION"))
    scores = {i: score for i, (score,) in file.by_node("NODE_SCORE_SECTION", size, 1).items()}
    return "orienteering", data | {"Home": depots[0], "budget": file.numbers("COST_LIMIT", 1)[0], "score": scores}
