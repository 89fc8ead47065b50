"""One run of CP-SAT on a flat model. Integers go in and integers come out; nothing passes through a double."""

from __future__ import annotations

import threading
from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from contextlib import contextmanager
from itertools import count
from typing import Any, NamedTuple

from ortools.sat.python import cp_model

from cp_backend.flat.linear import Linear, indicator
from cp_backend.flat.model import Flat
from dsref.solving.protocol import Monitor

_ENDLESS = 2**62


class Outcome(NamedTuple):
    complete: bool  # optimal, infeasible, or everything listed
    values: Sequence[int] | None
    bound: int | None  # on the objective, which is maximized
    stats: dict[str, int]


def _list(items: Iterable[Any]) -> str:
    return "[" + ",".join(map(str, items)) + "]"


def _expression(linear: Linear) -> str:
    return f"{{vars:{_list(linear.terms)} coeffs:{_list(linear.terms.values())} offset:{linear.constant}}}"


def _constraints(flat: Flat) -> Iterator[str]:
    intervals = count()  # they are named by their places among the constraints, and so come first
    for tasks in flat.no_overlaps:
        for variable, offset, size in tasks:
            start, end = (_expression(Linear({variable: 1}, offset + more)) for more in (0, size))
            yield f"interval{{start{start} end{end} size{{offset:{size}}}}}"
    for tasks in flat.no_overlaps:
        yield f"no_overlap{{intervals:{_list(next(intervals) for _ in tasks)}}}"
    for guards, terms, low, high in flat.rows:
        live = {v: c for v, c in terms.items() if flat.lower[v] or flat.upper[v]}
        domain = (-_ENDLESS if low is None else low, _ENDLESS if high is None else high)
        row = f"vars:{_list(live)} coeffs:{_list(live.values())} domain:{_list(domain)}"
        yield f"enforcement_literal:{_list(guards)} linear{{{row}}}"
    yield from (f"bool_or{{literals:{_list(clause)}}}" for clause in flat.clauses)
    yield from (f"exactly_one{{literals:{_list(choice)}}}" for choice in flat.choices)
    for kind, graphs in (("circuit", flat.circuits), ("routes", flat.routes)):
        for tails, heads, literals in (zip(*arcs) for arcs in graphs):
            yield f"{kind}{{tails:{_list(tails)} heads:{_list(heads)} literals:{_list(literals)}}}"
    for variables in flat.products:
        target, x, y = (_expression(Linear({v: 1})) for v in variables)
        yield f"int_prod{{target{target} exprs{x} exprs{y}}}"
    for result, parts in flat.maxima:
        yield f"lin_max{{target{_expression(Linear({result: 1}))} exprs:{_list(map(_expression, parts))}}}"


def _model(flat: Flat, objective: Mapping[int, int] | None, guided: bool) -> cp_model.CpModel:
    """The model goes over as text in one call, which is several times faster than a call for each part."""
    parts = [f"variables{{domain:[{low},{high}]}}" for low, high in zip(flat.lower, flat.upper)]
    parts += [f"constraints{{{constraint}}}" for constraint in _constraints(flat)]
    if objective:
        parts.append(f"objective{{vars:{_list(objective)} coeffs:{_list(-c for c in objective.values())}}}")
    if guided:
        order = _list(_expression(indicator(literal)) for literal in flat.decisive)
        parts.append(f"search_strategy{{exprs:{order} domain_reduction_strategy:SELECT_MAX_VALUE}}")
    model = cp_model.CpModel()
    if not model.proto.merge_text_format("\n".join(parts)):
        raise RuntimeError("CP-SAT could not read the encoded model")
    return model


class _Callback(cp_model.CpSolverSolutionCallback):  # type: ignore[misc]
    def __init__(self, on_solution: Callable[[Callable[[], Any]], None]) -> None:
        super().__init__()
        self._on_solution = on_solution
        self.error: Exception | None = None

    def on_solution_callback(self) -> None:
        try:
            self._on_solution(lambda: self.response_proto)
        except Exception as error:  # it must not unwind through the solver
            self.error = error
            self.stop_search()


@contextmanager
def watching(monitor: Monitor, stop: Callable[[], None]) -> Iterator[None]:
    """Call `stop` once the monitor says so, for as long as the block runs."""
    done = threading.Event()

    def watch() -> None:
        while not done.wait(0.05):
            if monitor.stopped():
                stop()

    watcher = threading.Thread(target=watch, daemon=True)
    watcher.start()
    try:
        yield
    finally:
        done.set()
        watcher.join()


def _read(response: Any) -> tuple[Sequence[int], int]:
    return list(response.solution), -response.inner_objective_lower_bound


def run(
    flat: Flat,
    objective: Mapping[int, int] | None,
    parameters: Mapping[str, Any],
    monitor: Monitor,
    on_solution: Callable[[Callable[[], tuple[Sequence[int], int]]], None],
) -> Outcome:
    """`on_solution` gets a function that reads the values and the bound, since reading them is not free."""
    text = " ".join(f"{name}: {value}" for name, value in parameters.items())
    model, solver = _model(flat, objective, guided="FIXED_SEARCH" in text), cp_model.CpSolver()
    if monitor.stopped():
        return Outcome(False, None, None, {})
    if not solver.parameters.merge_text_format(text):
        raise RuntimeError(f"CP-SAT could not read its settings: {text}")
    if (remaining := monitor.remaining()) is not None:
        solver.parameters.max_time_in_seconds = remaining
    callback = _Callback(lambda response: on_solution(lambda: _read(response())))
    with watching(monitor, solver.stop_search):
        status = solver.solve(model, callback)
    if callback.error:
        raise callback.error
    if status == cp_model.MODEL_INVALID:
        raise RuntimeError(f"CP-SAT refused the encoded model: {model.validate()[:200]}")
    response, found = solver.response_proto, status in (cp_model.OPTIMAL, cp_model.FEASIBLE)
    return Outcome(
        complete=status in (cp_model.OPTIMAL, cp_model.INFEASIBLE),
        values=list(response.solution) if found else None,
        bound=-response.inner_objective_lower_bound if found and objective else None,
        stats={"conflicts": response.num_conflicts, "branches": response.num_branches, "runs": 1},
    )
