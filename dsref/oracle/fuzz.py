"""`fuzz`: draw instances from the declarations, look for a wrong answer, and shrink it."""

from __future__ import annotations

import random
import tempfile
from collections import Counter
from collections.abc import Callable, Iterator
from contextlib import suppress
from dataclasses import dataclass, replace
from pathlib import Path
from typing import Any, Literal

from dsref.data.writer import write_data
from dsref.errors import InputError, plural
from dsref.language.model import title, word_of
from dsref.language.text import PathLike, write_text
from dsref.oracle import outsiders
from dsref.oracle.audit.command import audit_instance
from dsref.oracle.audit.findings import Finding, finding_parts
from dsref.oracle.random_data.instances import Data, Drawing, Template, default_size, read_template
from dsref.oracle.random_data.shrinking import simpler
from dsref.report.parts import BAD, DOUBT, GOOD, Code, Parts, place, seconds, section, table, text, warning_section
from dsref.report.records import Check
from dsref.semantics.functions import FunctionSource
from dsref.semantics.instance import Instance
from dsref.solving.processes import Pool
from dsref.solving.protocol import PROOFS, Monitor, Settings
from dsref.solving.running import Run, run_engines
from dsref.solving.verdict import conclude

_PER_INSTANCE = 6.0  # seconds
_SHRINKING = 15.0  # seconds
_HOPELESS = 300  # invalid instances in a row


@dataclass(frozen=True, repr=False)
class Fuzzing(Check):
    """Whether any random instance gave a wrong answer.

    Attributes:
        status: `passed`, `failed`, or `incomplete` if a limit came first or most instances were too large to check.
        findings: What is wrong on the counterexample.
        counterexample: The instance, shrunk, as an AMPL data file; None if there is none.
        out: Where that was written; None if it was not.
        instances: How many were tried.
        feasible: How many of them had a solution.
        unfinished: How many were too large to check in time.
        cuts: For each `directive`, its `file` and `line`, how many `cuts` it made and in how many `instances`.
        seed: Repeats the run.
        seconds: Its time.
        warnings: Reasons to doubt a pass.
        interrupted: Whether Ctrl-C stopped it.
    """

    status: Literal["passed", "failed", "incomplete"]
    findings: list[Finding]
    counterexample: str | None
    out: str | None
    instances: int
    feasible: int
    unfinished: int
    cuts: list[dict[str, Any]]
    seed: int
    seconds: float
    warnings: list[str]
    interrupted: bool

    @property
    def exit_status(self) -> int:
        return 130 if self.interrupted else {"passed": 0, "failed": 1}.get(self.status, 3)

    def _parts(self) -> Parts:
        word, style = _HEADLINES[self.status]
        yield text(f"{word}  after {plural(self.instances, 'instance')}", style)
        yield text(f"{self.feasible:,} had a solution. Seed {self.seed}, {seconds(self.seconds)}.")
        if self.counterexample is not None:
            heading = f"The instance, shrunk and written to {self.out}" if self.out else "The instance, shrunk"
            yield section(heading, *(Code(line) for line in self.counterexample.splitlines()))
            yield from finding_parts(self.findings)
        elif self.cuts:
            rows = [
                (place(c["file"], c["line"]), c["directive"], f"{c['cuts']:,}", f"{c['instances']:,}")
                for c in self.cuts
            ]
            yield section(
                "Cuts that were tested", table(["line", "directive", "cuts", "instances"], rows, right=[2, 3])
            )
        yield from warning_section(self.warnings)


_HEADLINES = {"passed": ("PASSED", GOOD), "failed": ("COUNTEREXAMPLE", BAD), "incomplete": ("INCOMPLETE", DOUBT)}


