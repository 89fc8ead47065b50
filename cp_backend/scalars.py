"""Numbers, symbols and tuples that depend on decisions."""

from __future__ import annotations

import math
from collections.abc import Iterable
from contextlib import suppress
from functools import partial, reduce
from itertools import combinations
from typing import TYPE_CHECKING, Any

from cp_backend import arithmetic, integers, positions
from cp_backend.indexing import bindings
from cp_backend.integers import NoBounds, TooManyValues
from cp_backend.linear import FALSE, TRUE, Linear, Literal
from cp_backend.values import Amount, Cases, Value, as_amount, as_cases, constant, falsity, mapped
from dsref.language import nodes as n
from dsref.limits import enforce
from dsref.semantics import numbers
from dsref.semantics.evaluator import Env
from dsref.semantics.members import Members

if TYPE_CHECKING:
    from cp_backend.encoder import Encoder

_FEW = 2_000  # values; past this, an expression is tabulated through its operands, which may have far fewer


def _with_faults(value: Value, faults: Iterable[Literal]) -> Value:
    return value._replace(faults=[*value.faults, *faults])


def encode(encoder: Encoder, node: n.Expr, env: Env) -> Value:
    flat = encoder.flat
    match node:
        case n.Ref(n.Kind.DATA, _, subscripts):
            read = encoder.instance.data.read
            return mapped(flat, lambda *key: read(node, key), [encoder.cases(part, env) for part in subscripts])
        case n.Ref():
            return _variable(encoder, node, env)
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
            sizes = (integers.guarded(flat, literal, holder.size()) for literal, holder in where.options)
            return Amount(Linear.total(sizes), faults=where.faults)
        case n.Card(members):
            subset = encoder.subset(members, env)
            return Amount(Linear.weighted((literal, 1) for literal in subset.members.values()), faults=subset.faults)
        case n.If():
            return _if(encoder, node, env, as_list=False)
        case n.Add(terms):
            return _call(encoder, node, "+", terms, env)
        case n.Call(function, operands):
            return _call(encoder, node, function, operands, env)
        case n.UserCall(_, operands):
            arguments = [
                _set_values(encoder, x, env) if x.type.kind == "set" else encoder.cases(x, env) for x in operands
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
        integers.guarded(encoder.flat, literal, variables[key]) for literal, key in keys.options if key in variables
    ]
    outside = [literal for literal, key in keys.options if key not in variables]
    return Amount(parts[0] if len(parts) == 1 else Linear.total(parts), faults=[*keys.faults, *outside])


def _function(name: str) -> Any:
    return (lambda *terms: reduce(numbers.add, terms, 0)) if name == "+" else partial(numbers.apply, name)


def _call(encoder: Encoder, node: n.Expr, function: str, operands: tuple[n.Expr, ...], env: Env) -> Value:
    flat, values = encoder.flat, [encoder.value(operand, env) for operand in operands]
    listed = [value for value in values if isinstance(value, Cases)]
    if len(listed) == len(values) and sum(len(value.options) > 1 for value in listed) <= 1:
        return mapped(flat, _function(function), listed)
    is_wide = any(type(x) is int and abs(x) > integers.VARIABLE_LIMIT for value in listed for _, x in value.options)
    if is_wide and function in ("div", "mod"):  # a quotient of many digits propagates slowly
        with suppress(TooManyValues, NoBounds):
            return mapped(flat, _function(function), [as_cases(flat, value, 50) for value in values])
    if function == "+":
        return arithmetic.total(flat, [as_amount(flat, value) for value in values])
    return arithmetic.apply(flat, function, values) or _by_operands(encoder, node, env)


def _if(encoder: Encoder, node: n.If, env: Env, as_list: bool) -> Value:
    flat, condition = encoder.flat, encoder.truth(node.condition, env)
    read = encoder.cases if as_list else encoder.value
    guards = (condition.true, falsity(flat, condition))
    branches = [(guard, part) for guard, part in zip(guards, (node.then, node.otherwise)) if guard != FALSE]
    values = [read(part, env) for _, part in branches]
    if len(values) == 1:
        return _with_faults(values[0], [condition.undefined])
    has_text = any(isinstance(x, str | tuple) for v in values if isinstance(v, Cases) for _, x in v.options)
    if has_text or all(isinstance(value, Cases) for value in values):
        listed = [(guard, encoder.cases(part, env)) for guard, part in branches]
        options = [(flat.all_of(guard, literal), x) for guard, cases in listed for literal, x in cases.options]
        faults = [fault for guard, cases in listed for fault in flat.under(guard, cases.faults)]
        return Cases([option for option in options if option[0] != FALSE], [condition.undefined, *faults])
    chosen = arithmetic.choose(flat, condition.true, *(as_amount(flat, value) for value in values))
    return _with_faults(chosen, [condition.undefined])


