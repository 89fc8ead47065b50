"""A table under a header that names parameters. Its other columns give their subscripts."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import replace
from itertools import combinations, islice

from dsref.data.facts import Fact
from dsref.data.tables.cells import Cell, Grid, filled, looks_numeric, transposed
from dsref.data.tables.layouts import Layout, facts_of, fitting, in_every_order, only
from dsref.data.tables.reader import Reader
from dsref.data.tables.summaries import check_for_summaries, without_notes
from dsref.errors import plural
from dsref.language.model import Declaration

_MOST_CHOICES = 50  # of columns for the subscripts, where only their labels can tell


def is_header(reader: Reader, row: list[Cell]) -> bool:
    """Does it name an indexed parameter, with room for a subscript beside it?"""
    return sum(map(bool, row)) + (not row[0]) > 1 and any(map(reader.indexed, row))


def is_next_header(reader: Reader, row: list[Cell]) -> bool:
    """The same within a table, where a member may happen to spell a parameter."""
    return is_header(reader, row) and not any(map(looks_numeric, row)) and any(map(reader.indexed, row[1:]))


def side_by_side(reader: Reader, grid: Grid) -> list[Grid]:
    """A new table begins with a column of subscripts that a blank column, or the name of its set, sets apart."""
    header, starts = grid[0], [0]
    for k, cell in enumerate(header[1:], 1):
        later = next(filter(None, map(reader.indexed, header[k:])), None)
        if later is None or reader.indexed(cell) or not any(map(reader.indexed, header[starts[-1] : k])):
            continue
        has_own_labels = any(not reader.indexed(title) for title in header[starts[-1] : k])
        is_apart = cell.column > header[k - 1].column + 1
        is_titled = bool(reader.titled(cell.text, reader.axes(later))) and bool(reader.indexed(header[k - 1]))
        is_other_set = reader.axes(later) != reader.axes(reader.indexed(header[k - 1]) or later)
        if has_own_labels and (is_apart or (is_titled and is_other_set)):
            starts.append(k)
    tables = ([row[start:end] for row in grid] for start, end in zip(starts, [*starts[1:], len(header)]))
    return [[row for row in table if any(row)] for table in tables]


def read_columns(reader: Reader, grid: Grid) -> Iterator[Fact]:
    header, *body = without_notes(grid)
    named = {k: declaration for k, cell in enumerate(header) if (declaration := reader.indexed(cell))}
    _check_width(reader, header, body)
    reader.used.update(header[k] for k in named)
    if not body:
        yield reader.warning("this table has a header and no rows", header[0])
    columns = transposed(body) or [[] for _ in header]
    chosen = {k: _layout(reader, declaration, header, columns, k) for k, declaration in named.items()}
    first = min(named)
    alongside = [columns[k] for k, layout in chosen.items() if layout.header == chosen[first].header]
    yield from check_for_summaries(
        reader, reader.axes(named[first]), replace(chosen[first], values=transposed(alongside))
    )
    for k, declaration in named.items():
        yield from facts_of(reader, declaration, chosen[k])
    for title, column in zip(header, columns):
        if title not in reader.used and (title or any(column)) and reader.used.isdisjoint(column):
            message = f"the column {title.text or title.column + 1} is not used: it names no parameter that takes data"
            yield reader.warning(message, title, reader.likely_name([title]))
            reader.used.update([title, *column])


def _check_width(reader: Reader, header: list[Cell], body: Grid) -> None:
    last = max(k for k, title in enumerate(header) if title)
    if last + 1 < len(header) and header[last + 1].column == header[last].column + 1:
        for cell in filled([row[last + 1]] for row in body):
            hint = "a decimal comma or a comma in a name needs quotes; a column of notes needs a header"
            raise reader.error("this row has more cells than the header", cell, hint)


def _choices(reader: Reader, declaration: Declaration, header: list[Cell], columns: Grid) -> list[tuple[int, ...]]:
    """The columns that could give its subscripts."""
    axes, arity = reader.axes(declaration), declaration.arity
    others = [k for k, title in enumerate(header) if not reader.indexed(title) and (title or any(columns[k]))]
    by_set = [k for k in others if reader.titled(header[k].text, axes)]
    first = min(k for k, title in enumerate(header) if reader.indexed(title))
    leading = [k for k in others if k < first]
    exactly_named = [k for k in by_set if reader.named(header[k].text, is_set=True)]
    titled = [k for k in leading if header[k]]
    for option in (exactly_named, leading, by_set, titled, list(range(first)), [] if leading else others):
        if len(option) == arity:
            return [tuple(option)]
    if not all(map(reader.known.labels, axes)):
        return []
    return list(islice(combinations(others, arity), _MOST_CHOICES))


def _layout(reader: Reader, declaration: Declaration, header: list[Cell], columns: Grid, own: int) -> Layout:
    axes, values, layouts = reader.axes(declaration), [[cell] for cell in columns[own]], list[Layout]()
    for choice in _choices(reader, declaration, header, columns):
        titles = [header[k] for k in choice]
        layout = Layout([columns[k] for k in choice], None, values, [title.text for title in titles], titles)
        layouts += in_every_order(reader, axes, layout)
    if not layouts:
        leading = [title for title in header[:own] if not reader.indexed(title)]
        needs = f"{declaration.name} takes {plural(declaration.arity, 'subscript')}"
        if len(leading) == declaration.arity:
            message = f"{needs}, from {', '.join(axis.name for axis in axes)}, but its columns are headed otherwise"
        else:
            message = f"{needs}, but {plural(len(leading), 'leading column')} of this table name no parameter"
        hint = reader.likely_name(leading) or "head each column of subscripts with the name of its set"
        raise reader.error(message, header[own], hint)
    return only(reader, declaration, fitting(reader, axes, layouts), header[own])
