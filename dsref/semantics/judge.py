"""Is a point a solution (rule 5.5)? Whatever an engine returns passes through here before anyone sees it."""

from __future__ import annotations

from collections.abc import Iterator
from fractions import Fraction
from typing import Any, NamedTuple

from dsref.data.facts import Key, show, show_entry
from dsref.errors import NOWHERE, Span
from dsref.language import nodes as n
from dsref.language.resolver.declarations import slack
from dsref.semantics import numbers
from dsref.semantics.commands import sides
from dsref.semantics.evaluator import Env, Evaluator
from dsref.semantics.instance import STRICTNESS, Instance, Point, SetSlot, VariableSlot, label
from dsref.semantics.numbers import Number, Rational, Undefined

TOLERANCE = Fraction(1, 10**6)  # relative, for results that rest on floating point


class Violation(NamedTuple):
    name: str  # of the constraint, the objective or the decision
    key: Key
    detail: str
    span: Span = NOWHERE

    def __str__(self) -> str:
        return f"{show_entry(self.name, self.key)}: {self.detail}"


class _Tolerant(Evaluator):
    """For values from a floating-point solver: continuous terms that nearly agree are equal."""

    continuous: frozenset[str] = frozenset()
    is_tight = False  # terms that differ by the strictness are not equal, however large they are

    def compare(self, node: n.Compare, env: Env) -> bool:
        left, right = self.value(node.left, env), self.value(node.right, env)
        is_near = node.names(n.Kind.VARIABLE) & self.continuous and close(left, right, TOLERANCE / 10)
        if is_near and (left == right or not self.is_tight or abs(left - right) < STRICTNESS / 2):
            left = right
        return numbers.compare(node.operator, left, right)


def close(a: Any, b: Any, tolerance: Number) -> bool:
    if any(x is None or isinstance(x, str | float | tuple) for x in (a, b)):
        return a == b
    return abs(a - b) <= tolerance * max(1, abs(a), abs(b))


def evaluator_at(instance: Instance, point: Point, tolerant: bool = False, tight: bool = False) -> Evaluator:
    if not tolerant:
        return Evaluator(instance.data, instance.state(point))
    evaluator = _Tolerant(instance.data, instance.state(point))
    evaluator.continuous, evaluator.is_tight = instance.continuous, tight
    return evaluator


def value_of(programme: n.Programme, evaluator: Evaluator) -> Rational | None:
    """The objective's value if the constraints hold and it is finite, else None. With no objective it is 0."""
    try:
        if not all(evaluator.value(constraint.condition, {}) for constraint in programme.constraints):
            return None
        value = evaluator.number(programme.objective.body, {}) if programme.objective else 0
    except Undefined:
        return None
    return numbers.finite(value)


class Judgement(NamedTuple):
    value: Rational | None  # None if it is no solution
    violations: list[Violation]
    exact: bool = True  # False if it holds only within the tolerance


def judge(instance: Instance, point: Point) -> Judgement:
    if len(point) != len(instance.slots):
        return Judgement(None, [Violation("the solution", (), "it does not give one value for each decision")])
    if wrong := [v for slot, value in zip(instance.slots, point) if (v := _against_declaration(instance, slot, value))]:
        return Judgement(None, wrong)
    for tolerant, tight in [(False, False), *([(True, True), (True, False)] if instance.continuous else [])]:
        evaluator = evaluator_at(instance, point, tolerant, tight)
        if (value := value_of(instance.model.programme, evaluator)) is not None:
            return Judgement(value, [], not tolerant)
    return Judgement(None, list(_violations(instance, evaluator)))


def _against_declaration(instance: Instance, slot: SetSlot | VariableSlot, value: Any) -> Violation | None:
    detail = ""
    if isinstance(slot, SetSlot):
        if strangers := [member for member in value if member not in slot.ground]:
            detail = f"{show(strangers[0])} is not in the ground set"
        elif slot.order != "sequence" and len(set(value)) < len(value):
            detail = f"{show(next(x for x in value if value.count(x) > 1))} is listed twice"
        elif len(value) > slot.longest and instance.model.decisions[slot.name].maxlen is not None:
            detail = f"it has {len(value)} members, and its greatest length is {slot.longest}"
    elif isinstance(value, str | float | tuple) or (slot.integer and type(value) is not int):
        detail = f"{show(value)} is not {'an integer' if slot.integer else 'a finite number'}"
    elif slot.among is not None and value not in slot.among:
        detail = f"{show(value)} is not one of its values"
    elif not slot.lower <= value <= slot.upper:
        is_near = slot.continuous and any(close(value, bound, TOLERANCE / 10) for bound in (slot.lower, slot.upper))
        detail = "" if is_near else f"{show(value)} is not between {show(slot.lower)} and {show(slot.upper)}"
    return Violation(label(slot), (), detail) if detail else None


def _explained(evaluator: Evaluator, condition: n.Expr, env: Env) -> str:
    """Why a condition is not true, or nothing if it is."""
    try:
        if evaluator.value(condition, env):
            return ""
    except Undefined as error:
        return f"{error.span.brief(50)} is undefined: {error.reason}"
    failing = next(part for part in n.conjuncts(condition) if evaluator.maybe(part, env) is False)
    if isinstance(failing, n.In):
        return f"{show(evaluator.value(failing.member, env))} is not in {failing.set.span.brief(40)}"
    if isinstance(failing, n.Within):
        right = evaluator.value(failing.right, env)
        stranger = next(member for member in evaluator.value(failing.left, env) if member not in right)
        return f"{show(stranger)} is not in {failing.right.span.brief(40)}"
    return sides(evaluator, failing, env) or f"{failing.span.brief(60)} is false"


def _violations(instance: Instance, evaluator: Evaluator) -> Iterator[Violation]:
    for constraint in instance.constraints:
        indexing, whole = constraint.indexing, constraint.condition
        try:
            for env in evaluator.tuples(indexing.binders, {}):
                joined = whole.joined if indexing.binders and isinstance(whole, n.Reduce) else whole
                if not evaluator.maybe(joined, env):
                    applies = indexing.condition is None or evaluator.maybe(indexing.condition, env)
                    detail = _explained(evaluator, constraint.body if applies else joined, env)
                    yield Violation(constraint.name, tuple(env[k] for k in indexing.levels), detail, constraint.span)
        except Undefined as error:
            yield Violation(constraint.name, (), f"its indexing is undefined: {error.reason}", constraint.span)
    if objective := instance.objective:
        try:
            if numbers.is_infinite(value := evaluator.number(objective.body, {})):
                yield Violation(objective.name, (), f"the objective is {show(value)}", objective.span)
        except Undefined as error:
            detail = f"{error.span.brief(50)} is undefined: {error.reason}"
            yield Violation(objective.name, (), detail, objective.span)


def slacks(instance: Instance, point: Point) -> Iterator[tuple[n.Constraint, list[tuple[Key, Number | None]]]]:
    """By how much each constraint holds, at each of its subscripts (rule 4.7)."""
    evaluator = evaluator_at(instance, point, bool(instance.continuous))
    for constraint in instance.constraints:
        margin, indexing = slack(constraint.body, constraint.span), constraint.indexing
        rows = [
            (tuple(env[level] for level in indexing.levels), evaluator.maybe(margin, env) if margin else None)
            for env in evaluator.tuples(indexing.binders, {})
            if indexing.condition is None or evaluator.maybe(indexing.condition, env)
        ]
        yield constraint, rows
