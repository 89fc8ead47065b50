"""The value of a set: its members in order (rule 4.6). Only a sequence has repeats."""

from __future__ import annotations

from collections.abc import Iterable, Iterator
from typing import Any

from dsref.semantics.numbers import Undefined


class Members:
    __slots__ = ("_positions", "_slices", "items")

    def __init__(self, items: Iterable[Any] = ()) -> None:
        self.items = tuple(items)
        self._positions: dict[Any, int] | None = None
        self._slices: dict[tuple[int, ...], dict[Any, list[int]]] = {}

    @staticmethod
    def of(items: Iterable[Any]) -> Members:
        """Each member once, where it first comes."""
        return Members(dict.fromkeys(items))

    def __reduce__(self) -> tuple[Any, ...]:
        return Members, (self.items,)

    def __iter__(self) -> Iterator[Any]:
        return iter(self.items)

    def __len__(self) -> int:
        return len(self.items)

    def __contains__(self, member: Any) -> bool:
        return member in (self._positions or self.positions)

    def __eq__(self, other: object) -> bool:
        return isinstance(other, Members) and self.items == other.items

    def __hash__(self) -> int:
        return hash(self.items)

    def __repr__(self) -> str:
        return f"Members({list(self.items)})"

    @property
    def positions(self) -> dict[Any, int]:
        """The first position of each member, from 1."""
        if self._positions is None:
            self._positions = dict(zip(reversed(self.items), range(len(self.items), 0, -1)))
        return self._positions

    def at(self, position: Any) -> Any:
        if type(position) is not int or not 1 <= position <= len(self.items):
            raise Undefined("the set has no such position" if self.items else "the set is empty")
        return self.items[position - 1]

    def slice(self, places: tuple[int, ...], values: tuple[Any, ...]) -> list[int]:
        """The indices, from 0, of the members that have these values at these places."""
        if places not in self._slices:
            groups: dict[Any, list[int]] = {}
            for index, member in enumerate(self.items):
                key = tuple([member[place] for place in places]) if type(member) is tuple else (member,)
                groups.setdefault(key, []).append(index)
            self._slices[places] = groups
        return self._slices[places].get(values, [])


def member_of(parts: tuple[Any, ...]) -> Any:
    return parts[0] if len(parts) == 1 else parts


def parts_of(member: Any) -> tuple[Any, ...]:
    return member if type(member) is tuple else (member,)
