"""A model with its data: what the engines receive."""

from __future__ import annotations

import math
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from fractions import Fraction
from functools import cached_property
from itertools import combinations, permutations, product
from typing import Any, NamedTuple

from dsref.data.facts import Key, Reading, show
from dsref.errors import Diagnostic, InputError
from dsref.language import nodes as n
from dsref.language.model import Model
from dsref.limits import enforce
from dsref.semantics import numbers
from dsref.semantics.evaluator import Evaluator
from dsref.semantics.lengths import greatest_length
from dsref.semantics.members import Members
from dsref.semantics.numbers import INFINITY, Number, Rational
from dsref.semantics.store import Store

# A value of all the decisions: a tuple of members for each set of `Instance.sets`, then a number for each variable.
Point = tuple[Any, ...]
# A point as users see it: a list for each decision set and a number for each variable, under its `label`.
Solution = dict[str, Any]

STRICTNESS = Fraction(1, 10**6)  # by how much `<`, `>` and `<>` must hold between continuous terms


class SetSlot(NamedTuple):
    """One decision set; an indexed declaration makes several."""

    name: str
    key: Key
    ground: Members
    order: str
    longest: int
    start: Members = Members()  # the build set at the root (rule 7.1)

    def values(self) -> Iterator[tuple[Any, ...]]:
        for size in range(self.longest + 1):
            if self.order == "sequence":
                yield from product(self.ground, repeat=size)
            else:
                yield from (permutations if self.order else combinations)(self.ground, size)

    def magnitude(self) -> float:
        """The logarithm, to base 10, of the number of values."""
        size = len(self.ground)
        if not self.order:
            return size * math.log10(2)
        if self.order != "sequence":
            shorter = sum(1 / math.factorial(k) for k in range(min(size, 20) + 1))
            return math.lgamma(size + 1) / math.log(10) + math.log10(shorter)
        if size < 2:
            return math.log10(self.longest * size + 1)
        return self.longest * math.log10(size) + math.log10(sum(size**-k for k in range(min(self.longest, 60) + 1)))

    def canonical(self, members: Any) -> tuple[Any, ...]:
        """A plain set is in ground-set order (rule 4.6)."""
        return tuple(members if self.order else sorted(members, key=self.ground.positions.__getitem__))


