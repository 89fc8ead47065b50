"""What a sheet means for a model: its scalars, then its tables or sets. Whatever is left over is reported."""

from __future__ import annotations

from collections.abc import Iterator
from itertools import groupby

from dsref.data.axes import member_axes
from dsref.data.facts import Fact, Knowledge, Reading, SetData
from dsref.data.tables.cells import Cell, Grid, Sheet, compact, filled, looks_numeric, transposed, without
from dsref.data.tables.columns import is_header, is_next_header, read_columns, side_by_side
from dsref.data.tables.layouts import Layout, fitting, in_every_order, keys_of
from dsref.data.tables.matrices import read_parameter
from dsref.data.tables.reader import Reader, folded
from dsref.data.tables.scalars import find_scalars
from dsref.errors import Diagnostic, InputError, plural
from dsref.language.model import Declaration, Model

_HEADER_ROWS = 30  # how far down a header is looked for
_MOST_UNUSED = 5  # rows that are reported one by one
_CAPTIONS = {"name", "parameter", "param", "key", "setting", "value", "amount"}  # over a list of scalars


def read_sheet(sheet: Sheet, model: Model, known: Knowledge, required: bool = True, only: str = "") -> list[Fact]:
    """The facts in a sheet. One that gives nothing is an error if it is `required`, and otherwise a warning.

    With `only`, it gives that parameter alone, whatever else its cells spell.
    """
    if not sheet.grid:
        if required:
            raise InputError(f"{sheet.name} is empty")
        return []
    reader = Reader(sheet, model, known, only)
    if facts := list(_facts(reader, sheet.grid)):
        return [*sheet.warnings, *facts, *_unused(reader)]
    message, start = f"nothing in {sheet.name} names a parameter or a set of the model", next(filled(sheet.grid))
    hint = reader.likely_name(filled(sheet.grid[:5]))
    hint = hint or "name the parameters in a header row, or name a matrix's file after its parameter"
    if required:
        raise reader.error(message, start, hint)
    return [reader.warning(message, start, hint)]


def _facts(reader: Reader, grid: Grid) -> Iterator[Fact]:
    own = reader.named(reader.sheet.title)
    own = own if own and own.arity else None
    scalars = find_scalars(reader, grid, own)
    for scalar in scalars:
        yield from scalar.facts(reader)
    grid = without(grid, reader.used)
    if scalars and grid and len(grid) == 1 and {folded(cell.text) for cell in filled(grid)} <= _CAPTIONS:
        reader.used.update(grid[0])
    elif grid:
        yield from _tables(reader, grid, own)


def _header(reader: Reader, grid: Grid, own: Declaration | None) -> int | None:
    head = next((r for r, row in enumerate(grid[:_HEADER_ROWS]) if is_header(reader, row)), None)
    if head is None or own is None:
        return head
    named = [(c, declaration) for c, cell in enumerate(grid[head]) if (declaration := reader.indexed(cell))]
    if own.arity == 1 or all(declaration.arity == own.arity and c >= own.arity for c, declaration in named):
        return head
    is_long_form = any(d is own and c < own.arity for c, d in named) and len(grid[head]) == own.arity + 1
    has_sets = sum(bool(reader.titled(cell.text, reader.axes(own))) for cell in grid[head]) == own.arity
    return head if is_long_form and has_sets else None  # else a label of the matrix happens to spell a parameter


def _is_sideways(reader: Reader, grid: Grid) -> bool:
    """Do the parameters run down the first column, each with its values beside it?"""
    named = [row for row in grid if reader.indexed(row[0])]
    if not named or named[0] is grid[0] or any(map(reader.indexed, filled(row[1:] for row in grid[:_HEADER_ROWS]))):
        return False
    return all(any(map(looks_numeric, row[1:])) for row in named) and len(named) >= len(grid) / 2


def _tables(reader: Reader, grid: Grid, own: Declaration | None) -> Iterator[Fact]:
    if own is None and _is_sideways(reader, grid):
        grid = transposed(grid[next(r for r, row in enumerate(grid) if any(row[1:])) :])
    head = _header(reader, grid, own)
    if head is None:
        yield from read_parameter(reader, own, grid) if own else _sets(reader, grid)
        return
    yield from _sets(reader, compact(grid[:head]))
    starts = [head, *(r for r in range(head + 1, len(grid)) if is_next_header(reader, grid[r]))]
    for start, end in zip(starts, [*starts[1:], len(grid)]):
        while end < len(grid) and end - 1 > start and _is_caption(grid, end - 1):
            end -= 1
        for table in side_by_side(reader, compact(grid[start:end])):
            yield from read_columns(reader, table)


