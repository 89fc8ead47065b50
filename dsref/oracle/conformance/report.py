"""How an engine did: for a reader, and as JUnit XML."""

from __future__ import annotations

from dataclasses import dataclass, field

from dsref.errors import plural, printable
from dsref.oracle.conformance.grading import CaseResult
from dsref.oracle.conformance.selection import can_test, in_order
from dsref.report.parts import BAD, DOUBT, GOOD, Parts, Verbatim, section, table, text, warning_section
from dsref.report.records import Check

_SHOWN = 3  # failures of one kind under one rule


@dataclass(frozen=True, repr=False)
class Conformance(Check):
    """How an engine did on a corpus.

    Attributes:
        passed: How many cases it passed. `ok` says whether it conforms.
        failed: How many it failed, without those that were known to.
        skipped: How many could not be graded.
        level: What was compared.
        rules: For each rule, how many of its cases `passed` and `failed`, and how many left it `untested`.
        cases: Each one's own result.
        interrupted: Whether Ctrl-C stopped it.
        known: How many failed as they were expected to.
        untested: The rules of which this level can tell nothing.
        left_out: How many cases are of rules that were not asked for.
        seed: Repeats the generated problems; None without any.
        warnings: One line each.
    """

    passed: int
    failed: int
    skipped: int
    level: str
    rules: dict[str, dict[str, int]]
    cases: list[CaseResult]
    interrupted: bool
    known: int = 0
    untested: list[str] = field(default_factory=list)
    left_out: int = 0
    seed: int | None = None
    warnings: list[str] = field(default_factory=list)

    @property
    def exit_status(self) -> int:
        if self.interrupted:
            return 130
        if self.failed:
            return 1
        return 0 if self.passed or self.known else 3

    def _failures(self) -> Parts:
        groups: dict[tuple[str, str | None], list[CaseResult]] = {}
        for case in (case for case in self.cases if case.verdict == "fail"):
            groups.setdefault((case.rules[0] if case.rules else "", case.kind), []).append(case)
        seen: set[str | None] = set()
        for (rule, kind), cases in sorted(groups.items(), key=lambda group: in_order(group[0][0])):
            is_repeat = {case.reason for case in cases} <= seen and kind in ("crash", "output", "timeout")
            if is_repeat:  # an engine that does not start fails every case in the same words
                continue
            seen.update(case.reason for case in cases)
            yield from (
                text(""),
                text(f"{f'Rule {rule}: ' * bool(rule)}{plural(len(cases), 'failure')} of the kind {kind}", "bold"),
            )
            for case in cases[:_SHOWN]:
                yield from (text(f"  {case.name}", "cyan"), text(f"    {case.reason}"), Verbatim(f"    {case.command}"))
            if len(cases) > _SHOWN:
                yield text(f"  ... and {len(cases) - _SHOWN:,} more; --json has them all", "dim")

    def _parts(self) -> Parts:
        yield from self._failures()
        if rows := [(rule, x["passed"], text(x["failed"], BAD)) for rule, x in self.rules.items() if x["failed"]]:
            yield section("Rules that fail", table(["rule", "passed", "failed"], rows, right=[1, 2], most=200))
        yield from warning_section(self.warnings)
        yield text("")
        if passing := [rule for rule, x in self.rules.items() if x["passed"] and not x["failed"]]:
            yield text(f"Rules that pass: {', '.join(passing)}.")
        if self.untested:
            yield text(f"Rules untested at --level {self.level}: {', '.join(self.untested)}.", DOUBT)
        if self.left_out:
            yield text(f"{plural(self.left_out, 'case')} of other rules did not run; --rules all takes them.", "dim")
        if self.seed is not None:
            yield text(f"The generated problems have the seed {self.seed}.", "dim")
        counts = [f"{self.passed:,} passed", f"{self.failed:,} failed"]
        counts += [
            f"{count:,} {word}" for count, word in ((self.known, "known to fail"), (self.skipped, "skipped")) if count
        ]
        unless_failed = "CONFORMS" if self.ok else "INCOMPLETE"
        yield text(f"{'FAILS' if self.failed else unless_failed}  {', '.join(counts)}", GOOD if self.ok else BAD)

    def to_junit(self) -> str:
        """The same verdicts as JUnit XML. A known failure counts as skipped."""
        from xml.etree import ElementTree as xml

        counts = {"tests": len(self.cases), "failures": self.failed, "errors": 0}
        root = xml.Element("testsuites", {key: str(count) for key, count in counts.items()})
        suite = xml.SubElement(
            root, "testsuite", root.attrib, name="dsref conform", skipped=str(self.skipped + self.known)
        )
        for case in self.cases:
            group = f"rule {case.rules[0]}" if case.rules else "corpus"
            test = xml.SubElement(suite, "testcase", name=printable(case.name), classname=printable(group))
            test.set("time", str(case.seconds))
            if case.verdict != "pass":
                tag = "failure" if case.verdict == "fail" else "skipped"
                xml.SubElement(test, tag, message=printable(case.reason or "")).text = printable(case.command)
        xml.indent(root)
        return f'<?xml version="1.0" encoding="UTF-8"?>\n{xml.tostring(root, encoding="unicode")}\n'


def by_rule(results: list[CaseResult], level: str) -> dict[str, dict[str, int]]:
    counts: dict[str, dict[str, int]] = {}
    for result in results:
        for rule in result.rules:
            outcome = "passed" if result.verdict == "pass" and can_test(level, rule) else "untested"
            own = counts.setdefault(rule, {"passed": 0, "failed": 0, "untested": 0})
            own["failed" if result.verdict in ("fail", "known") else outcome] += 1
    return {rule: counts[rule] for rule in sorted(counts, key=in_order)}
