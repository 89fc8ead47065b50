"""Numbers, symbols and tuples that depend on decisions."""

from __future__ import annotations

from contextlib import suppress
from typing import Any

from cp_backend.expressions import cases, positions, products
from cp_backend.expressions.by_decisions import by_decisions
from cp_backend.expressions.cases import function_named
from cp_backend.expressions.conditions import has_text
from cp_backend.expressions.context import Encoder
from cp_backend.expressions.indexing import bindings
from cp_backend.expressions.set_values import set_values
from cp_backend.flat import nonlinear
from cp_backend.flat.integers import VARIABLE_LIMIT, width
from cp_backend.flat.linear import Linear
from cp_backend.flat.tabulation import TooManyValues
from cp_backend.values import arithmetic
from cp_backend.values.forms import (
    Amount,
    Cases,
    Value,
    as_amount,
    as_cases,
    constant,
    constant_of,
    mapped,
    with_faults,
)
from dsref.errors import InputError
from dsref.language import nodes as n
from dsref.semantics.evaluator import Env


def encode(encoder: Encoder, node: n.Expr, env: Env) -> Value:
    flat = encoder.flat
    match node:
        case n.Ref(n.Kind.DATA, _, subscripts):
            read = encoder.instance.data.read
            return mapped(flat, lambda *key: read(node, key), [encoder.cases(part, env) for part in subscripts])
        case n.Ref():
            return _variable(encoder, node, env)
        case n.Running():
            return _running(encoder, node, env)
        case n.Fail():
            return constant(None)
        case n.Tuple(items):
            return mapped(flat, lambda *parts: parts, [encoder.cases(item, env) for item in items])
        case n.Component(of, index):
            return mapped(flat, lambda member: member[index], [encoder.cases(of, env)])
        case n.Member() | n.Step() | n.Ord():
            return positions.encode(encoder, node, env)
        case n.Card(n.Ref() as members):
            where = encoder.once(positions.holders, members, env)
            sizes = (nonlinear.guarded(flat, literal, holder.size()) for literal, holder in where.options)
            return Amount(Linear.total(sizes), faults=where.faults)
        case n.Card(members):
            subset = encoder.subset(members, env)
            return Amount(Linear.weighted((literal, 1) for literal in subset.members.values()), faults=subset.faults)
        case n.If():
            return _if(encoder, node, env)
        case n.Add(terms):
            return _call(encoder, node, "+", terms, env)
        case n.Call(function, operands):
            return _call(encoder, node, function, operands, env)
        case n.UserCall(_, operands):
            arguments = [
                set_values(encoder, x, env) if x.type.kind == "set" else encoder.cases(x, env) for x in operands
            ]
            return _user_call(encoder, node, arguments)
    assert isinstance(node, n.Reduce)
    return _reduce(encoder, node, env)


def _user_call(encoder: Encoder, node: n.UserCall, arguments: list[Cases]) -> Cases:
    """A table of data is one fixed argument, and takes no part in the tabulation."""
    tables = {k: x.options[0][1] for k, x in enumerate(arguments) if node.operands[k].type.kind == "table"}

    def call(*values: Any) -> Any:
        return encoder.instance.data.call(node, [tables.get(k, value) for k, value in enumerate(values)])

    return mapped(encoder.flat, call, [constant(0) if k in tables else x for k, x in enumerate(arguments)])


def _variable(encoder: Encoder, node: n.Ref, env: Env) -> Amount:
    keys = mapped(encoder.flat, lambda *key: (node.name, key), [encoder.cases(part, env) for part in node.subscripts])
    variables = encoder.variables
    parts = [
        nonlinear.guarded(encoder.flat, literal, variables[key]) for literal, key in keys.options if key in variables
    ]
    outside = [literal for literal, key in keys.options if key not in variables]
    return Amount(parts[0] if len(parts) == 1 else Linear.total(parts), faults=[*keys.faults, *outside])


