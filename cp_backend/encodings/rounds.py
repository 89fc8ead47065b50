"""Several rounds from one depot, held as one set of arcs. `recognisers/rounds.py` brings it in."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from typing import Any

from cp_backend.encodings.base import Encoding, Fact
from cp_backend.flat.linear import Literal, holds
from cp_backend.flat.model import Flat
from dsref.semantics.members import Members

DEPOT = -1  # as a node, beside the indices of the ground set


class Round(Encoding):
    """The round that leaves the depot by the arc of this number, of those that are taken."""

    is_shared = True

    def __init__(
        self, flat: Flat, ground: Members, arcs: dict[tuple[int, int], Literal], number: int, depot: int | None
    ) -> None:
        super().__init__(flat, ground)
        self._arcs, self._number = arcs, number
        self._start = () if depot is None else (ground.items[depot],)  # the depot may or may not be a member

    @property
    def members(self) -> dict[Any, Literal]:
        return {}  # no literal says which round a member is on

    def facts(self) -> Iterator[Fact]:
        for (tail, head), literal in self._arcs.items():
            if tail == DEPOT:
                yield literal, "at", 1 + len(self._start), head
            else:
                yield (literal, "last", tail) if head == DEPOT else (literal, "next", tail, head)

    def decode(self, values: Sequence[int]) -> tuple[Any, ...]:
        taken = [arc for arc, literal in self._arcs.items() if holds(literal, values)]
        following, firsts = dict(taken), [head for tail, head in taken if tail == DEPOT]
        stops, stop = [], firsts[self._number] if self._number < len(firsts) else DEPOT
        while stop != DEPOT:
            stops.append(self.ground.items[stop])
            stop = following[stop]
        return (*self._start, *stops)
