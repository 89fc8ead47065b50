"""The report of a solve. It ends with what matters most: the solution, and then the verdict."""

from __future__ import annotations

import textwrap
from collections.abc import Iterator, Mapping, Sequence
from typing import Any, Literal

from rich.console import Group, RenderableType
from rich.text import Text

from dsref.errors import Span, plural
from dsref.language.model import title
from dsref.report.parts import (
    MOST_ROWS,
    Code,
    Parts,
    bar,
    gap,
    number,
    place,
    seconds,
    section,
    table,
    text,
    warning_section,
)
from dsref.report.solution import one_line, slack_section, solution_parts
from dsref.report.verdicts import headline_of
from dsref.solving.protocol import Answer, Moment
from dsref.solving.running import CERTIFIER
from dsref.solving.verdict import Verdict

ENGINE_HEADERS = ("engine", "status", "objective", "bound", "time", "work")
_WORTH_A_CHART = 100  # nodes


Detail = Literal["quiet", "brief", "usual", "verbose"]


def work_of(stats: dict[str, Any]) -> str:
    return ", ".join(plural(stats[key], key[:-1]) for key in ("nodes", "conflicts", "solutions") if key in stats)


def engine_rows(verdict: Verdict) -> list[list[str]]:
    answers = dict(verdict.answers)
    if verdict.certificate and verdict.certification:
        answers[CERTIFIER] = verdict.certification
    return [
        [
            name,
            e.status + " (refuted)" * (name in verdict.refuted),
            number(e.objective if verdict.instance.objective else None),
            number(verdict.bound if e.certificate else e.bound),
            seconds(e.seconds),
            work_of(e.stats),
        ]
        for name, e in answers.items()
    ]


def directive_rows(verdict: Verdict, native: Answer) -> list[tuple[dict[str, Any], str]]:
    """The statistics of each directive, with its source."""
    directives = iter(verdict.instance.model.directives)
    return [
        (
            row,
            next(
                d.span.brief(200)
                for d in directives
                if (title(d), d.span.file, d.span.line) == (row["directive"], row["file"], row["line"])
            ),
        )
        for row in native.stats.get("directives", ())
    ]


def _cuts_section(verdict: Verdict, native: Answer, is_verbose: bool) -> Parts:
    rows, is_timed = directive_rows(verdict, native), verdict.settings.profile
    if rows and (is_verbose or is_timed or any(row["cuts"] for row, _ in rows)):
        cells = [
            [
                place(row["file"], row["line"]),
                f"{row['cuts']:,}",
                *([seconds(row["seconds"])] if is_timed else []),
                Code(source, True),
            ]
            for row, source in rows
        ]
        yield section(
            "Cuts by directive",
            table(["line", "cuts", *["time"] * is_timed, "directive"], cells, range(1, 2 + is_timed), 60),
        )


