"""`fuzz` and its report."""

from __future__ import annotations

import random
from collections import Counter
from collections.abc import Callable, Iterator
from dataclasses import dataclass
from typing import Any, Literal

from dsref.data.writer import write_data
from dsref.errors import InputError, plural
from dsref.language.model import CUTTING, title, word_of
from dsref.language.text import PathLike, write_text
from dsref.loading.problem import Given, recipe_of
from dsref.oracle import outsiders
from dsref.oracle.audit.findings import Finding, finding_parts
from dsref.oracle.fuzz.steering import Steering
from dsref.oracle.fuzz.trials import Tester, Trial, shrunk
from dsref.oracle.random_data.instances import Template, read_template
from dsref.report.parts import BAD, DOUBT, GOOD, Code, Parts, place, seconds, section, table, text, warning_section
from dsref.report.records import Check
from dsref.semantics.functions import FunctionSource
from dsref.solving.processes import Pool
from dsref.solving.protocol import Monitor

_CPSAT_EVERY = 25  # instances, of those that were exhausted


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


def _search(
    trials: Iterator[Trial], tester: Tester, pool: Pool, counts: Counter[Any], is_over: Callable[[], bool]
) -> Trial | None:
    """The first that fails."""
    for trial in trials:
        asks_cpsat = counts["instances"] % _CPSAT_EVERY == _CPSAT_EVERY - 1 or not tester.template.open_names
        if not trial.findings and (asks_cpsat or tester.command or trial.needs_cpsat):
            trial = tester.compared(trial, tester.template.instance(trial.data), pool, asks_cpsat)
        counts.update({("cuts", k): count for k, count in trial.cuts.items()})
        counts.update(("instances", k) for k in trial.cuts)
        counts.update(instances=1, feasible=trial.answer.point is not None)
        counts.update(unfinished=trial.is_unfinished, uncompared=trial.is_uncompared)
        if trial.findings:
            return trial
        if is_over():
            break
    return None


def fuzz(
    *files: Given,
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

    Data among the files stays fixed; what a problem was given as `data` is drawn anew. A counterexample is shrunk, and
    written to `out` if that is given.
    """
    if examples < 1 or (size is not None and size < 1):
        raise InputError("the number of examples and the size must be at least 1")
    recipe = recipe_of(files)
    template, monitor = read_template(recipe.sources, functions or recipe.functions), Monitor(time_limit)
    seed = random.randrange(10**6) if seed is None else seed
    words = [*outsiders.command_words(command), *recipe.names] if command is not None else None
    tester, counts = Tester(template, allow_dominance, words, timeout), Counter[Any]()
    failure, interrupted, examples = None, False, examples if template.open_names else 1

    def is_over() -> bool:
        if progress:
            progress(counts["instances"], examples)
        return monitor.stopped()

    with Pool() as pool:
        try:
            with Pool() as helpers:
                trials = Steering(tester, seed, size).trials(examples, pool, helpers)
                failure = _search(trials, tester, pool, counts, is_over)
            failure = failure and shrunk(tester, failure, pool)
        except KeyboardInterrupt:
            interrupted = True
    counterexample = None if failure is None else write_data(template.model, failure.data)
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
        if word_of(d) in CUTTING
    ]
    is_short = interrupted or monitor.stopped() or 2 * counts["unfinished"] > counts["instances"]
    unless_failed: Literal["incomplete", "passed"] = "incomplete" if is_short else "passed"
    return Fuzzing(
        status="failed" if failure else unless_failed,
        findings=failure.findings if failure else [],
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
