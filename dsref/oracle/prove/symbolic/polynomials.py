"""Finite numbers on unknown data, as polynomials in a normal form, so that what is equal cancels.

What is no polynomial (an `if`, a least, a quotient, a floor) is an unknown of its own, with facts that define it.
"""

from __future__ import annotations

import math
from collections.abc import Iterable
from fractions import Fraction
from functools import cached_property, reduce
from typing import Any

from dsref.oracle.prove.symbolic.intervals import Interval, hull
from dsref.oracle.prove.symbolic.logic import (
    Formula,
    Term,
    any_of,
    both,
    depending,
    implies,
    negated,
    serial_of,
    shared,
)
from dsref.semantics.numbers import Rational, simplest


class Unknown(Term):
    """A number. Its operator is `variable`, `if`, `least`, `quotient` or `floor`."""

    interval = Interval()
    is_whole = False
    is_stepwise = False  # it only chooses among constants
    facts: list[Formula] | None = None  # true of it, beside its interval

    @cached_property
    def compared(self) -> dict[tuple[Rational, Rational], Formula]:
        """The results of `_opened`."""
        return {}


Monomial = tuple[Unknown, ...]  # its factors in the order of their serials; none for the constant term


class Polynomial:
    """Never a constant: that is an int or a Fraction."""

    def __init__(self, terms: dict[Monomial, Rational]) -> None:
        self.terms = terms

    @cached_property
    def _hash(self) -> int:
        return hash(frozenset(self.terms.items()))

    def __hash__(self) -> int:
        return self._hash

    def __eq__(self, other: object) -> bool:
        return isinstance(other, Polynomial) and self.terms == other.terms

    @cached_property
    def interval(self) -> Interval:
        parts = (interval_of_monomial(monomial).scaled(factor) for monomial, factor in self.terms.items())
        return reduce(Interval.plus, parts)

    @cached_property
    def lone(self) -> tuple[Rational, Unknown, Rational] | None:
        """(a, x, b), if it is a*x + b."""
        if len(self.terms) - (() in self.terms) > 1 or len(monomial := max(self.terms, key=len)) > 1:
            return None
        return self.terms[monomial], monomial[0], self.terms.get((), 0)


Real = Rational | Polynomial


def terms_of(x: Real) -> dict[Monomial, Rational]:
    return x.terms if isinstance(x, Polynomial) else {(): x}


def interval_of(x: Real) -> Interval:
    return x.interval if isinstance(x, Polynomial) else Interval(x, x)


def interval_of_monomial(monomial: Monomial) -> Interval:
    return reduce(Interval.sign_with, (factor.interval for factor in monomial)) if monomial else Interval(1, 1)


def is_surely_whole(x: Real) -> bool:
    return all(type(c) is int and all(factor.is_whole for factor in monomial) for monomial, c in terms_of(x).items())


def _is_stepwise(x: Real) -> bool:
    return all(len(monomial) < 2 and all(factor.is_stepwise for factor in monomial) for monomial in terms_of(x))


def _collected(terms: Iterable[tuple[Monomial, Rational]]) -> Real:
    sums: dict[Monomial, Rational] = {}
    for monomial, coefficient in terms:
        sums[monomial] = sums.get(monomial, 0) + coefficient
    kept = {monomial: simplest(coefficient) for monomial, coefficient in sums.items() if coefficient}
    return Polynomial(kept) if any(kept) else kept.get((), 0)


def plus(*terms: Real) -> Real:
    return _collected(item for x in terms for item in terms_of(x).items())


def scaled(x: Real, factor: Rational) -> Real:
    return _collected((monomial, coefficient * factor) for monomial, coefficient in terms_of(x).items())


def minus(a: Real, b: Real) -> Real:
    return plus(a, scaled(b, -1))


def expanded(a: Real, b: Real) -> Real:
    pairs = ((one, other) for one in terms_of(a).items() for other in terms_of(b).items())
    return _collected((tuple(sorted(m + n, key=serial_of)), c * d) for (m, c), (n, d) in pairs)


def times(a: Real, b: Real) -> Real:
    """A product with a count stays linear: x * (if c then 1 else 0) is (if c then x else 0)."""
    for steps, other in ((a, b), (b, a)):
        if isinstance(steps, Polynomial) and isinstance(other, Polynomial) and _is_stepwise(steps):
            return plus(*(scaled(_step_times(monomial, other), c) for monomial, c in steps.terms.items()))
    return expanded(a, b)


def _step_times(monomial: Monomial, x: Real) -> Real:
    if not monomial:
        return x
    condition, then, otherwise = monomial[0].operands
    return chosen(condition, times(then, x), times(otherwise, x))


# Unknowns


def _number(unknown: Unknown, interval: Interval, is_whole: bool) -> Polynomial:
    unknown.interval, unknown.is_whole = interval, is_whole
    return Polynomial({(unknown,): 1})


def variable(interval: Interval = Interval(), is_whole: bool = False) -> Polynomial:  # noqa: B008
    return _number(Unknown("variable"), interval, is_whole)


def unknown_in(x: Polynomial) -> Unknown:
    """Of what `variable` has made."""
    return next(iter(x.terms))[0]


def chosen(condition: Formula, then: Real, otherwise: Real) -> Real:
    if isinstance(condition, bool) or then == otherwise:
        return otherwise if condition is False else then
    unknown = shared(Unknown, "if", condition, then, otherwise)
    unknown.is_stepwise = _is_stepwise(then) and _is_stepwise(otherwise)
    interval = hull((interval_of(then), interval_of(otherwise)))
    return _number(unknown, interval, is_surely_whole(then) and is_surely_whole(otherwise))


