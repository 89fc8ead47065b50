"""Scalars in a sheet: a name with its value to the right or below, wherever it stands among the tables."""

from __future__ import annotations

from collections.abc import Iterator
from typing import Any, NamedTuple

from dsref.data.facts import Fact, Reading
from dsref.data.tables.cells import Cell, Grid, filled, looks_numeric
from dsref.data.tables.columns import is_header
from dsref.data.tables.reader import Reader
from dsref.language.model import Declaration


class Scalar(NamedTuple):
    declaration: Declaration
    name: Cell
    values: list[Cell]  # one, or a column in which they must all be the same

    @property
    def cells(self) -> list[Cell]:
        return [self.name, *self.values]

    def facts(self, reader: Reader) -> Iterator[Fact]:
        reader.used.update(self.cells)
        distinct = {cell.text: cell for cell in self.values}
        yield reader.entries(self.declaration, [((), cell) for cell in distinct.values()])
        yield Reading(reader.sheet.name, f"{self.declaration.name} = {self.values[0].text}")


class Table(NamedTuple):
    """Where a sheet has its table, as far as can be told before the scalars are out of the way."""

    declaration: Declaration  # of its first parameter
    rows: range  # of its body
    columns: range
    width: int  # how many cells a row of it fills


def find_scalars(reader: Reader, grid: Grid, own: Declaration | None) -> list[Scalar]:
    """`own` is the indexed parameter that the sheet is named after, if it is."""
    names = [(r, c) for r, row in enumerate(grid) for c, cell in enumerate(row) if cell and reader.scalar(cell)]
    table = _table(reader, grid, own) if names else None
    found, taken = [], set[Cell]()
    for r, c in names:
        if grid[r][c] not in taken and (scalar := _scalar(reader, grid, r, c, table)):
            found.append(scalar)
            taken.update(scalar.values)
    if table is None:
        return found
    in_table = {cell for r in table.rows for cell in grid[r][table.columns.start : table.columns.stop]}
    doubtful = [scalar for scalar in found if scalar.name in in_table]
    return [s for s in found if s.name not in in_table] + _at_the_ends(reader, grid, table, doubtful)


def _table(reader: Reader, grid: Grid, own: Declaration | None) -> Table | None:
    head = next((r for r, row in enumerate(grid) if is_header(reader, row)), None)
    if head is None and own is None:
        return None
    if head is None:
        assert own
        columns = _block(grid[0], max(range(len(grid[0])), key=lambda c: sum(bool(row[c]) for row in grid)))
        width = max(sum(map(bool, row[columns.start : columns.stop])) for row in grid)
        return Table(own, range(len(grid)), columns, width)
    named = {c: declaration for c, cell in enumerate(grid[head]) if (declaration := reader.indexed(cell))}
    first = named[min(named)]
    start = min(_block(grid[head], min(named)).start, max(0, min(named) - first.arity))
    end = max(named) + 1
    while end in _block(grid[head], max(named)) and grid[head][end] and not reader.scalar(grid[head][end]):
        end += 1
    return Table(first, range(head + 1, len(grid)), range(start, end), first.arity + len(named))


def _block(row: list[Cell], inside: int) -> range:
    """The columns around one that no blank column parts from it."""
    same = [c for c, cell in enumerate(row) if cell.column - c == row[inside].column - inside]
    return range(same[0], same[-1] + 1)


def _scalar(reader: Reader, grid: Grid, r: int, c: int, table: Table | None) -> Scalar | None:
    name = grid[r][c]
    declaration = reader.scalar(name)
    assert declaration

    def is_value(cell: Cell) -> bool:
        return bool(cell) and not reader.scalar(cell) and reader.can_hold(declaration, cell)

    beside = [cell for cell in grid[r][c + 1 :] if cell][:2]
    in_header = is_header(reader, grid[r])
    if beside and is_value(beside[0]) and (looks_numeric(beside[0]) or not in_header):
        is_split = reader.sheet.delimiter == "," and beside[1:] and beside[1].column == beside[0].column + 1
        if is_split and beside[1].text.isdigit() and (table is None or r not in table.rows):
            raise reader.error(f"{declaration.name} has two values here", beside[1], "a decimal comma needs quotes")
        return Scalar(declaration, name, beside[:1])
    below: list[Any] = []
    for row in grid[r + 1 : None if in_header or table is None else r + 2]:
        if reader.scalar(row[c]) or (not in_header and not is_value(row[c])) or is_header(reader, row):
            break
        below += filled([[row[c]]])
    if below:
        return Scalar(declaration, name, below)
    if beside and not reader.scalar(beside[0]) and (table is None or beside[0].text[0].isdigit()):
        return Scalar(declaration, name, beside[:1])  # no number, which is reported as such
    return None


def _at_the_ends(reader: Reader, grid: Grid, table: Table, doubtful: list[Scalar]) -> list[Scalar]:
    """In a table's own columns, only its first and last rows can be scalars, and only if they hold nothing else."""
    cells = {cell for scalar in doubtful for cell in scalar.cells}
    rows = [row for r in table.rows if any(row := grid[r][table.columns.start : table.columns.stop])]
    inner = [row[0].row for row in rows if not cells.issuperset(filled([row]))]
    found = []
    for scalar in doubtful:
        own_rows = {cell.row for cell in scalar.cells}
        if not inner:
            found += [scalar] if _is_scalar(reader, table, scalar, is_apart=len(doubtful) > 1) else []
        elif max(own_rows) < inner[0] or min(own_rows) > inner[-1]:
            between = range(max(own_rows), inner[0]) if max(own_rows) < inner[0] else range(inner[-1], min(own_rows))
            is_apart = not {row[0].row for row in grid}.issuperset(between)
            found += [scalar] if _is_scalar(reader, table, scalar, is_apart) else []
    return found


def _is_scalar(reader: Reader, table: Table, scalar: Scalar, is_apart: bool) -> bool:
    """Or is its row one of the table, for a member that happens to spell its name?"""
    axis, name = reader.axes(table.declaration)[0], scalar.declaration.name
    known = reader.known.labels(axis)
    if known and scalar.name.text in known.members:
        return False
    if known and known.is_closed:
        return True
    if reader.known.is_given(name):
        return is_apart
    if is_apart or table.width > 2 or scalar.declaration.default is None:
        return True
    message = f"this row could give the parameter {name}, or a member of {axis.name}"
    raise reader.error(
        message, scalar.name, f"part a scalar from the table by a blank row, or give {axis.name} elsewhere"
    )
