"""Continuous or unbounded variables, which CP-SAT cannot hold: SCIP and GLOP take the flat model, in floating point."""

from __future__ import annotations

import datetime
import math
import os
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from fractions import Fraction
from typing import Any

from ortools.math_opt.python import mathopt
from ortools.util.python.solve_interrupter import SolveInterrupter

from cp_backend.flat import Flat, Row
from cp_backend.linear import Linear, indicator
from cp_backend.sat import watching
from cp_backend.translation import Translation
from dsref.semantics.judge import TOLERANCE, close
from dsref.semantics.numbers import Number, simplest
from dsref.solving.protocol import Answer, Monitor

_FEASIBILITY = 1e-9
_BIG_M = 200  # past this, a constant times the integrality tolerance could swallow a strict inequality
_Reason = mathopt.TerminationReason


def _count(literals: Sequence[int], low: Number | None, high: Number | None) -> Row:
    total = Linear.weighted((literal, 1) for literal in literals)
    return Row((), total.terms, *(None if end is None else end - total.constant for end in (low, high)))


def _circuit_rows(flat: Flat, arcs: Sequence[tuple[int, int, int]]) -> Iterator[Row]:
    """Degrees, and ranks that rise along every arc except the one into a single root (Miller, Tucker and Zemlin)."""
    size = 1 + max(tail for tail, _, _ in arcs)
    ranks, roots = [flat.integer(0, size - 1, continuous=True) for _ in range(size)], flat.booleans(size)
    for side in (0, 1):
        for node in range(size):
            yield _count([arc[2] for arc in arcs if arc[side] == node], 1, 1)
    yield _count(roots, None, 1)
    for tail, head, literal in arcs:
        if tail != head:
            rise = Linear({ranks[head]: 1, ranks[tail]: -1, roots[head]: size}) - indicator(literal) * size
            yield Row((), rise.terms, 1 - size - rise.constant, None)


def _rows(flat: Flat) -> list[Row]:
    """Plain rows, and rows with one guard."""
    rows = [row for arcs in flat.circuits for row in _circuit_rows(flat, arcs)]
    for guards, terms, low, high in flat.rows:
        if not guards:
            rows.append(Row((), terms, low, high))
            continue
        guard, (least, most) = flat.all_of(*guards), flat.bounds(Linear(terms))
        for sign, end, reach in ((1, low, least), (-1, high, most)):
            side = Linear(terms) * sign
            if end is not None and sign * (end - reach) > _BIG_M:
                rows.append(Row((guard,), side.terms, sign * end, None))
            elif end is not None:
                side += indicator(~guard) * max(0, sign * (end - reach))
                rows.append(Row((), side.terms, sign * end - side.constant, None))
    return rows + [_count(c, 1, None) for c in flat.clauses] + [_count(c, 1, 1) for c in flat.choices]


