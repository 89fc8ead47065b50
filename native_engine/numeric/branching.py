"""Branch and bound over the numeric variables of a programme, once every decision set has its value."""

from __future__ import annotations

import math
from collections import deque
from collections.abc import Callable, Iterator, Sequence
from typing import Any

from dsref.language import nodes as n
from dsref.semantics import numbers
from dsref.semantics.evaluator import Env, Evaluator
from dsref.semantics.instance import VariableSlot, variable_slots
from dsref.semantics.judge import value_of
from dsref.semantics.numbers import INFINITY, Number, Undefined
from native_engine.numeric.relaxation import Infeasible, Relaxation, Requirement, Unsettled, total
from native_engine.numeric.simplex import Form, Interval, Simplex

Values = tuple[Number, ...]

_PLUNGE = 200  # a dive gives way to the other nodes at this depth, since a domain may be infinite


class Unbounded(Exception):
    pass


class NodeEvaluator(Evaluator):
    """The evaluator at a node of the search, where subproblems have values."""

    def __init__(self, data: Any, state: Any, poll: Callable[[], None]) -> None:
        super().__init__(data, state)
        self._poll = poll
        self._optima: dict[n.Programme, tuple[list[Any], Number, dict[Any, Number]]] = {}

    def solved(self, node: n.Solved, env: Env) -> Any:
        programme = node.programme
        inputs: list[Any] = [
            dict(self.state.get(name, ())) for kind, name in programme.reads if kind is not n.Kind.DATA
        ]
        if programme not in self._optima or self._optima[programme][0] != inputs:
            self._optima[programme] = (inputs, *self._optimum(programme))
        _, value, values = self._optima[programme]
        if node.variable is None:
            return value
        key = (node.variable, tuple(self.value(subscript, env) for subscript in node.subscripts))
        if key not in values:
            raise Undefined(f"{programme.name} has no optimum, or no such variable", node.span)
        return values[key]

    def _optimum(self, programme: n.Programme) -> tuple[Number, dict[Any, Number]]:
        assert programme.objective
        sign, slots = programme.objective.sign, tuple(variable_slots(programme, self))
        best, values = -INFINITY, tuple[Number, ...]()
        search = VariableSearch(programme, slots, self, self._poll)

        def is_better(bound: Number) -> bool:
            return bound > best

        try:
            for value, found in search.solutions(is_better):
                best, values = sign * value, found
        except Unbounded:
            return sign * INFINITY, {}
        return sign * best, {(slot.name, slot.key): value for slot, value in zip(slots, values)}


