"""`prod`: case by case while there are few products, and from then on by arithmetic."""

from __future__ import annotations

from collections.abc import Sequence
from contextlib import suppress

from cp_backend.expressions.cases import function_named, one_or
from cp_backend.expressions.context import Encoder
from cp_backend.expressions.indexing import Bindings, rivals
from cp_backend.flat import logarithms
from cp_backend.flat.integers import NoBounds, width
from cp_backend.flat.linear import Literal
from cp_backend.flat.model import Flat
from cp_backend.flat.tabulation import TooManyValues
from cp_backend.values import arithmetic
from cp_backend.values.forms import Amount, Cases, Value, as_amount, as_cases, constant, mapped
from dsref.language import nodes as n


def _factor(flat: Flat, operands: list[tuple[Literal, Value]]) -> Value:
    """The operand whose guard holds, or else 1."""
    with suppress(TooManyValues, NoBounds):
        return one_or(flat, [(guard, as_cases(flat, value, 50)) for guard, value in operands], 1)
    factor = arithmetic.fixed(1)
    for guard, value in operands:
        factor = arithmetic.choose(flat, guard, as_amount(flat, value), factor)
    return factor


def _times(flat: Flat, a: Value, b: Value) -> Value:
    if isinstance(a, Cases) and isinstance(b, Cases):
        with suppress(TooManyValues):
            return mapped(flat, function_named("*"), [a, b], 2_000 if flat.for_mip else 16)
    return arithmetic.multiply(flat, as_amount(flat, a), as_amount(flat, b))


def _note_logarithm(flat: Flat, product: Amount, factors: Sequence[Value]) -> None:
    listed = [factor.options for factor in factors if isinstance(factor, Cases)]
    values = (x for options in listed for _, x in options)
    if len(listed) == len(factors) and all(not isinstance(x, str | float) and x > 0 for x in values):
        logarithms.remember(flat, product.numerator, listed, ~flat.any_of(product.faults))


def encode(encoder: Encoder, node: n.Reduce, found: Bindings) -> Value:
    flat, groups, factors = encoder.flat, rivals(node.indexing, found), []
    result: Value = constant(1)
    for done, group in enumerate(groups, 1):
        before, left = flat.size, len(groups) - done
        factors.append(_factor(flat, [(guard, encoder.value(node.body, inner)) for guard, inner in group]))
        result = _times(flat, result, factors[-1])
        if done >= 8 and isinstance(result, Amount) and not flat.for_mip and width(flat, result.numerator) > 4:
            flat.expect((flat.size - before) * left * (1 + left / done / 2) / 2)  # half of what its growth foretells
    if isinstance(result, Amount) and result.numerator.terms and not flat.for_mip:
        _note_logarithm(flat, result, factors)
    return result
