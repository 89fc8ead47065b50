"""Branch and cut, to show that no assignment meets the model's rows and the claim that something is better."""

from __future__ import annotations

import math
from collections.abc import Iterator, Mapping, Sequence
from fractions import Fraction
from typing import Any, NamedTuple

import numpy as np

from cp_backend.certify.branching import Branching, Split
from cp_backend.certify.linear_model import LinearModel
from cp_backend.certify.relaxation import Relaxation, Sides, Solved
from cp_backend.certify.rounding import RoundingCuts
from cp_backend.certify.sums import Array, Box, Row, Script, Step, Sum, rounded_sum
from cp_backend.certify.tours import TourCuts
from cp_backend.flat.linear import Linear
from dsref.semantics.numbers import Rational
from dsref.solving.protocol import Monitor

_ROOT_ROUNDS, _NODE_ROUNDS = 200, 4  # of cuts, while the point is fractional
_ITERATIONS = 60  # of a trial solve
_SPARE_CUTS = 250  # with more than these unused, the programme is made anew


class Stopped(Exception):
    pass


class Better(Exception):
    """Its argument is an assignment that meets every row."""


class Node(NamedTuple):
    box: Box
    splits: Mapping[object, Sides]  # the assumptions on sums of several variables


def model_sides(model: LinearModel, reach: Array) -> list[Sides]:
    return [
        Sides(
            None if low is None else Row(terms, low, reach),
            None if high is None else Row({v: -c for v, c in terms.items()}, -high, reach),
        )
        for terms, low, high in model.ranges
    ]