def show_members(members: Sequence[Any], order: str = "", most: int = 120) -> str:
    """The one way in which reports print a set: `{a, b}`, in order `a → b`, and as a round `a → b → a`.

    What is left out is counted, as in `{1, 2, +7 more}`, since dots would read as a range.
    """
    words = list(map(show_member, members))
    if len(words) > most + 1 and order:
        words[most - most // 3 : len(words) - most // 3] = [f"({len(words) - most:,} more)"]
    elif len(words) > most + 1:
        words[most:] = [f"+{len(words) - most:,} more"]
    if not order or not words:
        return "{" + ", ".join(words) + "}"
    return " → ".join(words + words[: order == "circular"])


def show_member(value: Any) -> str:
    if isinstance(value, tuple | list):
        return "(" + ",".join(map(show_member, value)) + ")"
    return value or "''" if isinstance(value, str) else show(value)


class VariableSlot(NamedTuple):
    name: str
    key: Key
    lower: Number
    upper: Number
    integer: bool
    among: tuple[Rational, ...] | None  # its values, if it is declared `in` a set

    @property
    def continuous(self) -> bool:
        return not self.integer and self.among is None

    def magnitude(self) -> float:
        """The logarithm, to base 10, of the number of values."""
        if self.continuous or numbers.is_infinite(self.lower) or numbers.is_infinite(self.upper):
            return INFINITY
        return math.log10(max(1, self.upper - self.lower + 1 if self.among is None else len(self.among)))


@dataclass(frozen=True)
class Instance:
    model: Model
    data: Store
    sets: tuple[SetSlot, ...]
    variables: tuple[VariableSlot, ...]
    warnings: tuple[Diagnostic, ...] = ()
    readings: tuple[Reading, ...] = ()  # how its files were read

    @property
    def objective(self) -> n.Objective | None:
        return self.model.programme.objective

    @property
    def constraints(self) -> tuple[n.Constraint, ...]:
        return self.model.programme.constraints

    @property
    def sign(self) -> int:
        return self.objective.sign if self.objective else 1

    def is_better(self, value: Number, other: Number) -> bool:
        return value > other if self.sign > 0 else value < other

    @property
    def slots(self) -> tuple[SetSlot | VariableSlot, ...]:
        return (*self.sets, *self.variables)

    @cached_property
    def continuous(self) -> frozenset[str]:
        return frozenset(slot.name for slot in self.variables if slot.continuous)

    def state(self, point: Point) -> dict[str, dict[Key, Any]]:
        names = [*self.model.decisions, *(variable.name for variable in self.model.programme.variables)]
        state: dict[str, dict[Key, Any]] = {name: {} for name in names}
        for slot, value in zip(self.slots, point):
            state[slot.name][slot.key] = Members(value) if isinstance(slot, SetSlot) else value
        return state

    def solution(self, point: Point) -> Solution:
        return {label(s): list(value) if isinstance(s, SetSlot) else value for s, value in zip(self.slots, point)}

    def with_programme(self, objective: n.Objective | None, constraints: tuple[n.Constraint, ...]) -> Instance:
        programme = replace(self.model.programme, objective=objective, constraints=constraints)
        return replace(self, model=replace(self.model, programme=programme))


def label(slot: SetSlot | VariableSlot) -> str:
    """The key of a decision in a result."""
    return keyed(slot.name, slot.key)


def keyed(name: str, key: Key) -> str:
    """`Bin[1]`, `X[a,b]`. Quotes appear only where two keys could be confused."""
    parts = (p if isinstance(p, str) and _is_safe(p) else show(p) for p in key)
    return f"{name}[{','.join(parts)}]" if key else name


def _is_safe(text: str) -> bool:
    return "," not in text and not text.startswith("'") and not text.lstrip("-").replace(".", "", 1).isdigit()


def set_slots(model: Model, evaluator: Evaluator) -> Iterator[SetSlot]:
    """In the order of the search: those with an `enumerate` first."""
    for name in dict.fromkeys([*model.enumerations, *model.decisions]):
        decision = model.decisions[name]
        for key, env in evaluator.keys(decision.indexing, {}):
            ground = evaluator.value(decision.ground, env)
            is_sequence = decision.order == "sequence"
            longest = greatest_length(model, decision, key, evaluator, env) if is_sequence else len(ground)
            slot = SetSlot(name, key, ground, decision.order, longest)
            yield slot._replace(start=_start(model, slot, evaluator))


def _start(model: Model, slot: SetSlot, evaluator: Evaluator) -> Members:
    enumeration = model.enumerations.get(slot.name)
    if enumeration is None or enumeration.start is None:
        return Members()
    start = evaluator.value(enumeration.start, dict(zip(enumeration.indexing.levels, slot.key)))
    for member in start:
        if member not in slot.ground:
            message = f"the build set starts with {show(member)}, which is not in the ground set of {slot.name}"
            raise InputError(message, enumeration.start.span)
    if len(start) > slot.longest:
        raise InputError(f"the build set starts longer than {slot.name} can be", enumeration.start.span)
    return start


def variable_slots(programme: n.Programme, evaluator: Evaluator) -> Iterator[VariableSlot]:
    for variable in programme.variables:
        for count, (key, env) in enumerate(evaluator.keys(variable.indexing, {})):
            enforce("set_size", count, f"the indexing set of {variable.name}", variable.span)
            lower = max((evaluator.number(bound, env) for bound in variable.lower), default=-INFINITY)
            upper = min((evaluator.number(bound, env) for bound in variable.upper), default=INFINITY)
            among = None
            if variable.among is not None:
                members = evaluator.value(variable.among, env)
                if any(isinstance(member, str | float) for member in members):
                    raise InputError(f"{variable.name} can take finite numbers only", variable.among.span)
                allowed = (x for x in members if lower <= x <= upper and (type(x) is int or not variable.integer))
                among = tuple(sorted(allowed))
                lower, upper = (among[0], among[-1]) if among else (1, 0)
            if variable.integer:
                lower, upper = numbers.apply("ceil", lower), numbers.apply("floor", upper)
            if lower == INFINITY or upper == -INFINITY:
                lower, upper = 1, 0
            yield VariableSlot(variable.name, key, lower, upper, variable.integer, among)
