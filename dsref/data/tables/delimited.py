"""CSV and TSV files as sheets."""

from __future__ import annotations

import csv
import re
from collections.abc import Iterator

from dsref.data.tables.cells import Cell, Sheet, grid_of, looks_numeric, place_in
from dsref.errors import Diagnostic, InputError, Source, Span, plural
from dsref.language.text import plain_path


def _delimiter(source: Source) -> str:
    """The mark that the most lines hold. Decimal commas lose a tie, since a header has none."""
    lines = re.sub(r'"[^"]*"', "", source.text[:20_000]).split("\n")[:100]
    return max("\t;|,", key=lambda mark: (sum(mark in line for line in lines), mark == "\t"))


def _mark_quoted(cells: list[Cell], record: str, delimiter: str) -> None:
    mark = re.escape(delimiter)
    for cell, match in zip(cells, re.finditer(rf' *("(?:[^"]|"")*+")?[^{mark}]*{mark}?', record)):
        cell.is_text = match[1] is not None


def _records(source: Source, delimiter: str) -> Iterator[tuple[int, list[Cell]]]:
    """Each row, with the line on which it starts."""
    lines = [line + "\n" for line in source.text.split("\n")]
    reader, line = csv.reader(lines, delimiter=delimiter, skipinitialspace=True), 0
    try:
        for number, row in enumerate(reader):
            cells = [Cell(text.strip(), number, column) for column, text in enumerate(row)]
            if reader.line_num > line + 1 and any(c.text.count(delimiter) > 1 and "\n" in c.text for c in cells):
                raise csv.Error("a quote is never closed")
            if '"' in (record := "".join(lines[line : reader.line_num])):
                _mark_quoted(cells, record, delimiter)
            yield line, cells
            line = reader.line_num
    except csv.Error as error:
        start = sum(map(len, lines[:line]))
        raise InputError(f"this row cannot be read: {error}", Span(source, start, start + 1)) from None


def _is_comment(row: list[Cell], width: int) -> bool:
    """`#3` and a header's `#` are data. So is `#tag` where it has values beside it, or no row has."""
    first = row[0]
    if first.is_text or not first.text.startswith("#"):
        return False
    return first.text.startswith("# ") or (width > 1 and not any(row[1:]) and not first.text[1:2].isdigit())


def _could_be_data(comment: list[Cell], width: int) -> bool:
    return sum(map(bool, comment)) == width or any(map(looks_numeric, comment[1:]))


def read_delimited(source: Source) -> Sheet:
    declared = re.match(r'"?sep=(.)"?\n', source.text)
    delimiter = declared[1] if declared and declared[1] not in '"\n ' else _delimiter(source)
    records = list(_records(source, delimiter))

    def place(cell: Cell) -> Span:
        return place_in(source, *records[cell.row], cell.column)

    rows = [row for _, row in records[bool(declared) :] if any(row)]
    width = max((sum(map(bool, row)) for row in rows if not row[0].text.startswith("#")), default=1)
    kept = [row for row in rows if not _is_comment(row, width)]
    sheet = Sheet(source.name, plain_path(source.name).stem, grid_of(kept, source.name), place, delimiter)
    if doubtful := [row for row in rows if _is_comment(row, width) and _could_be_data(row, width)]:
        more = f", and so are {plural(len(doubtful) - 1, 'more row')}" if doubtful[1:] else ""
        message = f"this row begins with # and is skipped as a comment{more}"
        sheet.warnings.append(Diagnostic(message, place(doubtful[0][0]), "if it is data, quote its first cell"))
    if marked := [row for row in kept[1:] if row[0].text.startswith("#") and not row[0].is_text]:
        hint = "quote the cell if it is data; a comment has a space after its #"
        sheet.warnings.append(Diagnostic("this row begins with # and is read as data", place(marked[0][0]), hint))
    return sheet
