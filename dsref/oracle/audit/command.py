"""`audit`: run the search, and test everything that its directives rule."""

from __future__ import annotations

from collections import Counter
from collections.abc import Callable, Iterator
from dataclasses import dataclass
from typing import Literal, NamedTuple

from dsref.errors import plural
from dsref.loading.problem import Given, instance_of
from dsref.oracle.audit.census import Census
from dsref.oracle.audit.claims import Claims, lenient_claims, strict_claims
from dsref.oracle.audit.findings import Finding, finding_of, finding_parts
from dsref.oracle.audit.history import History
from dsref.oracle.audit.witnesses import OutOfTime, WitnessSearch
from dsref.report.parts import BAD, DOUBT, GOOD, Parts, text, warning_section
from dsref.report.records import Check
from dsref.semantics.instance import Instance
from dsref.semantics.numbers import Number
from dsref.solving.processes import Pool
from dsref.solving.protocol import Answer, Explorer, Monitor, Settings, find_engine
from dsref.solving.verdict import describe
from dsref.solving.warm import warm_pool

Soundness = Literal["sound", "unsound", "incomplete"]


@dataclass(frozen=True, repr=False)
class Audit(Check):
    """Whether the directives lose a solution of one instance.

    Attributes:
        status: `sound`, `unsound`, or `incomplete` if a limit left something untested and nothing was found.
        findings: Up to three for each unsound directive, by their nodes.
        nodes: How many the search created.
        checked: The cuts and bounds that were tested.
        unchecked: Those that were not.
        search_finished: False if a limit stopped the search itself.
        warnings: One line each.
        interrupted: Whether Ctrl-C stopped it.
    """

    status: Soundness
    findings: list[Finding]
    nodes: int
    checked: int
    unchecked: int
    search_finished: bool
    warnings: list[str]
    interrupted: bool

    @property
    def exit_status(self) -> int:
        return 130 if self.interrupted else {"sound": 0, "unsound": 1}.get(self.status, 3)

    def _parts(self) -> Parts:
        if self.findings:
            yield text(f"UNSOUND  {plural(len(self.findings), 'finding')}", BAD)
        elif self.status == "sound":
            yield text("SOUND on this instance", GOOD)
        else:
            yield text(f"INCOMPLETE  {plural(self.unchecked, 'cut')} went unchecked", DOUBT)
        counts = (
            f"{plural(self.nodes, 'node')}; {self.checked:,} cuts and bounds checked, {self.unchecked:,} unchecked."
        )
        yield text(counts if self.search_finished else f"{counts} A limit stopped the search itself.")
        yield from finding_parts(self.findings)
        yield from warning_section(self.warnings)


class AuditedSearch(NamedTuple):
    audit: Audit
    answer: Answer
    cuts: Counter[int]  # by directive
    census: Census | None
    margins: dict[tuple[int, int], Number]


def audit(
    problem: Given,
    *,
    allow_dominance: bool = False,
    time_limit: float | None = None,
    node_limit: int | None = None,
    seed: int = 0,
    progress: Callable[[int, int], None] | None = None,
) -> Audit:
    """Is every cut that the directives make on this instance justified?

    With `allow_dominance`, a cut may lose solutions that are no better than one that the search keeps.
    """
    instance = instance_of(problem)
    with warm_pool(not instance.model.functions) as pool:
        return audit_instance(instance, pool, allow_dominance, time_limit, node_limit, seed, progress).audit


def audit_instance(
    instance: Instance,
    pool: Pool,
    dominance: bool,
    time_limit: float | None,
    node_limit: int | None,
    seed: int = 0,
    progress: Callable[[int, int], None] | None = None,
) -> AuditedSearch:
    history, search = History(instance), WitnessSearch(instance, pool, Monitor(time_limit), seed)
    answer, claims, findings, notes = Answer(), Claims(), [], []
    try:
        answer = _explore(history, dominance, time_limit and time_limit / 2, node_limit)  # the rest is for the tests
        claims = lenient_claims(history, answer) if dominance else strict_claims(history)
        for witness in search.refute(claims.testable, progress):
            findings.append(finding_of(instance, witness))
    except OutOfTime as stop:
        if str(stop):
            notes.append(f"CP-SAT could not look for witnesses: {stop}")
    except KeyboardInterrupt:
        search.interrupted = True
    checked = sum(claim.settled for claim in claims.testable)
    unchecked = len(claims.testable) - checked + claims.undecidable
    is_complete = history.is_finished and not unchecked and not search.interrupted
    found = Audit(
        status=_soundness(findings, is_complete),
        findings=sorted(findings, key=lambda finding: finding.node or 0),
        nodes=history.nodes,
        checked=checked,
        unchecked=unchecked,
        search_finished=history.is_finished,
        warnings=[*(warning.summary() for warning in (*instance.warnings, *answer.warnings)), *notes, *_notes(history)],
        interrupted=search.interrupted,
    )
    return AuditedSearch(found, answer, history.cuts, search.census, search.margins)


def _explore(history: History, dominance: bool, time_limit: float | None, node_limit: int | None) -> Answer:
    instance = history.instance
    engine: Explorer = find_engine("native")
    would_stop_early = instance.objective is None and not dominance and not instance.variables
    settings = Settings("feasible" if would_stop_early else None, node_limit=node_limit)
    answer = engine.explore(instance, settings, Monitor(time_limit), history.see, history.rulings.append)
    history.is_finished = answer.is_finished
    return answer


def _soundness(findings: list[Finding], is_complete: bool) -> Soundness:
    if findings:
        return "unsound"
    return "sound" if is_complete else "incomplete"


def _notes(history: History) -> Iterator[str]:
    instance = history.instance
    if history.repeated:
        example = describe(instance, history.repeated[0])
        yield f"the tree visits {plural(len(history.repeated), 'value')} twice, such as {example}"
    if not instance.model.directives and not any(slot.start for slot in instance.sets):
        yield "there are no directives to audit"