class _Trials:
    """Tests instances, and keeps count of what they showed."""

    def __init__(
        self, template: Template, pool: Pool, dominance: bool, command: list[str] | None, timeout: float
    ) -> None:
        self.template, self.pool, self.dominance, self.command, self.timeout = (
            template,
            pool,
            dominance,
            command,
            timeout,
        )
        self.counts: Counter[Any] = Counter()
        self.was_telling = False  # the last instance had a solution, and a cut if there are directives to make one

    def findings(self, data: Data, instance: Instance, compare: bool = True) -> list[Finding]:
        self.counts["instances"] += 1
        try:
            audit, answer, cuts = audit_instance(instance, self.pool, self.dominance, _PER_INSTANCE, None)
        except InputError as error:
            return [Finding("error", error.message, error.file, error.line, _span=error._span)]
        if audit.interrupted:
            raise KeyboardInterrupt
        self.counts.update({("cuts", k): count for k, count in cuts.items()})
        self.counts.update(("instances", k) for k in cuts)
        self.counts.update(feasible=answer.point is not None, unfinished=audit.status == "incomplete")
        self.was_telling = answer.point is not None and (bool(cuts) or not instance.model.directives)
        if audit.findings or not compare:
            return audit.findings
        settings = Settings(time_limit=_PER_INSTANCE)
        run = run_engines(self.pool, ["cpsat"], instance, settings)
        if run.interrupted:
            raise KeyboardInterrupt
        result = conclude(instance, settings, Run({"native": replace(answer, points=None), **run.answers}))
        if result.refuted:
            lost: dict[str, Any] = {"witness": result.solution, "witness_objective": result.objective}
            return [Finding("disagreement", "; ".join(result.refuted.values()), **lost)]
        self.counts["uncompared"] += result.agreement != "agree"
        if self.command and result.status in PROOFS:
            return self._ask(data, instance, outsiders.Expected(result.status, result.objective), result.solution)
        return []

    def _ask(self, data: Data, instance: Instance, expected: outsiders.Expected, solution: Any) -> list[Finding]:
        with tempfile.TemporaryDirectory() as folder:
            path = Path(folder, "instance.dat")
            write_text(path, write_data(instance.model, data))
            try:
                outsiders.grade(instance, expected, outsiders.ask([*(self.command or ()), str(path)], self.timeout))
            except outsiders.Fault as fault:
                return [Finding("engine", fault.args[1], witness=solution, witness_objective=expected.objective)]
        return []


def fuzz(
    *files: PathLike,
    examples: int = 1000,
    seed: int | None = None,
    out: PathLike | None = None,
    command: outsiders.Command | None = None,
    allow_dominance: bool = False,
    size: int | None = None,
    time_limit: float | None = None,
    timeout: float = 10.0,
    functions: FunctionSource = None,
    progress: Callable[[int, int], None] | None = None,
) -> Fuzzing:
    """Audit random instances and compare the engines on them. With `command`, grade that engine on them too.

    Data among the files stays fixed. A counterexample is shrunk, and written to `out` if that is given.
    """
    if examples < 1 or (size is not None and size < 1):
        raise InputError("the number of examples and the size must be at least 1")
    template, monitor = read_template(files, functions), Monitor(time_limit)
    seed = random.randrange(10**6) if seed is None else seed
    words = [*outsiders.command_words(command), *map(str, files)] if command is not None else None
    failure, interrupted, size = None, False, size or default_size(template.model)
    with Pool("cpsat") as pool:
        trials = _Trials(template, pool, allow_dominance, words, timeout)
        counts = trials.counts
        try:
            failure = _search(trials, examples if template.open_names else 1, seed, size, monitor, progress)
            counts = trials.counts.copy()
            failure = failure and _shrunk(trials, *failure)
        except KeyboardInterrupt:
            interrupted = True
    counterexample = None if failure is None else write_data(template.model, failure[0])
    unwritten = []
    if counterexample is not None and out is not None:
        try:
            write_text(out, f"# A counterexample from dsref fuzz, seed {seed}.\n{counterexample}")
        except InputError as error:
            out, unwritten = None, [error.message]
    cuts = [
        {
            "directive": title(d),
            "file": d.span.file,
            "line": d.span.line,
            "cuts": counts["cuts", k],
            "instances": counts["instances", k],
        }
        for k, d in enumerate(template.model.directives)
        if word_of(d) in ("fathom", "bound", "prune")
    ]
    is_short = interrupted or monitor.stopped() or 2 * counts["unfinished"] > counts["instances"]
    unless_failed: Literal["incomplete", "passed"] = "incomplete" if is_short else "passed"
    return Fuzzing(
        status="failed" if failure else unless_failed,
        findings=failure[1] if failure else [],
        counterexample=counterexample,
        out=str(out) if failure and out is not None else None,
        instances=counts["instances"],
        feasible=counts["feasible"],
        unfinished=counts["unfinished"],
        cuts=cuts,
        seed=seed,
        seconds=round(monitor.elapsed(), 3),
        warnings=unwritten if failure else list(_doubts(template, counts, cuts)),
        interrupted=interrupted,
    )


