"""The simplex method in exact arithmetic, with bounds on variables and on linear forms alike.

The tableau outlives each solve, so a node of a search starts from the basis that the last one left.
"""

from __future__ import annotations

from collections.abc import Callable, Mapping
from fractions import Fraction

from dsref.semantics.numbers import INFINITY, Number, absolute

Form = tuple[tuple[int, Number], ...]  # (variable, coefficient), by variable
Interval = tuple[Number, Number]
Row = dict[int, Number]

FREE: Interval = (-INFINITY, INFINITY)
_GREEDY_PIVOTS = 200  # then Bland's rule, which cannot cycle


class Simplex:
    def __init__(self, size: int, poll: Callable[[], None]) -> None:
        self.values: list[Number] = [0] * size
        self._poll = poll
        self._bounds: list[Interval] = []
        self._rows: dict[int, Row] = {}  # each basic variable in terms of the others
        self._slacks: dict[Form, int] = {((k, 1),): k for k in range(size)}

    def _in_nonbasic(self, terms: Mapping[int, Number]) -> Row:
        row: Row = {}
        for variable, coefficient in terms.items():
            _add_to(row, self._rows.get(variable, {variable: 1}), coefficient)
        return row

    def restrict(self, intervals: Mapping[Form, Interval]) -> bool:
        """Move to a point within these intervals, or say that there is none."""
        for form in intervals:
            if form not in self._slacks:
                self._slacks[form] = len(self.values)
                self._rows[len(self.values)] = self._in_nonbasic(dict(form))
                self.values.append(sum(self.values[k] * c for k, c in form))
        self._bounds = [intervals.get(form, FREE) for form in self._slacks]
        for variable, (low, high) in enumerate(self._bounds):
            if variable not in self._rows and not low <= self.values[variable] <= high:
                self._move(variable, (low if self.values[variable] < low else high) - self.values[variable])
        while broken := [k for k in self._rows if not self._bounds[k][0] <= self.values[k] <= self._bounds[k][1]]:
            self._poll()
            leaving = min(broken)
            low, high = self._bounds[leaving]
            gap, row = (low if self.values[leaving] < low else high) - self.values[leaving], self._rows[leaving]
            entering = min((k for k, c in row.items() if self._can_move(k, (c > 0) == (gap > 0))), default=None)
            if entering is None:
                return False
            self._move(entering, Fraction(gap) / row[entering])
            self._pivot(leaving, entering)
        return True

    def maximize(self, terms: Mapping[int, Number]) -> bool:
        """From a feasible point to an optimal one. False if there is no bound."""
        cost, pivots = self._in_nonbasic(terms), 0
        while improving := [k for k, c in cost.items() if self._can_move(k, c > 0)]:
            self._poll()
            pivots += 1
            entering = max(improving, key=lambda k: absolute(cost[k])) if pivots < _GREEDY_PIVOTS else min(improving)
            direction = 1 if cost[entering] > 0 else -1
            rates = {entering: 1} | {basic: row[entering] for basic, row in self._rows.items() if entering in row}
            stops = [
                (absolute(Fraction(bound - self.values[k]) / rate), k)
                for k, rate in rates.items()
                if abs(bound := self._bounds[k][rate * direction > 0]) != INFINITY
            ]
            if not stops:
                return False
            distance, leaving = min(stops)
            self._move(entering, distance * direction)
            if leaving != entering:
                self._pivot(leaving, entering)
                _add_to(cost, self._rows[entering], cost.pop(entering))
        return True

    def _can_move(self, variable: int, up: bool) -> bool:
        return self.values[variable] != self._bounds[variable][up]

    def _move(self, variable: int, step: Number) -> None:
        if step:
            self.values[variable] += step
            for basic, row in self._rows.items():
                if variable in row:
                    self.values[basic] += row[variable] * step

    def _pivot(self, leaving: int, entering: int) -> None:
        old = self._rows.pop(leaving)
        pivot = old.pop(entering)
        factor = pivot if pivot in (1, -1) else 1 / Fraction(pivot)
        new = {k: -c * factor for k, c in old.items()} | {leaving: factor}
        for row in self._rows.values():
            if entering in row:
                _add_to(row, new, row.pop(entering))
        self._rows[entering] = new


def _add_to(row: Row, other: Row, factor: Number) -> None:
    for variable, coefficient in other.items():
        if total := row.get(variable, 0) + coefficient * factor:
            row[variable] = total
        else:
            row.pop(variable, None)
