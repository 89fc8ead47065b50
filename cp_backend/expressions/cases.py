"""An expression as a list of its values: for a subscript, a member, or a function that has no counterpart.

There are three ways. The values of its linear form and the combinations of its operands both overlook that terms move
together, and may list far more than can occur. Listing by the decisions never does, but suits only few decisions.
"""

from __future__ import annotations

from collections.abc import Callable, Sequence
from contextlib import suppress
from functools import partial, reduce
from typing import Any

from cp_backend.expressions.by_decisions import by_decisions, decision_values
from cp_backend.expressions.context import Encoder
from cp_backend.expressions.indexing import bindings, rivals
from cp_backend.flat.linear import FALSE, Literal
from cp_backend.flat.model import Flat
from cp_backend.flat.tabulation import TooManyValues, too_many_values
from cp_backend.values import arithmetic
from cp_backend.values.forms import Cases, Truth, as_cases, constant, falsity, mapped, one_of, with_faults
from dsref.errors import InputError
from dsref.language import nodes as n
from dsref.limits import limit
from dsref.semantics import numbers
from dsref.semantics.evaluator import Env

_SHORT, _LONG = 200, 2_000  # a list this short is always taken, and one this long only for want of a better


def function_named(name: str) -> Callable[..., Any]:
    return (lambda *terms: reduce(numbers.add, terms)) if name == "+" else partial(numbers.apply, name)


def branches(flat: Flat, node: n.If, condition: Truth) -> list[tuple[Literal, n.Expr]]:
    """Those that can be taken."""
    guards = (condition.true, falsity(flat, condition))
    return [(guard, part) for guard, part in zip(guards, (node.then, node.otherwise)) if guard != FALSE]


def one_or(flat: Flat, operands: Sequence[tuple[Literal, Cases]], neutral: int) -> Cases:
    return one_of(flat, [*operands, (flat.all_of(*(~guard for guard, _ in operands)), constant(neutral))])


def _explodes(before: Cases, after: Cases, steps_left: int) -> bool:
    """Whether a long list has just doubled, and would pass the limit even if it grew by only half at each step."""
    most = limit("table_size")
    if len(after.options) < most // 16:
        return False
    old, new = (len({value for _, value in cases.options}) for cases in (before, after))
    return new >= max(1.9 * old, most // 16) and new * 1.5 ** min(steps_left, 50) > most


def by_operands(encoder: Encoder, node: n.Expr, env: Env, most: int | None = None) -> Cases:
    flat = encoder.flat
    if isinstance(node, n.If):
        condition = encoder.truth(node.condition, env)
        taken = [(guard, encoder.cases(part, env)) for guard, part in branches(flat, node, condition)]
        return with_faults(one_of(flat, taken), [condition.undefined])
    if isinstance(node, n.Call):
        return mapped(flat, function_named(node.function), [encoder.cases(x, env) for x in node.operands], most)
    if isinstance(node, n.Add):
        return reduce(lambda a, b: mapped(flat, numbers.add, [a, b], most), (encoder.cases(x, env) for x in node.terms))
    assert isinstance(node, n.Reduce)
    found, faults = bindings(encoder, node.indexing, env)
    if node.operator in ("min", "max"):
        operands = [(guard, encoder.cases(node.body, inner)) for guard, inner in found]
        return with_faults(as_cases(flat, arithmetic.extreme(flat, node.operator, operands)), faults)
    neutral, function = (0, "+") if node.operator == "sum" else (1, "*")
    result, groups = constant(neutral), rivals(node.indexing, found)
    for done, group in enumerate(groups, 1):
        operand = one_or(flat, [(guard, encoder.cases(node.body, inner)) for guard, inner in group], neutral)
        before, result = result, mapped(flat, function_named(function), [result, operand], most)
        if _explodes(before, result, len(groups) - done):
            raise too_many_values(flat)
    return with_faults(result, faults)


def _reasonable(encoder: Encoder, node: n.Expr) -> int:
    """No expression has more values than its decisions have."""
    return int(min(max(_SHORT, 2 * decision_values(encoder, node)), _LONG))


def of_compound(encoder: Encoder, node: n.Expr, env: Env) -> Cases:
    """Without its linear form, which it may not have."""
    with suppress(InputError):  # too many values, or one of too many digits that may never occur
        return by_operands(encoder, node, env, _reasonable(encoder, node))
    return encoder.once(by_decisions, node, env) or by_operands(encoder, node, env)


def encode(encoder: Encoder, node: n.Expr, env: Env) -> Cases:
    flat, value = encoder.flat, encoder.value(node, env)
    if isinstance(value, Cases):
        return value
    is_plain_sum = isinstance(node, n.Reduce) and node.operator == "sum" and node.body.static
    has_operands = isinstance(node, n.Add | n.Call | n.If | n.Reduce) and not is_plain_sum
    is_sparse = isinstance(node, n.Call) and node.function in ("*", "/", "mod", "^")  # few values between its bounds
    with suppress(TooManyValues):
        return as_cases(flat, value, 40 if is_sparse else _reasonable(encoder, node))
    if has_operands:
        with suppress(TooManyValues):
            return of_compound(encoder, node, env)
    return encoder.once(by_decisions, node, env) or as_cases(flat, value)
