"""Rows that people add to a table and that are no members: totals, averages and notes."""

from __future__ import annotations

import re
import statistics
from collections.abc import Callable, Iterator, Sequence
from fractions import Fraction
from typing import Any

from dsref.data.axes import Axis
from dsref.data.facts import Fact
from dsref.data.tables.cells import Cell, Grid, looks_numeric, transposed
from dsref.data.tables.layouts import Layout
from dsref.data.tables.reader import Reader

_SUMMARIES: dict[str, tuple[str, Callable[[list[Fraction]], Any]]] = {
    word: (name, function)
    for name, function, words in (
        ("total", sum, "total totals subtotal grandtotal sum sums summe gesamt insgesamt totaal totale somme suma σ"),
        ("average", statistics.mean, "average averages avg mean mittelwert durchschnitt moyenne promedio gemiddelde ø"),
        ("median", statistics.median, "median"),
    )
    for word in words.split()
}
# These are names and codes as well, so only the figures can show that they sum up.
_DOUBTFUL: dict[str, tuple[str, Callable[[list[Fraction]], Any]]] = {
    **dict.fromkeys(("all", "overall", "som", "soma"), ("total", sum)),
    **dict.fromkeys(("max", "maximum"), ("maximum", max)),
    **dict.fromkeys(("min", "minimum"), ("minimum", min)),
    "count": ("count", len),
}
_FEWEST = 3  # rows that a doubtful word must sum up


def without_notes(grid: Grid) -> Grid:
    """Less the lines of prose below a table. They are then reported as not used."""

    def is_note(row: list[Cell], above: list[Cell]) -> bool:
        if len(row) < 2 or not row[0] or any(row[1:]) or row[0].value is not None:
            return False
        is_apart = row[0].row > above[0].row + 1 or (not any(above[1:]) and is_prose(above[0]))
        return is_prose(row[0]) or (is_apart and " " in row[0].text)

    def is_prose(cell: Cell) -> bool:
        return re.search(r"^[*(]|: |\.$|(?: \S+){4}", cell.text) is not None

    end = len(grid)
    while end > 2 and is_note(grid[end - 1], grid[end - 2]):
        end -= 1
    return grid[:end]


def check_for_summaries(reader: Reader, axes: Sequence[Axis], layout: Layout) -> Iterator[Fact]:
    """Refuse a row or a column that sums up the others, and warn of one that only has such a name."""
    by_run = [axes[layout.order.index(run)] for run in range(len(axes))]
    yield from _check(reader, "row", list(zip(layout.labels, by_run)), layout.values)
    if layout.heads is not None:
        yield from _check(reader, "column", [(layout.heads, by_run[-1])], transposed(layout.values))


def _word(reader: Reader, label: Cell, axis: Axis) -> str | None:
    """The word by which a label announces a summary, unless it is a declared member."""
    words = re.findall(r"[^\W\d]+", label.text.casefold())
    found = next((word for word in words[:1] + words[-1:] if word in _SUMMARIES), None)
    if found is None and len(words) == 1 and words[0] in _DOUBTFUL:
        found = words[0]
    known = reader.known.labels(axis) if found else None
    return None if known and known.is_closed and label.text in known.members else found


def _check(reader: Reader, side: str, runs: list[tuple[list[Cell], Axis]], lines: Grid) -> Iterator[Fact]:
    named: dict[int, tuple[Cell, str]] = {}
    for run, axis in runs:
        named |= {k: (label, word) for k, label in enumerate(run) if (word := _word(reader, label, axis))}
    for k, (label, word) in sorted(named.items()):
        name, function = (_SUMMARIES | _DOUBTFUL)[word]
        others = [line for j, line in enumerate(lines) if j not in named]
        group = lines[max((j + 1 for j in named if j < k), default=0) : k]  # for a subtotal
        outcomes = [_outcomes(reader, function, lines[k], part) for part in (others, group) if part]
        if word in _SUMMARIES:
            is_summary = any(map(any, outcomes))
        else:
            is_summary = (
                len(others) >= _FEWEST and not group[len(others) :] and k >= len(others) and all(outcomes[0] or [0])
            )
        if is_summary:
            raise reader.error(f"this {side} is the {name} of the others", label, "remove it")
        if word in _SUMMARIES:
            yield reader.warning(f"{label.text} is read as a member", label, f"if this {side} sums up, remove it")


def _outcomes(reader: Reader, function: Callable[[list[Fraction]], Any], line: list[Cell], others: Grid) -> list[bool]:
    """For each figure in a line, whether it is the function of the others, as far as all their roundings allow."""

    def figure(cell: Cell) -> Any:
        value = reader.sheet.number(cell) if looks_numeric(cell) and not cell.trouble else None
        return None if isinstance(value, str | float) else value

    def rounding(cell: Cell) -> Fraction:
        decimals = re.search(r"[.,](\d+)$", cell.text)
        return Fraction(1, 2 * 10 ** len(decimals[1] if decimals else ""))

    outcomes = []
    for cell, column in zip(line, transposed(others)):
        parts = [part for part in column if figure(part) is not None]
        if parts and (cell.trouble or figure(cell) is not None):
            slack = rounding(cell) + (sum(map(rounding, parts)) if function is sum else max(map(rounding, parts)))
            exact = function([Fraction(figure(part)) for part in parts])
            allowed = 0 if function in (min, max, len) else slack
            outcomes.append(bool(cell.trouble) or abs(figure(cell) - exact) <= allowed)
    return outcomes
