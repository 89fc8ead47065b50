"""`compare`: what does each set of directives, or each single directive, buy?"""

from __future__ import annotations

from collections.abc import Callable, Iterator
from contextlib import suppress
from dataclasses import dataclass, replace
from pathlib import PurePath
from typing import Any

from dsref.errors import InputError
from dsref.language.model import Action, title
from dsref.loading.problem import Given, GivenData, Paths, paths_in, recipe_of
from dsref.oracle.solve import EngineResult, result_of
from dsref.report.parts import BAD, DOUBT, GOOD, Parts, number, seconds, section, table, text
from dsref.report.records import Check, Record
from dsref.semantics.functions import FunctionSource
from dsref.semantics.instance import Instance
from dsref.semantics.judge import TOLERANCE, close
from dsref.semantics.numbers import Rational
from dsref.solving.processes import Pool
from dsref.solving.protocol import PROOFS, EngineStatus, Settings
from dsref.solving.solve import solve_instance
from dsref.solving.verdict import Agreement, agreement_of
from dsref.solving.warm import warm_pool


@dataclass(frozen=True, repr=False)
class ComparedRun(Record):
    """One search.

    Attributes:
        directives: The file that it followed; None for those among the other files.
        without: The directive that was dropped, with its `file`, `line` and `text`; None if none was.
        status: The native engine's.
        objective: That of its best solution; None if it has none.
        nodes: How many it created.
        seconds: Its time.
        refuted: Another run, or CP-SAT, found a better solution than this one proved.
        error: Why it failed; None if it did not.
    """

    directives: str | None
    without: dict[str, Any] | None
    status: EngineStatus
    objective: Rational | None
    nodes: int | None
    seconds: float
    refuted: bool
    error: str | None

    _optional = ("error",)


@dataclass(frozen=True, repr=False)
class Comparison(Check):
    """What each set of directives buys.

    Attributes:
        agreement: `disagree` if a run is refuted, `agree` with two proofs, and else `unconfirmed`.
        runs: In the order of the files, each followed by its ablations.
        interrupted: Whether Ctrl-C stopped it.
        cpsat: Its answer, which ignores all directives; None if it was not reached.
    """

    agreement: Agreement
    runs: list[ComparedRun]
    interrupted: bool
    cpsat: EngineResult | None = None

    @property
    def exit_status(self) -> int:
        if self.interrupted:
            return 130
        if self.agreement == "disagree":
            return 1
        return 0 if all(run.status in PROOFS for run in self.runs if not run.without) else 3

    def _parts(self) -> Parts:
        rows, base, has_ablations = [], self.runs[0], any(run.without for run in self.runs)
        for run in self.runs:
            if has_ablations and not run.without:
                base = run
            rows.append(_row(run, base))
        if self.cpsat:
            rows.append(["CP-SAT, without any", _answer(self.cpsat), "-", "-", seconds(self.cpsat.seconds)])
        headers = ["directives", "answer", "nodes", "ratio", "time"]
        yield from (section("Runs", table(headers, rows, right=[1, 2, 3, 4], most=200)), text(""))
        yield text(*_HEADLINES[self.agreement])


_HEADLINES = {
    "agree": ("THE PROOFS AGREE", GOOD),
    "disagree": ("THE ANSWERS DIFFER: some directives are unsound", BAD),
    "unconfirmed": ("TOO FEW PROOFS TO COMPARE", DOUBT),
}


def _answer(run: ComparedRun | EngineResult) -> str:
    return number(run.objective) if run.status == "optimal" and run.objective is not None else run.status


def _row(run: ComparedRun, base: ComparedRun) -> list[Any]:
    name = PurePath(run.directives or "as given").name
    if run.without:
        name = f"  without {run.without['directive']}, line {run.without['line']}"
    more = "+" if run.status in ("feasible", "unknown") else ""
    sizes = [f"{run.nodes:,}{more}", f"{run.nodes / (base.nodes or 1):,.2f}{more}"] if run.nodes else ["-", "-"]
    answer = _answer(run)
    return [name, text(f"{answer} wrong", BAD) if run.refuted else answer, *sizes, seconds(run.seconds)]


