"""An instance to a flat model: the decisions, the constraints, the objective, then what the encodings still owe."""

from __future__ import annotations

from collections.abc import Container, Iterator, Sequence
from contextlib import suppress
from dataclasses import dataclass, replace
from typing import NamedTuple

from cp_backend.encodings.base import Encoding
from cp_backend.encodings.circuit import Circuit
from cp_backend.encodings.order import Order
from cp_backend.encodings.sequence import Sequences
from cp_backend.encodings.subset import Subsets
from cp_backend.expressions.encoder import ExpressionEncoder
from cp_backend.flat import integers, usage
from cp_backend.flat.linear import FALSE, Linear, Literal, Scalar, variable_of
from cp_backend.flat.model import Flat
from cp_backend.recognisers import AFTER_TYING, BEFORE_TYING
from cp_backend.recognisers.draft import Draft
from cp_backend.recognisers.stepping import by_members
from cp_backend.translate.requirements import goal_of, require
from cp_backend.values import arithmetic
from cp_backend.values.forms import Amount
from dsref.errors import InputError
from dsref.language import nodes as n
from dsref.semantics import numbers
from dsref.semantics.instance import Instance, Point, SetSlot, VariableSlot


class Style(NamedTuple):
    """What kind of flat model is wanted."""

    for_mip: bool = False
    structured: bool = False  # it need keep only the optimum, so the recognisers may run
    every_value: bool = False  # each value of the decisions must be a solution of its own
    partial: bool = False  # what cannot be encoded yet is left out, which leaves a relaxation to infer bounds from
    grid: Scalar = None  # continuous variables take multiples of this only
    passes: Container[str] | None = None  # the recognisers that may rewrite the flat model; None for all

    @property
    def tolerated(self) -> tuple[type[Exception], ...]:
        return (InputError,) if self.partial else ()


@dataclass(frozen=True)
class Translation:
    flat: Flat
    sets: Sequence[Encoding]
    variables: Sequence[Linear]
    goal: Amount  # the objective, as if it were maximized

    def point(self, values: Sequence[Scalar]) -> Point:
        if self.flat.derived:
            values = list(values)
            for variable, value_at in reversed(self.flat.derived):
                values[variable] = value_at(values)
        return (*(encoding.decode(values) for encoding in self.sets), *(x.at(values) for x in self.variables))

    def worth(self, values: Sequence[Scalar]) -> Scalar:
        return numbers.divide(
            self.goal.numerator.at(values), self.goal.denominator.at(values) if self.goal.denominator else 1
        )


def _encoding(flat: Flat, slot: SetSlot) -> Encoding:
    if slot.order == "sequence":
        return Sequences(flat, slot.ground, slot.longest)
    if slot.order and flat.is_structured:
        return Order(flat, slot.ground, slot.order == "circular", slot.name)
    if slot.order:
        return Circuit(flat, slot.ground, slot.order == "circular")
    subsets = Subsets(flat, slot.ground)
    _ = subsets.members
    return subsets


