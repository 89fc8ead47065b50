"""From the solvers' runs to an answer. No solver is given a goal that can rise without end."""

from __future__ import annotations

import math
from collections.abc import Sequence
from contextlib import suppress
from dataclasses import replace
from fractions import Fraction

from cp_backend.flat.linear import Scalar
from cp_backend.mip.model import Mip, mip_of
from cp_backend.mip.solvers import Imprecise, Outcome, run
from cp_backend.translate.translation import Translation
from dsref.semantics.judge import TOLERANCE, close
from dsref.semantics.numbers import divide, simplest
from dsref.solving.protocol import Answer, Monitor

_SLACK = Fraction(1, 10**8)  # by how much a vertex may miss a row before it is corrected
_FAR = 10**7  # at this size a double no longer resolves the feasibility tolerance
_NEAR_MISSES = 100  # columns to spend on ruling them out: among unbounded integers, there may be no end of them
_CHALLENGED_ROWS = 1000  # of a larger programme, a short search would see too little
_HEADROOM = 100  # how many times higher each cap is than the best value so far


class _Unbounded(Exception):
    pass


def _rational(x: float) -> Scalar:
    """The simple fraction that a solver's double most likely stands for."""
    simple = Fraction(x).limit_denominator(10**6)
    noise = min(1e-13 * max(100, abs(x)), 1e-4 / simple.denominator**2)  # some long fraction is near by chance
    return simplest(simple if abs(simple - Fraction(x)) <= max(noise, 4 * math.ulp(x)) else Fraction(f"{x:.15g}"))


def _vertex(linear: Mip) -> list[Scalar] | None:
    with suppress(Imprecise):
        if found := run(linear, Monitor()).values:
            return [c.low if c.low == c.high else _rational(x) for c, x in zip(linear.columns, found)]
    return None


def _corrected(linear: Mip, values: list[Scalar], zoom: Scalar) -> list[Scalar]:
    """A point that misses the rows by less, if a step of at most 1 / zoom leads to one."""
    steps = _vertex(linear.around(values, zoom))
    return [simplest(x + divide(step, zoom)) for x, step in zip(values, steps)] if steps else values


def _has_ray(mip: Mip, surely: bool = False) -> bool:
    """Rows that are nearly parallel look like a ray too. A sure one holds to the last digits of a double."""
    rays = mip.rays()
    if rays is None or (found := run(rays, Monitor()).values) is None:
        return False
    if surely:
        length = Fraction(max(map(abs, found)))
        ray = _corrected(rays, [Fraction(x) for x in found], 10**8 / length)
        if not rays.holds_at(ray, length / 10**15, Fraction(1, 10**14)):
            raise Imprecise
    return True


def _polished(mip: Mip, found: Sequence[float]) -> list[Scalar]:
    """The best vertex that has the same integers, exactly whole."""
    values = [round(x) if column.is_integer else _rational(x) for column, x in zip(mip.columns, found)]
    is_endless = _has_ray(mip.guarded_as_at(values), surely=True)
    linear = (mip.without_goal() if is_endless else mip).fixed_at(values)
    if not all(column.is_integer for column in mip.columns):
        values = _vertex(linear) or values
        if not linear.holds_at(values, _SLACK):
            values = _corrected(linear, values, zoom=1)  # large values had swallowed small ones
    if is_endless:
        raise _Unbounded if linear.holds_at(values, _SLACK) else Imprecise
    return values


def _confirmed(mip: Mip, monitor: Monitor) -> Outcome:
    """Where far bounds meet guarded rows, SCIP now and then proves too much. There, two runs must bear a proof out."""
    first = run(mip, monitor)
    has_far_bounds = any(_FAR <= abs(end) < math.inf for low, high, _ in mip.columns for end in (low, high))
    if not (first.is_proved and has_far_bounds and any(row.guards for row in mip.rows)):
        return first
    second = Outcome(False, None, math.inf)
    with suppress(Imprecise):
        second = run(mip, monitor, seed=1)
    found = [outcome.values for outcome in (first, second) if outcome.values]
    return Outcome(second.is_proved, max(found, key=mip.goal.at, default=None), max(first.bound, second.bound))


