"""Constraints. A condition that must hold needs no literal of its own: it becomes rows and clauses directly."""

from __future__ import annotations

from cp_backend.expressions.conditions import has_text, outcomes
from cp_backend.expressions.context import Encoder
from cp_backend.expressions.indexing import tuples
from cp_backend.flat import integers
from cp_backend.flat.linear import FALSE, Literal
from cp_backend.values import arithmetic
from cp_backend.values.forms import Amount, Faults, as_amount
from dsref.language import nodes as n
from dsref.semantics.evaluator import Env

Guards = tuple[Literal, ...]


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
            *others, last = sorted(operands, key=lambda operand: not operand.static)
            for other in others:
                if (unless := ~encoder.truth(other, env).true) == FALSE:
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
        case n.Compare() | n.In() if _listed(encoder, node, env, guards) or _linear(encoder, node, env, guards):
            return
    flat.forbid(*guards, ~encoder.truth(node, env).true)


def require_finite(encoder: Encoder, amount: Amount) -> None:
    _forbid_each(encoder, (), [*amount.faults, amount.plus_infinity, amount.minus_infinity])


def _forbid_each(encoder: Encoder, guards: Guards, literals: Faults) -> None:
    for literal in literals:
        encoder.flat.forbid(*guards, literal)


def _listed(encoder: Encoder, node: n.Expr, env: Env, guards: Guards) -> bool:
    """Rule out each failing case. This is how an arc with no link is fixed at 0, and left out of its circuit."""
    if (listed := outcomes(encoder, node, env)) is None:
        return False
    _forbid_each(encoder, guards, [*listed.faults, *(literal for literal, outcome in listed.options if not outcome)])
    passing = [literal for literal, outcome in listed.options if outcome]
    if len(passing) == 1:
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