def _variable(flat: Flat, slot: VariableSlot, grid: Scalar) -> Linear:
    if slot.lower > slot.upper:
        flat.forbid()
        return Linear()
    if slot.among and any(type(x) is not int or x != slot.lower + k for k, x in enumerate(slot.among)):
        literals = flat.booleans(len(slot.among), exclusive=True)
        flat.exactly_one(literals)
        return Linear.weighted(zip(literals, slot.among))
    if slot.continuous and grid:
        return integers.new_integer(flat, -(-slot.lower // grid), slot.upper // grid) * grid
    if slot.continuous:
        return Linear({flat.integer(slot.lower, slot.upper, continuous=True): 1})
    return integers.new_integer(flat, slot.lower, slot.upper)


def _conditions(instance: Instance) -> Iterator[tuple[n.Constraint, n.Expr]]:
    for constraint in instance.constraints:
        for part in n.conjuncts(constraint.body):
            yield constraint, replace(constraint, body=part).condition


def _stage(condition: n.Expr) -> int:
    """Conditions that fix literals go first, which makes the others simpler: who is in a set, and then who is first."""
    parts = list(condition.walk())
    has_sums = any(isinstance(part, n.Reduce) and part.type == n.NUMBER for part in parts)
    if condition.names(n.Kind.VARIABLE) or condition.names(n.Kind.RUNNING):
        return 3
    if not any(isinstance(part, n.Member | n.Ord) and not part.static for part in parts):
        return 2 if has_sums else 0
    is_of_ends = not any(isinstance(part, n.Binder) and not part.static for part in parts) and not has_sums
    return 1 if is_of_ends else 2 + has_sums


def _require_stages(encoder: ExpressionEncoder, stages: Container[int], style: Style) -> None:
    for constraint, condition in sorted(_conditions(encoder.instance), key=lambda pair: _stage(pair[1])):
        if _stage(condition) in stages:
            encoder.flat.growing = constraint.body.span
            with suppress(*style.tolerated):
                require(encoder, condition, {})
    encoder.forget()


def translate(instance: Instance, style: Style) -> Translation:
    flat = Flat(style.for_mip, style.structured)
    encoder = ExpressionEncoder(instance, flat)
    for slot in instance.sets:
        flat.growing = instance.model.decisions[slot.name].span
        encoder.sets[slot.name, slot.key] = _encoding(flat, slot)
    encoder.variables.update({(slot.name, slot.key): _variable(flat, slot, style.grid) for slot in instance.variables})
    flat.labels.update({entry: next(iter(x.terms)) for entry, x in encoder.variables.items() if len(x.terms) == 1})
    _require_stages(encoder, [0], style)
    if style.structured:
        encoder.instance = by_members(encoder)
    _require_stages(encoder, [1], style)
    _require_stages(encoder, [2, 3], style)
    goal = arithmetic.fixed(0)
    if objective := encoder.instance.objective:
        flat.growing = objective.body.span
        with suppress(*style.tolerated):
            goal = goal_of(encoder, objective)
    encoder.recurrences.finish()
    goal = _recognised(encoder, goal, style) if style.structured else _tied(encoder, goal, style)
    flat.decisive += [
        literal for encoding in encoder.sets.values() for literal in encoding.decisive() if literal != FALSE
    ]
    flat.decisive += [v for linear in encoder.variables.values() for v in reversed(linear.terms)]
    flat.magnitude = sum(slot.magnitude() for slot in instance.slots)
    return Translation(flat, list(encoder.sets.values()), list(encoder.variables.values()), goal)


def _tied(encoder: ExpressionEncoder, goal: Amount, style: Style, used: Container[int] = range(2**62)) -> Amount:
    for (name, _), encoding in encoder.sets.items():
        encoder.flat.growing = encoder.instance.model.decisions[name].span
        encoding.finish(style.every_value, used)
    return goal


def _recognised(encoder: ExpressionEncoder, goal: Amount, style: Style) -> Amount:
    flat, draft = encoder.flat, Draft(encoder.flat, encoder.sets, encoder.flat.simplified(goal.numerator))
    passes = (
        []
        if goal.denominator
        else [p for p in (*BEFORE_TYING, *AFTER_TYING) if style.passes is None or p.__name__ in style.passes]
    )

    def wishes() -> set[Literal]:
        parts = [goal.numerator * -1, goal.denominator, goal.denominator * -1] if goal.denominator else []
        return usage.wishes(flat, draft.goal).union(*(usage.wishes(flat, part) for part in parts))

    draft.tidy()
    for recognise in (p for p in passes if p in BEFORE_TYING):
        recognise(draft)
    _tied(encoder, goal, style, set(map(variable_of, wishes())))
    for recognise in (p for p in passes if p in AFTER_TYING):
        recognise(draft)
    usage.seal(flat, wishes())
    return goal._replace(numerator=draft.goal)