def _depth_section(stats: dict[str, Any]) -> Parts:
    if stats.get("nodes", 0) < _WORTH_A_CHART:
        return
    counts = stats["nodes_by_depth"]
    width = -(-len(counts) // 12)
    bins = [(k, min(k + width, len(counts)) - 1, sum(counts[k : k + width])) for k in range(0, len(counts), width)]
    most = max(count for *_, count in bins)
    cells = [
        [str(a) if a == b else f"{a}-{b}", f"{count:,}", text(bar(count, most, 40), "blue")] for a, b, count in bins
    ]
    yield section(
        f"Nodes by depth (at most {stats['open_nodes']:,} open at once)", table(["", "", ""], cells, right=[0, 1])
    )


def recognised_section(recognised: Mapping[str, Sequence[str]] | None) -> Parts:
    """`docs/encodings.md` says what each name means."""
    if recognised:
        rows = [(name, Code("; ".join(places), True)) for name, places in recognised.items()]
        yield section("Structure that CP-SAT's encoder recognised", table(["", ""], rows))


def timeline(engine: Answer) -> list[Moment]:
    """The moments at which the incumbent or the bound changed."""
    points: list[Moment] = []
    for moment, incumbent, bound in engine.history:
        bound = points[-1][2] if bound is None and points else bound
        if (incumbent, bound) != (points[-1][1:] if points else (None, None)):
            points.append((moment, incumbent, bound))
    return points


def _progress_section(verdict: Verdict) -> Iterator[RenderableType]:
    rows = []
    for name, engine in verdict.answers.items():
        points = timeline(engine)
        if len(points) > 2 and (engine.stats.get("nodes", 0) >= _WORTH_A_CHART or engine.seconds > 0.5):
            shown = sorted({round(k * (len(points) - 1) / 5) for k in range(6)})
            rows += [[name, seconds(points[k][0]), number(points[k][1]), number(points[k][2])] for k in shown]
    if rows and verdict.instance.objective:
        yield section(
            "Incumbent and bound over time", table(["engine", "time", "incumbent", "bound"], rows, right=[1, 2, 3])
        )


def conflict_rows(verdict: Verdict) -> list[tuple[str, str, str]]:
    """A row for each constraint: its place, its entries that take part, and its source."""
    entries: dict[Span, list[str]] = {}
    for name, span in verdict.conflict.members if verdict.conflict else ():
        entries.setdefault(span, []).append(name)
    return [(place(span.file, span.line), ", ".join(names), span.brief(200)) for span, names in entries.items()]


def conflict_title(verdict: Verdict) -> str:
    if verdict.conflict and not verdict.conflict.members:
        return "The declarations alone allow no value"
    if verdict.conflict and verdict.conflict.is_minimal:
        return "These cannot hold together, and none can be left out"
    return "These cannot hold together; the list may not be minimal"


def _conflict_section(verdict: Verdict) -> Parts:
    if verdict.conflict:
        lines: list[RenderableType] = []
        for where, names, source in conflict_rows(verdict)[:MOST_ROWS]:
            lines += [text(textwrap.shorten(names, 600), "cyan"), table(["", ""], [(f"  {where}", Code(source))])]
        yield section(conflict_title(verdict), *lines)


def _details(verdict: Verdict, detail: Detail) -> Parts:
    native, cpsat = verdict.answers.get("native"), verdict.answers.get("cpsat")
    if detail == "verbose":
        yield from _depth_section(native.stats if native else {})
        yield from _progress_section(verdict)
    if detail != "brief":
        yield from _cuts_section(verdict, native, detail == "verbose") if native else ()
        recognised = cpsat.stats.get("recognised") if cpsat else None
        if recognised and detail == "usual":
            yield from (Text(), text(f"CP-SAT's encoder recognised: {', '.join(recognised)}", "dim"))
        else:
            yield from recognised_section(recognised)
    yield section("Engines", table(ENGINE_HEADERS, engine_rows(verdict), right=[2, 3, 4]))
    if verdict.point is not None and detail != "brief":
        yield from slack_section(verdict.instance, verdict.point)


def verdict_parts(verdict: Verdict, detail: Detail = "usual") -> Parts:
    instance, headline = verdict.instance, headline_of(verdict)
    if detail != "quiet":
        yield from _details(verdict, detail)
    if verdict.points and len(verdict.points) > 1:
        rows = [[k, one_line(instance, point) if k <= MOST_ROWS else ""] for k, point in enumerate(verdict.points, 1)]
        yield section("All solutions", table(["", ""], rows, right=[0]))
    if verdict.point is not None:
        heading = "The solution that was lost" if verdict.refuted else "Solution"
        yield section(heading, *solution_parts(instance, verdict.point))
    yield from _conflict_section(verdict)
    if detail != "quiet":
        yield from warning_section(verdict.warnings)
    yield Text()
    yield text(headline.words, headline.style)
    yield from map(text, headline.grounds)


def _doing(name: str, answer: Answer) -> str:
    if answer.status not in ("unknown", "feasible"):
        return answer.status
    return "certifying" if name == CERTIFIER else "searching"


def render_progress(answers: dict[str, Answer], elapsed: float) -> Group:
    rows = [
        [name, _doing(name, a), number(a.objective), number(a.bound), gap(a.objective, a.bound), work_of(a.stats)]
        for name, a in answers.items()
    ]
    heading = Text.assemble(
        (f"Solving for {elapsed:.0f} s", "bold"), ("  Ctrl-C stops and reports the best so far", "dim")
    )
    return Group(heading, table(["engine", "status", "incumbent", "bound", "gap", "work"], rows, right=[2, 3, 4]))
