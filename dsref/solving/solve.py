"""Solve an instance with the engines asked for, and compare what they say."""

from __future__ import annotations

from dataclasses import replace

from dsref.errors import InputError
from dsref.loading.survey import can_be_undefined
from dsref.semantics.instance import Instance
from dsref.semantics.reporting import run_reports
from dsref.solving.processes import Pool
from dsref.solving.protocol import Settings, find_engine
from dsref.solving.running import Progress, run_engines
from dsref.solving.verdict import Verdict, conclude

BOTH = ("native", "cpsat")

_FOR_CONFLICT = 20.0  # seconds at the least, and else five times what the proof took, unless a time limit comes first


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
) -> Verdict:
    check_settings(instance, engine, settings)
    names = engine_names(engine)
    run = run_engines(pool, names, instance, settings, engine == "auto" and not settings.trace, progress)
    if "native" in run.refusals or len(run.refusals) == len(names):
        raise run.refusals.get("native") or run.refusals[names[0]]
    verdict = conclude(instance, settings, run)
    notes = []
    if verdict.provers == ["native"] and instance.model.directives and not verdict.confirmed_by:
        notes.append("the native proof stands alone, so it holds only if the directives are sound: see dsref audit")
    if verdict.status == "infeasible":
        notes += [f"{found.summary()}, which rules that choice out" for found in can_be_undefined(instance)]
    return replace(verdict, warnings=verdict.warnings + notes)


def with_conflict(verdict: Verdict, pool: Pool, time_left: float | None) -> Verdict:
    """Say why an infeasible problem is."""
    if verdict.status != "infeasible" or verdict.interrupted:
        return verdict
    allowed = max(_FOR_CONFLICT, 5 * min(verdict.answers[name].seconds for name in verdict.provers))
    settings = Settings(time_limit=allowed if time_left is None else time_left, task="find conflict")
    run = run_engines(pool, ["cpsat"], verdict.instance, settings)
    found = run.answers["cpsat"]
    notes = [f"no conflict is named: {found.message}"] if found.message and not found.conflict else []
    return replace(verdict, conflict=found.conflict, warnings=verdict.warnings + notes, interrupted=run.interrupted)


def with_reports(verdict: Verdict) -> Verdict:
    """Run the commands that follow `solve`, if there is a solution for them to see."""
    if verdict.point is None:
        return verdict
    problems = run_reports(verdict.instance, verdict.point, verdict.status == "optimal")
    return replace(verdict, warnings=verdict.warnings + [problem.summary() for problem in problems])
