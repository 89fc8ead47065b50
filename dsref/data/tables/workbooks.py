"""xlsx workbooks as sheets. openpyxl streams the cells; what it leaves out when it streams is read from the XML."""

from __future__ import annotations

import io
import posixpath
import re
import warnings
import zipfile
from collections.abc import Iterator
from typing import Any
from xml.etree import ElementTree

import openpyxl
from openpyxl.utils import get_column_letter, range_boundaries

from dsref.data.facts import literal
from dsref.data.tables.cells import Cell, Grid, Sheet, filled, grid_of, place_in
from dsref.errors import Diagnostic, InputError, Span
from dsref.language.text import normalised
from dsref.limits import enforce

_MERGED = re.compile(rb"""<(?:\w+:)?mergeCell\b[^>]*\bref=["']([A-Z]+\d+:[A-Z]+\d+)""")
_HIDDEN = re.compile(rb"""<(?:\w+:)?(row|col)\b[^>]*\bhidden=["'](?:1|true)""")
_NEVER_COMPUTED = re.compile(rb"""fullCalcOnLoad=["'](?:1|true)""")  # programs that compute nothing ask for this


def read_workbook(name: str, content: bytes) -> list[Sheet]:
    try:
        with warnings.catch_warnings(action="ignore"):
            return list(_sheets(name, content))
    except (InputError, MemoryError):
        raise
    except Exception:  # a damaged archive fails in many ways
        raise InputError(f"{name} is not a readable xlsx workbook", hint="save it again as xlsx or CSV") from None


def _related(archive: zipfile.ZipFile, part: str) -> Iterator[tuple[ElementTree.Element, str]]:
    """The relationships of a part of the archive, each with the path of its target."""
    folder, name = posixpath.split(part)
    for link in ElementTree.fromstring(archive.read(posixpath.join(folder, "_rels", f"{name}.rels"))):
        yield link, posixpath.normpath(posixpath.join(folder, link.attrib["Target"])).lstrip("/")


def _markup(name: str, content: bytes) -> tuple[bytes, dict[str, bytes]]:
    """The XML of the workbook, and that of each sheet by its title."""
    with zipfile.ZipFile(io.BytesIO(content)) as archive:
        enforce("file_size", sum(item.file_size for item in archive.infolist()), f"{name}, unpacked,")
        main = next(path for link, path in _related(archive, "") if link.attrib["Type"].endswith("/officeDocument"))
        book, paths = archive.read(main), {link.attrib["Id"]: path for link, path in _related(archive, main)}
        return book, {
            sheet.attrib["name"]: archive.read(paths[value])
            for sheet in ElementTree.fromstring(book).findall("{*}sheets/{*}sheet")
            for key, value in sheet.attrib.items()
            if key.endswith("}id") and value in paths
        }


def _cell(value: Any, row: int, column: int) -> Cell:
    if type(value) in (int, float):
        text = f"{value:.15g}" if type(value) is float else str(value)  # the digits that a spreadsheet itself keeps
        return Cell(text, row, column, literal(text))
    text = "" if value is None else normalised("", re.sub(r"[\n\r\t]", " ", str(value))).text.strip()
    return Cell(text, row, column, is_text=True)


def _rows(computed: Any, written: Any) -> tuple[Grid, list[Cell]]:
    """The cells, and those of them that are formulas with a number for a result, or with none."""
    rows, formulas = [], []
    computed.reset_dimensions()
    written.reset_dimensions()
    for number, (results, sources) in enumerate(zip(computed.iter_rows(), written.iter_rows())):
        rows.append([_cell(result.value, number, column) for column, result in enumerate(results)])
        pairs = zip(rows[-1], results, sources)
        formulas += [cell for cell, result, source in pairs if source.data_type == "f" and result.data_type == "n"]
    return rows, formulas


def _spoil(formula: Cell) -> None:
    formula.text, formula.value = "=", None
    formula.trouble = f"the formula in {get_column_letter(formula.column + 1)}{formula.row + 1} was never computed"


def _spread_merged(grid: Grid, markup: bytes) -> None:
    """A merged cell's value holds throughout its range, unless it is a title that has its rows to itself."""
    rows = {row[0].row: row for row in grid}
    for match in _MERGED.finditer(markup):
        left, top, right, bottom = (int(end or 0) - 1 for end in range_boundaries(match[1].decode()))
        lines = [rows[number] for number in range(top, min(bottom, grid[-1][0].row) + 1) if number in rows]
        cells = [cell for line in lines for cell in line if left <= cell.column <= right]
        if cells and (cells[0].row, cells[0].column) == (top, left) and len(list(filled(lines))) > 1:
            first = cells[0]
            for cell in cells[1:]:
                cell.text, cell.value, cell.is_text, cell.trouble = (
                    first.text,
                    first.value,
                    first.is_text,
                    first.trouble,
                )


def _sheet(name: str, title: str, rows: Grid) -> Sheet:
    source = normalised(f"{name}[{title}]", "\n".join("\t".join(cell.text for cell in row) for row in rows))

    def place(cell: Cell) -> Span:
        return place_in(source, cell.row, rows[cell.row], cell.column)

    return Sheet(source.name, title, grid_of(rows, source.name), place)


def _sheets(name: str, content: bytes) -> Iterator[Sheet]:
    book, markups = _markup(name, content)
    results, sources = (openpyxl.load_workbook(io.BytesIO(content), True, data_only=only) for only in (True, False))
    read = [(page, *_rows(page, written)) for page, written in zip(results.worksheets, sources.worksheets)]
    may_be_placeholders = _NEVER_COMPUTED.search(book) is not None
    has_results = any(formula.value for *_, formulas in read for formula in formulas)
    for page, rows, formulas in read:
        zeros = [formula for formula in formulas if formula.value == 0 and may_be_placeholders]
        for formula in [formula for formula in formulas if not formula] + ([] if has_results else zeros):
            _spoil(formula)
        sheet = _sheet(name, page.title, rows)
        if sheet.grid:
            _spread_merged(sheet.grid, markups[page.title])
            sheet.warnings += _doubts(sheet, page.sheet_state, markups[page.title], zeros if has_results else [])
        yield sheet


def _doubts(sheet: Sheet, state: str, markup: bytes, zeros: list[Cell]) -> Iterator[Diagnostic]:
    start = sheet.place(next(filled(sheet.grid)))
    if state != "visible":
        yield Diagnostic("this sheet is hidden, and is read like the others", start)
    elif hidden := _HIDDEN.search(markup):
        parts = "rows" if hidden[1] == b"row" else "columns"
        yield Diagnostic(f"this sheet has hidden {parts}, which are read like the others", start)
    if zeros:
        message = "this formula is read as 0, but the workbook says that its formulas have yet to be computed"
        yield Diagnostic(message, sheet.place(zeros[0]), "open it in a spreadsheet program and save it")
