"""Linear facts about products, for when each product is replaced by a variable of its own.

The knapsack's bound needs `r * w >= v` from `r >= v / w`, and `r * (room - w) >= 0` from `w <= room`. Both are a
comparison in the question, multiplied by an unknown that multiplies part of it elsewhere.
"""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Iterable, Iterator

from dsref.oracle.prove.symbolic.logic import Formula, both, iff, implies
from dsref.oracle.prove.symbolic.polynomials import (
    Monomial,
    Polynomial,
    Real,
    Unknown,
    equals,
    expanded,
    less,
    scaled,
    sign_test,
    terms_of,
)

_MOST = 3000  # multiplied comparisons


def products_in(polynomials: Iterable[Real]) -> list[Monomial]:
    return list(dict.fromkeys(monomial for x in polynomials for monomial in terms_of(x) if len(monomial) > 1))


def _splits(product: Monomial) -> Iterator[tuple[Unknown, Monomial]]:
    return ((factor, product[:k] + product[k + 1 :]) for k, factor in enumerate(product))


def _times(factor: Unknown, x: Polynomial) -> Real:
    return expanded(Polynomial({(factor,): 1}), x)


def _sign_rule(factor: Unknown, x: Polynomial) -> Formula:
    own, product = Polynomial({(factor,): 1}), _times(factor, x)
    x_signs, signs = ([sign_test("<=", y), sign_test("<=", scaled(y, -1))] for y in (x, product))
    return both(
        implies(less(0, own), both(*map(iff, x_signs, signs))),
        implies(less(own, 0), both(*map(iff, reversed(x_signs), signs))),
        implies(equals(own, 0), both(*signs)),
    )


def _pairs(compared: list[Polynomial], products: Iterable[Monomial]) -> Iterator[tuple[Unknown, Polynomial]]:
    """Each comparison, with each unknown that multiplies one of its terms."""
    factors: dict[Monomial, list[Unknown]] = defaultdict(list)
    for product in products:
        for factor, rest in _splits(product):
            factors[rest].append(factor)
    for x in compared:
        yield from ((factor, x) for factor in dict.fromkeys(f for term in x.terms for f in factors.get(term, ())))


def lemmas(compared: list[Polynomial], products: list[Monomial]) -> list[Formula]:
    """All are true of the real products."""
    known = dict.fromkeys(products)
    for factor, x in _pairs(compared, products):
        is_pivot = factor.operator != "quotient" and (factor.operator != "variable" or len(products) < 40)
        if is_pivot and len(known) < _MOST:  # only these may bring in new products
            known |= dict.fromkeys(products_in([_times(factor, x)]))
    closed = [(f, x) for f, x in _pairs(compared, known) if all(m in known for m in products_in([_times(f, x)]))]
    signs = [(factor, Polynomial({rest: 1})) for product in known for factor, rest in _splits(product)]
    return [_sign_rule(factor, x) for factor, x in dict.fromkeys([*signs, *closed[:_MOST]])]
