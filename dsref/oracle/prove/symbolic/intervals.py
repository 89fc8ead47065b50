"""What is known of a number at a glance. It decides many comparisons, such as whether a divisor can be 0."""

from __future__ import annotations

from collections.abc import Iterable
from typing import NamedTuple

from dsref.semantics.numbers import INFINITY, Number, Rational


class Interval(NamedTuple):
    low: Number = -INFINITY
    high: Number = INFINITY
    low_is_open: bool = False
    high_is_open: bool = False

    @property
    def is_positive(self) -> bool:
        return self.low > 0 or (self.low == 0 and self.low_is_open)

    @property
    def is_negative(self) -> bool:
        return self.high < 0 or (self.high == 0 and self.high_is_open)

    def plus(self, other: Interval) -> Interval:
        ends = (self.low + other.low, self.high + other.high)
        return Interval(*ends, self.low_is_open or other.low_is_open, self.high_is_open or other.high_is_open)

    def scaled(self, factor: Rational) -> Interval:
        """By a factor that is not 0."""
        if factor > 0:
            return Interval(self.low * factor, self.high * factor, self.low_is_open, self.high_is_open)
        return Interval(self.high * factor, self.low * factor, self.high_is_open, self.low_is_open)

    def sign_with(self, other: Interval) -> Interval:
        """Of a product or a quotient: only its sign, and only where neither is negative."""
        if self.low < 0 or other.low < 0:
            return Interval()
        return Interval(0, INFINITY, self.is_positive and other.is_positive)


def hull(intervals: Iterable[Interval]) -> Interval:
    found = list(intervals)
    low, high = min(x.low for x in found), max(x.high for x in found)
    low_is_open = all(x.low_is_open for x in found if x.low == low)
    return Interval(low, high, low_is_open, all(x.high_is_open for x in found if x.high == high))
