"""The ways to read one parameter from a block of cells, and the choice among them."""

from __future__ import annotations

from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass, replace
from itertools import permutations
from typing import Any

from dsref.data.axes import Axis
from dsref.data.facts import Fact, Key, Reading, implied_sets
from dsref.data.tables.cells import Cell, Grid, filled, transposed
from dsref.data.tables.reader import Reader, folded, is_blank
from dsref.errors import plural
from dsref.language.model import Declaration

_MOST_PERMUTED = 5  # subscripts; with more, their columns must stand in the declared order
_ENDS = {
    **dict.fromkeys(("from", "origin", "source", "tail", "von"), 0),
    **dict.fromkeys(("to", "destination", "dest", "target", "head", "nach"), 1),
}


@dataclass(frozen=True, eq=False)
class Layout:
    """Rows of values, each with its labels, under heads that may give one more subscript.

    `a,b,5` is a row with two labels and one value. A matrix has one label to a row, and heads. The columns of labels,
    and then the heads, are its **runs**; subscript k comes from the run `order[k]`.
    """

    labels: Grid  # a list for each column of them
    heads: list[Cell] | None
    values: Grid
    titles: Sequence[str]  # over the runs, or over the first of them
    header: Sequence[Cell] = ()  # the cells that only say what the others are
    order: tuple[int, ...] = ()
    lacks: str = ""  # the labels that it has not, and takes from the order of the sets

    @property
    def runs(self) -> Grid:
        return self.labels if self.heads is None else [*self.labels, self.heads]

    @property
    def ordered_runs(self) -> Grid:
        runs = self.runs
        return [runs[k] for k in self.order]

    @property
    def is_as_declared(self) -> bool:
        return list(self.order) == sorted(self.order)

    def describe(self, axes: Sequence[Axis]) -> str:
        by_run = [axes[self.order.index(k)].name for k in range(len(self.order))]
        rows = ", ".join(by_run[: len(self.labels)])
        if self.heads is None:
            shape = f"{plural(len(self.values), 'row')} by {rows}"
        else:
            shape = f"a matrix of {plural(len(self.values), 'row')} by {rows}"
            shape += f" and {plural(len(self.heads), 'column')} by {by_run[-1]}"
        return shape + (f", with no {self.lacks}" if self.lacks else "")


def in_every_order(reader: Reader, axes: Sequence[Axis], layout: Layout) -> Iterator[Layout]:
    """Those orders of the subscripts that the titles allow, the declared one first."""
    declared = tuple(range(len(axes)))
    allowed = [reader.titled(title, axes) for title in layout.titles]
    ends = {_ENDS[folded(title)]: run for run, title in enumerate(layout.titles) if folded(title) in _ENDS}
    for order in permutations(declared) if len(axes) <= _MOST_PERMUTED and not layout.lacks else [declared]:
        if any(places and order.index(run) not in places for run, places in enumerate(allowed)):
            continue
        if len(ends) == 2:  # between subscripts of one set, `from` comes before `to`
            start, end = order.index(ends[0]), order.index(ends[1])
            if start > end and axes[start].names == axes[end].names:
                continue
        yield replace(layout, order=order)


def _fits(reader: Reader, axes: Sequence[Axis], layout: Layout, surely: bool) -> bool:
    """Are its labels members of their sets? Unless `surely`, also of those sets that other tables only imply."""
    for run, axis in zip(layout.ordered_runs, axes):
        known = reader.known.labels(axis)
        if not known or (surely and not known.is_closed):
            continue
        if not all(cell and reader.member(cell, axis) in known.members for cell in run):
            return False
    return True


def preferring(layouts: list[Layout], test: Callable[[Layout], bool]) -> list[Layout]:
    """Those that pass, unless none does: the fault is then reported where the data is validated."""
    return [layout for layout in layouts if test(layout)] or layouts if len(layouts) > 1 else layouts


