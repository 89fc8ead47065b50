"""Constraints. A condition that must hold needs no literal of its own: it becomes rows and clauses directly."""

from __future__ import annotations

from contextlib import suppress
from dataclasses import replace

from cp_backend.expressions.conditions import has_text, outcomes
from cp_backend.expressions.context import Encoder
from cp_backend.expressions.envelopes import Envelopes, Guards, Opaque, has_pieces, under
from cp_backend.expressions.indexing import tuples
from cp_backend.flat import integers
from cp_backend.flat.linear import FALSE, Literal
from cp_backend.values import arithmetic
from cp_backend.values.forms import Amount, Faults, as_amount
from dsref.language import nodes as n
from dsref.semantics.evaluator import Env

_OPPOSITES = {"<": ">=", "<=": ">", "=": "<>", "<>": "=", ">=": "<", ">": "<="}


def require(encoder: Encoder, node: n.Expr, env: Env, guards: Guards = ()) -> None:
    """Where every guard holds, the condition is true, and so not undefined (rule 5.5)."""
    flat = encoder.flat
    if flat.essential(guards) is None:
        return
    match node:
        case _ if node.static:
            pass
        case n.Junction("and", operands):
            for operand in operands:
                require(encoder, operand, env, guards)
            return
        case n.Junction("or", operands):
            *others, last = sorted(operands, key=lambda operand: (not operand.static, _reads_numbers(operand)))
            for other in others:
                if (unless := ~_sufficient(encoder, other, env)) == FALSE:
                    return
                guards = (*guards, unless)
            require(encoder, last, env, guards)
            return
        case n.Reduce("forall", indexing):
            found, faults = tuples(encoder, indexing, env)
            _forbid_each(encoder, guards, faults)
            for guard, inner in flat.paced(found):
                require(encoder, node.joined, inner, (*guards, guard))
            return
        case n.Within(left, right):
            inner_set, outer_set = encoder.subset(left, env), encoder.subset(right, env)
            _forbid_each(encoder, guards, [*inner_set.faults, *outer_set.faults])
            for member, literal in inner_set.members.items():
                flat.forbid(*guards, literal, ~outer_set.members.get(member, FALSE))
            return
        case n.Not(operand) if flat.is_structured and (opposite := _opposite(operand)):
            require(encoder, opposite, env, guards)
            return
        case n.If(condition, then, otherwise) if flat.is_structured:
            test = encoder.truth(condition, env)
            flat.forbid(*guards, test.undefined)
            require(encoder, then, env, (*guards, test.true))
            require(encoder, otherwise, env, (*guards, ~test.true))
            return
        case n.Compare() if flat.is_structured and _by_pieces(encoder, node, env, guards):
            return
        case n.Compare() | n.In() if _listed(encoder, node, env, guards) or _linear(encoder, node, env, guards):
            return
    flat.forbid(*guards, ~encoder.truth(node, env).true)


def _reads_numbers(node: n.Expr) -> bool:
    return bool(node.names(n.Kind.VARIABLE) or node.names(n.Kind.RUNNING))


def _sufficient(encoder: Encoder, node: n.Expr, env: Env) -> Literal:
    """A literal that makes the condition true. Where it is false, a structured model leaves the condition open."""
    if not encoder.flat.is_structured or not _reads_numbers(node):
        return encoder.truth(node, env).true
    (chosen,) = encoder.flat.booleans(1)
    require(encoder, node, env, (chosen,))
    return chosen


def _opposite(node: n.Expr) -> n.Expr | None:
    """`not node`, with the `not` moved inward."""
    match node:
        case n.Not(operand):
            return operand
        case n.Junction(operator, operands):
            return n.junction("or" if operator == "and" else "and", [n.negation(x) for x in operands], node.span)
        case n.Reduce("exists", _, body):
            return replace(node, operator="forall", body=n.negation(body))
        case n.Compare(operator):
            return replace(node, operator=_OPPOSITES[operator])
    return None


def _by_pieces(encoder: Encoder, node: n.Compare, env: Env, guards: Guards) -> bool:
    """A row for each piece of an envelope."""
    if node.operator == "<>" or node.left.type.kind == "tuple":
        return False
    excess = n.Add((node.left, n.negative(node.right)), span=node.span)
    signs = {"=": (1, -1), "<": (1,), "<=": (1,)}.get(node.operator, (-1,))
    if not any(has_pieces(excess, sign) for sign in signs):
        return False
    if node.operator == "=" and any(isinstance(part, n.Reduce | n.Running) for part in excess.walk()):
        return False
    try:
        envelopes = [under(encoder.flat, guards, Envelopes(encoder).of(excess, env, sign)) for sign in signs]
    except Opaque:
        return False
    for envelope in envelopes:
        for fault in envelope.faults:
            encoder.flat.forbid(*fault)
        for own, linear in envelope.pieces:
            integers.require_nonnegative(encoder.flat, linear * -1, own, strict="=" not in node.operator)
    return True


def goal_of(encoder: Encoder, objective: n.Objective) -> Amount:
    """The objective as if it were maximized. In a structured model it may fall short of that, but not at an optimum."""
    if encoder.flat.is_structured and has_pieces(objective.body, -objective.sign):
        with suppress(Opaque):
            cost = Envelopes(encoder).linear(objective.body, {}, -objective.sign, must_be_finite=True)
            for fault in cost.faults:
                encoder.flat.forbid(*fault)
            return Amount(cost.pieces[0].linear * -1)
    goal = arithmetic.scaled(encoder.amount(objective.body, {}), objective.sign)
    _forbid_each(encoder, (), [*goal.faults, goal.plus_infinity, goal.minus_infinity])
    return goal


def _forbid_each(encoder: Encoder, guards: Guards, literals: Faults) -> None:
    for literal in literals:
        encoder.flat.forbid(*guards, literal)


def _listed(encoder: Encoder, node: n.Expr, env: Env, guards: Guards) -> bool:
    """Rule out each failing case. This is how an arc with no link is fixed at 0, and left out of its circuit."""
    if (listed := outcomes(encoder, node, env)) is None:
        return False
    _forbid_each(encoder, guards, [*listed.faults, *(literal for literal, outcome in listed.options if not outcome)])
    passing = [literal for literal, outcome in listed.options if outcome]
    if len(passing) == 1 and (not guards or not encoder.flat.is_structured or not encoder.flat.essential(guards)):
        for literal in (*passing, *encoder.flat.implies.get(passing[0], ())):
            encoder.flat.forbid(*guards, ~literal)
    return True


def _linear(encoder: Encoder, node: n.Expr, env: Env, guards: Guards) -> bool:
    if not isinstance(node, n.Compare) or node.operator == "<>":
        return False
    flat, sides = encoder.flat, (encoder.value(node.left, env), encoder.value(node.right, env))
    if any(map(has_text, sides)):
        return False
    a, b = (as_amount(flat, side) for side in (sides[::-1] if node.operator.startswith("<") else sides))
    if not a.is_finite or not b.is_finite:
        return False
    margin = arithmetic.difference(flat, a, b)
    _forbid_each(encoder, guards, margin.faults)
    if node.operator == "=":
        integers.require_zero(flat, margin.numerator, guards)
    else:
        integers.require_nonnegative(flat, margin.numerator, guards, strict="=" not in node.operator)
    return True
