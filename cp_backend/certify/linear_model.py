"""The flat model in the few forms that the checker knows: bounds, rows and circuits, all in whole numbers."""

from __future__ import annotations

import math
from collections.abc import Iterable, Iterator, Sequence
from fractions import Fraction
from itertools import combinations
from typing import Any, NamedTuple

from cp_backend.encodings.base import Fact
from cp_backend.flat.linear import Linear, Literal
from cp_backend.flat.model import Arcs, Flat, Interval
from cp_backend.translate.translation import Translation
from dsref.semantics.instance import Instance, SetSlot, label


class Range(NamedTuple):
    """The terms lie between the ends. None is no end. Each end is a row of the certificate."""

    terms: dict[int, int]
    low: int | None
    high: int | None


class Tour(NamedTuple):
    """A circuit, or with a depot several through node 0."""

    nodes: int
    arcs: Arcs
    has_depot: bool
    rooms: list[tuple[int, list[int]]]  # what a round can hold, and the size of each node


class Reading(NamedTuple):
    """What literals say of a decision set, or of several that share them."""

    places: list[int]  # among the instance's sets
    facts: list[Fact]


def _counted(literals: Iterable[Literal]) -> Linear:
    return Linear.weighted((literal, 1) for literal in literals)


class LinearModel:
    """The objective is `numerator / x[divisor]`, as the user's model has it. Variable 0 is always 1."""

    def __init__(self, instance: Instance, translation: Translation) -> None:
        flat = translation.flat
        self.instance, self.translation = instance, translation
        self.lower, self.upper = list(flat.lower), list(flat.upper)
        self.ranges: list[Range] = []
        self.tours = [_tour(arcs, False, []) for arcs in flat.circuits]
        self.tours += [_tour(arcs, True, flat.rooms.get(k, [])) for k, arcs in enumerate(flat.routes)]
        self._linearise(flat)
        self.numerator, self.divisor = self._objective()
        self.readings = list(_readings(instance.sets, translation))

    def _new(self, low: int, high: int) -> int:
        self.lower.append(low)
        self.upper.append(high)
        return len(self.lower) - 1

    def _least(self, linear: Linear) -> int:
        return linear.constant + sum(c * (self.lower if c > 0 else self.upper)[v] for v, c in linear.terms.items())

    def _between(self, linear: Linear, low: int | None, high: int | None) -> None:
        self.ranges.append(
            Range(linear.terms, *(None if end is None else end - linear.constant for end in (low, high)))
        )

    def _nonnegative(self, linear: Linear, guards: Sequence[Literal] = ()) -> None:
        """Each guard that fails adds as much as the row can lack."""
        if (lack := -self._least(linear)) > 0:
            self._between(linear + _counted(~guard for guard in guards) * lack, 0, None)

    def _zero(self, linear: Linear, guards: Sequence[Literal]) -> None:
        self._nonnegative(linear, guards)
        self._nonnegative(linear * -1, guards)

    def _linearise(self, flat: Flat) -> None:
        for guards, terms, low, high in flat.rows:
            if not guards:
                self._between(Linear(terms), low, high)
            for sign, end in ((1, low), (-1, high)) if guards else ():
                if end is not None:
                    self._nonnegative((Linear(terms) - end) * sign, guards)
        for clause in flat.clauses:
            self._between(_counted(clause), 1, None)
        for choice in flat.choices:
            self._between(_counted(choice), 1, 1)
        for tour in self.tours:
            self._degrees(tour)
        for result, x, y in flat.products:
            self._product(result, *sorted((x, y), key=lambda v: self.upper[v] - self.lower[v]))
        for result, parts in flat.maxima:
            self._maximum(Linear({result: 1}), parts)
        for tasks in flat.no_overlaps:
            for one, other in combinations(tasks, 2):
                self._apart(one, other)

    def _degrees(self, tour: Tour) -> None:
        for side in (0, 1):
            literals: list[list[Literal]] = [[] for _ in range(tour.nodes)]
            for arc in tour.arcs:
                literals[arc[side]].append(arc[2])
            for own in literals[tour.has_depot :]:
                self._between(_counted(own), 1, 1)

    def _product(self, result: int, x: int, y: int) -> None:
        """With x in binary digits, each digit adds a multiple of y or nothing."""
        factor, product = Linear({}, self.lower[x]), Linear({y: 1}) * self.lower[x]
        for place in range((self.upper[x] - self.lower[x]).bit_length()):
            digit, share = self._new(0, 1), self._new(min(0, self.lower[y]), max(0, self.upper[y]))
            self._zero(Linear({share: 1, y: -1}), [digit])
            self._zero(Linear({share: 1}), [~digit])
            factor, product = factor + Linear({digit: 2**place}), product + Linear({share: 2**place})
        self._between(factor - Linear({x: 1}), 0, 0)
        self._between(product - Linear({result: 1}), 0, 0)

    def _maximum(self, result: Linear, parts: Sequence[Linear]) -> None:
        picks = [self._new(0, 1) for _ in parts]
        self._between(_counted(picks), 1, 1)
        for pick, part in zip(picks, parts):
            self._nonnegative(result - part)
            self._nonnegative(part - result, [pick])

    def _apart(self, one: Interval, other: Interval) -> None:
        is_earlier = self._new(0, 1)
        gap = Linear({other.variable: 1}, other.offset) - Linear({one.variable: 1}, one.offset)
        self._nonnegative(gap - one.size, [is_earlier])
        self._nonnegative(gap * -1 - other.size, [~is_earlier])

    def _objective(self) -> tuple[dict[int, int], int]:
        goal = self.translation.goal
        above, below = goal.numerator * self.instance.sign, goal.denominator or Linear({}, 1)
        numbers = [x for linear in (above, below) for x in (linear.constant, *linear.terms.values())]
        scale = math.lcm(*(Fraction(x).denominator for x in numbers))
        above, below = _whole(above * scale), _whole(below * scale)
        divisor = self._new(max(1, self._least(below)), max(1, -self._least(below * -1)))
        if below.terms:
            self._between(below - Linear({divisor: 1}), 0, 0)
        return _with_constant(above), divisor

    def better_than(self, value: Any) -> tuple[dict[int, int], int]:
        """The row that the checker adds, to be refuted."""
        if self.instance.objective is None:
            return {}, 1
        linear = Linear(self.numerator) * value.denominator - Linear({self.divisor: 1}) * value.numerator
        return (linear * self.instance.sign).terms, 1

    def value_at(self, values: Sequence[int]) -> Fraction:
        return Fraction(Linear(self.numerator).at(values), values[self.divisor])

    def sides(self) -> Iterator[tuple[dict[int, int], int]]:
        """The certificate's rows, in their order."""
        for terms, low, high in self.ranges:
            if low is not None:
                yield terms, low
            if high is not None:
                yield {v: -c for v, c in terms.items()}, -high

    def to_json(self) -> dict[str, Any]:
        instance, derived = self.instance, {variable for variable, _ in self.translation.flat.derived}
        objective = instance.objective and {
            "sense": instance.objective.sense,
            "terms": stored(self.numerator, 0),
            "divisor": self.divisor,
        }
        sets = [
            {
                "names": [label(instance.sets[k]) for k in places],
                "order": instance.sets[places[0]].order,
                "ground": list(instance.sets[places[0]].ground),
                "facts": facts,
            }
            for places, facts in self.readings
        ]
        variables = [
            [label(slot), stored(_with_constant(linear), 0)]
            for slot, linear in zip(instance.variables, self.translation.variables)
            if derived.isdisjoint(linear.terms) and all(type(c) is int for c in _with_constant(linear).values())
        ]
        return {
            "lower": self.lower,
            "upper": self.upper,
            "rows": [stored(*side) for side in self.sides()],
            "circuits": [dict(zip(("nodes", "arcs", "depot", "rooms"), tour)) for tour in self.tours],
            "objective": objective,
            "sets": sets,
            "variables": variables,
        }


def stored(terms: dict[int, int], least: int) -> list[Any]:
    return [list(terms), [int(c) for c in terms.values()], int(least)]


def _whole(linear: Linear) -> Linear:
    return Linear({v: int(c) for v, c in linear.terms.items()}, int(linear.constant))


def _with_constant(linear: Linear) -> dict[int, Any]:
    return (Linear(linear.terms) + Linear({0: linear.constant})).terms


def _tour(arcs: Arcs, has_depot: bool, rooms: list[tuple[int, list[int]]]) -> Tour:
    return Tour(1 + max(max(tail, head) for tail, head, _ in arcs), arcs, has_depot, rooms)


def _readings(slots: Sequence[SetSlot], translation: Translation) -> Iterator[Reading]:
    for k, encoding in enumerate(translation.sets):
        if encoding.is_shared:
            places = [j for j, slot in enumerate(slots) if slot.name == slots[k].name]
            yield from [Reading(places, list(encoding.facts()))] if k == places[0] else []
        else:
            yield Reading([k], list(encoding.facts()))
