"""One run of SCIP, or of GLOP if the programme is linear."""

from __future__ import annotations

import datetime
import math
import os
from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any, NamedTuple

from ortools.math_opt.python import mathopt
from ortools.util.python.solve_interrupter import SolveInterrupter

from cp_backend.cpsat.sat import watching
from cp_backend.mip.model import Mip
from dsref.solving.protocol import Monitor

_TOLERANCES = (1e-9, 1e-7, 1e-6)  # of feasibility; the next is tried when a solver cannot keep to one
_Reason = mathopt.TerminationReason
_PROVED = (_Reason.OPTIMAL, _Reason.INFEASIBLE, _Reason.INFEASIBLE_OR_UNBOUNDED)
_STOPPED = (mathopt.Limit.TIME, mathopt.Limit.INTERRUPTED)


class Imprecise(Exception):
    """The solver failed at every tolerance."""


class Outcome(NamedTuple):
    is_proved: bool  # the values are optimal, or there are none to find
    values: list[float] | None
    bound: float


def _model(mip: Mip) -> tuple[Any, list[Any]]:
    model = mathopt.Model()
    variables = [
        model.add_variable(lb=float(low), ub=float(high), is_integer=is_integer and low < high)
        for low, high, is_integer in mip.columns
    ]
    for guards, terms, low, high in mip.rows:
        lb, ub = -math.inf if low is None else float(low), math.inf if high is None else float(high)
        total = mathopt.fast_sum(float(c) * variables[v] for v, c in terms.items())
        if guards:
            switch = variables[max(guards[0], ~guards[0])]
            model.add_indicator_constraint(
                indicator=switch, activate_on_zero=guards[0] < 0, implied_lb=lb, implied_ub=ub, implied_expr=total
            )
        else:
            model.add_linear_constraint(lb=lb, ub=ub, expr=total)
    goal = mip.goal
    model.maximize(mathopt.fast_sum(float(c) * variables[v] for v, c in goal.terms.items()) + float(goal.constant))
    return model, variables


def _settings(mip: Mip, is_mixed: bool, tolerance: float, seconds: float | None) -> Any:
    settings = mathopt.SolveParameters()
    if seconds is not None:
        settings.time_limit = datetime.timedelta(seconds=min(seconds, 1e9))
    if not is_mixed:
        settings.iteration_limit = 1000 + 100 * (len(mip.rows) + len(mip.columns))  # it may cycle
        settings.glop.primal_feasibility_tolerance = tolerance
        settings.glop.solution_feasibility_tolerance = 1000 * tolerance
        return settings
    if not mip.is_presolved():
        settings.presolve = mathopt.Emphasis.OFF
    settings.relative_gap_tolerance = settings.absolute_gap_tolerance = 1e-9
    settings.gscip.real_params["numerics/feastol"] = tolerance
    if any(row.guards for row in mip.rows):  # with indicator constraints, these reductions have lost optima
        settings.gscip.bool_params["misc/allowstrongdualreds"] = False
        settings.gscip.bool_params["misc/allowweakdualreds"] = False
    return settings


def run(mip: Mip, monitor: Monitor, seed: int = 0) -> Outcome:
    """The goal must be bounded over the rows that have no guard: SCIP proves false things where it is not."""
    model, variables = _model(mip)
    is_mixed = mip.is_mixed()
    solver = mathopt.SolverType.GSCIP if is_mixed else mathopt.SolverType.GLOP
    for tolerance in _TOLERANCES:
        settings, interrupter = _settings(mip, is_mixed, tolerance, monitor.remaining()), SolveInterrupter()
        settings.random_seed = seed
        try:
            with watching(monitor, interrupter.interrupt), _silenced():
                result = mathopt.solve(model, solver, params=settings, interrupter=interrupter)
        except (AttributeError, RuntimeError, ValueError):  # OR-Tools 9.15 raises the first as it reports the others
            continue
        ending = result.termination
        if ending.reason in _PROVED or ending.limit in _STOPPED:
            values = result.variable_values(variables) if result.has_primal_feasible_solution() else None
            return Outcome(ending.reason in _PROVED, values, ending.objective_bounds.dual_bound)
        if monitor.stopped():
            return Outcome(False, None, math.inf)
    raise Imprecise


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
