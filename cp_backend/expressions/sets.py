"""Sets that depend on decisions: a literal for each value that could be a member."""

from __future__ import annotations

from collections.abc import Iterable
from typing import Any

from cp_backend.expressions.conditions import compare_values
from cp_backend.expressions.context import Encoder
from cp_backend.expressions.indexing import bindings
from cp_backend.expressions.positions import holders
from cp_backend.flat import integers
from cp_backend.flat.linear import FALSE, TRUE, Literal
from cp_backend.flat.model import Flat
from cp_backend.values import arithmetic
from cp_backend.values.forms import Cases, Subset, as_amount, falsity, mapped, merged
from dsref.language import nodes as n
from dsref.semantics import numbers
from dsref.semantics.evaluator import Env
from dsref.semantics.members import parts_of


def _union(flat: Flat, parts: Iterable[tuple[Literal, Subset]], faults: Iterable[Literal] = ()) -> Subset:
    """Of the sets whose guards hold."""
    parts = list(parts)
    options = ((flat.all_of(guard, literal), x) for guard, part in parts for x, literal in part.members.items())
    return Subset(
        merged(flat, options), [*faults, *(f for guard, part in parts for f in flat.under(guard, part.faults))]
    )


def _singleton(flat: Flat, cases: Cases) -> Subset:
    return Subset(merged(flat, cases.options), cases.faults)


def encode(encoder: Encoder, node: n.Expr, env: Env) -> Subset:
    flat = encoder.flat
    match node:
        case _ if node.static or isinstance(node, n.Ref):
            where = encoder.once(holders, node, env)
            if len(where.options) == 1:
                return Subset(where.options[0][1].members, where.faults)
            return _union(flat, ((literal, Subset(holder.members)) for literal, holder in where.options), where.faults)
        case n.SetLiteral(items):
            return _union(flat, ((TRUE, _singleton(flat, encoder.cases(item, env))) for item in items))
        case n.SetOperation(operator, left, right):
            return _operation(flat, operator, encoder.subset(left, env), encoder.subset(right, env))
        case n.If(condition, then, otherwise):
            truth = encoder.truth(condition, env)
            branches = ((truth.true, then), (falsity(flat, truth), otherwise))
            return _union(
                flat, ((g, encoder.subset(part, env)) for g, part in branches if g != FALSE), [truth.undefined]
            )
        case n.Range():
            return _range(encoder, node, env)
        case n.Arg():
            return _arg(encoder, node, env)
    assert isinstance(node, n.Reduce)
    found, faults = bindings(encoder, node.indexing, env)
    if node.operator == "setof":
        members = ((guard, _singleton(flat, encoder.cases(node.body, inner))) for guard, inner in flat.paced(found))
        return _union(flat, members, faults)
    parts = [(guard, encoder.subset(node.body, inner)) for guard, inner in flat.paced(found)]
    joined = _union(flat, parts, faults)
    if node.operator == "union":
        return joined
    common = {
        member: flat.all_of(literal, *(flat.any_of((~guard, part.members.get(member, FALSE))) for guard, part in parts))
        for member, literal in joined.members.items()
    }
    return Subset(common, [*joined.faults, flat.all_of(*(~guard for guard, _ in parts))])


def _operation(flat: Flat, operator: str, left: Subset, right: Subset) -> Subset:
    a, b = left.members, right.members
    if operator == "cross":
        flat.expect(len(a) * len(b))
        members = {parts_of(x) + parts_of(y): flat.all_of(a[x], b[y]) for x in a for y in b}
    elif operator in ("inter", "diff"):
        members = {x: flat.all_of(a[x], b.get(x, FALSE) if operator == "inter" else ~b.get(x, FALSE)) for x in a}
    else:
        pairs = {x: (a.get(x, FALSE), b.get(x, FALSE)) for x in a | b}
        members = {
            x: flat.any_of((p, q)) if operator == "union" else flat.either(p, ~q, q) for x, (p, q) in pairs.items()
        }
    return Subset({x: literal for x, literal in members.items() if literal != FALSE}, [*left.faults, *right.faults])


def _range(encoder: Encoder, node: n.Range, env: Env) -> Subset:
    """Case by case for the start and the step. The end stays a number, which each candidate is compared with."""
    flat, stop = encoder.flat, encoder.amount(node.stop, env)
    if stop.denominator:
        stop = as_amount(flat, encoder.cases(node.stop, env))
    ends = integers.finite_bounds(flat, stop.numerator)

    def beginning(start: Any, step: Any) -> tuple[Any, Any]:
        if numbers.number(step) == 0 or numbers.is_infinite(step):
            raise numbers.Undefined
        return numbers.number(start), step

    starts = mapped(flat, beginning, [encoder.cases(node.start, env), encoder.cases(node.step, env)])
    options, faults = [], [*starts.faults, *stop.faults]
    for guard, (start, step) in starts.options:
        operator, endless = ("<=", stop.plus_infinity) if step > 0 else (">=", stop.minus_infinity)
        if numbers.is_infinite(start):
            begins = arithmetic.compare(flat, operator, as_amount(flat, Cases([(TRUE, start)])), stop)
            faults.append(flat.all_of(guard, begins))
            continue
        faults.append(flat.all_of(guard, endless))
        count = (ends[step > 0] - start) // step + 1
        flat.expect(count)
        for member in (numbers.simplest(start + k * step) for k in range(count)):
            options.append(
                (flat.all_of(guard, arithmetic.compare(flat, operator, arithmetic.fixed(member), stop)), member)
            )
    return Subset(merged(flat, options), faults)


def _arg(encoder: Encoder, node: n.Arg, env: Env) -> Subset:
    flat, (found, faults) = encoder.flat, bindings(encoder, node.indexing, env)
    keys = [(guard, encoder.value(node.key, inner)) for guard, inner in flat.paced(found)]
    best = arithmetic.extreme(flat, node.operator, keys)
    winners = (
        (flat.all_of(guard, compare_values(flat, "=", key, best)), _singleton(flat, encoder.cases(node.member, inner)))
        for (guard, key), (_, inner) in zip(keys, found)
    )
    return _union(flat, winners, [*faults, *best.faults])
