"""`prove`: its arguments and its report."""

from __future__ import annotations

from collections.abc import Callable, Iterator, Mapping
from contextlib import suppress
from dataclasses import dataclass
from typing import Any, Literal

from dsref.data.writer import write_data
from dsref.errors import InputError, plural, suggest
from dsref.language.model import Model, title
from dsref.language.text import PathLike, write_text
from dsref.loading.load import guarded
from dsref.loading.problem import Given, recipe_of
from dsref.oracle.audit.findings import Finding, finding_parts
from dsref.oracle.prove.counterexamples import Replay
from dsref.oracle.prove.prover import OutOfTime, Prover, Refuted, Standing
from dsref.oracle.prove.questions import Subject
from dsref.oracle.prove.shapes import Dimensions
from dsref.oracle.random_data.instances import Template, holds_numbers, read_template
from dsref.report.parts import BAD, DOUBT, GOOD, Code, Parts, place, seconds, section, table, text, warning_section
from dsref.report.records import Check
from dsref.semantics.functions import FunctionSource
from dsref.solving.protocol import Monitor
from dsref.solving.warm import warm_pool

Status = Literal["proved", "refuted", "unknown"]

_LARGEST = 50  # size, unless one is asked for
_STYLES = {"proved": GOOD, "refuted": BAD, "unknown": DOUBT}


@dataclass(frozen=True, repr=False)
class Proof(Check):
    """Whether any data, up to a size, makes a directive lose a solution.

    Attributes:
        status: `proved`, `refuted`, or `unknown` if the size was not reached or a directive is beyond the prover.
        size: Up to which every directive is proved.
        sizes: The same for each open set, and each parameter that sizes a range.
        directives: For each `directive`, its `file` and `line`, its own `status` and `size`, and a `reason` or None.
        findings: What `audit` found wrong on the counterexample.
        counterexample: The instance, shrunk, as an AMPL data file; None if there is none.
        out: Where that was written; None if it was not.
        assumptions: What the proof takes for granted, one line each.
        seconds: Its time.
        warnings: One line each.
        interrupted: Whether Ctrl-C stopped it.
    """

    status: Status
    size: int
    sizes: dict[str, int]
    directives: list[dict[str, Any]]
    findings: list[Finding]
    counterexample: str | None
    out: str | None
    assumptions: list[str]
    seconds: float
    warnings: list[str]
    interrupted: bool

    @property
    def exit_status(self) -> int:
        return 130 if self.interrupted else {"proved": 0, "refuted": 1}.get(self.status, 3)

    def _parts(self) -> Parts:
        if self.counterexample is not None:
            heading = f"The instance, shrunk and written to {self.out}" if self.out else "The instance, shrunk"
            lines = self.counterexample.splitlines() or ["# the files fix all the data"]
            yield section(heading, *(Code(line) for line in lines))
            yield from finding_parts(self.findings)
        else:
            yield section("Assumed", *map(text, self.assumptions))
            yield from self._table()
        yield from warning_section(self.warnings)
        yield text("")
        yield text(f"{self._headline()}  ({seconds(self.seconds)})", _STYLES[self.status])
        if self.status == "unknown" and any(found["reason"] for found in self.directives):
            yield text("dsref fuzz can test what is not proved.")

    def _table(self) -> Parts:
        rows = [
            (
                place(d["file"], d["line"]),
                d["directive"],
                text(d["status"], _STYLES[d["status"]]),
                d["size"],
                d["reason"] or "",
            )
            for d in self.directives
        ]
        if rows:
            yield section(
                "Directives", table(["line", "directive", "", "to size", ""], rows, right=[3], most=len(rows))
            )

    def _headline(self) -> str:
        if self.status == "refuted":
            return "REFUTED  audit confirms that a solution is lost"
        reach = f"up to size {self.size}" if self.sizes else "for all the open data"
        if self.status == "proved":
            return f"PROVED  no directive is unsound {reach}"
        count = sum(found["status"] == "unknown" for found in self.directives)
        return f"UNKNOWN  for {plural(count, 'directive')}" + (f"; all are sound {reach}" if self.size else "")


