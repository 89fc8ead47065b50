"""The reports of the commands other than `solve`."""

from __future__ import annotations

import json
from collections.abc import Iterator
from pathlib import PurePath
from typing import TYPE_CHECKING, Any

from rich.console import RenderableType
from rich.rule import Rule
from rich.segment import Segment
from rich.text import Text

from dsref.errors import plural
from dsref.report.parts import BAD, DOUBT, GOOD, Code, excerpt, number, place, seconds, section, table, text, warnings
from dsref.report.solution import slack_section, solution_parts
from dsref.report.solving import render_result

if TYPE_CHECKING:
    from dsref.oracle.audit import Audit, Finding
    from dsref.oracle.check import Summary
    from dsref.oracle.compare import Comparison
    from dsref.oracle.conform import Conformance
    from dsref.oracle.convert import Written
    from dsref.oracle.corpus import CorpusReport
    from dsref.oracle.demo import Demo
    from dsref.oracle.fuzz import Fuzzing
    from dsref.oracle.trace_diff import TraceDifference
    from dsref.oracle.verify import Verification

Parts = Iterator[RenderableType]


class Verbatim:
    """A line that must survive copying, and so is never wrapped."""

    def __init__(self, content: str) -> None:
        self.content = content

    def __rich_console__(self, *_: Any) -> Iterator[Any]:
        yield Segment(text(self.content).plain + "\n")


def summary(found: Summary) -> Parts:
    yield text("VALID  " + (f"{found.sense} {found.objective_name}" if found.sense else "find any solution"), GOOD)
    if found.decision_sets:
        size = found.log10_values
        values = plural(round(10**size), "value") if size < 5 else f"about {10 ** (size % 1):.1f}e{int(size)} values"
        rows = [
            (
                d["name"],
                d["kind"] + f", up to {d['longest']:,} long" * (d["kind"] == "sequence"),
                plural(d["ground"], "member"),
            )
            for d in found.decision_sets
        ]
        yield section(f"Decision sets ({values})", table(["", "", ""], rows))
    counted: dict[str, dict[str, Any]] = {
        "Variables": found.variables,
        "Sets": found.sets,
        "Parameters": found.parameters,
    }
    counted |= {"Constraints": found.constraints, "Directives": found.directives}
    for title, counts in counted.items():
        if counts:
            rows = [(name, "varies" if count is None else f"{count:,}", "") for name, count in counts.items()]
            yield section(title, table(["", "", ""], rows, right=[1], most=60))
    if found.can_be_undefined:
        lines = (text(f"{place(x['file'], x['line'])}:{x['column']}: {x['message']}") for x in found.can_be_undefined)
        yield section("Where a choice can be ruled out as undefined", *lines)
    yield from warnings(found.warnings)


def verification(found: Verification) -> Parts:
    objective = found._instance.objective
    if not found.valid:
        yield text(f"NOT A SOLUTION  {plural(len(found.violations), 'violation')}", BAD)
        rows = [(place(v["file"], v["line"]) if v["file"] else "", v["message"]) for v in found.violations]
        yield section("Violations", table(["", ""], rows))
        return
    yield text("A SOLUTION" + (f"  {objective.name} = {number(found.objective)}" if objective else ""), GOOD)
    if found.tolerance:
        yield text(f"It holds within a tolerance of {found.tolerance:g}, and not exactly.")
    yield section("Solution", *solution_parts(found._instance, found._point))
    yield from slack_section(found._instance, found._point)


def _findings(findings: list[Finding]) -> Parts:
    """The first for each directive. The others are in the JSON."""
    for found in {(f.file, f.line, f.kind): f for f in reversed(findings)}.values():
        where = f"{place(found.file, found.line)}: " if found.file else ""
        rows = [("node", str(found.node))] * (found.node is not None) + list(found._shown)
        if not found._shown and found.witness:
            rows.append(("a right answer", json.dumps(found.witness, default=str)))
        source: list[RenderableType] = [excerpt(found._span), Text()] if found._span and found._span.file else []
        yield section(where + found.message, *source, table(["", ""], [(text(a, "cyan"), b) for a, b in rows]))


def audit(found: Audit) -> Parts:
    if found.findings:
        yield text(f"UNSOUND  {plural(len(found.findings), 'finding')}", BAD)
    elif found.status == "sound":
        yield text("SOUND on this instance", GOOD)
    else:
        yield text(f"INCOMPLETE  {plural(found.unchecked, 'cut')} went unchecked", DOUBT)
    ending = "" if found.search_finished else " A limit stopped the search itself."
    yield text(
        f"{plural(found.nodes, 'node')}; {found.checked:,} cuts and bounds checked, "
        f"{found.unchecked:,} unchecked.{ending}"
    )
    yield from _findings(found.findings)
    yield from warnings(found.warnings)