def _reduce(encoder: Encoder, node: n.Reduce, env: Env) -> Value:
    flat, (found, faults) = encoder.flat, bindings(encoder, node.indexing, env)
    if node.operator in ("min", "max"):
        operands = [(guard, encoder.value(node.body, inner)) for guard, inner in found]
        return _with_faults(arithmetic.extreme(flat, node.operator, operands), faults)
    if node.operator == "prod":
        with suppress(TooManyValues, NoBounds):  # few factors, or few values of each, reach few products
            for _, inner in found:
                as_cases(flat, encoder.value(node.body, inner), 50)
            return _by_operands(encoder, node, env, most=_FEW)
        result = arithmetic.fixed(1)
        for guard, inner in found:
            factor = arithmetic.choose(flat, guard, encoder.amount(node.body, inner), arithmetic.fixed(1))
            result = arithmetic.multiply(flat, result, factor)
        return _with_faults(result, faults)
    weights, parts, started = [], [], flat.size
    for count, (guard, inner) in enumerate(found, 1):
        value = encoder.data(node.body, inner) if node.body.static else None
        if value is None or isinstance(value, str | float):
            parts.append(arithmetic.only_if(flat, guard, encoder.amount(node.body, inner)))
            if count == 8:
                flat.expect((flat.size - started) * len(found) // 32)  # a quarter of what the first terms foretell
        else:
            weights.append((guard, value))
    weighted = Amount(Linear.weighted(weights), faults=faults)
    return arithmetic.total(flat, [weighted, *parts]) if parts else weighted


def encode_cases(encoder: Encoder, node: n.Expr, env: Env) -> Cases:
    value = encoder.value(node, env)
    is_plain_sum = isinstance(node, n.Reduce) and node.operator == "sum" and node.body.static
    if isinstance(node, n.Add | n.Call | n.If | n.Reduce) and not is_plain_sum:
        # A product or a remainder reaches few of the values between its bounds.
        most = 40 if isinstance(node, n.Call) and node.function in ("*", "/", "mod", "^") else _FEW
        with suppress(TooManyValues):
            return as_cases(encoder.flat, value, most)
        with suppress(TooManyValues):
            return _by_operands(encoder, node, env)
    return as_cases(encoder.flat, value)


def _by_operands(encoder: Encoder, node: n.Expr, env: Env, most: float = math.inf) -> Cases:
    flat = encoder.flat
    if isinstance(node, n.If):
        return as_cases(flat, _if(encoder, node, env, as_list=True))
    if isinstance(node, n.Call):
        return mapped(flat, _function(node.function), [encoder.cases(operand, env) for operand in node.operands])
    if isinstance(node, n.Add):
        return reduce(lambda a, b: mapped(flat, numbers.add, [a, b]), (encoder.cases(x, env) for x in node.terms))
    assert isinstance(node, n.Reduce)
    found, faults = bindings(encoder, node.indexing, env)
    operands = [(guard, encoder.cases(node.body, inner)) for guard, inner in found]
    if node.operator in ("min", "max"):
        return as_cases(flat, _with_faults(arithmetic.extreme(flat, node.operator, operands), faults))
    neutral, function = (0, "+") if node.operator == "sum" else (1, "*")
    result = Cases([(TRUE, neutral)], faults)
    for guard, (options, own_faults) in operands:
        present = [(flat.all_of(guard, literal), x) for literal, x in options]
        result = mapped(
            flat, _function(function), [result, Cases([*present, (~guard, neutral)], flat.under(guard, own_faults))]
        )
        if len({x for _, x in result.options}) > most:
            raise TooManyValues("")
    return result


def _set_values(encoder: Encoder, node: n.Expr, env: Env) -> Cases:
    """Every value of a set, for a Python function that can only be tabulated."""
    flat, options = encoder.flat, []
    if node.static:
        return constant(encoder.data(node, env))
    if isinstance(node, n.Ref) and (node.type.order or node.kind is n.Kind.DATA):
        where = encoder.once(positions.holders, node, env)
        growing = [(guard, holder, tuple[Any, ...]()) for guard, holder in where.options]
        for guard, holder, prefix in growing:
            enforce("table_size", len(growing), f"tabulating over {node.span.brief(30)}", node.span)
            following = holder.at(len(prefix) + 1)
            options.append((flat.all_of(guard, ~following.exists), Members(prefix)))
            new = (v for v in following.visits if v.member not in prefix or node.type.order == "sequence")
            growing += [(flat.all_of(guard, v.literal), holder, (*prefix, v.member)) for v in new]
        return Cases(options, where.faults)
    members, faults = encoder.subset(node, env)
    unsure = [member for member, literal in members.items() if literal != TRUE]
    enforce("table_size", 2 ** len(unsure), f"tabulating over {node.span.brief(30)}", node.span)
    for size in range(len(unsure) + 1):
        for absent in combinations(unsure, size):
            literal = flat.all_of(*(~members[x] if x in absent else members[x] for x in unsure))
            options.append((literal, Members(x for x in members if x not in absent)))
    return Cases(options, faults)
