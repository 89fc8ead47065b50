"""Exact optimization and enumeration, as a series of CP-SAT runs."""

from __future__ import annotations

from collections import Counter
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass

from cp_backend.cpsat import sat
from cp_backend.cpsat.tuning import parameters
from cp_backend.flat import integers, logarithms
from cp_backend.flat.linear import Linear, Scalar
from cp_backend.flat.model import Flat
from cp_backend.translate.translation import Translation
from dsref.limits import enforce
from dsref.semantics.instance import Instance, Point
from dsref.semantics.judge import judge
from dsref.semantics.numbers import simplest
from dsref.solving.protocol import Answer, Moment, Monitor, Settings, status_of

_REPORT_EVERY = 0.25  # seconds
_COARSE = 2**36  # the range of a rounded objective


class Stopped(Exception):
    pass


@dataclass
class _Best:
    worth: Scalar
    values: Sequence[int]


def _gain(flat: Flat, margin: Linear, step: int, most: int) -> dict[int, int]:
    """The margin in steps, rounded up. It is 0 only at a tie, so one run can show that nothing is better."""
    steps = flat.integer(0, -(-most // step))
    excess = Linear({steps: step}) - margin
    for linear in (margin, excess, excess * -1 + (step - 1)):
        integers.require_nonnegative(flat, linear)
    return {steps: 1}


class Search:
    def __init__(self, translation: Translation, instance: Instance, settings: Settings, monitor: Monitor) -> None:
        self.translation, self.instance, self.settings, self.monitor = translation, instance, settings, monitor
        self.sign = instance.sign
        self.best: _Best | None = None
        self.bound: Scalar = None
        self.points: dict[Point, None] = {}
        self.stats: Counter[str] = Counter(conflicts=0, branches=0)
        self.history: list[Moment] = []
        self._next_report = 0.05

    def solve(self) -> Answer:
        translation, goal = self.translation, self.translation.goal
        try:
            if self.settings.enumerate == "feasible":
                self._list(translation.flat)
                return self._answer(True)
            if goal.denominator:
                self._maximize_ratio(goal.numerator, goal.denominator)
            else:
                self.bound = translation.flat.bounds(goal.numerator)[1]
                self._maximize(goal.numerator, is_goal=True)
            if self.settings.enumerate and self.best:
                self.bound, flat = self.best.worth, translation.flat.copy()
                integers.require_nonnegative(
                    flat, goal.numerator - (goal.denominator or Linear({}, 1)) * self.best.worth
                )
                self._list(flat)
        except Stopped:
            return self._answer(False)
        return self._answer(True)

    def _answer(self, complete: bool) -> Answer:
        best, flat = self.best, self.translation.flat
        worth = best.worth if best else None
        point = self.translation.point(best.values) if best else None
        if point is not None and not complete and flat.is_one_sided:
            value = judge(self.instance, point).value
            worth = self.sign * value if best and value is not None and self.sign * value > best.worth else worth
        bound = worth if complete else self.bound
        objective, bound = (None if x is None else self.sign * simplest(x) for x in (worth, bound))
        self.history.append((self.monitor.elapsed(), objective, bound))
        sizes = {
            "variables": len(flat.lower) - 1,
            "constraints": len(flat.rows) + len(flat.clauses) + len(flat.choices),
        }
        recognised = {name: list(found) for name, found in flat.recognised.items()}
        return Answer(
            status=status_of(complete, best is not None),
            point=point,
            objective=objective,
            bound=bound,
            points=list(self.points) if self.settings.enumerate else None,
            stats={**self.stats, **sizes, "recognised": recognised}
            | ({"solutions": len(self.points)} if self.settings.enumerate else {}),
            history=self.history[-400:],
            seconds=self.monitor.elapsed(),
        )

    def _offer(self, values: Sequence[int]) -> None:
        worth = self.translation.worth(values)
        if self.best is None or worth > self.best.worth:
            self.best = _Best(worth, values)

    def _run(
        self,
        flat: Flat,
        objective: Mapping[int, int] | None,
        listing: bool = False,
        on_bound: Callable[[int], None] | None = None,
    ) -> sat.Outcome:
        def on_solution(read: Callable[[], tuple[Sequence[int], int]]) -> None:
            is_due = self.monitor.elapsed() >= self._next_report
            if listing or is_due:
                values, bound = read()
                self._offer(values)
                if on_bound:
                    on_bound(bound)
            if listing:
                self.points[self.translation.point(values)] = None
                enforce("solutions", len(self.points), "the list of solutions")
            if is_due:
                answer = self._answer(False)
                answer.points = None
                self.monitor.report(answer)
                self._next_report = self.monitor.elapsed() + _REPORT_EVERY

        outcome = sat.run(
            flat, objective, parameters(flat, objective or {}, self.settings, listing), self.monitor, on_solution
        )
        self.stats.update(outcome.stats)
        if outcome.values is not None:
            self._offer(outcome.values)
        return outcome

    def _list(self, flat: Flat) -> None:
        if not self._run(flat, None, listing=True).complete:
            raise Stopped

    def _maximize(self, linear: Linear, is_goal: bool) -> Scalar | None:
        """The exact maximum, or None if there is no solution.

        An objective too large for CP-SAT is first rounded outward. The gap that this leaves between the best solution
        and the bound is then closed in further runs, each of which measures it in finer steps.
        """
        flat, (terms, unit) = self.translation.flat, linear.whole()
        size = integers.magnitude(flat, terms)
        step = 1 if size <= integers.ROW_LIMIT else size // _COARSE + 1
        objective = {v: c // step for v, c in terms.items() if c // step}
        base = flat.bounds(Linear({v: c % step for v, c in terms.items()}))[1] if step > 1 else 0
        if step > 1 and (logarithm := logarithms.stand_in(flat, terms)):
            objective, step, base = logarithm, 0, flat.bounds(Linear(terms))[1]  # it finds a solution, but no bound
        rounded_up = Linear(objective) * step + base

        def tighten(top: int) -> None:
            if is_goal and objective:
                self.bound = min(self.bound, (base + step * top) * unit + linear.constant)

        while True:
            outcome = self._run(flat, objective, on_bound=tighten)
            if outcome.values is None:
                if outcome.complete and flat is not self.translation.flat:
                    raise RuntimeError("CP-SAT lost a solution that it had found")
                if outcome.complete:
                    return None
                raise Stopped
            reached = Linear(terms).at(outcome.values)
            top = Linear(objective).at(outcome.values) if outcome.complete else outcome.bound or 0
            most = max(reached, base + step * top)
            tighten(top)
            if not outcome.complete:
                raise Stopped
            if most == reached:
                return reached * unit + linear.constant
            flat, step = self.translation.flat.copy(), (most - reached) // 2**20 + 1
            integers.require_nonnegative(flat, rounded_up - reached)
            objective, base = _gain(flat, Linear(terms, -reached), step, most - reached), reached

    def _maximize_ratio(self, above: Linear, below: Linear) -> None:
        """Dinkelbach's method: a ratio is optimal once nothing makes `above - ratio * below` positive."""
        if self._maximize(Linear(), is_goal=False) is not None:
            while self.best and (self._maximize(above - below * self.best.worth, is_goal=False) or 0) > 0:
                pass
