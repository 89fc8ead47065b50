"""Graphs: DIMACS edge lists for cliques, and OR-Library's medians."""

from __future__ import annotations

import heapq
import re
from typing import Any

from dsref.data.families.numerals import Data, Numerals
from dsref.errors import InputError, Source, Span
from dsref.limits import enforce

_PROBLEM_LINE = re.compile(
    r"(?:\s*+c(?:[ \t][^\n]*+)?\n)*+\s*p[ \t]+(?:edges?|col|clq)[ \t]+(\d{1,9})[ \t]+(\d{1,12})\b"
)


def is_dimacs(source: Source) -> bool:
    return _PROBLEM_LINE.match(source.text) is not None


def clique(source: Source) -> list[Data]:
    """Each edge once, with its smaller end first."""
    if not (head := _PROBLEM_LINE.match(source.text)):
        raise InputError("a DIMACS graph has a line `p edge VERTICES EDGES` after its comments", Span(source, 0, 1))
    size, announced, edges, count = int(head[1]), int(head[2]), set(), 0
    for match in re.compile(r"\S[^\n]*").finditer(source.text, head.end()):
        kind, *ends = match[0].split()
        line = Span(source, *match.span())
        if kind == "n":
            raise InputError("this gives a vertex a weight, and leaving it out would change the problem", line)
        if kind != "c":
            if (
                kind != "e"
                or len(ends) != 2
                or not all(re.fullmatch(r"\d{1,9}", x) and 0 < int(x) <= size for x in ends)
            ):
                raise InputError(f"expected `e` and two vertices from 1 to {size:,}", line)
            edges.add(tuple(sorted(map(int, ends))))
            count += 1
    if announced not in (count, len(edges)):
        raise InputError(f"the file announces {announced:,} edges, but lists {count:,}", Span(source, *head.span(2)))
    return [{"n": size, "EDGES": sorted(edge for edge in edges if edge[0] != edge[1])}]


def _distances_from(start: int, neighbours: dict[int, dict[int, Any]]) -> dict[int, Any]:
    """Dijkstra's method."""
    found: dict[int, Any] = {}
    waiting = [(0, start)]
    while waiting:
        distance, vertex = heapq.heappop(waiting)
        if vertex not in found:
            found[vertex] = distance
            for other, length in neighbours[vertex].items():
                if other not in found:
                    heapq.heappush(waiting, (distance + length, other))
    return found


def median(source: Source) -> list[Data]:
    """The numbers of vertices, edges and medians, then the edges. Of a repeated edge, the last length stands."""
    numerals = Numerals.of(source, "pmedian")
    size, edges = numerals.whole("the number of vertices"), numerals.whole("the number of edges", 0)
    medians, vertices = numerals.whole("the number of medians", 1, size), range(1, size + 1)
    enforce("set_size", size * size, f"the distances between {size:,} vertices")
    neighbours: dict[int, dict[int, Any]] = {vertex: {} for vertex in vertices}
    for edge in range(1, edges + 1):
        a, b = (numerals.whole(f"an end of edge {edge} of {edges}", 1, size) for _ in range(2))
        (neighbours[a][b],) = (neighbours[b][a],) = numerals.amounts(1, f"the length of edge {edge} of {edges}")
    numerals.finish(f"its {edges:,} edges")
    distances = {}
    for start in vertices:
        if len(found := _distances_from(start, neighbours)) < size:
            raise InputError(
                f"no path joins vertex 1 to vertex {min(set(vertices) - found.keys())}", Span(source, 0, 1)
            )
        distances.update({(start, other): found[other] for other in vertices})
    return [{"n": size, "p": medians, "dist": distances}]
