"""`compare`: what does each set of directives, or each single directive, buy?"""

from __future__ import annotations

from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import dataclass, replace
from typing import Any

from dsref.errors import InputError
from dsref.language.model import Action, title
from dsref.language.text import PathLike
from dsref.semantics.functions import FunctionSource
from dsref.semantics.instance import Instance
from dsref.semantics.loading import load_instance
from dsref.semantics.numbers import Number
from dsref.solving.processes import Pool
from dsref.solving.protocol import PROOFS, Settings
from dsref.solving.result import Record, Report
from dsref.solving.solve import solve_instance


@dataclass(frozen=True, repr=False)
class ComparedRun(Record):
    directives: str | None  # the file
    without: dict[str, Any] | None  # the directive that was dropped: its kind, file, line and text
    status: str
    objective: Number | None
    nodes: int | None
    seconds: float
    refuted: bool  # another run found a better solution than this one proved
    error: str | None

    _optional = ("error",)


@dataclass(frozen=True, repr=False)
class Comparison(Report):
    agreement: str  # agree, disagree or unconfirmed
    runs: list[ComparedRun]
    interrupted: bool

    @property
    def exit_status(self) -> int:
        has_proofs = all(run.status in PROOFS for run in self.runs if not run.without)
        return 130 if self.interrupted else 1 if self.agreement == "disagree" else 0 if has_proofs else 3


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
            native, interrupted = result.engines["native"], result.interrupted
            runs.append(
                ComparedRun(
                    name,
                    without,
                    native.status,
                    native.objective,
                    native.stats.get("nodes"),
                    native.seconds,
                    False,
                    native.error,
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
    return Comparison(
        "disagree" if any(run.refuted for run in runs) else "agree" if proofs > 1 else "unconfirmed", runs, interrupted
    )
