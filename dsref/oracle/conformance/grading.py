"""One case: run the engine on it, as often as the level asks."""

from __future__ import annotations

import os
import threading
import time
from collections.abc import Sequence
from dataclasses import dataclass, field
from pathlib import Path
from typing import Literal

from dsref.loading.load import load_instance
from dsref.oracle import outsiders
from dsref.oracle.conformance.selection import LEVELS, least_level, rules_of
from dsref.oracle.corpus.benchmarks import has_current_nodes, written_out
from dsref.oracle.corpus.corpus_file import Case, expected_of, name_of
from dsref.report.records import Record
from dsref.solving.protocol import PROOFS

Grade = Literal["pass", "fail", "skip", "known"]


@dataclass(frozen=True, repr=False)
class CaseResult(Record):
    """How an engine did on one case.

    Attributes:
        name: Those of its files.
        files: Their paths.
        rules: The rules that it tests.
        verdict: `pass`, `fail` or `skip`; or `known` for a failure that was expected.
        kind: Of a failure; None for the others.
        reason: Why it failed or was skipped; None for a pass.
        command: Repeats the run.
        seconds: Its time.
    """

    name: str
    files: list[str]
    rules: list[str]
    verdict: Grade
    kind: outsiders.FaultKind | None
    reason: str | None
    command: str
    seconds: float


@dataclass
class Grader:
    words: list[str]
    timeout: float
    level: str
    cancel: threading.Event = field(default_factory=threading.Event)
    _loading: threading.Lock = field(default_factory=threading.Lock)

    def _reason_to_skip(self, case: Case) -> str | None:
        if LEVELS.index(self.level) < LEVELS.index(least_level(case)):
            return f"it takes --level {least_level(case)} to tell anything by it"
        if case["status"] not in (*PROOFS, "refused"):
            return "the corpus has no proved answer"
        if self.level != "answers" and case.get("engine") == "cpsat":
            return "the case is too large for a directive search"
        return None

    def _check(self, case: Case, paths: Sequence[str], words: list[str]) -> None:
        """Raises Fault. `words` is left as the command that failed."""
        if case["status"] == "refused":
            status = outsiders.run(words, self.timeout, self.cancel).status
            if status != outsiders.REFUSAL:
                raise outsiders.Fault("accepted", f"it must refuse this with exit status 2, and it exits with {status}")
            return
        with self._loading:
            instance = load_instance(paths, quiet=True)
        expected = expected_of(case, with_nodes=self.level != "answers" and has_current_nodes(case, paths))
        outsiders.grade(instance, expected, outsiders.ask(words, self.timeout, self.cancel))
        for mode in ("optimal", "feasible") if self.level == "complete" else ():
            if (count := case.get(f"{mode}_solutions")) is not None:
                words += ["--enumerate", mode]
                found = outsiders.ask(words, self.timeout, self.cancel).get("solution_count")
                if found != count or isinstance(found, bool):
                    raise outsiders.Fault("count", f"wrong count: it lists {found!r:.40} {mode} solutions of {count}")
                del words[-2:]

    def grade(self, folder: Path, case: Case, scratch: Path) -> CaseResult:
        """A benchmark file is written out into `scratch`, as a model, directives and data."""
        paths = [
            str(folder / name) if folder.is_absolute() else os.path.relpath(folder / name) for name in case["files"]
        ]
        if case.get("family") and case["status"] in PROOFS:
            with self._loading:
                paths = written_out(case, paths, scratch)
        paths = [os.path.join(".", path) if path.startswith("-") else path for path in paths]
        words, began, kind, reason = [*self.words, *paths], time.monotonic(), None, self._reason_to_skip(case)
        verdict: Grade = "skip" if reason else "pass"
        try:
            if not reason:
                self._check(case, paths, words)
        except outsiders.Fault as fault:
            verdict, (kind, reason) = "fail", fault.args
            if case.get("engine") and kind in ("timeout", "unproved"):
                verdict, kind, reason = "skip", None, f"only {case['engine']} is known to finish this case"
        seconds = round(time.monotonic() - began, 3)
        return CaseResult(name_of(case), paths, rules_of(case), verdict, kind, reason, outsiders.quoted(words), seconds)
