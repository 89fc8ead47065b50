"""Conditions that depend on decisions, in the three-valued logic of rules 5.3 and 5.4."""

from __future__ import annotations

from collections.abc import Iterable
from functools import partial
from itertools import combinations

from cp_backend.expressions.context import Encoder
from cp_backend.expressions.indexing import bindings, tuples
from cp_backend.flat import integers
from cp_backend.flat.linear import FALSE, TRUE, Linear, Literal
from cp_backend.flat.model import Flat
from cp_backend.values import arithmetic
from cp_backend.values.forms import Cases, Truth, Value, as_amount, as_cases, falsity, mapped, merged, truth_of
from dsref.data.facts import sort_key
from dsref.language import nodes as n
from dsref.semantics import numbers
from dsref.semantics.evaluator import Env


def _negated(flat: Flat, truth: Truth) -> Truth:
    return Truth(falsity(flat, truth), truth.undefined)


def _any_true(flat: Flat, operands: Iterable[tuple[Literal, Truth]]) -> Truth:
    """One true operand decides, whatever the others are."""
    true, undefined = [], []
    for guard, truth in operands:
        true.append(flat.all_of(guard, truth.true))
        undefined.append(flat.all_of(guard, truth.undefined))
        if true[-1] == TRUE:
            return Truth(TRUE)
    found = flat.any_of(true)
    return Truth(found, flat.all_of(~found, flat.any_of(undefined)))


def _combined(flat: Flat, is_or: bool, operands: Iterable[tuple[Literal, Truth]]) -> Truth:
    if is_or:
        return _any_true(flat, operands)
    return _negated(flat, _any_true(flat, ((guard, _negated(flat, truth)) for guard, truth in operands)))


def has_text(value: Value) -> bool:
    return isinstance(value, Cases) and any(isinstance(x, str | tuple) for _, x in value.options)


def compare_values(flat: Flat, operator: str, a: Value, b: Value) -> Literal:
    """Whether the comparison holds, given that both sides are defined."""
    if not (isinstance(a, Cases) and isinstance(b, Cases)) and not has_text(a) and not has_text(b):
        return arithmetic.compare(flat, operator, as_amount(flat, a), as_amount(flat, b))
    left, right = as_cases(flat, a), as_cases(flat, b)
    if operator in ("=", "<>"):
        ours, theirs = merged(flat, left.options), merged(flat, right.options)
        same = flat.any_of(flat.all_of(literal, theirs[x]) for x, literal in ours.items() if x in theirs)
        return same if operator == "=" else ~same
    if min(len(left.options), len(right.options)) > 1:
        ranks = {x: k for k, x in enumerate(sorted({x for _, x in (*left.options, *right.options)}, key=sort_key))}
        signed = [(literal, sign * ranks[x]) for sign, side in ((1, left), (-1, right)) for literal, x in side.options]
        return arithmetic.relation(flat, operator, Linear.weighted(signed))
    outcomes = mapped(flat, partial(numbers.compare, operator), [left, right])
    return flat.any_of(literal for literal, outcome in outcomes.options if outcome)


def outcomes(encoder: Encoder, node: n.Expr, env: Env) -> Cases | None:
    """A test of one listed value against data, case by case. None for any other condition."""
    if isinstance(node, n.In) and node.set.static and not _is_of_amount(encoder, node, env):
        contains = encoder.evaluator.contains
        return mapped(encoder.flat, lambda x: contains(node.set, x, env), [encoder.cases(node.member, env)])
    if isinstance(node, n.Compare) and (node.left.static or node.right.static):
        sides = [encoder.value(node.left, env), encoder.value(node.right, env)]
        listed = [side for side in sides if isinstance(side, Cases)]
        if len(listed) == 2:
            return mapped(encoder.flat, partial(numbers.compare, node.operator), listed)
    return None


def _is_equality(node: n.Expr) -> bool:
    return not isinstance(node, n.Compare) or node.operator != "<>"


def _is_of_amount(encoder: Encoder, node: n.In, env: Env) -> bool:
    return node.member.type == n.NUMBER and not isinstance(encoder.value(node.member, env), Cases)


