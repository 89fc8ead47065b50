"""The logarithm of a product, which is linear. The solver can reason with it where digits tell it nothing.

It is rounded, so it only ever adds rows that the exact product implies, with room for the rounding.
"""

from __future__ import annotations

import math
from collections.abc import Sequence
from typing import NamedTuple

from cp_backend.flat.linear import Linear, Literal, Scalar
from cp_backend.flat.model import Flat

_SCALE = 2**24


class _Logarithm(NamedTuple):
    linear: Linear  # of the scaled logarithms of the factors, each rounded to a whole number
    error: int
    is_defined: Literal
    unit: Scalar  # the product is this much times its whole terms, plus the offset
    offset: Scalar


def _scaled_log(x: Scalar) -> int:
    return round(_SCALE * (math.log(x.numerator) - math.log(x.denominator)))


def remember(
    flat: Flat, product: Linear, factors: Sequence[Sequence[tuple[Literal, Scalar]]], is_defined: Literal
) -> None:
    """Each factor is a list of positive cases, of which one holds if the product is defined."""
    terms, unit = product.whole()
    linear = Linear.weighted((literal, _scaled_log(x)) for options in factors for literal, x in options)
    flat.logarithms[Linear(terms).key()] = _Logarithm(linear, len(factors) + 1, is_defined, unit, product.constant)


def _find(flat: Flat, terms: dict[int, int]) -> tuple[_Logarithm, int] | None:
    for sign in (1, -1) if flat.logarithms else ():
        if found := flat.logarithms.get((Linear(terms) * sign).key()):
            return found, sign
    return None


def stand_in(flat: Flat, terms: dict[int, int]) -> dict[int, int] | None:
    """If the terms are a product or its negative, small terms that rise and fall with them, more or less."""
    found = _find(flat, terms)
    return found and (found[0].linear * found[1]).terms


def imply(flat: Flat, guards: Sequence[Literal], terms: dict[int, int], constant: int) -> None:
    """Where the guards hold, the terms plus the constant are not negative. Say so of a product's logarithm too."""
    if not (found := _find(flat, terms)):
        return
    (linear, error, is_defined, unit, offset), sign = found
    threshold, needed = offset - sign * constant * unit, flat.essential((*guards, is_defined))
    if threshold > 0 and needed is not None:
        margin = (linear - _scaled_log(threshold)) * sign + error
        flat.add_row(needed, margin.terms, -margin.constant, None)