def count_of(conditions: Iterable[Formula]) -> Real:
    return plus(*(chosen(condition, 1, 0) for condition in conditions))


def least(candidates: Iterable[tuple[Formula, Real]]) -> Real:
    """The least of those whose condition holds. If none does, it is some number."""
    guards: dict[Real, Formula] = {}
    for guard, x in candidates:
        guards[x] = any_of((guards.get(x, False), guard))
    ceiling = min((interval_of(x).high for x, guard in guards.items() if guard is True), default=math.inf)
    kept = [
        (guard, x)
        for x, guard in guards.items()
        if guard is not False and (interval_of(x).low < ceiling or (guard is True and interval_of(x).high == ceiling))
    ]
    if len(kept) < 2:
        return kept[0][1] if kept else 0
    if not any(isinstance(x, Polynomial) for _, x in kept):
        falling: list[Any] = sorted(kept, key=lambda pair: pair[1], reverse=True)
        return reduce(lambda larger, pair: chosen(pair[0], pair[1], larger), falling[1:], falling[0][1])
    interval = hull(interval_of(x) for _, x in kept)
    interval = interval._replace(high=ceiling, high_is_open=False) if ceiling < interval.high else interval
    return _number(shared(Unknown, "least", *kept), interval, all(is_surely_whole(x) for _, x in kept))


def quotient(a: Real, b: Real) -> Real:
    """If b is 0, it is some number."""
    if not isinstance(b, Polynomial):
        return scaled(a, 1 / Fraction(b)) if b else 0
    if a == 0:
        return 0
    if b.lone and b.lone[1].is_stepwise:
        factor, unknown, constant = b.lone
        condition, *branches = unknown.operands
        return chosen(condition, *(quotient(a, plus(scaled(x, factor), constant)) for x in branches))
    return _number(shared(Unknown, "quotient", a, b), interval_of(a).sign_with(b.interval), False)


def floor(x: Real) -> Real:
    if not isinstance(x, Polynomial):
        return math.floor(x)
    if is_surely_whole(x):
        return x
    ends = (end if math.isinf(end) else math.floor(end) for end in x.interval[:2])
    return _number(shared(Unknown, "floor", x), Interval(next(ends), next(ends)), True)


def facts_of(unknown: Unknown) -> list[Formula]:
    """What defines it. An `if` needs nothing, since solvers have that."""
    if unknown.facts is not None:
        return unknown.facts
    own = Polynomial({(unknown,): 1})
    if unknown.operator == "least":
        gaps = [(guard, minus(own, x)) for guard, x in unknown.operands]
        is_attained = any_of(both(guard, sign_test("<=", scaled(gap, -1))) for guard, gap in gaps)
        is_lower = [implies(guard, sign_test("<=", gap)) for guard, gap in gaps]
        unknown.facts = [*is_lower, implies(any_of(guard for guard, _ in gaps), is_attained)]
    elif unknown.operator == "quotient":
        a, b = unknown.operands
        unknown.facts = [implies(negated(equals(b, 0)), sign_test("=", minus(expanded(own, b), a)))]
    elif unknown.operator == "floor":
        gap = minus(own, unknown.operands[0])
        unknown.facts = [sign_test("<=", gap), negated(sign_test("<=", plus(gap, 1)))]
    return unknown.facts or []


# Comparisons


def sign_test(operator: str, x: Real) -> Formula:
    """`x <= 0` or `x = 0`, as it stands."""
    if isinstance(x, Polynomial):
        return shared(Term, operator, x)
    return x <= 0 if operator == "<=" else x == 0


def _is_nonpositive(x: Real) -> Formula:
    interval = interval_of(x)
    if interval.high <= 0 or interval.is_positive:
        return interval.high <= 0
    assert isinstance(x, Polynomial)
    if not x.lone or x.lone[1].operator in ("variable", "least"):
        return sign_test("<=", x)
    factor, unknown, constant = x.lone
    if (factor, constant) not in unknown.compared:
        unknown.compared[factor, constant] = _opened(factor, unknown, constant)
    return unknown.compared[factor, constant]


def _opened(factor: Rational, unknown: Unknown, constant: Rational) -> Formula:
    """factor * unknown + constant <= 0, said of the unknown's operands.

    This is what removes division: `floor(q / m) <= 3` becomes `q < 4 * m` for a positive m.
    """
    if unknown.operator == "if":
        condition, *branches = unknown.operands
        return depending(condition, *(_is_nonpositive(plus(scaled(x, factor), constant)) for x in branches))
    if unknown.operator == "floor":
        x, limit = unknown.operands[0], Fraction(-constant) / factor
        return less(x, math.floor(limit) + 1) if factor > 0 else at_most(math.ceil(limit), x)
    a, b = unknown.operands
    cleared = plus(scaled(a, factor), scaled(b, constant))
    return depending(less(0, b), at_most(cleared, 0), at_most(0, cleared))


def at_most(a: Real, b: Real) -> Formula:
    return _is_nonpositive(minus(a, b))


def less(a: Real, b: Real) -> Formula:
    return negated(at_most(b, a))


def equals(a: Real, b: Real) -> Formula:
    return both(at_most(a, b), at_most(b, a))


def is_whole(x: Real) -> Formula:
    return at_most(x, floor(x))
