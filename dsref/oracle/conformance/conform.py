"""`conform`: grade an engine, in any language, on a corpus."""

from __future__ import annotations

import os
import re
import shutil
import tempfile
import threading
import time
from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor
from dataclasses import dataclass
from pathlib import Path
from typing import Any, Literal

from dsref.errors import InputError, printable
from dsref.language.text import PathLike
from dsref.loading.load import load_instance
from dsref.oracle import outsiders
from dsref.oracle.corpus.benchmarks import has_current_nodes, written_out
from dsref.oracle.corpus.corpus_file import NAME, Case, bundled, expected_of, name_of, read_cases
from dsref.report.parts import BAD, GOOD, Parts, Verbatim, section, table, text
from dsref.report.records import Check, Record
from dsref.solving.protocol import PROOFS

Grade = Literal["pass", "fail", "skip"]


@dataclass(frozen=True, repr=False)
class CaseResult(Record):
    """How an engine did on one case.

    Attributes:
        name: Those of its files.
        files: Their paths.
        rules: The rules that it tests.
        verdict: `pass`, `fail` or `skip`.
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


@dataclass(frozen=True, repr=False)
class Conformance(Check):
    """How an engine did on a corpus.

    Attributes:
        passed: How many cases it passed. `ok` says whether it conforms.
        failed: How many it failed.
        skipped: How many could not be graded.
        level: What was compared.
        rules: For each rule, how many of its cases `passed` and `failed`.
        cases: Each one's own result.
        interrupted: Whether Ctrl-C stopped it.
    """

    passed: int
    failed: int
    skipped: int
    level: str
    rules: dict[str, dict[str, int]]
    cases: list[CaseResult]
    interrupted: bool

    @property
    def exit_status(self) -> int:
        if self.interrupted:
            return 130
        if self.failed:
            return 1
        return 0 if self.passed else 3

    def _parts(self) -> Parts:
        counts = f"{self.passed:,} passed, {self.failed:,} failed" + f", {self.skipped:,} skipped" * bool(self.skipped)
        unless_failed = "CONFORMS" if self.ok else "INCOMPLETE"
        yield text(f"{'FAILS' if self.failed else unless_failed}  {counts}", GOOD if self.ok else BAD)
        if self.rules:
            rows = [(k, x["passed"], text(x["failed"], BAD if x["failed"] else "dim")) for k, x in self.rules.items()]
            yield section("By rule", table(["rule", "passed", "failed"], rows, right=[1, 2], most=200))
        for case in self.cases:
            if case.verdict == "fail":
                rules = f" (rule {', '.join(case.rules)})" if case.rules else ""
                yield section(case.name + rules, text(case.reason))
                yield Verbatim("  " + case.command)

    def to_junit(self) -> str:
        """The same verdicts as JUnit XML."""
        from xml.etree import ElementTree as xml

        counts = {"tests": len(self.cases), "failures": self.failed, "errors": 0}
        root = xml.Element("testsuites", {key: str(count) for key, count in counts.items()})
        suite = xml.SubElement(root, "testsuite", root.attrib, name="dsref conform", skipped=str(self.skipped))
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

    scratch = Path(tempfile.mkdtemp(prefix="dsref-conform-"))

    def run(number: int, folder: Path, case: Case) -> CaseResult:
        paths = [
            os.path.relpath(folder / name) if not folder.is_absolute() else str(folder / name) for name in case["files"]
        ]
        name = name_of(case)
        if case.get("family") and case["status"] in PROOFS:
            with loading:
                paths = written_out(case, paths, scratch / str(number))
        paths = [os.path.join(".", path) if path.startswith("-") else path for path in paths]
        verdict: Grade = "pass"
        kind, reason, began = None, None, time.monotonic()
        if case["status"] not in PROOFS:
            verdict, reason = "skip", "the corpus has no proved answer"
        elif level == "search" and case.get("engine") == "cpsat":
            verdict, reason = "skip", "the case is too large for a directive search"
        else:
            with loading:
                instance = load_instance(paths, quiet=True)
            expected = expected_of(case, with_nodes=level == "search" and has_current_nodes(case, paths))
            try:
                outsiders.grade(instance, expected, outsiders.ask([*words, *paths], timeout, cancel))
            except outsiders.Fault as fault:
                verdict, (kind, reason) = "fail", fault.args
                if case.get("engine") and kind in ("timeout", "unproved"):
                    verdict, kind, reason = "skip", None, f"only {case['engine']} is known to finish this case"
        rules, seconds = [str(rule) for rule in case.get("rules") or ()], round(time.monotonic() - began, 3)
        return CaseResult(name, paths, rules, verdict, kind, reason, outsiders.quoted([*words, *paths]), seconds)

    results, interrupted = [], False
    pool = ThreadPoolExecutor(jobs)
    try:
        for future in [pool.submit(run, number, *case) for number, case in enumerate(cases, 1)]:
            results.append(future.result())
            if progress:
                progress(len(results), len(cases))
    except KeyboardInterrupt:
        interrupted = True
    finally:
        cancel.set()
        pool.shutdown(cancel_futures=True)
        if not any(result.verdict == "fail" and str(scratch) in result.command for result in results):
            shutil.rmtree(scratch, ignore_errors=True)  # the command of a failed case must still work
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
