"""`conform`: grade an engine, in any language, on a corpus."""

from __future__ import annotations

import os
import re
import threading
import time
from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from dsref.errors import InputError, printable
from dsref.language.text import PathLike
from dsref.oracle import outsiders
from dsref.oracle.corpus_file import NAME, Case, bundled, expected_of, read_cases
from dsref.semantics.loading import load_instance
from dsref.solving.protocol import PROOFS
from dsref.solving.result import Record, Report


@dataclass(frozen=True, repr=False)
class CaseResult(Record):
    name: str
    files: list[str]
    rules: list[str]
    verdict: str  # pass, fail or skip
    kind: str | None  # of a failure: timeout, crash, output, unproved, status, solution, objective or nodes
    reason: str | None
    command: str  # which reproduces the run
    seconds: float


@dataclass(frozen=True, repr=False)
class Conformance(Report):
    passed: int
    failed: int
    skipped: int
    level: str
    rules: dict[str, dict[str, int]]
    cases: list[CaseResult]
    interrupted: bool

    @property
    def exit_status(self) -> int:
        return 130 if self.interrupted else 1 if self.failed else 0 if self.passed else 3

    def to_junit(self) -> str:
        """The same verdicts as JUnit XML."""
        from xml.etree import ElementTree as xml

        counts = {"tests": len(self.cases), "failures": self.failed, "errors": 0, "skipped": self.skipped}
        root = xml.Element("testsuites", {key: str(count) for key, count in counts.items()})
        suite = xml.SubElement(root, "testsuite", root.attrib, name="dsref conform")
        for case in self.cases:
            group = f"rule {case.rules[0]}" if case.rules else "corpus"
            test = xml.SubElement(
                suite, "testcase", name=printable(case.name), classname=printable(group), time=str(case.seconds)
            )
            if case.verdict != "pass":
                note = xml.SubElement(
                    test, "failure" if case.verdict == "fail" else "skipped", message=printable(case.reason or "")
                )
                note.text = printable(case.command)
        xml.indent(root)
        return xml.tostring(root, encoding="unicode", xml_declaration=False).join(
            ('<?xml version="1.0" encoding="UTF-8"?>\n', "\n")
        )


def conform(
    *corpora: PathLike,
    command: outsiders.Command,
    timeout: float = 60.0,
    level: str = "answers",
    jobs: int = 1,
    progress: Callable[[int, int], None] | None = None,
) -> Conformance:
    """Run `command FILE...` on each case, by default those that ship with dsref, and check what it prints."""
    if level not in ("answers", "search") or not timeout > 0 or jobs < 1:
        raise InputError("the level is answers or search; the timeout and the number of jobs are positive")
    words, cancel, loading = outsiders.command_words(command), threading.Event(), threading.Lock()
    folders = [Path(c).parent if Path(c).name == NAME else Path(c) for c in corpora] or [bundled("conformance")]
    cases = [(folder, case) for folder in folders for case in read_cases(folder)]

    def run(folder: Path, case: Case) -> CaseResult:
        paths = [
            os.path.relpath(folder / name) if not folder.is_absolute() else str(folder / name) for name in case["files"]
        ]
        paths = [os.path.join(".", path) if path.startswith("-") else path for path in paths]
        verdict, kind, reason, began = "pass", None, None, time.monotonic()
        if case["status"] not in PROOFS:
            verdict, reason = "skip", "the corpus has no proved answer"
        elif level == "search" and case.get("engine") == "cpsat":
            verdict, reason = "skip", "the case is too large for a directive search"
        else:
            with loading:
                instance = load_instance(paths, quiet=True)
            try:
                outsiders.grade(
                    instance, expected_of(case, level == "search"), outsiders.ask([*words, *paths], timeout, cancel)
                )
            except outsiders.Fault as fault:
                verdict, (kind, reason) = "fail", fault.args
                if case.get("engine") and kind in ("timeout", "unproved"):
                    verdict, kind, reason = "skip", None, f"only {case['engine']} is known to finish this case"
        rules, seconds = [str(rule) for rule in case.get("rules") or ()], round(time.monotonic() - began, 3)
        name = " ".join(Path(path).name for path in paths)
        return CaseResult(name, paths, rules, verdict, kind, reason, outsiders.quoted([*words, *paths]), seconds)

    results, interrupted = [], False
    pool = ThreadPoolExecutor(jobs)
    try:
        for future in [pool.submit(run, *case) for case in cases]:
            results.append(future.result())
            if progress:
                progress(len(results), len(cases))
    except KeyboardInterrupt:
        interrupted = True
    finally:
        cancel.set()
        pool.shutdown(cancel_futures=True)
    passed, failed, skipped = (sum(r.verdict == verdict for r in results) for verdict in ("pass", "fail", "skip"))
    return Conformance(passed, failed, skipped, level, _by_rule(results), results, interrupted)


def _by_rule(results: list[CaseResult]) -> dict[str, dict[str, int]]:
    def order(rule: str) -> list[Any]:
        return [part.rjust(4, "0") for part in re.findall(r"\w+", rule)]

    return {
        rule: {
            word: sum(rule in r.rules and r.verdict == verdict for r in results)
            for word, verdict in (("passed", "pass"), ("failed", "fail"))
        }
        for rule in sorted({rule for result in results for rule in result.rules}, key=order)
    }
