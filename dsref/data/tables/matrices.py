"""A sheet that is named after its parameter. It may be in long form or a matrix, with its labels or without."""

from __future__ import annotations

import math
import re
from collections.abc import Iterator, Sequence
from itertools import pairwise

from dsref.data.axes import Axis
from dsref.data.facts import Fact, show
from dsref.data.tables.cells import Cell, Grid, looks_numeric, transposed
from dsref.data.tables.layouts import (
    Layout,
    facts_of,
    fitting,
    in_every_order,
    is_complete,
    is_well_formed,
    only,
    preferring,
)
from dsref.data.tables.reader import Reader, folded
from dsref.data.tables.summaries import check_for_summaries, without_notes
from dsref.errors import plural
from dsref.language.model import Declaration

_VALUE_WORDS = ("value", "values", "val", "amount")
_CORNER_WORDS = ("id", "name", "key", "label", "index", "row", "from", "to", "no", "nr", "node", "item", "unnamed0")


def read_parameter(reader: Reader, declaration: Declaration, grid: Grid) -> Iterator[Fact]:
    grid, axes = without_notes(_below_titles(grid)), reader.axes(declaration)
    corner = grid[0][0]
    shapes = [*_labelled(declaration, grid), *_unlabelled(reader, axes, grid)]
    layouts = [layout for shape in shapes for layout in in_every_order(reader, axes, shape)]
    if not layouts:
        message = f"{declaration.name} takes {plural(declaration.arity, 'subscript')}, and this table does not fit that"
        raise reader.error(message, corner, "label each value: a column for each subscript, headed by its set")
    layouts = preferring(layouts, lambda layout: is_well_formed(reader, declaration, layout))
    layouts = preferring(layouts, lambda layout: _is_headed_as_such(reader, declaration, layout))
    layouts = fitting(reader, axes, layouts)
    layouts = preferring(layouts, lambda layout: not any(map(looks_numeric, layout.header)))
    if declaration.default is None and len(declaration.indexing.binders) == declaration.arity:
        layouts = preferring(layouts, lambda layout: is_complete(reader, axes, layout))
    layouts = preferring(layouts, lambda layout: _has_evident_heads(axes, layout))
    layout = only(reader, declaration, layouts, corner)
    if layout.heads is not None and len(layout.labels) == 1 and not layout.lacks:
        yield from _check_labels(reader, declaration, layout, corner)
    if layout.heads is None and not layout.header and not layout.lacks:
        _check_long_form(reader, declaration, layout, grid)
    yield from check_for_summaries(reader, axes, layout)
    yield from facts_of(reader, declaration, layout)


def _below_titles(grid: Grid) -> Grid:
    """From the first row that fills more than its first cell."""
    start = next((k for k, row in enumerate(grid) if any(row[1:])), 0)
    while len(grid[0]) > 2 and start + 2 < len(grid) and sum(map(bool, grid[start])) == 1 and not grid[start + 1][0]:
        start += 1  # a caption over the heads of a matrix
    return transposed([column for column in transposed(grid[start:]) if any(column)])


def _labelled(declaration: Declaration, grid: Grid) -> Iterator[Layout]:
    arity, (first, *body) = declaration.arity, grid

    def split(rows: Grid, labels: int) -> tuple[Grid, Grid]:
        return [[row[k] for row in rows] for k in range(labels)], [row[labels:] for row in rows]

    if arity > 1 and len(first) >= arity and body:
        labels, values = split(body, arity - 1)
        yield Layout(labels, first[arity - 1 :], values, _titles(first[: arity - 1]), first[: arity - 1])
    if len(first) == arity + 1:
        labels, values = split(body, arity)
        if body and not looks_numeric(first[-1]):
            yield Layout(labels, None, values, [cell.text for cell in first[:-1]], first)
        labels, values = split(grid, arity)
        if "symbolic" not in declaration.flags or not body:
            yield Layout(labels, None, values, ())
    if arity == 1 and len(body) == 1:  # labels across, and values below them
        start = 0 if looks_numeric(body[0][0]) else 1
        header = [*first[:start], *body[0][:start]]
        yield Layout([first[start:]], None, [[cell] for cell in body[0][start:]], (), header)


def _titles(cells: list[Cell]) -> list[str]:
    """A corner such as `DEPOTS\\SHOPS` names the rows and then the columns."""
    both = re.split(r"\s*[/\\]\s*", cells[-1].text)
    return [*(cell.text for cell in cells[:-1]), *(both if len(both) == 2 else [cells[-1].text])]


def _in_order(reader: Reader, axis: Axis, cells: Sequence[Cell]) -> list[Cell] | None:
    """The members of a set as labels for these cells, if it is known and has just so many."""
    known = reader.known.labels(axis)
    if known is None or not known.is_exact or len(known.members) != len(cells):
        return None
    return [Cell(show(member), cell.row, cell.column, member) for member, cell in zip(known.members, cells)]


