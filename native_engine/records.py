"""The records of one `dominate` (rule 8.6)."""

from __future__ import annotations

from bisect import bisect_left, bisect_right
from collections.abc import Hashable
from operator import le

from dsref.semantics.numbers import Number

Ranks = tuple[Number, ...]  # the smaller is the better
Record = tuple[Hashable, Ranks]  # the `same` values, and the ranks


def _is_no_worse(a: Ranks, b: Ranks) -> bool:
    return all(map(le, a, b))


class Records:
    """Under each `same` value, the front of those that no other outdoes, sorted. The rest could cut nothing more.

    With two ranks the second then falls along the front, so one bisection finds the only record that could cut.
    """

    def __init__(self) -> None:
        self._fronts: dict[Hashable, tuple[list[Ranks], list[int]]] = {}  # with the numbers of their nodes

    def better(self, same: Hashable, ranks: Ranks) -> int:
        """The number of a node whose record is no worse, or 0."""
        if (found := self._fronts.get(same)) is None:
            return 0
        front, numbers = found
        end = bisect_right(front, ranks)
        if len(ranks) <= 2:
            return numbers[end - 1] if end and front[end - 1][-1:] <= ranks[-1:] else 0
        return next((numbers[k] for k in reversed(range(end)) if _is_no_worse(front[k], ranks)), 0)

    def add(self, same: Hashable, ranks: Ranks, number: int) -> None:
        """That of a node which was not cut."""
        front, numbers = self._fronts.setdefault(same, ([], []))
        start = bisect_left(front, ranks)
        if len(ranks) <= 2:
            end = start
            while end < len(front) and front[end][-1] >= ranks[-1]:
                end += 1
            front[start:end], numbers[start:end] = [ranks], [number]
        else:
            kept = [k for k in range(start, len(front)) if not _is_no_worse(ranks, front[k])]
            front[start:], numbers[start:] = [ranks, *(front[k] for k in kept)], [number, *(numbers[k] for k in kept)]

    def outdone_by(self, same: Hashable, ranks: Ranks, number: int) -> int:
        """The number of a later node that has outdone this one, or 0."""
        found = self.better(same, ranks)
        return 0 if found == number else found
