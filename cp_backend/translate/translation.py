"""An instance to a flat model: the decisions, the constraints, the objective, then what the encodings still owe."""

from __future__ import annotations

from collections.abc import Sequence
from contextlib import suppress
from dataclasses import dataclass

from cp_backend.encodings.base import Encoding
from cp_backend.encodings.circuit import Circuit
from cp_backend.encodings.sequence import Sequences
from cp_backend.encodings.subset import Subsets
from cp_backend.expressions.encoder import ExpressionEncoder
from cp_backend.flat import integers
from cp_backend.flat.linear import Linear, Scalar
from cp_backend.flat.model import Flat
from cp_backend.translate.requirements import require, require_finite
from cp_backend.values import arithmetic
from cp_backend.values.forms import Amount
from dsref.errors import InputError
from dsref.language import nodes as n
from dsref.semantics import numbers
from dsref.semantics.instance import Instance, Point, SetSlot, VariableSlot


@dataclass(frozen=True)
class Translation:
    flat: Flat
    sets: Sequence[Encoding]
    variables: Sequence[Linear]
    goal: Amount  # the objective, as if it were maximized

    def point(self, values: Sequence[Scalar]) -> Point:
        return (*(encoding.decode(values) for encoding in self.sets), *(x.at(values) for x in self.variables))

    def worth(self, values: Sequence[Scalar]) -> Scalar:
        return numbers.divide(
            self.goal.numerator.at(values), self.goal.denominator.at(values) if self.goal.denominator else 1
        )


def _encoding(flat: Flat, slot: SetSlot) -> Encoding:
    if slot.order == "sequence":
        return Sequences(flat, slot.ground, slot.longest)
    if slot.order:
        return Circuit(flat, slot.ground, slot.order == "circular")
    subsets = Subsets(flat, slot.ground)
    _ = subsets.members
    return subsets


def _variable(flat: Flat, slot: VariableSlot) -> Linear:
    if slot.lower > slot.upper:
        flat.forbid()
        return Linear()
    if slot.among and any(type(x) is not int or x != slot.lower + k for k, x in enumerate(slot.among)):
        literals = flat.booleans(len(slot.among), exclusive=True)
        flat.exactly_one(literals)
        return Linear.weighted(zip(literals, slot.among))
    if slot.continuous:
        return Linear({flat.integer(slot.lower, slot.upper, continuous=True): 1})
    return integers.new_integer(flat, slot.lower, slot.upper)


def _has_sums(constraint: n.Constraint) -> bool:
    return any(isinstance(part, n.Reduce) for part in constraint.body.walk())


def translate(instance: Instance, for_mip: bool, every_value: bool = False, partial: bool = False) -> Translation:
    """With `partial`, what cannot be encoded yet is left out, which leaves a relaxation to infer bounds from."""
    flat = Flat(for_mip)
    encoder = ExpressionEncoder(instance, flat)
    for slot in instance.sets:
        flat.growing = instance.model.decisions[slot.name].span
        encoder.sets[slot.name, slot.key] = _encoding(flat, slot)
    encoder.variables.update({(slot.name, slot.key): _variable(flat, slot) for slot in instance.variables})
    tolerated = (InputError,) if partial else ()
    for constraint in sorted(instance.constraints, key=_has_sums):  # the others fix literals, which shortens the sums
        flat.growing = constraint.body.span
        with suppress(*tolerated):
            require(encoder, constraint.condition, {})
    goal = arithmetic.fixed(0)
    if objective := instance.objective:
        flat.growing = objective.body.span
        with suppress(*tolerated):
            goal = arithmetic.scaled(encoder.amount(objective.body, {}), objective.sign)
            require_finite(encoder, goal)
    for slot in instance.sets:
        flat.growing = instance.model.decisions[slot.name].span
        encoder.sets[slot.name, slot.key].finish(every_value)
        flat.decisive += encoder.sets[slot.name, slot.key].decisive()
    flat.decisive += [v for linear in encoder.variables.values() for v in reversed(linear.terms)]
    flat.magnitude = sum(slot.magnitude() for slot in instance.slots)
    return Translation(flat, list(encoder.sets.values()), list(encoder.variables.values()), goal)
