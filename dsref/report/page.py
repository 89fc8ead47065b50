"""The report as one HTML page. It has no script and loads nothing."""

from __future__ import annotations

from collections.abc import Iterable, Iterator, Sequence
from pathlib import Path, PurePath

from pygments import highlight
from pygments.formatters import HtmlFormatter

from dsref.errors import printable
from dsref.language.highlight import DecisionSetLexer
from dsref.report.parts import BAD, GOOD, number, place
from dsref.report.solution import slack_rows
from dsref.report.solving import ENGINE_HEADERS, conflict_rows, conflict_title, directive_rows, engine_rows
from dsref.report.svg import depth_svg, escape, map_svg, progress_svg
from dsref.report.tree import DrawnNode, build_tree, caption, fold, notes
from dsref.report.verdicts import headline_of
from dsref.semantics.instance import SetSlot, label, show_members
from dsref.solving.verdict import Verdict
from dsref.version import VERSION


class _Markup(str):
    """Text that is already HTML."""


def _table(headers: Sequence[str], rows: Iterable[Sequence[str]], right: Sequence[int] = ()) -> str:
    def row(tag: str, cells: Sequence[str]) -> str:
        marked = (cell if isinstance(cell, _Markup) else escape(cell) for cell in cells)
        return (
            "<tr>"
            + "".join(f"<{tag}{' class=number' * (k in right)}>{cell}</{tag}>" for k, cell in enumerate(marked))
            + "</tr>"
        )

    return f"<table>{row('th', headers)}{''.join(row('td', cells) for cells in rows)}</table>"


def _code(source: str) -> str:
    return _Markup(f"<code>{highlight(printable(source), DecisionSetLexer(), HtmlFormatter(nowrap=True))}</code>")


def _tree(node: DrawnNode, depth: int = 0) -> str:
    below = f" ({node.size - 1:,} below)" * (node.size > 1)
    spans = [("faint", str(node.number)), ("build", node.build), *notes(node), ("faint", f"free {node.free}{below}")]
    line = " ".join(f'<span class="{style}">{escape(content)}</span>' for style, content in spans if content)
    if not node.children:
        return f'<div class="leaf">{line}</div>'
    children = "".join(_tree(child, depth + 1) for child in node.children)
    state = " open" if node.leads_to_best or not depth else ""
    return f"<details{state}><summary>{line}</summary><div>{children}</div></details>"


def _sections(verdict: Verdict) -> Iterator[tuple[str, str]]:
    instance, native = verdict.instance, verdict.answers.get("native")
    if verdict.point is not None:
        pairs = [(slot, value) for slot, value in zip(instance.slots, verdict.point) if value != 0]
        rows = [
            (label(s), show_members(x, s.order, 2000) if isinstance(s, SetSlot) else number(x)) for s, x in pairs[:2000]
        ]
        yield "Solution", _table(["decision", "value"], rows) + (map_svg(verdict) or "")
        if slack := slack_rows(instance, verdict.point):
            yield "Constraints", _table(["constraint", "slack", ""], slack, [1])
    if verdict.conflict:
        cells = [(names, where, _code(source)) for where, names, source in conflict_rows(verdict)]
        yield conflict_title(verdict), _table(["constraint", "line", ""], cells) * bool(cells)
    yield "Engines", _table(ENGINE_HEADERS, engine_rows(verdict), [2, 3, 4])
    counts = native.stats.get("nodes_by_depth") if native else None
    charts = (
        ("Incumbent and bound over time", progress_svg(verdict)),
        ("Nodes by depth", counts and depth_svg(counts)),
    )
    yield (
        "",
        '<div class="charts">' + "".join(f"<div><h2>{name}</h2>{svg}</div>" for name, svg in charts if svg) + "</div>",
    )
    if native and (found := directive_rows(verdict, native)):
        cells = [(place(row["file"], row["line"]), f"{row['cuts']:,}", _code(source)) for row, source in found]
        yield "Cuts by directive", _table(["line", "cuts", "directive"], cells, [1])
    if root := build_tree(verdict):
        note = f"{caption(verdict, fold(root, root.size, 100), root.size)} Click a node to fold or unfold it."
        yield "Search tree", f'<p class="faint">{escape(note)}</p><div class="tree">{_tree(root)}</div>'
    if verdict.warnings:
        yield "Warnings", "".join(f"<p>{escape(warning)}</p>" for warning in verdict.warnings)


def page(verdict: Verdict, files: Sequence[str] = ()) -> str:
    headline, style, lines = headline_of(verdict)
    instance = verdict.instance
    declared = [*instance.model.decisions.values(), *instance.model.programme.variables]
    model = PurePath(declared[0].span.file).name
    goal = f"{instance.objective.sense} {instance.objective.name}" if instance.objective else "find any solution"
    about = f"{model}: {goal}. Solved by dsref {VERSION} from {', '.join(PurePath(file).name for file in files)}."
    sheet = Path(__file__).with_name("page.css").read_text(encoding="utf-8")
    body = "\n".join(f"<h2>{title}</h2>" * bool(title) + content for title, content in _sections(verdict))
    return (
        '<!DOCTYPE html>\n<html lang="en"><head><meta charset="utf-8">'
        '<meta name="viewport" content="width=device-width, initial-scale=1">'
        "<meta http-equiv=\"Content-Security-Policy\" content=\"default-src 'none'; style-src 'unsafe-inline'\">"
        f"<title>{escape(model)}: {escape(headline)}</title><style>\n{sheet}</style></head><body>\n"
        f'<p class="faint">{escape(about)}</p>\n'
        f'<header class="{ {GOOD: "good", BAD: "bad"}.get(style, "doubt") }"><h1>{escape(headline)}</h1>'
        f"{''.join(f'<p>{escape(line)}</p>' for line in lines)}</header>\n{body}\n</body></html>\n"
    )
