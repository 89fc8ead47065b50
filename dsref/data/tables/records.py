"""Lists of records, and pandas' frames and series, as sheets."""

from __future__ import annotations

from collections.abc import Iterable, Mapping, Sequence
from typing import Any

from dsref.data.facts import exact, show
from dsref.data.tables.cells import Cell, Sheet, grid_of
from dsref.errors import InputError, Span


def is_frame(value: Any) -> bool:
    return hasattr(value, "columns") and hasattr(value, "itertuples")


def is_series(value: Any) -> bool:
    return hasattr(value, "to_frame") and hasattr(value, "items")


def _is_missing(value: Any) -> bool:
    return (
        value is None or type(value).__name__ in ("NAType", "NaTType") or (isinstance(value, float) and value != value)
    )


def _sheet(name: str, title: str, rows: Iterable[Sequence[Any]], span: Span) -> Sheet:
    """Every cell says what it is: the string "1" stays a string."""

    def cell(value: Any, row: int, column: int) -> Cell:
        if _is_missing(value):
            return Cell("", row, column)
        found = exact(value)
        if found is None:  # a list, say, which may stand in a column that is not used
            return Cell(
                str(value)[:40], row, column, trouble=f"{name} holds {str(value)[:40]}, which is no single value"
            )
        return Cell(found if isinstance(found, str) else show(found), row, column, found, is_text=True)

    cells = [[cell(value, r, c) for c, value in enumerate(row)] for r, row in enumerate(rows)]
    return Sheet(name, title, grid_of(cells, name), lambda _: span)


def sheet_of_records(name: str, title: str, records: Sequence[Mapping[Any, Any]], span: Span) -> Sheet:
    """A key that a record lacks is an empty cell."""
    keys = list(dict.fromkeys(key for record in records for key in record))
    return _sheet(name, title, [keys, *([record.get(key) for key in keys] for record in records)], span)


def has_default_index(labels: Any) -> bool:
    """Did pandas number these rows or columns itself?"""
    return type(labels).__name__ == "RangeIndex" and labels.name is None and labels.start == 0


def sheet_of_frame(name: str, title: str, frame: Any, span: Span, with_index: bool, with_header: bool = True) -> Sheet:
    if frame.columns.nlevels > 1:
        raise InputError(f"{name} has several levels of columns", span, "stack them into its index")
    titles = list(frame.index.names) if with_index else []
    if len(titles) == 1 and frame.columns.name is not None:
        titles = [f"{titles[0] or ''}\\{frame.columns.name}"]
    rows = [[*titles, *frame.columns]] if with_header else []
    for label, *values in frame.itertuples(name=None):
        labels = label if isinstance(label, tuple) else (label,)
        rows.append([*labels, *values] if with_index else values)
    return _sheet(name, title, rows, span)