def _solved(mip: Mip, monitor: Monitor) -> Outcome:
    """Rows of integers hold exactly. Where one only nearly holds, that choice is ruled out."""
    most = len(mip.columns) + _NEAR_MISSES
    while (outcome := _confirmed(mip, monitor)).values is not None:
        whole = [round(x) for x in outcome.values]
        if not (broken := mip.broken_at(whole)):
            break
        if len(mip.columns) > most:
            raise Imprecise
        for row in broken:
            mip = mip.excluding(row, whole)
    return outcome


def _under_rising_caps(mip: Mip, monitor: Monitor) -> tuple[Outcome, list[Scalar] | None]:
    """Cap the goal above the best solution so far, until an optimum stays clear of its cap."""
    goal, best, halfway = mip.goal, None, -math.inf
    outcome = _solved(mip.without_goal(), monitor)._replace(bound=math.inf)
    while outcome.values is not None:
        values = _polished(mip, outcome.values)
        best = max(values, best or values, key=goal.at)
        is_stuck = goal.at(best) < halfway  # the solution near the cap held only within the tolerances
        if not outcome.is_proved or outcome.bound < math.inf or is_stuck:
            return outcome, best
        room = _HEADROOM * max(abs(goal.at(best) - goal.constant), *map(abs, goal.terms.values()))
        outcome = _solved(mip.capped(goal.at(best) + room), monitor)
        if outcome.bound > (halfway := goal.at(best) + room / 2):
            outcome = outcome._replace(bound=math.inf)
    return outcome._replace(is_proved=outcome.is_proved and best is None, bound=math.inf), best


def _best(mip: Mip, monitor: Monitor) -> tuple[Outcome, list[Scalar] | None]:
    if _has_ray(mip.without_guarded_rows()):
        return _under_rising_caps(mip, monitor)
    outcome = _solved(mip, monitor)
    return outcome, None if outcome.values is None else _polished(mip, outcome.values)


def _challenged(mip: Mip, monitor: Monitor) -> tuple[Outcome, list[Scalar] | None]:
    """SCIP's presolve can lose a solution that lies on a boundary. A short search without it looks for one."""
    outcome, values = _best(mip, monitor)
    is_small = len(mip.rows) <= _CHALLENGED_ROWS
    if not (outcome.is_proved and is_small and mip.is_mixed() and mip.is_presolved()):
        return outcome, values
    seconds = monitor.remaining()
    with suppress(Imprecise):
        other, rival = _best(replace(mip, may_presolve=False), Monitor(1 if seconds is None else min(1, seconds)))
        if rival is not None and mip.holds_at(rival, _SLACK):
            worth = mip.goal.at(rival)
            if values is None or (worth > (held := mip.goal.at(values)) and not close(worth, held, TOLERANCE)):
                return other, rival
    return outcome, values


def solve(translation: Translation, sign: int, monitor: Monitor) -> Answer:
    mip = mip_of(translation.flat, translation.goal.numerator)
    stats = {"variables": len(mip.columns) - 1, "constraints": len(mip.rows)}
    answer, scale = Answer(tolerance=float(TOLERANCE), stats=stats), mip.magnification()
    try:
        (is_proved, _, bound), values = _challenged(replace(mip, goal=mip.goal * scale), monitor)
    except _Unbounded:
        return replace(answer, status="unbounded")
    except Imprecise:
        return Answer("error", message="floating point is too coarse for this model; try tighter bounds")
    if values is None:
        return replace(answer, status="infeasible" if is_proved else "unknown")
    worth = mip.goal.at(values)
    answer.status, answer.point, answer.objective = "feasible", translation.point(values), sign * worth
    if math.isfinite(bound := bound / scale):
        answer.bound = sign * simplest(Fraction(f"{bound + abs(bound) * float(TOLERANCE):.10g}"))
        if is_proved and close(_rational(bound), worth, 10 * TOLERANCE):  # else it held only within the tolerances
            answer.status = "optimal"
    return answer
