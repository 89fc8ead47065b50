"""Linear expressions with exact coefficients, over the variables of a flat model."""

from __future__ import annotations

import math
from collections.abc import Iterable, Sequence
from fractions import Fraction
from typing import Any

from dsref.semantics.numbers import simplest

# A coefficient or a bound: an int for CP-SAT, and before that, or for SCIP, also a Fraction or an infinity. Which it is
# follows from the step at hand, and no static type can say so.
Scalar = Any
Literal = int  # a Boolean variable v, or its negation ~v
TRUE, FALSE = 0, ~0  # variable 0 is fixed at 1


class Linear:
    __slots__ = ("constant", "terms")

    def __init__(self, terms: dict[int, Scalar] | None = None, constant: Scalar = 0) -> None:
        self.terms = terms or {}
        self.constant = constant

    @staticmethod
    def weighted(pairs: Iterable[tuple[Literal, Scalar]]) -> Linear:
        terms: dict[int, Scalar] = {}
        constant = 0
        for literal, weight in pairs:
            if literal > 0:
                terms[literal] = terms.get(literal, 0) + weight
            elif literal != FALSE:
                constant += weight
                if literal != TRUE:
                    terms[~literal] = terms.get(~literal, 0) - weight
        return Linear({v: c for v, c in terms.items() if c}, constant)

    @staticmethod
    def total(parts: Iterable[Linear]) -> Linear:
        terms: dict[int, Scalar] = {}
        constant = 0
        for part in parts:
            constant += part.constant
            for variable, coefficient in part.terms.items():
                terms[variable] = terms.get(variable, 0) + coefficient
        return Linear({v: c for v, c in terms.items() if c}, constant)

    def __add__(self, other: Linear | Scalar) -> Linear:
        if not isinstance(other, Linear):
            return Linear(self.terms, self.constant + other)
        return Linear.total((self, other)) if other.terms else self + other.constant

    def __sub__(self, other: Linear | Scalar) -> Linear:
        return self + other * -1

    def __mul__(self, factor: Scalar) -> Linear:
        if factor in (0, 1):
            return self if factor else Linear()
        return Linear({v: c * factor for v, c in self.terms.items()}, self.constant * factor)

    def key(self) -> tuple[Any, ...]:
        return (self.constant, *sorted(self.terms.items()))

    def at(self, values: Sequence[Scalar]) -> Scalar:
        return simplest(self.constant + sum(c * values[v] for v, c in self.terms.items()))

    def whole(self) -> tuple[dict[int, int], Scalar]:
        """The terms as a positive unit times coprime integers."""
        scale = math.lcm(*{c.denominator for c in self.terms.values()})
        terms = {v: c.numerator * (scale // c.denominator) for v, c in self.terms.items()}
        divisor = math.gcd(*terms.values()) or 1
        return terms if divisor == 1 else {v: c // divisor for v, c in terms.items()}, simplest(
            Fraction(divisor, scale)
        )


def moved(start: Scalar, coefficient: Scalar, value: Scalar) -> Scalar:
    """`start + coefficient * value`. Python would overflow where an infinity meets an integer past 1e308."""
    if type(value) is float:
        return value if coefficient > 0 else -value
    return start if type(start) is float else start + coefficient * value


def indicator(literal: Literal) -> Linear:
    return Linear.weighted([(literal, 1)])


def variable_of(literal: Literal) -> int:
    return literal if literal >= 0 else ~literal


def holds(literal: Literal, values: Sequence[Scalar]) -> bool:
    return bool(values[literal]) if literal >= 0 else not values[~literal]