def _unlabelled(reader: Reader, axes: Sequence[Axis], grid: Grid) -> Iterator[Layout]:
    """Values in the order of the indexing sets."""
    if len(axes) == 1 and 1 in (len(grid), len(grid[0])):
        cells = [cell for row in grid for cell in row]
        start = 0 if looks_numeric(cells[0]) else 1
        if labels := _in_order(reader, axes[0], cells[start:]):
            yield Layout([labels], None, [[cell] for cell in cells[start:]], (), cells[:start], lacks="labels")
    if len(axes) != 2:
        return
    column = [row[0] for row in grid]
    if (labels := _in_order(reader, axes[0], column)) and (heads := _in_order(reader, axes[1], grid[0])):
        yield Layout([labels], heads, grid, (), lacks="labels")
    if labels := _in_order(reader, axes[0], column[1:]):
        yield Layout([labels], grid[0], grid[1:], (), lacks="labels on its rows")
    if heads := _in_order(reader, axes[1], grid[0][1:]):
        yield Layout([column], heads, [row[1:] for row in grid], (), lacks="labels on its columns")


def _is_headed_as_such(reader: Reader, declaration: Declaration, layout: Layout) -> bool:
    """Does its header name a set over each column of labels, or the parameter over its values, and no label do so?"""
    axes, words = reader.axes(declaration), (folded(declaration.name), *_VALUE_WORDS)
    first_labels = [run[0] for run in layout.runs if run and run[0].value is None]
    if any(reader.titled(cell.text, axes) and not _is_member(reader, axes, cell) for cell in first_labels):
        return False
    if layout.heads is None and layout.header and folded(layout.header[-1].text) in words:
        return True
    return len(layout.titles) >= len(layout.labels) and all(reader.titled(title, axes) for title in layout.titles)


def _is_member(reader: Reader, axes: Sequence[Axis], cell: Cell) -> bool:
    return any(known and cell.text in known.members for known in map(reader.known.labels, axes))


def _are_alike(cells: Sequence[Cell]) -> bool:
    """As s1, s2 and s3 are, or A, B and C."""
    stems = {re.sub(r"\d+", "0", cell.text) if len(cell.text) > 1 or cell.text.isdigit() else "" for cell in cells}
    return len(cells) > 1 and len(stems) == 1 and len({cell.text for cell in cells}) == len(cells)


def _count_up(cells: Sequence[Cell]) -> bool:
    if not all(cell.text.isdecimal() and len(cell.text) < 20 for cell in cells):
        return False
    return len(cells) > 1 and all(int(b.text) == int(a.text) + 1 for a, b in pairwise(cells))


def _has_evident_heads(axes: Sequence[Axis], layout: Layout) -> bool:
    """Is its first row plainly one of labels: under an empty corner, or the same as the rows', or of one pattern?"""
    if layout.heads is None or layout.lacks:
        return False
    is_square = {cell.text for cell in layout.heads} == {cell.text for cell in layout.labels[-1]}
    has_pattern = _count_up(layout.heads) or (_are_alike(layout.heads) and not looks_numeric(layout.heads[0]))
    return not any(layout.header) or is_square or has_pattern


def _check_long_form(reader: Reader, declaration: Declaration, layout: Layout, grid: Grid) -> None:
    """Three columns of bare numbers may be two subscripts and a value, or a matrix that happens to be three wide."""
    axes = reader.axes(declaration)
    if len(axes) != 2 or not all(looks_numeric(cell) for row in grid for cell in row):
        return
    is_known = all((known := reader.known.labels(axis)) and known.is_closed for axis in axes)
    is_every_pair = math.prod(len({cell.text for cell in run}) for run in layout.labels) == len(grid)
    if not is_known and not is_every_pair:
        message = f"the first two columns could be labels, or values of {declaration.name}"
        raise reader.error(message, grid[0][0], "add a header that names the sets, or give their members elsewhere")


def _check_labels(reader: Reader, declaration: Declaration, layout: Layout, corner: Cell) -> Iterator[Fact]:
    """With something in its corner, the first row or column of a matrix may be values, and not labels at all."""
    axes, heads = reader.axes(declaration), layout.heads or []
    if not corner or folded(corner.text) in ("", folded(declaration.name), *_CORNER_WORDS) or len(layout.titles) > 1:
        return
    if reader.titled(corner.text, axes):
        return
    sides = (("column", layout.labels[0], heads), ("row", heads, layout.labels[0]))
    for run, (side, labels, others) in enumerate(sides):
        axis = axes[layout.order.index(run)]
        known = reader.known.labels(axis)
        if not all(map(looks_numeric, labels)):
            continue
        are_members = known and all(reader.member(cell, axis) in known.members for cell in labels)
        if known and are_members and (not looks_numeric(corner) or len(labels) == len(known.members)):
            continue
        is_same_set = axes[0].names == axes[1].names and [c.text for c in labels] == [c.text for c in others]
        if is_same_set and not looks_numeric(corner):
            continue
        if looks_numeric(corner) or _are_alike([corner, *others]) or not _count_up(labels):
            message = f"the first {side} of this matrix could be labels, or values of {declaration.name}"
            hint = (
                f"label the rows and the columns around an empty corner, or give the members of {axis.name} elsewhere"
            )
            raise reader.error(message, corner, hint)
        yield reader.warning(f"the first {side} is read as labels from {axis.name}", corner, "an empty corner says so")