def fitting(reader: Reader, axes: Sequence[Axis], layouts: list[Layout]) -> list[Layout]:
    """Those whose labels fit the sets best. Of several orders of the same cells, the declared one is meant."""
    layouts = preferring(layouts, lambda layout: _fits(reader, axes, layout, surely=True))
    layouts = preferring(layouts, lambda layout: _fits(reader, axes, layout, surely=False))
    first: dict[tuple[int, int], Layout] = {}
    for layout in layouts:
        first.setdefault((id(layout.labels), id(layout.values)), layout)
    return list(first.values())


def only(reader: Reader, declaration: Declaration, layouts: list[Layout], start: Cell) -> Layout:
    if len(layouts) == 1:
        return layouts[0]
    axes = reader.axes(declaration)
    ways = " or as ".join(layout.describe(axes) for layout in layouts[:3])
    names = " and ".join(dict.fromkeys(axis.name for axis in axes))
    hint = f"head the labels with the names of their sets, or give the members of {names} elsewhere"
    raise reader.error(f"this could give {declaration.name} as {ways}", start, hint)


def keys_of(reader: Reader, axes: Sequence[Axis], layout: Layout) -> list[Key]:
    """The subscripts of each cell of its values, row by row."""
    runs = layout.runs
    members: list[list[Any]] = [
        [reader.member(cell, axes[layout.order.index(k)]) for cell in run] for k, run in enumerate(runs)
    ]
    keys = list(zip(*members[: len(layout.labels)]))
    if layout.heads is not None:
        keys = [(*key, head) for key in keys for head in members[-1]]
    return keys if layout.is_as_declared else [tuple(key[k] for k in layout.order) for key in keys]


def facts_of(reader: Reader, declaration: Declaration, layout: Layout) -> Iterator[Fact]:
    axes = reader.axes(declaration)
    keys, cells = keys_of(reader, axes, layout), [cell for row in layout.values for cell in row]
    reader.used.update(layout.header, filled(layout.runs))
    entries = reader.entries(declaration, zip(keys, cells))
    yield entries
    if layout.heads is None:
        yield from implied_sets(reader.model, declaration, keys, reader.locator(layout.labels[0]))
    elif len(declaration.indexing.binders) < declaration.arity:  # an empty cell is no member of a set of tuples
        yield from implied_sets(reader.model, declaration, entries.keys, entries.locate)
    else:
        yield from implied_sets(reader.model, declaration, keys, reader.locator(cells))
    yield Reading(reader.sheet.name, f"{declaration.name}, from {layout.describe(axes)}")


def without_lines(layout: Layout, rows: set[int], columns: set[int]) -> Layout:
    def kept(items: Sequence[Any], gone: set[int]) -> list[Any]:
        return [item for k, item in enumerate(items) if k not in gone]

    return replace(
        layout,
        labels=[kept(run, rows) for run in layout.labels],
        heads=None if layout.heads is None else kept(layout.heads, columns),
        values=[kept(row, columns) for row in kept(layout.values, rows)],
    )


def is_well_formed(reader: Reader, declaration: Declaration, layout: Layout) -> bool:
    """Does every value have labels of its own, and could it be a value of the parameter?"""
    rows = [tuple(cell.text for cell in row) for row in transposed(layout.labels)]
    heads = [cell.text for cell in layout.heads or ()]
    if len(set(rows)) < len(rows) or len(set(heads)) < len(heads) or not all(map(all, layout.runs)):
        return False
    return all(reader.can_hold(declaration, cell) for row in layout.values for cell in row)


def is_complete(reader: Reader, axes: Sequence[Axis], layout: Layout) -> bool:
    """Does it give every combination of members a value, a diagonal aside?"""
    count, sizes = sum(not is_blank(cell) for row in layout.values for cell in row), []
    for run, axis in zip(layout.ordered_runs, axes):
        known = reader.known.labels(axis)
        sizes.append(len(known.members) if known else len({cell.text for cell in run}))
    total = 1
    for size in sizes:
        total *= size
    has_diagonal = len(axes) > 1 and axes[0].names == axes[1].names
    return count >= total - (total // max(1, sizes[0]) if has_diagonal else 0)
