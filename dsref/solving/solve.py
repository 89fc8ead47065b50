"""Solve an instance with the engines asked for, and compare what they say."""

from __future__ import annotations

from dataclasses import replace

from dsref.errors import InputError
from dsref.language.text import PathLike
from dsref.semantics.instance import Instance
from dsref.semantics.loading import Problem
from dsref.semantics.reporting import run_reports
from dsref.solving.processes import Pool
from dsref.solving.protocol import PROOFS, Settings, find_engine
from dsref.solving.result import Result
from dsref.solving.running import Progress, run_engines
from dsref.solving.verdict import conclude

BOTH = ("native", "cpsat")


def engine_names(engine: str) -> tuple[str, ...]:
    return BOTH if engine in ("auto", "both") else (engine,)


def check_settings(instance: Instance, engine: str, settings: Settings) -> None:
    if settings.enumerate not in (None, "optimal", "feasible"):
        raise InputError(f"enumerate takes optimal or feasible, not {settings.enumerate}")
    if settings.enumerate and instance.continuous:
        name = min(instance.continuous)
        span = next(variable.span for variable in instance.model.programme.variables if variable.name == name)
        raise InputError(f"the solutions cannot be listed, since {name} is continuous", span)
    for name, least in (("time_limit", 0), ("node_limit", 1), ("workers", 1)):
        if (value := getattr(settings, name)) is not None and not value >= least:
            raise InputError(f"the {name.replace('_', ' ')} must be at least {least}, not {value}")
    if engine not in ("auto", "both", *BOTH):
        find_engine(engine)
    if (settings.trace or settings.profile) and "native" not in engine_names(engine):
        raise InputError("only the native engine has a search to trace or to time")


def solve_instance(
    instance: Instance, engine: str, settings: Settings, pool: Pool, progress: Progress | None = None
) -> Result:
    check_settings(instance, engine, settings)
    names = engine_names(engine)
    run = run_engines(pool, names, instance, settings, engine == "auto" and not settings.trace, progress)
    if "native" in run.refusals or len(run.refusals) == len(names):
        raise run.refusals.get("native") or run.refusals[names[0]]
    result = conclude(instance, settings, run)
    notes = []
    provers = [name for name, found in result.engines.items() if found.status in PROOFS and name not in result._refuted]
    if provers == ["native"] and instance.model.directives:
        notes.append("the native proof stands alone, so it holds only if the directives are sound: see dsref audit")
    if result.status == "infeasible":
        from dsref.semantics.survey import can_be_undefined

        for found in can_be_undefined(instance):
            notes.append(f"{found.summary()}, which rules that choice out")
    return replace(result, warnings=result.warnings + notes)


def with_reports(result: Result) -> Result:
    """Run the commands that follow `solve`, if there is a solution for them to see."""
    if result._point is None:
        return result
    problems = run_reports(result._instance, result._point)
    return replace(result, warnings=result.warnings + [problem.summary() for problem in problems])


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
        return with_reports(solve_instance(problem._instance, engine, settings, pool))