def fuzzing(found: Fuzzing) -> Parts:
    headline = {"passed": ("PASSED", GOOD), "failed": ("COUNTEREXAMPLE", BAD)}.get(found.status, ("INCOMPLETE", DOUBT))
    yield text(f"{headline[0]}  after {plural(found.instances, 'instance')}", headline[1])
    yield text(f"{found.feasible:,} had a solution. Seed {found.seed}, {seconds(found.seconds)}.")
    if found.counterexample is not None:
        title = f"The instance, shrunk and written to {found.out}" if found.out else "The instance, shrunk"
        yield section(title, *(Code(line) for line in found.counterexample.splitlines()))
        yield from _findings(found.findings)
    elif found.cuts:
        rows = [
            (place(c["file"], c["line"]), c["directive"], f"{c['cuts']:,}", f"{c['instances']:,}") for c in found.cuts
        ]
        yield section("Cuts that were tested", table(["line", "directive", "cuts", "instances"], rows, right=[2, 3]))
    yield from warnings(found.warnings)


def conformance(found: Conformance) -> Parts:
    counts = f"{found.passed:,} passed, {found.failed:,} failed" + f", {found.skipped:,} skipped" * bool(found.skipped)
    yield text(
        f"{'FAILS' if found.failed else 'INCOMPLETE' if found.exit_status else 'CONFORMS'}  {counts}",
        BAD if found.exit_status else GOOD,
    )
    if found.rules:
        rows = [
            (rule, x["passed"], text(x["failed"], BAD if x["failed"] else "dim")) for rule, x in found.rules.items()
        ]
        yield section("By rule", table(["rule", "passed", "failed"], rows, right=[1, 2], most=200))
    for case in found.cases:
        if case.verdict == "fail":
            rules = f" (rule {', '.join(case.rules)})" if case.rules else ""
            yield section(case.name + rules, text(case.reason))
            yield Verbatim("  " + case.command)


def corpus_report(found: CorpusReport) -> Parts:
    word = {0: "OK", 3: "PARTLY PROVED", 130: "INTERRUPTED"}.get(found.exit_status, "FAILED")
    yield text(
        f"{word}  {plural(found.cases, 'case')} in {found.folder}", {0: GOOD, 1: BAD}.get(found.exit_status, DOUBT)
    )
    yield text(", ".join(f"{count:,} {name}" for name, count in found.counts.items()))
    if found.interrupted:
        yield text("What was finished is kept. The same command goes on from there.")
    if found.problems:
        yield section(
            "Problems", table(["", "", ""], [(p["files"][-1], p["kind"], p["reason"]) for p in found.problems])
        )


def comparison(found: Comparison) -> Parts:
    headlines = {
        "agree": ("THE PROOFS AGREE", GOOD),
        "disagree": ("THE ANSWERS DIFFER: some directives are unsound", BAD),
    }
    yield text(*headlines.get(found.agreement, ("TOO FEW PROOFS TO COMPARE", DOUBT)))
    rows, base = [], found.runs[0]
    for run in found.runs:
        base = base if run.without or not any(other.without for other in found.runs) else run
        name = PurePath(run.directives or "as given").name
        name = f"  without {run.without['directive']}, line {run.without['line']}" if run.without else name
        more = "+" * (run.status in ("feasible", "unknown"))
        nodes, ratio = (
            ("-", "-") if not run.nodes else (f"{run.nodes:,}{more}", f"{run.nodes / (base.nodes or 1):,.2f}{more}")
        )
        answer = number(run.objective) if run.status == "optimal" and run.objective is not None else run.status
        rows.append(
            (name, text(answer + " wrong" * run.refuted, BAD * run.refuted), nodes, ratio, seconds(run.seconds))
        )
    yield section("Runs", table(["directives", "answer", "nodes", "ratio", "time"], rows, right=[1, 2, 3, 4], most=200))


def trace_difference(found: TraceDifference) -> Parts:
    if found.same:
        yield text(f"THE SAME  {plural(found.events, 'event')}", GOOD)
        return
    a, b = found.a or {}, found.b or {}
    node = a.get("node") or b.get("node")
    yield text(
        f"THE SEARCHES PART  at event {found.events + 1:,}"
        + (f", node {node}" if node else "")
        + f", in its {found.field}",
        BAD,
    )
    yield text(f"Rule {found.rule}: {found.explanation}")

    def cell(event: dict[str, Any], key: str) -> Text:
        value = (
            json.dumps(event[key], ensure_ascii=False)[:400]
            if key in event
            else "-"
            if event
            else "(the trace has ended)"
        )
        return text(value, BAD if key == found.field else "")

    yield section("The two events", table(["", *found.files], [(key, cell(a, key), cell(b, key)) for key in a | b]))


def written(found: Written) -> Parts:
    yield text(f"WROTE  {plural(len(found.files), 'file')}", GOOD)
    yield from (Verbatim(f"  {name}") for name in found.files)


def demo(found: Demo) -> Parts:
    for example in found.examples:
        yield Rule(text(example.name, "bold"), align="left")
        yield text(example.about, "italic")
        yield Text()
        yield render_result(example.result, brief=len(found.examples) > 1)
        if example.audit:
            yield section("What dsref audit finds", *_findings(example.audit.findings))
        yield Text()
    yield text(f"Examples: {', '.join(found.available)}.", "dim")
    yield text("dsref demo NAME solves one, and dsref demo NAME --copy DIR copies it out.", "dim")


RENDERERS: dict[str, Any] = {
    "Summary": summary,
    "Verification": verification,
    "Audit": audit,
    "Fuzzing": fuzzing,
    "Conformance": conformance,
    "CorpusReport": corpus_report,
    "Comparison": comparison,
    "TraceDifference": trace_difference,
    "Written": written,
    "Demo": demo,
}
