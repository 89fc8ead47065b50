"""A sequence: a Boolean for each member at each position, and one for whether the length reaches that position."""

from __future__ import annotations

from collections.abc import Iterable, Iterator, Sequence
from functools import cached_property
from typing import Any

from cp_backend.encodings.base import NOTHING, Fact, Found, Positional, Visit
from cp_backend.flat.linear import FALSE, TRUE, Linear, Literal
from cp_backend.flat.model import Flat
from dsref.semantics.members import Members


class Sequences(Positional):
    """A place is a position, from 1."""

    def __init__(self, flat: Flat, ground: Members, longest: int) -> None:
        super().__init__(flat, ground)
        flat.expect(3 * longest * len(ground))
        self.places = range(1, longest + 1)
        self.reaches = [TRUE, *flat.booleans(longest), FALSE]
        self.holds = {k: flat.booleans(len(ground), exclusive=True) for k in self.places}
        for k in self.places:
            flat.forbid(self.reaches[k], ~self.reaches[k - 1])
            flat.exactly_one([*self.holds[k], ~self.reaches[k]])
            flat.implies.update(dict.fromkeys(self.holds[k], (self.reaches[k], self.reaches[k - 1])))

    @cached_property
    def members(self) -> dict[Any, Literal]:
        return {member: self.flat.any_of(self.holds[k][i] for k in self.places) for i, member in enumerate(self.ground)}

    def visits(self) -> Sequence[Visit]:
        return [visit for k in self.places for visit in self.at(k).visits]

    def size(self) -> Linear:
        return Linear.weighted((self.reaches[k], 1) for k in self.places)

    def at(self, position: int) -> Found:
        if position not in self.places:
            return NOTHING
        visits = [Visit(literal, member, position) for literal, member in zip(self.holds[position], self.ground)]
        return Found([visit for visit in visits if self.flat.known(visit.literal) != FALSE], self.reaches[position])

    def _when_length(self, length: int, position: int) -> list[Visit]:
        fits = (self.reaches[length], ~self.reaches[length + 1])
        return [visit._replace(literal=self.flat.all_of(visit.literal, *fits)) for visit in self.at(position).visits]

    def last(self) -> Found:
        return Found([visit for k in self.places for visit in self._when_length(k, k)], self.reaches[1])

    def find(self, member: Any) -> Found:
        if member not in self.ground:
            return NOTHING
        visits, unseen = [], TRUE
        for k in self.places:
            here = self.holds[k][self.ground.positions[member] - 1]
            visits.append(Visit(self.flat.all_of(unseen, here), member, k))
            unseen = self.flat.all_of(unseen, ~here)
        return Found(visits, ~unseen)

    def position(self, place: Any) -> Linear:
        return Linear({}, place)

    def step(self, place: Any, offset: int, wraps: bool) -> Found:
        if not wraps:
            return self.at(place + offset)
        lengths = range(place, len(self.places) + 1)
        return Found(
            [v for length in lengths for v in self._when_length(length, (place + offset - 1) % length + 1)], TRUE
        )

    def facts(self) -> Iterator[Fact]:
        return ((literal, "at", k, i) for k in self.places for i, literal in enumerate(self.holds[k]))

    def decisive(self) -> Iterable[Literal]:
        return (literal for k in self.places for literal in self.holds[k])

    def decode(self, values: Sequence[int]) -> tuple[Any, ...]:
        return tuple(member for k in self.places for x, member in zip(self.holds[k], self.ground) if values[x])