def prove(
    *files: Given,
    size: int | Mapping[str, int] | None = None,
    sizes: Mapping[str, int] | None = None,
    time_limit: float = 30.0,
    allow_dominance: bool = False,
    out: PathLike | None = None,
    functions: FunctionSource = None,
    progress: Callable[[int, int], None] | None = None,
) -> Proof:
    """Show that no data up to a size breaks the directives, or find some that does.

    Data among the files stays fixed. `sizes` gives some sets or parameters a size of their own. With no size it goes up
    from 1 until the time limit. A counterexample is shrunk, and written to `out` if that is given.
    """
    recipe, monitor = recipe_of(files), Monitor(time_limit)
    template = read_template(recipe.sources, functions or recipe.functions)
    dimensions = Dimensions.of(template)
    most, goal = _sizes(dimensions, size, sizes)
    needed = goal or max(most.values(), default=1)
    last = (goal or max(needed, _LARGEST)) if dimensions.names else 1
    failure, interrupted = None, False
    with warm_pool(not template.model.functions) as pool, guarded():
        prover = Prover(template, Replay(template, allow_dominance, pool), monitor, allow_dominance)
        try:
            with suppress(OutOfTime):
                prover.run(range(1, last + 1), most, lambda size: progress(size, last) if progress else None)
        except Refuted as refuted:
            failure = refuted.trial
        except KeyboardInterrupt:
            interrupted = True
    for standing in prover.standings.values():
        standing.size *= 1 if dimensions.names else needed
    findings = failure.findings if failure else []
    entries = [_entry(template.model, *item, needed, findings) for item in prover.standings.items()]
    lowest = min((entry["size"] for entry in entries), default=needed)
    reached = min(lowest, size) if isinstance(size, int) else lowest
    counterexample = None if failure is None else write_data(template.model, failure.data)
    warnings = list(_doubts(prover, reached)) if failure is None else []
    if counterexample is not None and out is not None:
        try:
            write_text(out, f"# A counterexample from dsref prove.\n{counterexample}")
        except InputError as error:
            out, warnings = None, [error.message]
    unless_refuted: Status = "proved" if all(entry["status"] == "proved" for entry in entries) else "unknown"
    proved = {name: min(lowest, most.get(name, lowest)) for name in dimensions.names}
    return Proof(
        status="refuted" if failure else unless_refuted,
        size=reached,
        sizes=proved,
        directives=entries,
        findings=findings,
        counterexample=counterexample,
        out=str(out) if failure and out is not None else None,
        assumptions=list(_assumptions(template, dimensions, proved, allow_dominance)),
        seconds=round(monitor.elapsed(), 3),
        warnings=warnings,
        interrupted=interrupted,
    )


def _sizes(
    dimensions: Dimensions, size: int | Mapping[str, int] | None, sizes: Mapping[str, int] | None
) -> tuple[dict[str, int], int | None]:
    """The most for each name that has one, and the size at which all have theirs."""
    most = {**(size if isinstance(size, Mapping) else {}), **(sizes or {})}
    common = [] if size is None or isinstance(size, Mapping) else [size]
    if not all(isinstance(value, int) and value >= 1 for value in (*most.values(), *common)):
        raise InputError("a size must be a whole number from 1 up")
    for name in most:
        if name not in dimensions.names:
            others = f"choose from {', '.join(dimensions.names)}" if dimensions.names else "the files fix every size"
            message = f"{name} is no open set, and no open parameter that sizes a range"
            raise InputError(message, hint=suggest(name, dimensions.names) or others)
    most = {name: value for value in common for name in dimensions.names} | most
    return most, max((*most.values(), *common), default=None) if most.keys() == set(dimensions.names) else None


def _entry(model: Model, subject: Subject, standing: Standing, needed: int, findings: list[Finding]) -> dict[str, Any]:
    if isinstance(subject, str):
        word, span = "prefix", model.enumerations[subject].span
    else:
        word, span = title(model.directives[subject]), model.directives[subject].span
    status, reason = "proved", None
    if any(finding._span == span for finding in findings):
        status = "refuted"
    elif standing.is_doubtful or standing.size < needed:
        ending = "the counterexample ended the run" if findings else f"the run ended at size {standing.size + 1}"
        status, reason = "unknown", standing.reason or ending
    found = {"directive": word, "file": span.file, "line": span.line}
    return found | {"status": status, "size": standing.size, "reason": reason}


def _assumptions(template: Template, dimensions: Dimensions, sizes: dict[str, int], is_lenient: bool) -> Iterator[str]:
    model = template.model
    for name in dimensions.sets:
        kind = ", which are numbers" * holds_numbers(model, name)
        yield f"{name} has at most {plural(sizes[name], 'member')}{kind}."
    for name in (*dimensions.scalars, *dimensions.indexed):
        each = "Each entry of " * (name in dimensions.indexed)
        yield f"{each}{name} is a whole number from 0 to {sizes[name]}."
    if others := [name for name in template.open_names if name not in dimensions.names]:
        yield f"Anything that meets the declarations and checks, with finite numbers: {', '.join(others)}."
    given = (d.name for d in model.declarations.values() if d.definition is None and not d.after_solve)
    if fixed := [name for name in given if name not in template.open_names]:
        yield f"As the files give them: {', '.join(fixed)}."
    if is_lenient:
        yield "A solution may be lost if one that is as good is kept."


def _doubts(prover: Prover, reached: int) -> Iterator[str]:
    if not prover.standings:
        yield "there are no directives that could lose a solution"
    elif reached and not prover.has_data:
        yield f"no data up to size {reached} meets the declarations, so the proof says nothing"