def _run(flat: Flat, rows: list[Row], goal: Linear, monitor: Monitor, fixed: Sequence[int] | None) -> tuple[Any, Any]:
    """With `fixed`, the discrete variables keep those values and a linear programme remains."""
    model, variables = mathopt.Model(), []
    for v, (low, high) in enumerate(zip(flat.lower, flat.upper)):
        is_integer = v not in flat.continuous
        low, high = (fixed[v], fixed[v]) if fixed and is_integer else (low, high)
        variables.append(model.add_variable(lb=float(low), ub=float(high), is_integer=is_integer and low < high))
    for guards, terms, low, high in rows:
        lb, ub = -math.inf if low is None else float(low), math.inf if high is None else float(high)
        total = mathopt.fast_sum(float(c) * variables[v] for v, c in terms.items())
        switch = variables[max(guards[0], ~guards[0])] if guards else None
        if switch is None or (not switch.integer and switch.lower_bound == (guards[0] >= 0)):
            model.add_linear_constraint(lb=lb, ub=ub, expr=total)
        elif switch.integer:
            model.add_indicator_constraint(
                indicator=switch, activate_on_zero=guards[0] < 0, implied_lb=lb, implied_ub=ub, implied_expr=total
            )
    model.maximize(mathopt.fast_sum(float(c) * variables[v] for v, c in goal.terms.items()) + float(goal.constant))
    settings, interrupter = mathopt.SolveParameters(), SolveInterrupter()
    if not fixed and (remaining := monitor.remaining()) is not None:
        settings.time_limit = datetime.timedelta(seconds=min(remaining, 1e9))
    is_mixed = any(variable.integer for variable in variables)
    if is_mixed:
        settings.relative_gap_tolerance, settings.absolute_gap_tolerance = 1e-9, 1e-9
        settings.gscip.real_params["numerics/feastol"] = _FEASIBILITY
    else:
        settings.glop.primal_feasibility_tolerance = _FEASIBILITY
    with watching(Monitor() if fixed else monitor, interrupter.interrupt), _silenced():
        solver = mathopt.SolverType.GSCIP if is_mixed else mathopt.SolverType.GLOP
        try:
            result = mathopt.solve(model, solver, params=settings, interrupter=interrupter)
        except Exception as error:  # MathOpt fails when SCIP returns a solution of infinite value
            if "found value: inf" not in str(error.__context__ or error):
                raise
            return mathopt.Termination(reason=_Reason.INFEASIBLE_OR_UNBOUNDED), None
    return result.termination, result.variable_values(variables) if result.has_primal_feasible_solution() else None


@contextmanager
def _silenced() -> Iterator[None]:
    """SCIP reports a harmless error on standard error whenever it is given an interrupter."""
    saved, nothing = os.dup(2), os.open(os.devnull, os.O_WRONLY)
    os.dup2(nothing, 2)
    try:
        yield
    finally:
        os.dup2(saved, 2)
        os.close(saved)
        os.close(nothing)


def _rational(x: float) -> Number:
    """The simple fraction that a solver's double most likely stands for."""
    simple = Fraction(x).limit_denominator(10**6)
    return simplest(simple if abs(simple - Fraction(x)) <= 1e-13 * max(100, abs(x)) else Fraction(f"{x:.15g}"))


def solve(translation: Translation, sign: int, monitor: Monitor) -> Answer:
    flat, goal = translation.flat.copy(), translation.goal.value
    rows = _rows(flat)
    ending, found = _run(flat, rows, goal, monitor, None)
    answer = Answer(tolerance=float(TOLERANCE), stats={"variables": len(flat.lower) - 1, "constraints": len(rows)})
    if ending.reason in (_Reason.UNBOUNDED, _Reason.INFEASIBLE_OR_UNBOUNDED):
        ending, found = _run(flat, rows, Linear(), monitor, None)
        if found is not None:
            answer.status = "unbounded"
            return answer
    if found is None:
        if ending.reason not in (_Reason.INFEASIBLE, _Reason.INFEASIBLE_OR_UNBOUNDED, _Reason.NO_SOLUTION_FOUND):
            raise RuntimeError(f"the MIP solver gave up: {ending.reason.name} {ending.detail}")
        answer.status = "unknown" if ending.reason == _Reason.NO_SOLUTION_FOUND else "infeasible"
        return answer
    whole = [round(x) for x in found]
    if flat.continuous:
        found = _run(flat, rows, goal, monitor, whole)[1] or found  # a vertex, with the integers exactly whole
    values = [_rational(x) if v in flat.continuous else whole[v] for v, x in enumerate(found)]
    answer.status = "optimal" if ending.reason == _Reason.OPTIMAL else "feasible"
    answer.point, answer.objective = translation.point(values), sign * goal.at(values)
    if math.isfinite(bound := ending.objective_bounds.dual_bound):
        answer.bound = sign * simplest(Fraction(f"{bound + abs(bound) * float(TOLERANCE):.10g}"))
        if answer.status == "optimal" and not close(_rational(bound), goal.at(values), 10 * TOLERANCE):
            answer.status = "feasible"  # the proof was of a point that held only within the solver's tolerances
    return answer