def _variants(instance: Instance, ablate: bool) -> Iterator[tuple[Instance, dict[str, Any] | None]]:
    yield instance, None
    for directive in instance.model.directives if ablate else ():
        if isinstance(directive, Action):  # a definition serves the others, and cuts nothing itself
            model = replace(
                instance.model, directives=tuple(d for d in instance.model.directives if d is not directive)
            )
            span = directive.span
            yield (
                replace(instance, model=model),
                {"directive": title(directive), "file": span.file, "line": span.line, "text": span.brief(200)},
            )


def _run(
    name: str | None, instance: Instance, without: Any, settings: Settings, pool: Pool
) -> tuple[ComparedRun, bool]:
    """And whether it was interrupted."""
    try:
        verdict = solve_instance(instance, "native", settings, pool)
    except InputError as error:
        if without is None:
            raise
        return ComparedRun(name, without, "error", None, None, 0.0, False, error.message), False
    native = verdict.answers["native"]
    work = native.stats.get("nodes"), round(native.seconds, 6)
    run = ComparedRun(name, without, native.status, native.objective, *work, False, native.message or None)
    return run, verdict.interrupted


def _judged(runs: list[ComparedRun], cpsat: EngineResult | None, instance: Instance) -> list[ComparedRun]:
    answers: list[ComparedRun | EngineResult] = [*runs, *filter(None, [cpsat])]
    found = [answer.objective or 0 for answer in answers if answer.status in ("optimal", "feasible")]
    margin = 10 * TOLERANCE if instance.continuous or (cpsat and cpsat.tolerance) else 0

    def is_refuted(run: ComparedRun) -> bool:
        if run.status == "optimal":
            return any(instance.is_better(x, run.objective or 0) and not close(x, run.objective, margin) for x in found)
        return run.status == "infeasible" and bool(found)

    return [replace(run, refuted=is_refuted(run)) for run in runs]


def compare(
    *files: Given,
    directives: Paths = (),
    ablate: bool = False,
    time_limit: float | None = 10.0,
    node_limit: int | None = None,
    data: GivenData = None,
    functions: FunctionSource = None,
    progress: Callable[[int, int], None] | None = None,
) -> Comparison:
    """Run the native engine with each file of directives, and with `ablate` also without each directive in turn.

    CP-SAT then solves the problem once, so that an answer is marked as wrong even if every run gives it.
    """
    if not directives and not ablate:
        raise InputError("there is nothing to compare", hint="name files with --directives, or use --ablate")
    recipe = recipe_of(files)
    recipe = replace(recipe, data=recipe.data if data is None else data, functions=functions or recipe.functions)
    loaded: list[tuple[str | None, Instance]] = [(str(path), recipe.instance(path)) for path in paths_in([directives])]
    loaded = loaded or [(None, recipe.instance())]
    plans = [(name, *variant) for name, instance in loaded for variant in _variants(instance, ablate)]
    settings, instance = Settings(time_limit=time_limit, node_limit=node_limit), plans[0][1]
    runs, cpsat, interrupted = list[ComparedRun](), None, False
    with warm_pool(not instance.model.functions) as pool:
        for plan in plans:
            run, interrupted = _run(*plan, settings, pool)
            runs.append(run)
            if progress:
                progress(len(runs), len(plans))
            if interrupted:
                break
        else:
            # A file of directives may hold constraints too, and then the runs are not of one problem.
            is_one_problem = all(other.model.programme == instance.model.programme for _, other in loaded)
            with suppress(InputError):
                if is_one_problem:
                    result = result_of(solve_instance(instance, "cpsat", settings, pool))
                    cpsat, interrupted = result.engines["cpsat"], result.interrupted
    runs = _judged(runs, cpsat, instance)
    proofs = sum(run.status in PROOFS for run in runs) + bool(cpsat and cpsat.status in PROOFS)
    return Comparison(agreement_of(any(run.refuted for run in runs), proofs), runs, interrupted, cpsat)
