"""`solve`, and its result as a program sees it."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import dataclass
from typing import Any

from dsref.language.text import PathLike
from dsref.loading.load import Problem, instance_of
from dsref.report.parts import DOUBT, Parts, text
from dsref.report.records import Record, Report
from dsref.report.solving import verdict_parts
from dsref.semantics.instance import Solution
from dsref.semantics.numbers import Rational
from dsref.solving.deadline import OutOfTime, within
from dsref.solving.processes import Pool
from dsref.solving.protocol import EngineStatus, Monitor, Settings, Status
from dsref.solving.solve import solve_instance, with_reports
from dsref.solving.verdict import Agreement, Verdict

_UNLOADED = "the time limit came while the problem was being loaded"
_LEAST_TO_LOAD = 2.0  # seconds


@dataclass(frozen=True, repr=False)
class EngineResult(Record):
    """One engine's answer. Its solution has been checked by the evaluator.

    Attributes:
        status: As in a `Result`, or `error` if the engine failed.
        objective: The value of its solution; None with no solution or no objective.
        bound: No solution is better, by this engine; None if it has no finite bound.
        solution: Its best, as in a `Result`; None if it found none.
        seconds: Its time, with compiling or encoding but without start-up.
        stats: Counts of its work, such as `nodes`.
        solution_count: How many solutions it listed; None unless they were enumerated.
        tolerance: Set if its answer rests on floating point.
        error: Why it failed; None if it did not.
    """

    status: EngineStatus
    objective: Rational | None
    bound: Rational | None
    solution: Solution | None
    seconds: float
    stats: dict[str, Any]
    solution_count: int | None
    tolerance: float | None
    error: str | None

    _optional = ("solution_count", "tolerance", "error")


@dataclass(frozen=True, repr=False)
class Result(Report):
    """What the engines found between them. Numbers are exact: an int, or a Fraction.

    Attributes:
        status: `optimal`, `infeasible` and `unbounded` are proved. A limit leaves `feasible` or `unknown`.
        objective: The value of `solution`; None with no solution or no objective.
        bound: No solution is better. With a proof it is the objective; None if no finite bound is known.
        solution: A list for each decision set and a number for each variable; None if none was found.
        agreement: `agree` with two proofs, `disagree` if an engine is refuted, and else `unconfirmed`.
        engines: Each engine's own answer, by its name.
        warnings: One line each.
        solutions: All that were asked for with `enumerate`; None without it.
        solution_count: How many those are.
        refutations: Which engine is wrong, and why; None unless they disagree.
        tolerance: Set if the result rests on floating point.
        interrupted: Whether Ctrl-C stopped it.
    """

    status: Status
    objective: Rational | None
    bound: Rational | None
    solution: Solution | None
    agreement: Agreement
    engines: dict[str, EngineResult]
    warnings: list[str]
    solutions: list[Solution] | None
    solution_count: int | None
    refutations: list[str] | None
    tolerance: float | None
    interrupted: bool
    _verdict: Verdict | None  # None if the time ran out before the problem was loaded

    _optional = ("solutions", "solution_count", "refutations", "tolerance")

    @property
    def exit_status(self) -> int:
        return self._verdict.exit_status if self._verdict else 3

    def _parts(self) -> Parts:
        if self._verdict:
            yield from verdict_parts(self._verdict)
        else:
            yield text(f"UNKNOWN  {_UNLOADED}", DOUBT)


UNLOADED = Result("unknown", None, None, None, "unconfirmed", {}, [_UNLOADED], None, None, None, None, False, None)


def loaded_within(time_limit: float | None, load: Callable[[], Problem]) -> tuple[Problem | None, float | None]:
    """The problem, unless the time runs out, and the time that is left. Even a limit of 0 lets a small one load."""
    clock = Monitor(time_limit)
    try:
        with within(None if time_limit is None else max(time_limit, _LEAST_TO_LOAD)):
            return load(), clock.remaining()
    except OutOfTime:
        return None, 0


def result_of(verdict: Verdict) -> Result:
    instance, points = verdict.instance, verdict.points
    return Result(
        status=verdict.status,
        objective=verdict.objective,
        bound=verdict.bound,
        solution=verdict.solution,
        agreement=verdict.agreement,
        engines={name: _engine_result(verdict, name) for name in verdict.answers},
        warnings=verdict.warnings,
        solutions=None if points is None else [instance.solution(point) for point in points],
        solution_count=None if points is None else len(points),
        refutations=list(verdict.refuted.values()) or None,
        tolerance=verdict.tolerance,
        interrupted=verdict.interrupted,
        _verdict=verdict,
    )


def _engine_result(verdict: Verdict, name: str) -> EngineResult:
    answer = verdict.answers[name]
    return EngineResult(
        status=answer.status,
        objective=answer.objective,
        bound=answer.bound,
        solution=None if answer.point is None else verdict.instance.solution(answer.point),
        seconds=round(answer.seconds, 6),
        stats=answer.stats,
        solution_count=None if verdict.points is None else len(answer.points or ()),
        tolerance=answer.tolerance,
        error=answer.message or None,
    )


def solve(
    problem: Problem,
    engine: str = "auto",
    *,
    enumerate: str | None = None,
    time_limit: float | None = None,
    node_limit: int | None = None,
    workers: int | None = None,
    seed: int = 0,
    strict: bool = False,
    trace: PathLike | None = None,
    profile: bool = False,
) -> Result:
    """Solve with `auto`, `both`, `native` or `cpsat`, and compare. `enumerate` is `optimal` or `feasible`.

    A limit or Ctrl-C returns the best solution so far.
    """
    path = None if trace is None else str(trace)
    settings = Settings(enumerate, time_limit, node_limit, workers, seed, strict, path, profile=profile)
    with Pool() as pool:
        return result_of(with_reports(solve_instance(instance_of(problem), engine, settings, pool)))
