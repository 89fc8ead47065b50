"""CSV, TSV and xlsx files as grids of text, and the numbers in their cells."""

from __future__ import annotations

import csv
import io
import re
import warnings
import zipfile
from collections.abc import Iterator
from dataclasses import dataclass
from functools import cached_property
from pathlib import Path
from typing import Any

from dsref.data.facts import literal
from dsref.errors import InputError, Source, Span
from dsref.language.text import normalised
from dsref.limits import enforce

_GROUPED = {
    ".": re.compile(r"[-+−]?[1-9]\d{0,2}(?:([, '’])\d{3})(?:\1\d{3})*(?:\.\d*)?"),
    ",": re.compile(r"[-+−]?[1-9]\d{0,2}(?:([. '’])\d{3})(?:\1\d{3})*(?:,\d*)?"),
}


def _reading(text: str, point: str) -> Any:
    """The number that the text spells with this decimal mark, or None."""
    if grouped := _GROUPED[point].fullmatch(text):
        text = text.replace(grouped[1], "")
    elif point == "," and "." in text:
        return None
    value = literal(text.replace(point, "."))
    return None if isinstance(value, str) else value


@dataclass
class Sheet:
    title: str  # the name of the file or the sheet
    source: Source
    rows: list[list[str]]  # of equal length, with no blank row or column
    lines: list[int]  # where each row starts in the source
    delimiter: str  # none for a workbook

    def place(self, row: int, column: int) -> Span:
        text, line = self.source.text, self.lines[row]
        start = len(text) - len(text.split("\n", line)[-1])
        for cell in self.rows[row][: column + 1]:
            found = max(start, text.find(cell, start, start + 10_000 + len(cell)))
            start = found + len(cell)
        return Span(self.source, found, start)

    @cached_property
    def _points(self) -> set[str]:
        """The decimal marks that cells show beyond doubt."""
        cells = {cell for row in self.rows for cell in row if ("," in cell or "." in cell) and cell[-1].isdigit()}
        fits = ([point for point in ".," if _reading(cell, point) is not None] for cell in cells)
        return {points[0] for points in fits if len(points) == 1}

    def number(self, row: int, column: int) -> Any:
        """The number in a cell, or its text if it holds none."""
        text = self.rows[row][column]
        if text.isascii() and text.isdigit() and len(text) < 30:
            return int(text)
        try:
            with_point, with_comma = _reading(text, "."), _reading(text, ",")
        except InputError as error:
            raise InputError(error.message, self.place(row, column), error.hint) from None
        if with_point is None or with_comma is None or with_point == with_comma:
            found = with_comma if with_point is None else with_point
            return {"true": 1, "false": 0}.get(text.lower(), text) if found is None else found
        usual = "," if self.delimiter == ";" else "."
        if self.delimiter in (",", "") and "." in text:
            return with_point
        if len(self._points) == 1 or (usual in text and not self._points):
            return with_comma if (self._points or {usual}) == {","} else with_point
        message = f"{text} is ambiguous: its mark may separate thousands or decimals"
        raise InputError(message, self.place(row, column), "write it without a thousands separator")


def _sheet(title: str, source: Source, numbered: list[tuple[int, list[str]]], delimiter: str) -> Sheet:
    numbered = [(line, row) for line, row in numbered if any(row)]
    used = sorted({k for _, row in numbered for k, cell in enumerate(row) if cell})
    enforce("set_size", len(used) * len(numbered) // 10, source.name)
    rows = [[row[k] if k < len(row) else "" for k in used] for _, row in numbered]
    return Sheet(title, source, rows, [line for line, _ in numbered], delimiter)


def _delimiter(source: Source) -> str:
    """The mark that the most lines hold. Decimal commas lose a tie, since a header has none."""
    lines = re.sub(r'"[^"]*"', "", source.text[:20_000]).split("\n")[:100]
    return max("\t;|,", key=lambda mark: (sum(mark in line for line in lines), mark == "\t"))


def read_delimited(source: Source) -> Sheet:
    declared = re.match(r'"?sep=(.)"?\n', source.text)
    delimiter = declared[1] if declared and declared[1] not in '"\n ' else _delimiter(source)
    reader = csv.reader(io.StringIO(source.text), delimiter=delimiter, skipinitialspace=True)
    numbered, line = [], 0
    try:
        for row in reader:
            cells = [cell.strip() for cell in row]
            if reader.line_num > line + 1 and any(cell.count(delimiter) > 1 and "\n" in cell for cell in cells):
                raise csv.Error("a quote is never closed")
            if not (declared and line == 0) and not (cells and cells[0].startswith("# ")):
                numbered.append((line, cells))
            line = reader.line_num
    except csv.Error as error:
        start = len(source.text) - len(source.text.split("\n", line)[-1])
        raise InputError(f"this row cannot be read: {error}", Span(source, start, start + 1)) from None
    return _sheet(Path(source.name).stem, source, numbered, delimiter)


def _cell_text(value: Any) -> str:
    if isinstance(value, float):
        return f"{value:.15g}"  # the digits that a spreadsheet itself keeps
    return "" if value is None else re.sub(r"[\n\r\t]", " ", str(value)).strip()


def _worksheets(name: str, content: bytes) -> Iterator[tuple[str, list[list[str]]]]:
    import openpyxl

    with zipfile.ZipFile(io.BytesIO(content)) as archive:
        enforce("file_size", sum(item.file_size for item in archive.infolist()), f"{name}, unpacked,")
    results, formulas = (openpyxl.load_workbook(io.BytesIO(content), True, data_only=only) for only in (True, False))
    for sheet, written in zip(results.worksheets, formulas.worksheets):
        rows = []
        for each in (sheet, written):
            each.reset_dimensions()
        for row, sources in zip(sheet.iter_rows(), written.iter_rows(values_only=True)):
            for cell, source in zip(row, sources):
                if cell.value is None and source is not None and cell.data_type == "n":
                    message = f"{name}[{sheet.title}]: the formula in {cell.coordinate} has no stored value"
                    raise InputError(message, hint="open the workbook in a spreadsheet program and save it")
            rows.append([_cell_text(cell.value) for cell in row])
        yield sheet.title, rows


def read_workbook(name: str, content: bytes) -> list[Sheet]:
    try:
        with warnings.catch_warnings(action="ignore"):
            worksheets = list(_worksheets(name, content))
    except InputError:
        raise
    except Exception:  # a damaged archive fails in many ways
        raise InputError(f"{name} is not a readable xlsx workbook", hint="save it again as xlsx or CSV") from None
    sheets = []
    for title, rows in worksheets:
        source = normalised(f"{name}[{title}]", "\n".join(map("\t".join, rows)))
        cells = [line.split("\t") for line in source.text.split("\n")]
        sheets.append(_sheet(title, source, list(enumerate(cells)), ""))
    return sheets