def _running(encoder: Encoder, node: n.Running, env: Env) -> Value:
    flat = encoder.flat
    keys = mapped(flat, lambda *key: key, [encoder.cases(part, env) for part in node.subscripts])
    entries = [(literal, encoder.running.exactly(node.name, key)) for literal, key in keys.options]
    if len(entries) == 1:
        return with_faults(entries[0][1], keys.faults)
    amounts = [(literal, as_amount(flat, entry)) for literal, entry in entries]
    if all(amount.is_finite and not amount.denominator for _, amount in amounts):
        faults = [fault for literal, amount in amounts for fault in flat.under(literal, amount.faults)]
        chosen = nonlinear.selected(flat, [(literal, amount.numerator) for literal, amount in amounts])
        return Amount(chosen, faults=[*keys.faults, *faults])
    return with_faults(arithmetic.total(flat, [arithmetic.only_if(flat, *pair) for pair in amounts]), keys.faults)


def _long_division(encoder: Encoder, node: n.Expr, function: str, values: list[Value], env: Env) -> Cases | None:
    """The solver has to search for a whole quotient of many digits, so one is listed if it can be."""
    flat, is_division = encoder.flat, function in ("div", "mod")
    if flat.for_mip or not (is_division or function in ("floor", "ceil", "round", "trunc")):
        return None
    amounts = [as_amount(flat, value) for value in values]
    parts = [part for amount in amounts for part in (amount.numerator, amount.denominator) if part]
    if all(width(flat, part) == 1 and abs(part.constant) <= VARIABLE_LIMIT for part in parts):
        return None
    with suppress(TooManyValues):
        return mapped(flat, function_named(function), [as_cases(flat, value, 50) for value in values])
    has_varying_divisor = amounts[0].denominator or (is_division and constant_of(values[1]) is None)
    return encoder.once(by_decisions, node, env) if has_varying_divisor else None


def _call(encoder: Encoder, node: n.Expr, function: str, operands: tuple[n.Expr, ...], env: Env) -> Value:
    flat, values = encoder.flat, [encoder.value(operand, env) for operand in operands]
    listed = [value for value in values if isinstance(value, Cases)]
    if len(listed) == len(values) and sum(len(value.options) > 1 for value in listed) <= 1:
        with suppress(InputError):  # a result of too many digits, which may never occur
            return mapped(flat, function_named(function), listed)
        return cases.of_compound(encoder, node, env)
    if quotient := _long_division(encoder, node, function, values, env):
        return quotient
    if function == "+":
        return arithmetic.total(flat, [as_amount(flat, value) for value in values])
    return arithmetic.apply(flat, function, values) or cases.of_compound(encoder, node, env)


def _if(encoder: Encoder, node: n.If, env: Env) -> Value:
    flat, condition = encoder.flat, encoder.truth(node.condition, env)
    values = [encoder.value(part, env) for _, part in cases.branches(flat, node, condition)]
    if len(values) == 1:
        return with_faults(values[0], [condition.undefined])
    if any(map(has_text, values)) or all(isinstance(value, Cases) for value in values):
        return cases.by_operands(encoder, node, env)
    chosen = arithmetic.choose(flat, condition.true, *(as_amount(flat, value) for value in values))
    return with_faults(chosen, [condition.undefined])


def _reduce(encoder: Encoder, node: n.Reduce, env: Env) -> Value:
    flat, (found, faults) = encoder.flat, bindings(encoder, node.indexing, env)
    if node.operator in ("min", "max"):
        operands = [(guard, encoder.value(node.body, inner)) for guard, inner in flat.paced(found)]
        return with_faults(arithmetic.extreme(flat, node.operator, operands), faults)
    if node.operator == "prod":
        return with_faults(products.encode(encoder, node, found), faults)
    weights, parts = [], []
    for guard, inner in flat.paced(found):
        value = encoder.data(node.body, inner) if node.body.static else None
        if value is None or isinstance(value, str | float):
            parts.append(arithmetic.only_if(flat, guard, encoder.amount(node.body, inner)))
        else:
            weights.append((guard, value))
    weighted = Amount(Linear.weighted(weights), faults=faults)
    return arithmetic.total(flat, [weighted, *parts]) if parts else weighted
