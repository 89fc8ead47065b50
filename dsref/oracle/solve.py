"""`solve`, and its result as a program sees it."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import dataclass, replace
from numbers import Real
from typing import Any

from dsref.errors import ArgumentError, InputError, wrong_argument
from dsref.language.text import PathLike, plain_path
from dsref.loading.problem import Given, Problem, instance_of, problem_of
from dsref.oracle.certificates import write_certificate
from dsref.report.parts import DOUBT, Parts, text
from dsref.report.records import Record, Report
from dsref.report.solving import Detail, verdict_parts
from dsref.semantics.instance import Instance, Solution, keyed
from dsref.semantics.judge import slacks
from dsref.semantics.numbers import Number, Rational
from dsref.solving.deadline import OutOfTime, within
from dsref.solving.processes import Pool
from dsref.solving.protocol import Answer, EngineStatus, Monitor, Settings, Status
from dsref.solving.running import Progress
from dsref.solving.solve import solve_instance, with_conflict, with_reports
from dsref.solving.verdict import Agreement, Confirmation, Verdict
from dsref.solving.warm import warm_pool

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
class Certification(Record):
    """What the certifier did.

    Attributes:
        certified: Whether it has a proof that the checker accepts.
        reason: Why not; None if it has.
        bound: Without a proof, what it did prove that no solution beats; None if nothing.
        seconds: Its time, checking included.
        bytes: The size of the certificate, uncompressed; None without one.
        assumed: What its linear model does that keeps the optimum, but perhaps not every solution.
    """

    certified: bool
    reason: str | None
    bound: Rational | None
    seconds: float
    bytes: int | None
    assumed: list[str]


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
        confirmed: Whether the answer has two independent proofs.
        confirmed_by: `both engines` or `a certificate`; None if it is not confirmed.
        certification: What the certifier did; None if it was not asked.
        conflict: Of an infeasible problem, constraints that cannot hold together, such as `Load[2]`; else None.
        conflict_minimal: Whether it is sure that none of those can be left out.
        slacks: By how much each inequality holds at `solution`, under names such as `Load[2]`. It is not in the JSON.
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
    confirmed: bool = False
    confirmed_by: Confirmation | None = None
    certification: Certification | None = None
    conflict: list[str] | None = None
    conflict_minimal: bool | None = None
    _verdict: Verdict | None = None  # None if the time ran out before the problem was loaded
    _detail: Detail = "usual"

    _optional = (
        "solutions",
        "solution_count",
        "refutations",
        "tolerance",
        "certification",
        "conflict",
        "conflict_minimal",
    )

    @property
    def slacks(self) -> dict[str, Number]:
        if self._verdict is None or self._verdict.point is None:
            return {}
        found = slacks(self._verdict.instance, self._verdict.point)
        return {keyed(rule.name, key): x for rule, entries in found for key, x in entries if x is not None}

    @property
    def exit_status(self) -> int:
        return self._verdict.exit_status if self._verdict else 3

    def _parts(self) -> Parts:
        if self._verdict:
            yield from verdict_parts(self._verdict, self._detail)
        else:
            yield text(f"UNKNOWN  {_UNLOADED}", DOUBT)


UNLOADED = Result("unknown", None, None, None, "unconfirmed", {}, [_UNLOADED], None, None, None, None, False)


def loaded_within(time_limit: float | None, load: Callable[[], Problem]) -> tuple[Problem | None, float | None]:
    """The problem, unless the time runs out, and the time that is left. Even a limit of 0 lets a small one load."""
    clock = Monitor(time_limit)
    try:
        with within(None if time_limit is None else max(time_limit, _LEAST_TO_LOAD)):
            return load(), clock.remaining()
    except OutOfTime:
        return None, 0


def result_of(verdict: Verdict, detail: Detail = "usual") -> Result:
    instance, points, conflict = verdict.instance, verdict.points, verdict.conflict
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
        confirmed=verdict.confirmed_by is not None,
        confirmed_by=verdict.confirmed_by,
        certification=_certification(verdict),
        conflict=conflict and [name for name, _ in conflict.members],
        conflict_minimal=conflict and conflict.is_minimal,
        _verdict=verdict,
        _detail=detail,
    )


def _certification(verdict: Verdict) -> Certification | None:
    found, certificate = verdict.certification, verdict.certificate
    if found is None or (verdict.agreement == "agree" and not verdict.settings.certify):
        return None
    if certificate:
        return Certification(True, None, None, round(found.seconds, 6), len(certificate), found.stats["assumed"])
    return Certification(False, found.message or "a limit came first", found.bound, round(found.seconds, 6), None, [])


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


def explained(instance: Instance, engine: str, settings: Settings, pool: Pool, progress: Progress | None) -> Verdict:
    """The verdict, with the reason if it is infeasible, once the commands after `solve` have run."""
    clock = Monitor(settings.time_limit)
    verdict = solve_instance(instance, engine, settings, pool, progress)
    return with_reports(with_conflict(verdict, pool, clock.remaining()))


def solve(
    problem: Given,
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
    confirm: bool = False,
    certificate: PathLike | None = None,
    progress: Callable[[int, int], None] | None = None,
) -> Result:
    """Solve with `auto`, `both`, `native` or `cpsat`, and compare. `enumerate` is `optimal` or `feasible`.

    A limit or Ctrl-C returns the best solution so far. `confirm` goes on until there is a second proof, and
    `certificate` until there is one to write to that path. `progress` is told how many engines are done, of how many.
    """
    if not isinstance(engine, str) or plain_path(engine).suffix:
        raise ArgumentError("the second argument is the engine's name", hint="give several files as one list")
    for name, number in (("time_limit", time_limit), ("node_limit", node_limit), ("workers", workers), ("seed", seed)):
        if not isinstance(number, Real | None):
            raise wrong_argument(f"a number for {name}", number)
    loaded: Problem | None
    if isinstance(problem, Problem):
        loaded, time_left = problem, time_limit
    else:
        loaded, time_left = loaded_within(time_limit, lambda: problem_of(problem))
    if loaded is None:
        return UNLOADED
    instance, path = instance_of(loaded), None if trace is None else str(trace)
    settings = Settings(enumerate, time_left, node_limit, workers, seed, strict, path, profile=profile)
    settings = replace(settings, confirm=confirm, certify=certificate is not None)

    def report(answers: dict[str, Answer], done: int) -> None:
        if progress:
            progress(done, len(answers))

    with warm_pool(not instance.model.functions) as pool:
        verdict = explained(instance, engine, settings, pool, report)
    if certificate is not None and verdict.certificate:
        try:
            write_certificate(certificate, verdict.certificate)
        except InputError as error:  # the answer must not be lost with it
            verdict = replace(
                verdict, warnings=[*verdict.warnings, error.message], certification=Answer(message=error.message)
            )
    return result_of(verdict)
