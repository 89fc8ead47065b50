"""A sheet of cells, and the numbers that they spell."""

from __future__ import annotations

import math
import re
from collections.abc import Callable, Iterable, Iterator
from dataclasses import dataclass, field
from functools import cached_property, lru_cache
from typing import Any

from dsref.data.facts import literal
from dsref.errors import Diagnostic, InputError, Source, Span
from dsref.limits import enforce

_GROUPED = {
    ".": re.compile(r"[-+−]?[1-9]\d{0,2}(?:([, '’])\d{3})(?:\1\d{3})*(?:\.\d*)?"),
    ",": re.compile(r"[-+−]?[1-9]\d{0,2}(?:([. '’])\d{3})(?:\1\d{3})*(?:,\d*)?"),
}
_WORDS: dict[str, Any] = {"true": 1, "false": 0} | {
    sign + word: -math.inf if sign in ("-", "−") else math.inf
    for sign in ("", "+", "-", "−")
    for word in ("inf", "infinity", "∞")
}


@dataclass(slots=True, eq=False)
class Cell:
    text: str
    row: int  # from 0, blank rows included
    column: int
    value: Any = None  # set if the file says what it is, as a workbook does of a number
    is_text: bool = False  # the file marks it as text: it is quoted, or a text cell
    trouble: str = ""  # why it cannot be read, if that is tried

    def __bool__(self) -> bool:
        return bool(self.text)


Grid = list[list[Cell]]  # rows of equal length


def transposed(grid: Grid) -> Grid:
    return [list(column) for column in zip(*grid)]


def compact(grid: Grid) -> Grid:
    """Without blank rows and blank columns."""
    rows = [row for row in grid if any(row)]
    kept = [k for k, column in enumerate(zip(*rows)) if any(column)]
    return rows if not rows or len(kept) == len(rows[0]) else [[row[k] for k in kept] for row in rows]


def filled(grid: Iterable[Iterable[Cell]]) -> Iterator[Cell]:
    return (cell for row in grid for cell in row if cell)


def without(grid: Grid, cells: Iterable[Cell]) -> Grid:
    gone = set(cells)
    if not gone:
        return grid
    return compact([[Cell("", cell.row, cell.column) if cell in gone else cell for cell in row] for row in grid])


def grid_of(rows: list[list[Cell]], name: str) -> Grid:
    """Ragged rows as a grid. Each cell stands at the index of its column."""
    rows = [row for row in rows if any(row)]
    used = sorted({cell.column for cell in filled(rows)})
    enforce("set_size", len(used) * len(rows) // 10, name)
    return [[row[k] if k < len(row) else Cell("", row[0].row, k) for k in used] for row in rows]


def place_in(source: Source, line: int, row: list[Cell], column: int) -> Span:
    """Where a cell stands in the text of its row."""
    text = source.text
    start = found = len(text) - len(text.split("\n", line)[-1])
    for cell in row[: column + 1]:
        found = max(start, text.find(cell.text, start, start + 10_000 + len(cell.text)))
        start = found + len(cell.text)
    return Span(source, found, start)


@lru_cache(maxsize=2**12)
def _spelt(text: str, point: str) -> Any:
    """The number that the text spells with this decimal mark, or None."""
    if grouped := _GROUPED[point].fullmatch(text):
        text = text.replace(grouped[1], "")
    elif point == "," and "." in text:
        return None
    value = literal(text.replace(point, "."))
    return None if isinstance(value, str) else value


def looks_numeric(cell: Cell) -> bool:
    """With either decimal mark."""
    if cell.value is not None:
        return not isinstance(cell.value, str)
    if cell.text.isdecimal() or cell.text.lower() in _WORDS or cell.trouble:
        return True
    try:
        return _spelt(cell.text, ".") is not None or _spelt(cell.text, ",") is not None
    except InputError:  # too many digits, which is reported if it is read
        return True


@dataclass
class Sheet:
    name: str  # for messages
    title: str  # that of the file or the sheet, which may name what it holds
    grid: Grid  # with no blank row or column
    place: Callable[[Cell], Span]
    delimiter: str = ""  # of a text file
    warnings: list[Diagnostic] = field(default_factory=list)

    @cached_property
    def _marks(self) -> dict[int, set[str]]:
        """The decimal marks that the cells of each column show beyond doubt."""
        marks: dict[int, set[str]] = {}
        for cell in filled(self.grid):
            if cell.value is None and ("," in cell.text or "." in cell.text) and len(cell.text) < 40:
                fitting = [mark for mark in ".," if cell.text[-1].isdigit() and _spelt(cell.text, mark) is not None]
                if len(fitting) == 1:
                    marks.setdefault(cell.column, set()).update(fitting)
        return marks

    def _decimal_mark(self, cell: Cell) -> str:
        """For a cell such as 1.100: the mark of its column, or of the sheet, or that of the delimiter."""
        shown = self._marks.get(cell.column) or set().union(*self._marks.values())
        usual = "," if self.delimiter == ";" else "."
        if len(shown) == 1:
            return min(shown)
        if not shown and usual in cell.text:
            return usual
        message = f"{cell.text} is ambiguous: its mark may separate thousands or decimals"
        raise InputError(message, self.place(cell), "write it without a thousands separator")

    def number(self, cell: Cell) -> Any:
        """The number in a cell, or its text if it holds none."""
        text = cell.text
        if cell.value is not None:
            return cell.value
        if text.isascii() and text.isdigit() and len(text) < 30:
            return int(text)
        with_point, with_comma = self.spelling(cell, _spelt, "."), self.spelling(cell, _spelt, ",")
        if with_point is None and with_comma is None:
            return _WORDS.get(text.lower(), text)
        if with_point is None or with_comma is None or with_point == with_comma:
            return with_comma if with_point is None else with_point
        return with_point if self._decimal_mark(cell) == "." else with_comma

    def spelling(self, cell: Cell, read: Callable[..., Any], *options: Any) -> Any:
        """What `read` makes of a cell's text, with the cell's place on any error."""
        if cell.trouble:
            raise InputError(cell.trouble, self.place(cell), "open the workbook in a spreadsheet program and save it")
        try:
            return read(cell.text, *options)
        except InputError as error:
            raise InputError(error.message, self.place(cell), error.hint) from None
