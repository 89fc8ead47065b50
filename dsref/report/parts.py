"""The small pieces that reports are made of. Users' text goes in as `Text`, and so is never read as markup."""

from __future__ import annotations

from collections.abc import Iterable, Iterator, Sequence
from fractions import Fraction
from pathlib import PurePath
from typing import Any

from rich import box
from rich.console import Console, ConsoleOptions, Group, RenderableType, RenderResult
from rich.padding import Padding
from rich.segment import Segment
from rich.table import Table
from rich.text import Text

from dsref.data.facts import show
from dsref.errors import Span, printable

Parts = Iterator[RenderableType]

GOOD, BAD, DOUBT = "bold green", "bold red", "bold yellow"
MOST_ROWS = 25


def text(content: Any, style: str = "") -> Text:
    return Text(printable(str(content)), style)


def number(value: Any) -> str:
    """Exact where that is short."""
    if value is None:
        return "-"
    exact = show(value)
    if isinstance(value, Fraction) and len(exact) > 16 and abs(value) < 1e300:
        return f"~{float(value):.12g}"
    return exact


def gap(objective: Any, bound: Any) -> str:
    """How far the bound lies from the incumbent, as a share of the larger. Empty without both."""
    if objective is None or bound is None:
        return ""
    share = 100 * Fraction(abs(objective - bound)) / (max(abs(objective), abs(bound)) or 1)
    return "under 0.01%" if 0 < share < Fraction(1, 100) else f"{float(share):.3g}%"


def seconds(value: float) -> str:
    return f"{value * 1000:.3g} ms" if value < 0.9995 else f"{value:,.2f} s"


def place(file: str | None, line: int | None) -> str:
    return f"{PurePath(file or '').name}:{line}"


class Code:
    """Source of the language, coloured only where colour is shown, since loading the lexer takes time."""

    def __init__(self, source: str, one_line: bool = False) -> None:
        self.source, self.one_line = printable(source), one_line

    def __rich_console__(self, console: Console, options: ConsoleOptions) -> RenderResult:
        shown = Text(self.source, no_wrap=self.one_line, overflow="ellipsis" if self.one_line else "fold")
        if console.color_system and not console.no_color:
            from pygments.token import Comment, Keyword, Name, Number, Operator, String

            from dsref.language.highlight import DecisionSetLexer

            styles = {Keyword: "blue", Operator.Word: "magenta", Name.Builtin: "cyan", Comment: "dim"}
            for start, kind, word in DecisionSetLexer().get_tokens_unprocessed(self.source):
                shown.stylize(styles.get(kind, "yellow" if kind in (Number, String) else ""), start, start + len(word))
        yield shown


class Verbatim:
    """A line that must survive copying, and so is never wrapped."""

    def __init__(self, content: str) -> None:
        self.content = content

    def __rich_console__(self, console: Console, options: ConsoleOptions) -> RenderResult:
        yield Segment(printable(self.content) + "\n")


def table(
    headers: Sequence[str], rows: Iterable[Sequence[Any]], right: Sequence[int] = (), most: int = MOST_ROWS
) -> Group:
    """A table that says how many rows it leaves out."""
    grid = Table(
        box=box.SIMPLE_HEAD if any(headers) else None, show_header=any(headers), show_edge=False, pad_edge=False
    )
    for k, header in enumerate(headers):
        grid.add_column(text(header), justify="right" if k in right else "left", overflow="fold")
    listed = list(rows)
    for row in listed[:most]:
        grid.add_row(*(cell if isinstance(cell, Text | Code) else text(cell) for cell in row))
    more = [text(f"... and {len(listed) - most:,} more; --json has them all", "dim")] * (len(listed) > most)
    return Group(grid, *more)


def section(title: str, *content: RenderableType) -> Group:
    return Group(Text(), text(title, "bold"), Padding(Group(*content), (0, 0, 0, 2), expand=False))


def excerpt(span: Span) -> Group:
    lines = span.text.split("\n")
    return Group(*(Code(line.replace("\t", "  ")) for line in lines[:8]), *[text("...")] * (len(lines) > 8))


def warning_section(found: Sequence[str]) -> list[RenderableType]:
    return [section("Warnings", *(text(warning, "yellow") for warning in found[:MOST_ROWS]))] if found else []


def bar(value: float, most: float, width: int = 24) -> str:
    return "█" * max(value > 0, round(width * value / most)) if most else ""