def encode(encoder: Encoder, node: n.Expr, env: Env) -> Truth:
    flat = encoder.flat
    if (listed := outcomes(encoder, node, env)) is not None:
        passing, failing = ([x for x, outcome in listed.options if bool(outcome) == side] for side in (True, False))
        is_rare = len(passing) <= len(failing) and (len(passing) != 1 or len(failing) != 1 or _is_equality(node))
        return truth_of(flat, flat.any_of(passing) if is_rare else ~flat.any_of(failing), listed.faults)
    match node:
        case n.Not(operand):
            return _negated(flat, encoder.truth(operand, env))
        case n.Junction(operator, operands):
            in_turn = sorted(operands, key=lambda operand: not operand.static)  # data may spare the rest
            return _combined(flat, operator == "or", ((TRUE, encoder.truth(operand, env)) for operand in in_turn))
        case n.If(condition, then, otherwise):
            test = encoder.truth(condition, env)
            branches = [(test.true, then), (falsity(flat, test), otherwise)]
            taken = _any_true(flat, ((guard, encoder.truth(part, env)) for guard, part in branches if guard != FALSE))
            return Truth(taken.true, flat.any_of((taken.undefined, test.undefined)))
        case n.Compare(operator, left, right):
            a, b = encoder.value(left, env), encoder.value(right, env)
            if has_text(a) or has_text(b):
                a, b = encoder.cases(left, env), encoder.cases(right, env)
            return truth_of(flat, compare_values(flat, operator, a, b), [*a.faults, *b.faults])
        case n.In():
            return _membership(encoder, node, env)
        case n.Within(left, right):
            inner, outer = encoder.subset(left, env), encoder.subset(right, env)
            stray = (flat.all_of(literal, ~outer.members.get(x, FALSE)) for x, literal in inner.members.items())
            return truth_of(flat, ~flat.any_of(stray), [*inner.faults, *outer.faults])
        case n.Reduce("alldiff"):
            return _all_different(encoder, node, env)
    assert isinstance(node, n.Reduce)
    found, faults = tuples(encoder, node.indexing, env)
    truths = ((guard, encoder.truth(node.joined, inner)) for guard, inner in flat.paced(found))
    result = _combined(flat, node.operator == "exists", truths)
    spoilt = flat.any_of(faults)
    return Truth(flat.all_of(result.true, ~spoilt), flat.any_of((result.undefined, spoilt)))


def _membership(encoder: Encoder, node: n.In, env: Env) -> Truth:
    flat = encoder.flat
    if not _is_of_amount(encoder, node, env):
        (options, faults), subset = encoder.cases(node.member, env), encoder.subset(node.set, env)
        inside = (flat.all_of(literal, subset.members.get(x, FALSE)) for literal, x in options)
        return truth_of(flat, flat.any_of(inside), [*faults, *subset.faults])
    amount = encoder.amount(node.member, env)
    if isinstance(node.set, n.Range) and node.set.static and node.set.step == n.ONE:
        start, stop = (encoder.amount(end, env) for end in (node.set.start, node.set.stop))
        if start.is_finite and not start.faults and not stop.faults:
            steps = arithmetic.difference(flat, amount, start)
            tests = ((">=", amount, start), ("<=", amount, stop), ("=", steps, arithmetic.floor(flat, steps)))
            inside = (arithmetic.compare(flat, *test) for test in tests)
            return truth_of(flat, flat.all_of(*inside, ~amount.plus_infinity), amount.faults)
    members, faults = encoder.subset(node.set, env)
    inside = (
        flat.all_of(literal, compare_values(flat, "=", amount, Cases([(TRUE, x)])))
        for x, literal in members.items()
        if not isinstance(x, str)
    )
    return truth_of(flat, flat.any_of(inside), [*amount.faults, *faults])


def _all_different(encoder: Encoder, node: n.Reduce, env: Env) -> Truth:
    flat, (found, faults) = encoder.flat, bindings(encoder, node.indexing, env)
    values = [(guard, encoder.value(node.body, inner)) for guard, inner in flat.paced(found)]
    faults = [*faults, *(fault for guard, value in values for fault in flat.under(guard, value.faults))]
    takers: dict[object, list[Literal]] = {}
    if all(isinstance(value, Cases) for _, value in values):
        for guard, value in values:
            for literal, x in as_cases(flat, value).options:
                takers.setdefault(x, []).append(flat.all_of(guard, literal))
        counts = (Linear.weighted((literal, 1) for literal in literals) for literals in takers.values())
        clashes = [integers.is_nonnegative(flat, count - 2) for count in counts]
    else:
        clashes = [flat.all_of(g, h, compare_values(flat, "=", a, b)) for (g, a), (h, b) in combinations(values, 2)]
    return truth_of(flat, ~flat.any_of(clashes), faults)
