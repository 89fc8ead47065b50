"""`compare`: what does each set of directives, or each single directive, buy?"""

from __future__ import annotations

from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import dataclass, replace
from pathlib import PurePath
from typing import Any

from dsref.errors import InputError
from dsref.language.model import Action, title
from dsref.language.text import PathLike
from dsref.loading.load import load_instance
from dsref.report.parts import BAD, DOUBT, GOOD, Parts, number, seconds, section, table, text
from dsref.report.records import Check, Record
from dsref.semantics.functions import FunctionSource
from dsref.semantics.instance import Instance
from dsref.semantics.numbers import Rational
from dsref.solving.processes import Pool
from dsref.solving.protocol import PROOFS, EngineStatus, Settings
from dsref.solving.solve import solve_instance
from dsref.solving.verdict import Agreement, agreement_of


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
        refuted: Another run found a better solution than this one proved.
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
    """

    agreement: Agreement
    runs: list[ComparedRun]
    interrupted: bool

    @property
    def exit_status(self) -> int:
        if self.interrupted:
            return 130
        if self.agreement == "disagree":
            return 1
        return 0 if all(run.status in PROOFS for run in self.runs if not run.without) else 3

    def _parts(self) -> Parts:
        yield text(*_HEADLINES[self.agreement])
        rows, base, has_ablations = [], self.runs[0], any(run.without for run in self.runs)
        for run in self.runs:
            if has_ablations and not run.without:
                base = run
            rows.append(_row(run, base))
        headers = ["directives", "answer", "nodes", "ratio", "time"]
        yield section("Runs", table(headers, rows, right=[1, 2, 3, 4], most=200))


_HEADLINES = {
    "agree": ("THE PROOFS AGREE", GOOD),
    "disagree": ("THE ANSWERS DIFFER: some directives are unsound", BAD),
    "unconfirmed": ("TOO FEW PROOFS TO COMPARE", DOUBT),
}


def _row(run: ComparedRun, base: ComparedRun) -> list[Any]:
    name = PurePath(run.directives or "as given").name
    if run.without:
        name = f"  without {run.without['directive']}, line {run.without['line']}"
    more = "+" if run.status in ("feasible", "unknown") else ""
    sizes = [f"{run.nodes:,}{more}", f"{run.nodes / (base.nodes or 1):,.2f}{more}"] if run.nodes else ["-", "-"]
    answer = number(run.objective) if run.status == "optimal" and run.objective is not None else run.status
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


def compare(
    *files: PathLike,
    directives: Sequence[PathLike] = (),
    ablate: bool = False,
    time_limit: float | None = 10.0,
    node_limit: int | None = None,
    data: Mapping[str, Any] | None = None,
    functions: FunctionSource = None,
    progress: Callable[[int, int], None] | None = None,
) -> Comparison:
    """Run the native engine with each file of directives, and with `ablate` also without each directive in turn."""
    if not directives and not ablate:
        raise InputError("there is nothing to compare", hint="name files with --directives, or use --ablate")
    paths: list[PathLike | None] = [*directives] or [None]
    plans = [
        (None if path is None else str(path), *variant)
        for path in paths
        for variant in _variants(load_instance([*files, *filter(None, [path])], data, None, functions), ablate)
    ]
    runs, interrupted = [], False
    with Pool() as pool:
        for name, instance, without in plans:
            try:
                result = solve_instance(
                    instance, "native", Settings(time_limit=time_limit, node_limit=node_limit), pool
                )
            except InputError as error:
                if without is None:
                    raise
                runs.append(ComparedRun(name, without, "error", None, None, 0.0, False, error.message))
                continue
            native, interrupted = result.answers["native"], result.interrupted
            runs.append(
                ComparedRun(
                    name,
                    without,
                    native.status,
                    native.objective,
                    native.stats.get("nodes"),
                    round(native.seconds, 6),
                    False,
                    native.message or None,
                )
            )
            if progress:
                progress(len(runs), len(plans))
            if interrupted:
                break
    sign = plans[0][1].sign
    found = [sign * (run.objective or 0) for run in runs if run.status in ("optimal", "feasible")]

    def is_refuted(run: ComparedRun) -> bool:
        return bool(found) and (
            run.status == "infeasible" or (run.status == "optimal" and sign * (run.objective or 0) < max(found))
        )

    runs = [replace(run, refuted=is_refuted(run)) for run in runs]
    proofs = sum(run.status in PROOFS for run in runs)
    return Comparison(agreement_of(any(run.refuted for run in runs), proofs), runs, interrupted)
