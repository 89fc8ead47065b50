"""Finds the rows of a circuit that a fractional point breaks: subtours by least cuts, and capacities greedily."""

from __future__ import annotations

from collections import deque
from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from cp_backend.certify.linear_model import Tour
from cp_backend.certify.sums import Array
from cp_backend.flat.linear import Linear

_BROKEN = 1e-3  # by less than this, a row is not worth its place

Graph = list[dict[int, float]]


class TourRow(NamedTuple):
    """`linear >= 0`, and the step by which the checker builds it."""

    linear: Linear
    word: str
    arguments: tuple[object, ...]


def _source_side(graph: Graph, source: int, sink: int, enough: float) -> set[int] | None:
    """The nodes before a cut of less than `enough`, by Edmonds and Karp's method. None if there is no such cut."""
    spare = [dict(arcs) for arcs in graph]
    while enough > 0:
        before, waiting = {source: source}, deque([source])
        while waiting and sink not in before:
            node = waiting.popleft()
            for head, room in spare[node].items():
                if room > 1e-9 and head not in before:
                    before[head] = node
                    waiting.append(head)
        if sink not in before:
            return set(before)
        path, node = [], sink
        while node != source:
            path.append((before[node], node))
            node = before[node]
        flow = min(spare[tail][head] for tail, head in path)
        for tail, head in path:
            spare[tail][head] -= flow
            spare[head][tail] = spare[head].get(tail, 0.0) + flow
        enough -= flow
    return None


class TourCuts:
    def __init__(self, number: int, tour: Tour) -> None:
        self._number, self._tour = number, tour
        self._tails, self._heads, self._literals = (np.array(column) for column in zip(*tour.arcs))
        self._variables = np.maximum(self._literals, ~self._literals)
        self._is_loop = self._tails == self._heads

    def broken(self, values: Array) -> Iterator[TourRow]:
        amounts = np.where(self._literals >= 0, values[self._variables], 1 - values[self._variables])
        visits = 1 - np.bincount(self._tails[self._is_loop], amounts[self._is_loop], self._tour.nodes)
        graph: Graph = [{} for _ in visits]
        for k in np.flatnonzero((amounts > 1e-9) & ~self._is_loop).tolist():
            tail, head, _ = self._tour.arcs[k]
            graph[tail][head] = graph[tail].get(head, 0.0) + float(amounts[k])
        yield from self._subtours(graph, visits)
        for number in range(len(self._tour.rooms)):
            yield from self._capacities(graph, number)

    def _leaving(self, members: set[int], loops: tuple[int, ...] = ()) -> Linear:
        inside = np.zeros(self._tour.nodes, bool)
        inside[list(members)] = True
        counted = (inside[self._tails] & ~inside[self._heads]) | (self._is_loop & np.isin(self._tails, loops))
        return Linear.weighted((literal, 1) for literal in self._literals[counted].tolist())

    def _subtours(self, graph: Graph, visits: Array) -> Iterator[TourRow]:
        order = np.argsort(-visits.round(6), kind="stable").tolist()
        home, covered = order[0], set[int]()
        for node in order[1:]:
            enough = visits[node] + visits[home] - 1 - _BROKEN
            if node not in covered and (members := _source_side(graph, node, home, enough)):
                covered |= members
                linear = self._leaving(members, (node, home)) - 1
                yield TourRow(linear, "subtour", (self._number, sorted(members), node, home))

    def _capacities(self, graph: Graph, number: int) -> Iterator[TourRow]:
        """From each stop, grow a set by the stop that is most strongly joined to it."""
        room, own = self._tour.rooms[number]
        optional = set(self._tails[self._is_loop].tolist())
        sizes = [0 if node in optional else size for node, size in enumerate(own)]
        joined: Graph = [{} for _ in graph]
        for tail, arcs in enumerate(graph):
            for head, amount in arcs.items():
                joined[tail][head] = joined[head][tail] = joined[tail].get(head, 0.0) + amount
        found: dict[frozenset[int], int] = {}
        for seed in range(1, len(graph)):
            members, pull, leaving, load = set[int](), {seed: 0.0}, 0.0, 0
            while pull:
                node = max(pull, key=pull.__getitem__)
                leaving += sum(graph[node].values()) - pull.pop(node)
                load += sizes[node]
                members.add(node)
                for other, amount in joined[node].items():
                    if other and other not in members:
                        pull[other] = pull.get(other, 0.0) + amount
                if leaving < (needed := -(-load // room)) - 10 * _BROKEN:
                    found[frozenset(members)] = needed
        for stops, needed in list(found.items())[: 2 * len(graph)]:
            yield TourRow(self._leaving(set(stops)) - needed, "capacity", (self._number, sorted(stops), number))