class VariableSearch:
    def __init__(
        self,
        programme: n.Programme,
        slots: Sequence[VariableSlot],
        outer: Evaluator,
        poll: Callable[[], None],
        exhaustive: bool = False,
    ) -> None:
        self._programme, self._slots, self._outer, self._poll = programme, slots, outer, poll
        self._exhaustive = exhaustive  # list every wanted solution, and not only the best of each node
        self._sign = programme.objective.sign if programme.objective else 1
        self._relaxation = Relaxation(outer, slots)
        self._simplex = Simplex(len(slots), poll)

    def solutions(self, wanted: Callable[[Number], bool]) -> Iterator[tuple[Number, Values]]:
        """Solutions with their objectives. `wanted` takes the objective as if it were maximized."""
        if any(slot.lower > slot.upper for slot in self._slots):
            return
        box: dict[Form, Interval] = {((k, 1),): (slot.lower, slot.upper) for k, slot in enumerate(self._slots)}
        constraints = sorted(self._programme.constraints, key=lambda c: bool(c.names(n.Kind.VARIABLE)))
        required: list[Requirement] = [(constraint.condition, {}) for constraint in constraints]
        nodes: deque[Any] = deque([(box, required, None, 0)])
        while nodes:
            self._poll()
            box, required, case, depth = nodes.pop()
            self._relaxation.enter(dict(box))
            try:
                if case:
                    self._relaxation.narrow(*case)
                still_open = self._settle(required)
                solution, split = self._node(still_open, wanted)
            except Infeasible:
                continue
            if solution:
                yield solution
            if split:
                required = [requirement for requirement, _ in still_open]
                children = [(self._relaxation.intervals, required, (split.form, c), depth + 1) for c in split.cases]
                (nodes.extendleft if depth % _PLUNGE == _PLUNGE - 1 else nodes.extend)(reversed(children))

    def _settle(self, required: list[Requirement]) -> list[tuple[Requirement, Unsettled]]:
        relaxation = self._relaxation
        for _ in range(3):
            before = dict(relaxation.intervals)
            still_open = [found for requirement in required for found in relaxation.require(*requirement)]
            required = [requirement for requirement, _ in still_open]
            self._propagate()
            if relaxation.intervals == before:
                break
        return still_open

    def _propagate(self) -> None:
        """Tighten the bounds of discrete variables by the forms that they stand in."""
        relaxation = self._relaxation
        for form, (low, high) in list(relaxation.intervals.items()):
            for side, limit in ((1, high), (-1, -low)) if len(form) > 1 else ():
                least = [min(side * c * end for end in relaxation.intervals[((k, 1),)]) for k, c in form]
                endless = least.count(-INFINITY)
                if limit == INFINITY or endless > 1:
                    continue
                spare = limit - sum(x for x in least if x != -INFINITY)
                if spare < 0 and not endless:
                    raise Infeasible
                for (k, c), own in zip(form, least):
                    if not self._slots[k].continuous and (own == -INFINITY or not endless):
                        bound = numbers.divide(spare + (0 if endless else own), side * c)
                        relaxation.narrow(((k, 1),), (-INFINITY, bound) if side * c > 0 else (bound, INFINITY))

    def _objective(self) -> tuple[Any, Unsettled | None]:
        """What bounds the objective, if anything does, and what keeps that from being the objective itself."""
        if (objective := self._programme.objective) is None:
            return total(()), None
        try:
            exact = self._relaxation.affine(objective.body, {}).scaled(self._sign)
        except Undefined:
            raise Infeasible from None
        except Unsettled as unsettled:
            try:
                return self._relaxation.optimistic(objective.body, {}, self._sign), unsettled
            except (Unsettled, Undefined):
                return None, unsettled
        if numbers.is_infinite(exact.constant):
            raise Infeasible
        return exact, None

    def _node(
        self, still_open: list[tuple[Requirement, Unsettled]], wanted: Callable[[Number], bool]
    ) -> tuple[tuple[Number, Values] | None, Unsettled | None]:
        simplex, intervals = self._simplex, self._relaxation.intervals
        cap, inexact = self._objective()
        if not simplex.restrict(intervals):
            raise Infeasible
        is_bounded = cap is not None and simplex.maximize(cap.terms)
        values = tuple(map(numbers.simplest, simplex.values[: len(self._slots)]))
        bound = numbers.add(cap.constant, sum(c * values[k] for k, c in cap.terms.items())) if is_bounded else INFINITY
        if not wanted(bound):
            raise Infeasible
        for k, (slot, x) in enumerate(zip(self._slots, values)):
            if slot.among is not None and x not in slot.among:
                return None, Unsettled(((k, 1),), [(-INFINITY, x), (x, INFINITY)])
            if slot.integer and type(x) is not int:
                return None, Unsettled(((k, 1),), [(-INFINITY, math.floor(x)), (math.ceil(x), INFINITY)])
        if not is_bounded and not inexact and not still_open:
            raise Unbounded
        at_point = self._at(values)
        loose = (k for k in range(len(values)) if intervals[((k, 1),)][0] < intervals[((k, 1),)][1])
        if self._exhaustive and (variable := next(loose, None)) is not None:
            return None, self._fixing(Unsettled(((variable, 1),)), values)
        value = value_of(self._programme, at_point)
        solution = (value, values) if value is not None and wanted(self._sign * value) else None
        if self._exhaustive or (value is not None and self._sign * value == bound):
            return solution, None
        broken = [unsettled for requirement, unsettled in still_open if not at_point.maybe(*requirement)]
        split = next(filter(None, (*broken, inexact, *(unsettled for _, unsettled in still_open))), None)
        assert split, "a settled node's optimum is a solution"
        return solution, self._fixing(split, values)

    def _fixing(self, split: Unsettled, values: Values) -> Unsettled:
        if split.cases:
            return split
        k = split.form[0][0]
        x, among = values[k], self._slots[k].among
        below = x - 1 if among is None else max((y for y in among if y < x), default=x - 1)
        above = x + 1 if among is None else min((y for y in among if y > x), default=x + 1)
        return Unsettled(split.form, [(x, x), (-INFINITY, below), (above, INFINITY)])

    def _at(self, values: Values) -> Evaluator:
        own: dict[str, dict[Any, Number]] = {variable.name: {} for variable in self._programme.variables}
        for slot, value in zip(self._slots, values):
            own[slot.name][slot.key] = value
        return NodeEvaluator(self._outer.data, {**self._outer.state, **own}, self._poll)
