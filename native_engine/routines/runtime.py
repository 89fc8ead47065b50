"""What routines call, and the forms in which they hold values.

A set is a tuple, a range, or a dict with its members as keys, and is never changed once made. An indexed name is a dict
by its one subscript, or by the tuple of several. An undefined value is any exception of `NO_VALUE`, so that a missing
key, an empty set or a name that was never assigned raises it at no cost.
"""

from __future__ import annotations

import math
from collections.abc import Callable, Collection, Iterable, Mapping
from operator import itemgetter
from typing import Any, NoReturn

from dsref.data.facts import Key
from dsref.errors import InputError, Span, placed
from dsref.limits import enforce
from dsref.semantics import numbers
from dsref.semantics.members import Members, parts_of
from dsref.semantics.numbers import INFINITY, Undefined, simplest

NO_VALUE = (LookupError, NameError, ZeroDivisionError, ValueError, Undefined)
State = dict[str, Any]  # by name; an undefined scalar is absent


class NeedsHistory(Exception):
    """A block has read a value that an earlier node left, and the search has not kept those."""


def lowered(value: Any) -> Any:
    """From the evaluator's form."""
    if not isinstance(value, Members):
        return value
    return dict.fromkeys(value.items) if len(value.positions) == len(value) else value.items


def lowered_entries(entries: Mapping[Key, Any], is_indexed: bool) -> Any:
    """None for a scalar that is undefined."""
    if is_indexed:
        return {key[0] if len(key) == 1 else key: lowered(value) for key, value in entries.items()}
    return lowered(entries.get(()))


def lifted(value: Any, is_set: bool) -> Any:
    return Members(value) if is_set else value


def lifted_entries(held: Any, is_indexed: bool, is_set: bool) -> dict[Key, Any]:
    if is_indexed:
        return {parts_of(key): lifted(value, is_set) for key, value in held.items()}
    return {} if held is None else {(): lifted(held, is_set)}


def as_dict(entries: list[Any]) -> dict[int, Any]:
    return {key: value for key, value in enumerate(entries) if value is not None}


def fail() -> NoReturn:
    raise KeyError


def no_history() -> NoReturn:
    raise NeedsHistory


def kept(read: Callable[[], Any]) -> Any:
    try:
        return read()
    except NameError:
        raise NeedsHistory from None


def defined(value: Any) -> Any:
    """Floats make NaN of just those sums and products of infinities that rule 5.3 leaves undefined."""
    return value if value == value else fail()


def apply(place: Span, function: str, *operands: Any) -> Any:
    try:
        return numbers.apply(function, *map(simplest, operands))
    except InputError as error:
        raise placed(error, place) from None


def decided(decisive: bool, tests: Iterable[Callable[[], Any]]) -> bool:
    """Rule 5.3: one true operand decides `or`, and one false operand `and`, whatever the others are."""
    is_spoilt = False
    for test in tests:
        try:
            if bool(test()) == decisive:
                return decisive
        except NO_VALUE:
            is_spoilt = True
    return fail() if is_spoilt else not decisive


def maybe(compute: Callable[[], Any]) -> Any:
    try:
        return compute()
    except NO_VALUE:
        return None


def whole_range(start: int, stop: int, place: Span) -> range:
    enforce("set_size", stop - start + 1, "this range", place)
    return range(start, stop + 1)


def at(members: tuple[Any, ...], position: Any) -> Any:
    position = simplest(position)
    return members[position - 1] if type(position) is int and position > 0 else fail()


def moved(position: int, offset: Any, size: int, wraps: bool) -> int:
    if type(offset := simplest(offset)) is not int:
        fail()
    position = (position + offset - 1) % size + 1 if wraps else position + offset
    return position if 1 <= position <= size else fail()


def first(members: Iterable[Any]) -> Any:
    for member in members:
        return member
    fail()


def sliced(members: Iterable[Any], places: tuple[int, ...], values: tuple[Any, ...], numbered: bool) -> list[Any]:
    found = [(k, x) for k, x in enumerate(members, 1) if tuple(parts_of(x)[place] for place in places) == values]
    return found if numbered else [member for _, member in found]


def without(members: Collection[Any], member: Any) -> dict[Any, None]:
    found = members.copy() if type(members) is dict else dict.fromkeys(members)
    found.pop(member, None)
    return found


def union(left: Collection[Any], right: Collection[Any]) -> dict[Any, None]:
    return (left if type(left) is dict else dict.fromkeys(left)) | dict.fromkeys(right)


def _quick(members: Collection[Any]) -> Collection[Any]:
    return set(members) if type(members) is tuple else members


def diff(left: Collection[Any], right: Collection[Any]) -> dict[Any, None]:
    right = _quick(right)
    return {member: None for member in left if member not in right}


def inter(left: Collection[Any], right: Collection[Any]) -> dict[Any, None]:
    right = _quick(right)
    return {member: None for member in left if member in right}


def symdiff(left: Collection[Any], right: Collection[Any]) -> dict[Any, None]:
    return diff(left, right) | diff(right, left)


def cross(left: Collection[Any], right: Collection[Any]) -> dict[Any, None]:
    enforce("set_size", len(left) * len(right), "a product of sets")
    return {parts_of(a) + parts_of(b): None for a in left for b in right}


def within(left: Collection[Any], right: Collection[Any]) -> bool:
    return (type(left) is tuple or len(left) <= len(right)) and all(map(_quick(right).__contains__, left))


def common(sets: list[Collection[Any]]) -> dict[Any, None]:
    return {member: None for member in sets[0] if all(member in other for other in sets)}


def all_different(values: list[Any]) -> bool:
    return len(set(values)) == len(values)


def extremes(extreme: Callable[..., Any], pairs: list[tuple[Any, Any]]) -> dict[Any, None]:
    best = extreme(map(itemgetter(0), pairs), default=None)
    return {member: None for key, member in pairs if key == best}


def in_order(pairs: list[tuple[Any, Any]]) -> dict[Any, None]:
    return dict.fromkeys(map(itemgetter(1), sorted(pairs, key=itemgetter(0))))


def unordered(entries: dict[Any, Any], of_sets: bool) -> frozenset[Any]:
    """As the evaluator has it, since the root's record is the evaluator's."""
    return frozenset(zip(map(parts_of, entries), map(frozenset, entries.values()) if of_sets else entries.values()))


class Memo(dict[Any, Any]):
    """Computes a missing entry, and keeps it."""

    def __init__(self, compute: Callable[..., Any]) -> None:
        self._compute = compute

    def __missing__(self, key: tuple[Any, ...]) -> Any:
        value = self[key] = self._compute(*key)
        return value


NAMESPACE: dict[str, Any] = {
    "INF": INFINITY,
    "NOTHING": {},
    "prod": math.prod,
    "simplest": simplest,
    "number": numbers.number,
    "compare": numbers.compare,
    **{name: found for name, found in globals().items() if getattr(found, "__module__", "") == __name__},
}
