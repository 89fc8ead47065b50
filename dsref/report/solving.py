"""The report of a solve: the verdict first, then the solution, the engines, and what the search did."""

from __future__ import annotations

from collections.abc import Iterator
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
    bar,
    number,
    place,
    seconds,
    section,
    table,
    text,
    warnings,
)
from dsref.report.solution import one_line, slack_section, solution_parts
from dsref.solving.protocol import PROOFS
from dsref.solving.result import EngineResult, Result

ENGINE_HEADERS = ("engine", "status", "objective", "bound", "time", "work")
_WORTH_A_CHART = 100  # nodes


def verdict(result: Result) -> tuple[str, str, list[str]]:
    """The headline, its style, and the sentences that back it."""
    objective = result._instance.objective
    value = f"{objective.name} = {number(result.objective)}" if objective and result.objective is not None else ""
    provers = [name for name, engine in result.engines.items() if engine.status in PROOFS]
    if result.refutations:
        lines = [f"{reason}." for reason in result.refutations]
        lines.append(f"The evaluator has checked the solution below, so it refutes {' and '.join(result._refuted)}.")
        if "native" in result._refuted and result._instance.model.directives:
            lines.append("The directives lose it: dsref audit on the same files shows which, and where.")
        return "THE ENGINES DISAGREE" + (f"  best: {value}" if value else ""), BAD, lines
    if result.status in PROOFS:
        value = value or ("a solution exists" if result.status == "optimal" else "")
        lines = [
            "Both engines prove it, and they agree."
            if len(provers) > 1
            else f"Proved by {provers[0]} alone: unconfirmed."
        ]
    else:
        cause = "Interrupted" if result.interrupted else "Stopped at a limit"
        cause = "Every engine failed" if all(e.status == "error" for e in result.engines.values()) else cause
        lines = [
            f"{cause} before a proof."
            + (f" No solution beats {number(result.bound)}." if result.bound is not None else "")
        ]
    for name, engine in result.engines.items():
        if engine.tolerance:
            lines.append(f"The answer of {name} rests on floating point, with a tolerance of {engine.tolerance:g}.")
    if result.solution_count is not None:
        lines.append(
            f"{plural(result.solution_count, 'solution')} listed" + ("." if result.status in PROOFS else " so far.")
        )
    return f"{result.status.upper()}  {value}".strip(), GOOD if result.status in PROOFS else DOUBT, lines


def work_of(stats: dict[str, Any]) -> str:
    return ", ".join(plural(stats[key], key[:-1]) for key in ("nodes", "conflicts", "solutions") if key in stats)


def engine_rows(result: Result) -> list[list[str]]:
    return [
        [
            name,
            e.status + " (refuted)" * (name in result._refuted),
            number(e.objective),
            number(e.bound),
            seconds(e.seconds),
            work_of(e.stats),
        ]
        for name, e in result.engines.items()
    ]


def directive_rows(result: Result, native: EngineResult) -> list[tuple[dict[str, Any], str]]:
    """The statistics of each directive, with its source."""
    directives = iter(result._instance.model.directives)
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


def _search_sections(result: Result, native: EngineResult) -> Iterator[RenderableType]:
    stats, rows = native.stats, directive_rows(result, native)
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


def timeline(engine: EngineResult) -> list[tuple[float, Any, Any]]:
    """The moments at which the incumbent or the bound changed."""
    points: list[tuple[float, Any, Any]] = []
    for moment, incumbent, bound in engine._answer.history:
        bound = points[-1][2] if bound is None and points else bound
        if (incumbent, bound) != (points[-1][1:] if points else (None, None)):
            points.append((moment, incumbent, bound))
    return points


def _progress_section(result: Result) -> Iterator[RenderableType]:
    rows = []
    for name, engine in result.engines.items():
        points = timeline(engine)
        if len(points) > 2 and (engine.stats.get("nodes", 0) >= _WORTH_A_CHART or engine.seconds > 0.5):
            shown = sorted({round(k * (len(points) - 1) / 5) for k in range(6)})
            rows += [[name, seconds(points[k][0]), number(points[k][1]), number(points[k][2])] for k in shown]
    if rows and result._instance.objective:
        yield section(
            "Incumbent and bound over time", table(["engine", "time", "incumbent", "bound"], rows, right=[1, 2, 3])
        )


def render_result(result: Result, brief: bool = False) -> Group:
    instance, (headline, style, lines) = result._instance, verdict(result)
    parts: list[RenderableType] = [text(headline, style), *map(text, lines)]
    if result._point is not None:
        heading = "The solution that was lost" if result.refutations else "Solution"
        parts.append(section(heading, *solution_parts(instance, result._point)))
        parts += () if brief else slack_section(instance, result._point)
    if result.solutions and len(result.solutions) > 1:
        points = (tuple(tuple(x) if isinstance(x, list) else x for x in found.values()) for found in result.solutions)
        rows = [[k, one_line(instance, point) if k <= MOST_ROWS else ""] for k, point in enumerate(points, 1)]
        parts.append(section("All solutions", table(["", ""], rows, right=[0])))
    parts.append(section("Engines", table(ENGINE_HEADERS, engine_rows(result), right=[2, 3, 4])))
    if not brief:
        parts += _search_sections(result, result.engines["native"]) if "native" in result.engines else ()
        parts += _progress_section(result)
    return Group(*parts, *warnings(result.warnings))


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
