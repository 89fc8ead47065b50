"""The linear programme, by HiGHS. Nothing that it says is believed: it only suggests multipliers."""

from __future__ import annotations

from collections.abc import Iterable, Mapping
from typing import NamedTuple

import highspy
import numpy as np

from cp_backend.certify.sums import Array, Box, Row
from dsref.solving.protocol import Monitor

_ENDLESS = highspy.kHighsInf
_LARGEST_COST = 1e6


class Sides(NamedTuple):
    """A row of the programme. The second has the first's terms, negated."""

    low: Row | None
    high: Row | None


class Solved(NamedTuple):
    excess: float  # of the goal over what it must reach; -inf if the rows cannot be met
    values: Array | None
    weights: list[tuple[Row, float]]  # of a sum that bounds the goal, or that is false


class Relaxation:
    """Maximizes the goal's terms. Its columns are the variables that are free in the box that it was made for."""

    def __init__(self, goal: Row | None, rows: Iterable[Sides], box: Box, monitor: Monitor) -> None:
        self._goal, self._box, self._monitor = goal, box, monitor
        self._columns = np.flatnonzero(box.is_free())
        self._column_of = np.full(len(box.lower), -1, np.int32)
        self._column_of[self._columns] = np.arange(len(self._columns))
        self._bounds = Box(box.lower[self._columns], box.upper[self._columns])
        self._highs = highs = highspy.Highs()
        for name, value in {"output_flag": False, "presolve": "off", "threads": 1, "solver": "simplex"}.items():
            highs.setOptionValue(name, value)
        highs.addVars(len(self._columns), *(bounds.astype(float) for bounds in self._bounds))
        self._unit = max(1.0, goal.scale / _LARGEST_COST) if goal else 1.0
        if goal:
            costs = -goal.coefficients.astype(float) / self._unit
            highs.changeColsCost(len(costs), self._column_of[goal.variables], costs)
        self.sides: list[Sides] = []
        self._places: dict[object, int] = {}  # of the rows that splits use
        self._splits: Mapping[object, Sides] = {}
        self.add(rows)

    @property
    def width(self) -> int:
        return len(self._columns)

    def add(self, rows: Iterable[Sides]) -> None:
        """They must have lost the variables that are no columns."""
        new = list(rows)
        leads = [(low, 1.0) if low else (high, -1.0) for low, high in new]
        if leads:
            ends = np.array([_ends(sides) for sides in new])
            starts = np.cumsum([0, *(len(row.variables) for row, _ in leads[:-1] if row)], dtype=np.int32)
            columns = self._column_of[np.concatenate([row.variables for row, _ in leads if row])]
            entries = np.concatenate(
                [row.coefficients.astype(float) * (sign / row.scale) for row, sign in leads if row]
            )
            self._highs.addRows(len(new), ends[:, 0].copy(), ends[:, 1].copy(), len(columns), starts, columns, entries)
            self.sides += new

    def move_to(self, box: Box, splits: Mapping[object, Sides]) -> None:
        lower, upper = box.lower[self._columns], box.upper[self._columns]
        changed = np.flatnonzero((lower != self._bounds.lower) | (upper != self._bounds.upper)).astype(np.int32)
        if len(changed):
            self._highs.changeColsBounds(len(changed), changed, lower[changed] * 1.0, upper[changed] * 1.0)
        for key in (*self._splits, *splits):
            sides = splits.get(key, Sides(None, None))
            if key not in self._places:
                self._places[key] = len(self.sides)
                self.add([sides])
            elif self.sides[self._places[key]] != sides:
                self.sides[self._places[key]] = sides
                self._highs.changeRowBounds(self._places[key], *_ends(sides))
        self._bounds, self._splits = Box(lower, upper), splits

    def _run(self, iterations: int) -> highspy.HighsModelStatus:
        highs, remaining = self._highs, self._monitor.remaining()
        highs.setOptionValue("simplex_iteration_limit", iterations)
        highs.setOptionValue("time_limit", _ENDLESS if remaining is None else highs.getRunTime() + remaining)
        highs.run()
        return highs.getModelStatus()

    def _excess(self) -> float:
        return -self._highs.getObjectiveValue() * self._unit - (self._goal.least if self._goal else 0)

    def estimate(self, iterations: int) -> float:
        return -np.inf if self._run(iterations) == highspy.HighsModelStatus.kInfeasible else self._excess()

    def solve(self) -> Solved:
        """With no values and no weights if HiGHS has failed."""
        status = self._run(2**31 - 1) if self.width else None
        if status == highspy.HighsModelStatus.kInfeasible:
            _, has_ray, ray = self._highs.getDualRay()
            return Solved(-np.inf, None, self._weights(np.asarray(ray)) if has_ray else [])
        if status != highspy.HighsModelStatus.kOptimal:
            self._highs.clearSolver()
            return Solved(np.inf, None, [])
        solution, values = self._highs.getSolution(), self._box.lower.astype(float)
        values[self._columns] = solution.col_value
        weights = self._weights(np.asarray(solution.row_dual) * self._unit)
        return Solved(self._excess(), values, [(self._goal, 1.0), *weights] if self._goal else [])

    def _weights(self, duals: Array) -> list[tuple[Row, float]]:
        places = np.flatnonzero(np.abs(duals) > 1e-13 * np.abs(duals).max(initial=0))
        rows = ((self.sides[k][dual < 0], abs(dual)) for k, dual in zip(places.tolist(), duals[places].tolist()))
        return [(row, dual / row.scale) for row, dual in rows if row]


def _ends(sides: Sides) -> tuple[float, float]:
    low, high = sides
    return low.least / low.scale if low else -_ENDLESS, -high.least / high.scale if high else _ENDLESS
