"""What compiled code calls, and the numbering of members that makes sets into bit masks."""

from __future__ import annotations

import math
from bisect import bisect_right
from collections.abc import Callable, Iterable, Iterator, Sequence
from fractions import Fraction
from heapq import heappop, heappush, heapreplace
from itertools import pairwise
from operator import getitem
from typing import Any

from dsref.errors import InputError, Span, placed
from dsref.limits import enforce
from dsref.semantics import numbers
from dsref.semantics.members import Members
from dsref.semantics.numbers import INFINITY, Number, Undefined
from native_engine.ledger import Finished
from native_engine.routines.runtime import NeedsHistory

NoValue = KeyError  # an undefined value; a missing entry of a dict then raises it at no cost

_MOST_CONVERTED = 2_000_000  # pairs of members
_TRIAL, _MOST_REMEMBERED = 4_000, 2_000_000  # results


class Space:
    """Members numbered from 1. Member k is bit k - 1, so `bit_length` gives the highest member of a mask, or 0."""

    def __init__(self, members: Iterable[Any]) -> None:
        self.members: list[Any] = [None, *members]
        self.numbers = {member: k for k, member in enumerate(self.members) if k}
        self.full = (1 << len(self.numbers)) - 1

    def __len__(self) -> int:
        return len(self.numbers)

    def bit(self, member: Any) -> int:
        return 1 << self.numbers.get(member, 0) >> 1

    def mask(self, members: Iterable[Any]) -> int:
        return mask_of(self.numbers.get(member, 0) for member in members)

    def follows(self, order: Iterable[Any]) -> bool:
        """Do these members come in this order, from the highest bit down?"""
        numbers = [self.numbers.get(member, 0) for member in order]
        return all(a > b for a, b in pairwise([*numbers, 0]))

    def decode(self, mask: int) -> Members:
        return Members(self.members[k] for k in numbers_in(mask))


def mask_of(numbered: Iterable[int]) -> int:
    found = list(numbered)
    digits = bytearray(b"0" * (max(found, default=0) + 1))
    for k in found:
        digits[-1 - k] = 49
    return int(digits, 2) >> 1


def numbers_in(mask: int) -> Iterator[int]:
    while mask:
        yield (k := mask.bit_length())
        mask ^= 1 << k - 1


def converter(source: Space, target: Space) -> Callable[[int], int]:
    """From a mask in one numbering to that of the same members in another, a byte at a time if there is room."""
    if len(source) * len(target) > _MOST_CONVERTED:
        return lambda mask: target.mask(source.members[k] for k in numbers_in(mask))
    tables, size = [], -(-len(source) // 8)
    for start in range(1, len(source) + 1, 8):
        table = [0]
        for bit in map(target.bit, source.members[start : start + 8]):
            table += [found | bit for found in table]
        tables.append(table)
    return lambda mask: sum(map(getitem, tables, mask.to_bytes(size, "little")))


class Memory(dict[Any, Any]):
    """Costly results, by what they were computed from. It takes no more once it finds that they are hardly used."""

    uses = 0

    def offer(self, key: Any, result: Any) -> None:
        if len(self) < _TRIAL or len(self) < min(50 * self.uses, _MOST_REMEMBERED):
            self[key] = result


def unwind(link: Any) -> list[int]:
    """The members along a chain of links, from position 1. Position 0 holds the 0 that stands for no member."""
    path = []
    while link:
        member, link = link
        path.append(member)
    path.append(0)
    path.reverse()
    return path


def toggled(path: list[int], start: int) -> list[int]:
    """The path of a search from a given set: a member that comes a second time was dropped."""
    dropped = set(path[start + 1 :]).intersection(path[1 : start + 1])
    return [member for member in path if member not in dropped]


def position_of(path: Sequence[int], member: int) -> int:
    return path.index(member) if member in path else 0


def ratio(value: Any) -> tuple[Any, int]:
    if type(value) is str:
        raise NoValue
    return (value, 1) if type(value) is float else (value.numerator, value.denominator)


def scaled(value: Any, scale: int) -> Any:
    return value if type(value) is float else value.numerator * (scale // value.denominator)


def lowest_terms(top: Any, bottom: int) -> tuple[Any, int]:
    divisor = bottom if type(top) is float else math.gcd(top, bottom)
    return top if type(top) is float else top // divisor, bottom // divisor


def exact(top: Any, bottom: int) -> Number:
    return top if bottom == 1 or type(top) is float else numbers.simplest(Fraction(top, bottom))


def apply(place: Span, function: str, *operands: Any) -> Any:
    try:
        return numbers.apply(function, *operands)
    except Undefined:
        raise NoValue from None
    except InputError as error:
        raise placed(error, place) from None


NAMESPACE = {
    "INF": INFINITY,
    "NoValue": NoValue,
    "Finished": Finished,
    "NeedsHistory": NeedsHistory,
    **{
        function.__name__: function
        for function in (
            *(bisect_right, heappop, heappush, heapreplace, enforce, numbers.compare),
            *(numbers_in, unwind, toggled, position_of, ratio, scaled, lowest_terms, exact, apply),
        )
    },
}