def _doubts(template: Template, counts: Counter[Any], cuts: list[dict[str, Any]]) -> Iterator[str]:
    for found in cuts:
        if not found["cuts"]:
            yield f"{found['file']}:{found['line']}: this {found['directive']} never cut, so it was not tested"
    if not template.open_names:
        yield "the files fix all the data, so there was one instance to test"
    elif not counts["feasible"]:
        yield "no instance had a solution; a data file can fix the values that make one likely"
    if counts["unfinished"]:
        yield f"{plural(counts['unfinished'], 'instance')} could not be audited in time; --size makes them smaller"
    if counts["uncompared"]:
        yield f"on {plural(counts['uncompared'], 'instance')} one engine gave no proof to compare"


def _search(
    trials: _Trials, examples: int, seed: int, size: int, monitor: Monitor, progress: Callable[[int, int], None] | None
) -> tuple[Data, list[Finding]] | None:
    """Draw instances until one fails. After one that told something, the next few keep most of its draws."""
    template, source, invalid = trials.template, random.Random(seed), list[InputError]()
    model: list[int] = []
    while trials.counts["instances"] < examples and not monitor.stopped() and len(invalid) < _HOPELESS:
        dice = _Variation(source, model if source.random() < 0.5 else [])
        try:
            data = Drawing(template, dice, size).data()
            instance = template.instance(data)
        except InputError as error:
            invalid.append(error)
            continue
        invalid.clear()
        if found := trials.findings(data, instance):
            return data, found
        if trials.was_telling:
            model = dice.thrown
        if progress:
            progress(trials.counts["instances"], examples)
    if invalid and not trials.counts["instances"]:
        message, count = Counter(error.message for error in invalid).most_common(1)[0]
        span = next(error._span for error in invalid if error.message == message)
        hint = "a data file can fix the values that are hard to hit" if template.open_names else ""
        raise InputError(
            f"no valid instance could be drawn; {count} of {len(invalid)} ended with: {message}", span, hint
        )
    return None


class _Variation:
    """Dice that mostly fall as they did before."""

    def __init__(self, source: random.Random, before: list[int]) -> None:
        self._source, self._before = source, before
        self.thrown: list[int] = []

    def __call__(self, low: int, high: int) -> int:
        position = len(self.thrown)
        is_kept = position < len(self._before) and self._source.random() > 4 / (len(self._before) + 4)
        value = self._before[position] if is_kept else high + 1
        self.thrown.append(value if low <= value <= high else self._source.randint(low, high))
        return self.thrown[-1]


def _shrunk(trials: _Trials, data: Data, findings: list[Finding]) -> tuple[Data, list[Finding]]:
    """Take each simplification that keeps a failure of the same kind, until none does."""
    clock, is_audit = Monitor(_SHRINKING), findings[0].kind not in ("disagreement", "engine")
    while not clock.stopped():
        for candidate in simpler(trials.template, data):
            if clock.stopped():
                break
            with suppress(InputError):
                found = trials.findings(candidate, trials.template.instance(candidate), compare=not is_audit)
                if found and (found[0].kind == "error") == (findings[0].kind == "error"):
                    data, findings = candidate, found
                    break
        else:
            break
    return data, findings
