"""Tests one instance, and says what it showed."""

from __future__ import annotations

import math
import tempfile
from collections import Counter
from collections.abc import Hashable, Iterator
from contextlib import suppress
from dataclasses import dataclass, field, replace
from pathlib import Path
from typing import Any

from dsref.data.facts import show
from dsref.data.writer import write_data
from dsref.errors import InputError
from dsref.language.text import write_text
from dsref.oracle import outsiders
from dsref.oracle.audit.command import AuditedSearch, audit_instance
from dsref.oracle.audit.findings import Finding
from dsref.oracle.random_data.instances import Data, Template
from dsref.oracle.random_data.shrinking import simpler
from dsref.semantics.instance import Instance
from dsref.semantics.judge import TOLERANCE, close
from dsref.solving.processes import Pool
from dsref.solving.protocol import PROOFS, Answer, Monitor, Settings
from dsref.solving.running import Run, run_engines
from dsref.solving.verdict import conclude

_PER_INSTANCE, _SHRINKING = 6.0, 10.0  # seconds


@dataclass
class Trial:
    data: Data
    findings: list[Finding] = field(default_factory=list)
    answer: Answer = field(default_factory=Answer)  # of the search with the directives
    cuts: Counter[int] = field(default_factory=Counter)  # by directive
    traits: list[Hashable] = field(default_factory=list)  # what makes it worth varying
    is_unfinished: bool = False
    is_exhausted: bool = False  # the answer was compared with every solution
    is_uncompared: bool = False  # CP-SAT was asked, and there were not two proofs

    @property
    def needs_cpsat(self) -> bool:
        return not self.is_exhausted and (self.is_unfinished or self.answer.is_finished)


@dataclass(frozen=True)
class Tester:
    template: Template
    dominance: bool
    command: list[str] | None  # another engine to grade
    timeout: float

    def audited(self, data: Data, instance: Instance, pool: Pool, node_limit: int | None = None) -> Trial:
        try:
            search = audit_instance(instance, pool, self.dominance, _PER_INSTANCE, node_limit)
        except InputError as error:
            return Trial(data, [Finding("error", error.message, error.file, error.line, _span=error._span)])
        if search.audit.interrupted:
            raise KeyboardInterrupt
        is_exhausted = search.census is not None and search.audit.search_finished
        findings = search.audit.findings or (list(_missed(instance, search)) if is_exhausted else [])
        is_unfinished = search.audit.status == "incomplete" and node_limit is None
        answer = replace(search.answer, points=None, history=[])
        return Trial(data, findings, answer, search.cuts, list(_traits(search)), is_unfinished, is_exhausted)

    def compared(self, trial: Trial, instance: Instance, pool: Pool, asks_cpsat: bool) -> Trial:
        """With CP-SAT's answer, and then with that of the user's engine."""
        settings, answers = Settings(time_limit=_PER_INSTANCE), {"native": trial.answer}
        if asks_cpsat or not trial.is_exhausted:
            run = run_engines(pool, ["cpsat"], instance, settings)
            if run.interrupted:
                raise KeyboardInterrupt
            answers |= run.answers
        result = conclude(instance, settings, Run(answers))
        right: dict[str, Any] = {"witness": result.solution, "witness_objective": result.objective}
        if result.refuted:
            return replace(trial, findings=[Finding("disagreement", "; ".join(result.refuted.values()), **right)])
        if self.command and result.status in PROOFS:
            expected = outsiders.Expected(result.status, result.objective)
            if fault := self._fault_of_command(trial.data, instance, expected):
                return replace(trial, findings=[Finding("engine", fault, **right)])
        return replace(trial, is_uncompared=len(answers) > 1 and result.agreement != "agree")

    def _fault_of_command(self, data: Data, instance: Instance, expected: outsiders.Expected) -> str:
        with tempfile.TemporaryDirectory() as folder:
            path = Path(folder, "instance.dat")
            write_text(path, write_data(instance.model, data))
            try:
                outsiders.grade(instance, expected, outsiders.ask([*(self.command or ()), str(path)], self.timeout))
            except outsiders.Fault as fault:
                return fault.args[1]
        return ""


def shrunk(tester: Tester, failure: Trial, pool: Pool) -> Trial:
    """Take each simplification that keeps a failure of the same kind, until none does."""
    clock, kind = Monitor(_SHRINKING), failure.findings[0].kind

    def again(data: Data) -> Trial:
        instance = tester.template.instance(data)
        trial = tester.audited(data, instance, pool)
        if trial.findings or kind not in ("disagreement", "engine"):
            return trial
        return tester.compared(trial, instance, pool, asks_cpsat=kind == "disagreement")

    while not clock.stopped():
        for candidate in simpler(tester.template, failure.data):
            if clock.stopped():
                break
            with suppress(InputError):
                trial = again(candidate)
                if trial.findings and (trial.findings[0].kind == "error") == (kind == "error"):
                    failure = trial
                    break
        else:
            break
    return failure


def _missed(instance: Instance, search: AuditedSearch) -> Iterator[Finding]:
    """Directives that are each sound can still lose the optimum between them."""
    assert search.census
    found = search.answer.objective
    for point, best in search.census.solutions[:1]:
        if search.answer.point is None or found is None:
            message = "native says infeasible, but exhaustion found a solution"
        elif instance.is_better(best, found) and not close(best, found, TOLERANCE if instance.continuous else 0):
            message = f"native says {show(found)} is optimal, but exhaustion found {show(best)}"
        else:
            continue
        value = best if instance.objective else None
        yield Finding("disagreement", message, witness=instance.solution(point), witness_objective=value)


def _traits(search: AuditedSearch) -> Iterator[Hashable]:
    """How often each directive cut, and how nearly each bound was beaten, with how many members still free."""
    if search.answer.point is None:
        return
    yield "nodes", search.audit.nodes.bit_length()
    yield from (("cuts", directive, count.bit_length()) for directive, count in sorted(search.cuts.items()))
    scale: Any = abs(search.answer.objective or 1)
    for (directive, free), margin in sorted(search.margins.items()):
        if margin < scale / 4:
            yield "margin", directive, free, margin and max(-3, math.floor(math.log10(float(margin / scale) + 1e-9)))
