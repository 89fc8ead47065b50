"""The report of a solve: the verdict first, then the solution, the engines, and what the search did."""

from __future__ import annotations

from collections.abc import Iterator, Mapping, Sequence
from typing import Any

from rich.console import Group, RenderableType
from rich.text import Text

from dsref.errors import plural
from dsref.language.model import title
from dsref.report.parts import (
    BAD,
    DOUBT,
    GOOD,
    MOST_ROWS,
    Code,
    Parts,
    bar,
    number,
    place,
    seconds,
    section,
    table,
    text,
    warning_section,
)
from dsref.report.solution import one_line, slack_section, solution_parts
from dsref.solving.protocol import PROOFS, Answer, Moment
from dsref.solving.verdict import Verdict

ENGINE_HEADERS = ("engine", "status", "objective", "bound", "time", "work")
_WORTH_A_CHART = 100  # nodes


def _cause_of_stopping(verdict: Verdict) -> str:
    if verdict.has_failed:
        return "Every engine failed"
    return "Interrupted" if verdict.interrupted else "Stopped at a limit"


def _grounds(verdict: Verdict) -> Iterator[str]:
    if len(verdict.provers) > 1:
        yield "Both engines prove it, and they agree."
    elif verdict.provers:
        yield f"Proved by {verdict.provers[0]} alone: unconfirmed."
    else:
        bound = "" if verdict.bound is None else f" No solution beats {number(verdict.bound)}."
        yield f"{_cause_of_stopping(verdict)} before a proof.{bound}"
    for name, answer in verdict.answers.items():
        if answer.tolerance:
            yield f"The answer of {name} rests on floating point, with a tolerance of {answer.tolerance:g}."
    if verdict.points is not None:
        yield f"{plural(len(verdict.points), 'solution')} listed" + ("." if verdict.status in PROOFS else " so far.")


def headline_of(verdict: Verdict) -> tuple[str, str, list[str]]:
    """The headline, its style, and the sentences that back it."""
    objective = verdict.instance.objective
    value = f"{objective.name} = {number(verdict.objective)}" if objective and verdict.objective is not None else ""
    if verdict.refuted:
        lines = [f"{reason}." for reason in verdict.refuted.values()]
        lines.append(f"The evaluator has checked the solution below, so it refutes {' and '.join(verdict.refuted)}.")
        if "native" in verdict.refuted and verdict.instance.model.directives:
            lines.append("The directives lose it: dsref audit on the same files shows which, and where.")
        return "THE ENGINES DISAGREE" + (f"  best: {value}" if value else ""), BAD, lines
    if verdict.status == "optimal" and not value:
        value = "a solution exists"
    style = GOOD if verdict.status in PROOFS else DOUBT
    return f"{verdict.status.upper()}  {value}".strip(), style, list(_grounds(verdict))


def work_of(stats: dict[str, Any]) -> str:
    return ", ".join(plural(stats[key], key[:-1]) for key in ("nodes", "conflicts", "solutions") if key in stats)


def engine_rows(verdict: Verdict) -> list[list[str]]:
    return [
        [
            name,
            e.status + " (refuted)" * (name in verdict.refuted),
            number(e.objective),
            number(e.bound),
            seconds(e.seconds),
            work_of(e.stats),
        ]
        for name, e in verdict.answers.items()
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


def _search_sections(verdict: Verdict, native: Answer) -> Iterator[RenderableType]:
    stats, rows = native.stats, directive_rows(verdict, native)
    is_timed = any("seconds" in row for row, _ in rows)
    if rows:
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


def verdict_parts(verdict: Verdict, brief: bool = False) -> Parts:
    instance, (headline, style, lines) = verdict.instance, headline_of(verdict)
    yield text(headline, style)
    yield from map(text, lines)
    if verdict.point is not None:
        heading = "The solution that was lost" if verdict.refuted else "Solution"
        yield section(heading, *solution_parts(instance, verdict.point))
        if not brief:
            yield from slack_section(instance, verdict.point)
    if verdict.points and len(verdict.points) > 1:
        rows = [[k, one_line(instance, point) if k <= MOST_ROWS else ""] for k, point in enumerate(verdict.points, 1)]
        yield section("All solutions", table(["", ""], rows, right=[0]))
    yield section("Engines", table(ENGINE_HEADERS, engine_rows(verdict), right=[2, 3, 4]))
    if not brief:
        if "native" in verdict.answers:
            yield from _search_sections(verdict, verdict.answers["native"])
        if "cpsat" in verdict.answers:
            yield from recognised_section(verdict.answers["cpsat"].stats.get("recognised"))
        yield from _progress_section(verdict)
    yield from warning_section(verdict.warnings)


def render_progress(answers: dict[str, Any], elapsed: float) -> Group:
    rows = [
        [
            name,
            "searching" if a.status in ("unknown", "feasible") else a.status,
            number(a.objective),
            number(a.bound),
            work_of(a.stats),
        ]
        for name, a in answers.items()
    ]
    heading = Text.assemble(
        (f"Solving for {elapsed:.0f} s", "bold"), ("  Ctrl-C stops and reports the best so far", "dim")
    )
    return Group(heading, table(["engine", "status", "incumbent", "bound", "work"], rows, right=[2, 3]))
