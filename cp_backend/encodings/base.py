"""What the expression encoder may ask of a set. It never asks which encoding answers."""

from __future__ import annotations

from abc import ABC, abstractmethod
from collections.abc import Container, Iterable, Iterator, Sequence
from typing import Any, NamedTuple

from cp_backend.flat.linear import FALSE, TRUE, Linear, Literal
from cp_backend.flat.model import Flat
from dsref.semantics.members import Members


class Visit(NamedTuple):
    """If the literal holds, this member is at this place. A place means something only to its encoding."""

    literal: Literal
    member: Any
    place: Any


class Found(NamedTuple):
    visits: Sequence[Visit]  # at most one holds
    exists: Literal


NOTHING = Found((), FALSE)

# A literal and what it says of members, which are given by their indices in the ground set: (x, "has", a),
# (x, "at", position, a), (x, "last", a), (x, "next", a, b) or (x, "before", a, b).
Fact = tuple[Any, ...]


class Encoding(ABC):
    is_shared = False  # its literals speak of all the sets of its name at once

    def __init__(self, flat: Flat, ground: Members) -> None:
        self.flat, self.ground = flat, ground

    @property
    @abstractmethod
    def members(self) -> dict[Any, Literal]: ...

    @abstractmethod
    def decode(self, values: Sequence[int]) -> tuple[Any, ...]: ...

    def visits(self) -> Sequence[Visit]:
        """What a dummy ranges over."""
        return [Visit(literal, member, member) for member, literal in self.members.items()]

    def size(self) -> Linear:
        return Linear.weighted((literal, 1) for literal in self.members.values())

    def decisive(self) -> Iterable[Literal]:
        """Literals whose values settle the set, once it is finished."""
        return self.members.values()

    def facts(self) -> Iterator[Fact]:
        """What its literals mean, once it is finished."""
        return ((literal, "has", k) for k, literal in enumerate(self.members.values()))

    def parts(self) -> dict[Any, int] | None:
        """Its literals and variables so far, each under a name that says what it means. None if it cannot tell."""
        return None

    def finish(self, every_value: bool, used: Container[int]) -> None:  # noqa: B027
        """The model is encoded, and reads the variables that are `used`.

        With `every_value`, each value of the set must be a solution of its own.
        """


class Positional(Encoding):
    @abstractmethod
    def at(self, position: int) -> Found: ...

    @abstractmethod
    def last(self) -> Found: ...

    @abstractmethod
    def find(self, member: Any) -> Found:
        """Its first occurrence."""

    @abstractmethod
    def position(self, place: Any) -> Linear: ...

    @abstractmethod
    def step(self, place: Any, offset: int, wraps: bool) -> Found:
        """What lies this far on, given that the place is occupied."""


class Known(Positional):
    """A set or a sequence that is known, in which a decision may still pick the position."""

    @property
    def members(self) -> dict[Any, Literal]:
        return dict.fromkeys(self.ground, TRUE)

    def decode(self, values: Sequence[int]) -> tuple[Any, ...]:
        return self.ground.items

    def visits(self) -> Sequence[Visit]:
        return [Visit(TRUE, member, position) for position, member in enumerate(self.ground, 1)]

    def size(self) -> Linear:
        return Linear({}, len(self.ground))

    def at(self, position: int) -> Found:
        if not 1 <= position <= len(self.ground):
            return NOTHING
        return Found([Visit(TRUE, self.ground.at(position), position)], TRUE)

    def last(self) -> Found:
        return self.at(len(self.ground))

    def find(self, member: Any) -> Found:
        return self.at(self.ground.positions.get(member, 0))

    def position(self, place: Any) -> Linear:
        return Linear({}, place)

    def step(self, place: Any, offset: int, wraps: bool) -> Found:
        size = len(self.ground)
        return self.at((place + offset - 1) % size + 1 if wraps and size else place + offset)