class Search:
    def __init__(self, model: LinearModel, value: Rational | None, monitor: Monitor) -> None:
        """With no value, it shows that the model is infeasible."""
        self._model, self._value, self._monitor = model, value, monitor
        self._root = Box(np.array(model.lower, np.int64), np.array(model.upper, np.int64))
        self._reach = np.maximum(np.abs(self._root.lower), np.abs(self._root.upper))
        self._sides = model_sides(model, self._reach)
        self._rows = [row for sides in self._sides for row in sides if row]
        claim = [] if value is None else [Row(*model.better_than(value), self._reach)]
        self._script = Script([*self._rows, *claim])
        self._unit = self._offset = 1  # the claim's terms are the goal's times the unit, plus the offset
        self._goal = self._rounded(claim[0]) if claim else None
        self._tours = [TourCuts(*found) for found in enumerate(model.tours)]
        self._branching = Branching(model)
        self._cuts: dict[Row, int] = {}  # each with the node at which it last had a multiplier
        self._steps: list[Step] = []
        self._open: list[float] = []  # how far the goal can exceed its least, in each node that is not yet refuted
        self.nodes = 0
        self._restart()

    def _rounded(self, claim: Row) -> Row:
        """The claim, divided by the common factor of its terms."""
        claim.drop_fixed(self._root)
        unit = self._unit = math.gcd(*claim.coefficients.tolist()) or 1
        terms = dict(zip(claim.variables.tolist(), (claim.coefficients // unit).tolist()))
        goal = Row(terms, -(-claim.least // unit), self._reach)
        opposite, self._offset = goal.opposite(self._reach), 1 - claim.least
        goal.derivation = [Step("assume", rows=(opposite, goal)), Step("refute", [(opposite, unit), (claim, 1)])]
        return goal

    def _restart(self) -> None:
        """Make the programme anew, without the variables that the root has fixed and the cuts that have lain idle."""
        recent = sorted(self._cuts, key=self._cuts.__getitem__)[-_SPARE_CUTS:]
        self._cuts = {row: self._cuts[row] for row in recent}
        for row in (*self._rows, *self._cuts, *filter(None, [self._goal])):
            row.drop_fixed(self._root)
        sides = [found for found in self._sides if any(row and len(row.variables) for row in found)]
        sides += [Sides(row, None) for row in self._cuts if len(row.variables)]
        self._relaxation = Relaxation(self._goal, sides, self._root, self._monitor)
        self._basis = self._root  # the box that the programme's rows have been reduced by
        self._rounding = RoundingCuts(self._rows, self._root, self._cut_row, self._reach)

    def _cut_row(self, linear: Linear) -> Row:
        row = Row(linear.terms, -linear.constant, self._reach)
        row.drop_fixed(self._basis)
        return row

    def prove(self) -> list[list[Any]]:
        """Raises Stopped or Better."""
        proof: list[list[Any]] = []
        while True:
            free = self._root.is_free().sum()
            node, solved = self._bound(Node(self._root, {}), _ROOT_ROUNDS)
            proof += self._flush()
            if solved is None:
                return proof
            self._root = node.box
            proof.append(["simplify"])
            self._restart()
            if self._root.is_free().sum() >= 0.9 * free:
                self._refute(node)
                return proof + self._flush()

    def _flush(self) -> list[list[Any]]:
        steps, self._steps = self._steps, []
        return list(self._script.written(steps))

    def bound(self) -> Rational | None:
        """After Stopped: no solution is better than this."""
        model, goal, value = self._model, self._goal, self._value
        if value is None or goal is None or model.translation.goal.denominator or math.inf in self._open[:1]:
            return None
        above = (goal.written_least + int(max(self._open, default=-1))) * self._unit + self._offset
        gain = Fraction(max(0, above), value.denominator * model.lower[model.divisor])
        return value + model.instance.sign * gain if self._open else None

    def _refute(self, node: Node) -> None:
        """Its last step refutes the node's own assumption. A split is refuted on its upper side first."""
        self._open.append(self._open[-1])
        while True:
            node, solved = self._bound(node, _NODE_ROUNDS)
            if solved is None or (split := self._split(node, solved)) is None:
                self._open.pop()
                return
            upper = self._cut_row(Linear(dict.fromkeys(split.group, 1), -split.value - 1))
            lower = upper.opposite(self._reach)
            lower.drop_fixed(self._basis)
            self._steps.append(Step("assume", rows=(upper, lower)))
            self._refute(self._side(node, split, upper, True))
            node = self._side(node, split, lower, False)

    def _side(self, node: Node, split: Split, row: Row | None, is_upper: bool) -> Node:
        group = split.group
        if len(group) == 1:
            bounds = node.box[not is_upper].copy()
            bounds[group[0]] = split.value + is_upper
            return node._replace(box=Box(bounds, node.box.upper) if is_upper else Box(node.box.lower, bounds))
        if row is None:
            above = Linear(dict.fromkeys(group, 1), -split.value - 1)
            row = self._cut_row(above if is_upper else above * -1 - 1)
        low, high = node.splits.get(group, Sides(None, None))
        return node._replace(splits={**node.splits, group: Sides(row, high) if is_upper else Sides(low, row)})

    def _bound(self, node: Node, rounds: int) -> tuple[Node, Solved | None]:
        """Solve and cut. With no programme returned, the node is refuted."""
        self.nodes += 1
        self._open = self._open or [math.inf]
        if len(self._cuts) > 2 * _SPARE_CUTS and self._basis is self._root:
            self._restart()
        while True:
            if self._monitor.stopped():
                raise Stopped
            self._relaxation.move_to(*node)
            solved = self._relaxation.solve()
            self._cuts.update((row, self.nodes) for row, _ in solved.weights if row in self._cuts)
            if solved.excess < 0 and self._is_false(rounded_sum(solved.weights, node.box)):
                return node, None
            if solved.values is None:
                return node, solved
            is_whole = np.abs(solved.values - solved.values.round()).max() < 1e-5
            cuts = list(self._broken(solved.values, rounds > _NODE_ROUNDS)) if rounds > 0 or is_whole else []
            if not cuts:
                return self._tightened(node, solved), solved
            self._add_cuts(cuts)
            rounds -= 1

    def _add_cuts(self, cuts: Sequence[Row]) -> None:
        self._cuts.update(dict.fromkeys(cuts, self.nodes))
        self._relaxation.add(Sides(row, None) for row in cuts)

    def _is_false(self, found: Sum | None) -> bool:
        if found is None or found.slack >= 0:
            return False
        self._steps.append(Step("refute", found.multipliers))
        return True

    def _broken(self, values: Array, with_rounding: bool) -> Iterator[Row]:
        for linear, word, arguments in (found for tour in self._tours for found in tour.broken(values)):
            row = self._cut_row(linear)
            row.derivation = [Step(word, rows=(row,), arguments=arguments)]
            yield row
        if with_rounding:
            yield from self._rounding.broken(values)

    def _tightened(self, node: Node, solved: Solved) -> Node:
        """By reduced costs, where that fixes enough to be worth its place in the proof."""
        found = rounded_sum(solved.weights, node.box, precision=50.0)
        share = sum(k for row, k in found.multipliers if row is self._goal) if found else 0
        if found is None or found.slack < 0 or not share:
            return node
        self._open[-1] = min(self._open[-1], found.slack // share)
        box, free = found.tightened(), node.box.is_free().sum()
        if free - box.is_free().sum() < max(1, free // 12):
            return node
        self._steps.append(Step("tighten", found.multipliers))
        return node._replace(box=box)

    def _split(self, node: Node, solved: Solved) -> Split | None:
        """None if the node has been refuted instead."""

        def estimate(split: Split, is_upper: bool) -> float:
            self._relaxation.move_to(*self._side(node, split, None, is_upper))
            return self._relaxation.estimate(_ITERATIONS)

        if solved.values is None:
            return self._exact_split(node, node.box.lower)
        values = np.clip(solved.values, *node.box)
        split = self._branching.choose(values, solved.excess, estimate)
        if split and self._divides(node, split):
            return split
        return self._exact_split(node, np.clip(values.round().astype(np.int64), *node.box))

    def _divides(self, node: Node, split: Split) -> bool:
        """Floating point can suggest a split that leaves one side as it was."""
        low, high = node.splits.get(split.group, Sides(None, None))
        least, most = (int(bounds[list(split.group)].sum()) for bounds in node.box)
        least, most = max(least, low.written_least if low else least), min(most, -high.written_least if high else most)
        return least <= split.value < most

    def _exact_split(self, node: Node, point: Array) -> Split | None:
        """Without the programme's help: find a row that the point breaks, and halve one of its variables."""
        assumed = [row for sides in node.splits.values() for row in sides if row]
        rows = [row for row in (*self._rows, *assumed, *filter(None, [self._goal])) if row.excess(point) < 0]
        rows = rows or list(self._broken(point.astype(float), with_rounding=False))
        if not rows:
            raise Better(point.tolist())
        if any(self._is_false(Sum([(row, 1)], node.box)) for row in rows):
            return None
        widths = node.box.upper - node.box.lower
        variables = (v for row in rows for v in row.variables.tolist() if widths[v])
        narrowest = min(variables, key=widths.__getitem__)
        return Split((narrowest,), int(node.box.lower[narrowest] + (widths[narrowest] - 1) // 2))