def _is_caption(grid: Grid, r: int) -> bool:
    """A lone cell after a blank row, over the next table."""
    return sum(map(bool, grid[r])) == 1 and grid[r][0].row > grid[r - 1][0].row + 1


def _sets(reader: Reader, grid: Grid) -> Iterator[Fact]:
    """Columns headed by the names of sets, or a sheet named after a set of tuples."""
    own = reader.named(reader.sheet.title, is_set=True)
    for head, row in enumerate(grid[:_HEADER_ROWS]):
        if own and not own.arity and own.dimension > 1 and len(row) == own.dimension and all(row):
            yield from _tuples(reader, own, grid[head:])
            return
        named = {c: d for c, cell in enumerate(row) if (d := reader.named(cell.text, is_set=True))}
        named = {c: d for c, d in named.items() if d.dimension == 1 and not d.arity}
        for c, declaration in named.items():
            cells, (axis,) = (
                list(filled([line[c]] for line in grid[head + 1 :])),
                member_axes(reader.model, declaration),
            )
            reader.used.update([row[c], *cells])
            yield SetData(declaration.name, (), [reader.member(cell, axis) for cell in cells], reader.locator(cells))
            yield Reading(reader.sheet.name, f"{declaration.name}, from a column of {plural(len(cells), 'member')}")
        if named:
            return


def _has_header(reader: Reader, declaration: Declaration, grid: Grid) -> bool | None:
    """None if nothing shows it."""
    axes, (first, *body) = member_axes(reader.model, declaration), grid
    if any(reader.titled(cell.text, axes) for cell in first):
        return True
    for cell, axis in zip(first, axes):
        if (known := reader.known.labels(axis)) and reader.member(cell, axis) in known.members:
            return False
    if any(map(looks_numeric, first)) or {cell.text for cell in first} & {cell.text for cell in filled(body)}:
        return False
    is_unlike = any(column and all(map(looks_numeric, column)) for column in transposed(body))
    return True if is_unlike or any(map(reader.known.labels, axes)) else None


def _tuples(reader: Reader, declaration: Declaration, grid: Grid) -> Iterator[Fact]:
    axes, has_header = member_axes(reader.model, declaration), _has_header(reader, declaration, grid)
    if has_header is None:
        hint = "if it is a member, put a header above it"
        yield reader.warning(f"this row is read as the header of {declaration.name}", grid[0][0], hint)
    header, body = ([], grid) if has_header is False else (grid[0], grid[1:])
    labels = transposed(body) or [[] for _ in axes]
    shape = Layout(labels, None, [[] for _ in body], [cell.text for cell in header], header)
    layouts = fitting(reader, axes, list(in_every_order(reader, axes, shape)))
    if not layouts:
        raise reader.error(f"these headers do not fit the members of {declaration.name}", grid[0][0])
    reader.used.update(filled(grid))
    yield SetData(declaration.name, (), list(keys_of(reader, axes, layouts[0])), reader.locator(labels[0]))
    yield Reading(reader.sheet.name, f"{declaration.name}, from {layouts[0].describe(axes)}")


def _unused(reader: Reader) -> Iterator[Diagnostic]:
    left = (cell for cell in filled(reader.sheet.grid) if cell not in reader.used)
    rows: list[list[Cell]] = [list(cells) for _, cells in groupby(left, key=lambda cell: cell.row)]
    for cells in rows[:_MOST_UNUSED]:
        shown = ", ".join(cell.text for cell in cells[:3])[:60] + (", ..." if cells[3:] else "")
        yield reader.warning(
            f"{shown} {'are' if cells[1:] else 'is'} not used", cells[0], reader.likely_name(cells[:3])
        )
    if rest := rows[_MOST_UNUSED:]:
        yield reader.warning(f"from here on, {plural(len(rest), 'more row')} hold cells that are not used", rest[0][0])
