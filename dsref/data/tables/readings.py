"""What a sheet means for a model: columns of parameters, a matrix, named scalars or a set."""

from __future__ import annotations

import re
from collections.abc import Iterator
from typing import Any

from dsref.data.facts import Entries, Fact, Key, Locate, SetData, implied_sets, literal
from dsref.data.tables.sheets import Sheet
from dsref.errors import Diagnostic, InputError, plural, suggest
from dsref.language import nodes as n
from dsref.language.model import Declaration, Model

_HEADER_ROWS = 30  # how far down a header is looked for
_TOTALS = ("total", "totals", "grandtotal", "sum", "summe", "gesamt", "totaal", "totale")


def _folded(name: str) -> str:
    return re.sub(r"[\W_]+", "", name).casefold()


def read_sheet(sheet: Sheet, model: Model, required: bool) -> list[Fact]:
    """The facts in a sheet. One that gives nothing is an error if it is `required`, and otherwise a warning."""
    table = _Table(sheet, model)
    facts = list(table.facts()) if sheet.rows else []
    if facts or not (sheet.rows or required):
        return facts
    message = f"nothing in {sheet.source.name} names a parameter or a set of the model"
    if not sheet.rows:
        raise InputError(f"{sheet.source.name} is empty")
    hints = (suggest(cell, model.declarations) for row in sheet.rows[:5] for cell in row)
    hint = next(filter(None, hints), "name the parameters in a header row, or name a matrix's file after its parameter")
    if required:
        raise InputError(message, sheet.place(0, 0), hint)
    return [Diagnostic(message, sheet.place(0, 0), hint)]


class _Table:
    def __init__(self, sheet: Sheet, model: Model) -> None:
        self.sheet, self.model, self.rows = sheet, model, sheet.rows
        self.by_name: dict[str, list[Declaration]] = {}
        for declaration in model.declarations.values():
            if declaration.definition is None:
                self.by_name.setdefault(_folded(declaration.name), []).append(declaration)

    def named(self, text: str, is_set: bool = False) -> Declaration | None:
        found = [d for d in self.by_name.get(_folded(text), ()) if d.is_set == is_set] if text else []
        found = [d for d in found if d.name == text] or found
        if len(found) > 1:
            names = " and ".join(d.name for d in found)
            raise InputError(f"{self.sheet.source.name}: {text} could name {names}", hint="spell it as declared")
        return found[0] if found else None

    def header(self) -> tuple[int, dict[int, Declaration]] | None:
        """The first row that names indexed parameters after at least one column of subscripts."""
        for row, cells in enumerate(self.rows[:_HEADER_ROWS]):
            found = {k: d for k, cell in enumerate(cells) if (d := self.named(cell)) and d.arity}
            if found and sum(map(bool, cells)) + (not cells[0]) > 1:
                return row, found
        return None

    def facts(self) -> Iterator[Fact]:
        own, header = self.named(self.sheet.title), self.header()
        is_matrix = own is not None and own.arity == 2
        if header and is_matrix and any(d.arity != 2 or k < 2 for k, d in header[1].items()):
            header = None  # a label of the matrix happens to spell a parameter
        if header:
            yield from self.columns(*header)
        elif own and is_matrix:
            yield from self.matrix(own)
        elif own and own.arity and len(self.rows[0]) == own.arity + 1:
            numeric = (k for k in range(len(self.rows)) if not isinstance(self.sheet.number(k, own.arity), str))
            yield from self.columns(min(1, next(numeric, 1)) - 1, {own.arity: own})
        else:
            yield from list(self.scalars()) or self.sets()

    def member(self, row: int, column: int) -> Any:
        text = self.rows[row][column]
        if not text:
            raise InputError("this row lacks a subscript", self.sheet.place(row, column))
        return self.literal(row, column)

    def literal(self, row: int, column: int) -> Any:
        try:
            return literal(self.rows[row][column])
        except InputError as error:
            raise InputError(error.message, self.sheet.place(row, column), error.hint) from None

    def value(self, declaration: Declaration, row: int, column: int) -> Any:
        return self.literal(row, column) if "symbolic" in declaration.flags else self.sheet.number(row, column)

    def locator(self, cells: list[tuple[int, int]]) -> Locate:
        return lambda k: self.sheet.place(*(cells[k] if k >= 0 else (0, 0)))

    def entries(self, declaration: Declaration, found: list[tuple[Key, int, int]]) -> Entries:
        found = [entry for entry in found if self.rows[entry[1]][entry[2]] not in ("", ".")]
        values = [self.value(declaration, row, column) for _, row, column in found]
        return Entries(declaration.name, [key for key, *_ in found], values, self.locator([e[1:] for e in found]))

    def subscript_columns(self, head: int, named: dict[int, Declaration]) -> list[int]:
        first = named[min(named)]
        leading = [k for k in range(min(named)) if head < 0 or not self.named(self.rows[head][k])]
        if len(leading) != first.arity and head >= 0:
            sets = {part.name for part in first.indexing.walk() if isinstance(part, n.Ref)}
            cells = self.rows[head]
            by_set = [k for k, cell in enumerate(cells) if (d := self.named(cell, True)) and d.name in sets]
            titled = [k for k in leading if cells[k]]
            unnamed = [k for k in range(len(cells)) if k not in named]
            options = (by_set, titled, list(range(min(named))), unnamed if not leading else [])
            leading = next((option for option in options if len(option) == first.arity), leading)
        for column, declaration in named.items():
            if declaration.arity != len(leading):
                raise InputError(
                    f"{declaration.name} takes {plural(declaration.arity, 'subscript')}, but "
                    f"{plural(len(leading), 'leading column')} of this table name no parameter",
                    self.sheet.place(max(head, 0), column),
                    next(filter(None, (suggest(self.rows[head][k], self.model.declarations) for k in leading)), ""),
                )
        return leading

    def columns(self, head: int, named: dict[int, Declaration]) -> Iterator[Fact]:
        leading, body = self.subscript_columns(head, named), range(head + 1, len(self.rows))
        titles = self.rows[head] if head >= 0 else []
        last = max((k for k, title in enumerate(titles) if title), default=len(self.rows[0]))
        for row in body:
            if extra := next((k for k in range(last + 1, len(titles)) if self.rows[row][k]), None):
                hint = "a decimal comma or a comma in a name needs quotes; a column of notes needs a header"
                raise InputError("this row has more cells than the header", self.sheet.place(row, extra), hint)
        keys = [tuple(self.member(row, column) for column in leading) for row in body]
        if not keys:
            yield Diagnostic("this table has a header and no rows", self.sheet.place(head, 0))
        places = self.locator([(row, leading[0]) for row in body])
        for column, declaration in named.items():
            entries = self.entries(declaration, [(key, row, column) for key, row in zip(keys, body)])
            self.check_for_totals(entries)
            yield entries
            yield from implied_sets(self.model, declaration, keys, places)
        for column, title in enumerate(titles):
            if column in named or column in leading:
                continue
            if scalar := self.named(title):
                first_rows = {self.rows[row][column]: row for row in body}
                yield self.entries(scalar, [((), row, column) for row in first_rows.values()])
            elif title or any(self.rows[row][column] for row in body):
                message = f"the column {title or column + 1} is not used: it names no parameter that takes data"
                yield Diagnostic(message, self.sheet.place(head, column), suggest(title, self.model.declarations))

    def check_for_totals(self, entries: Entries) -> None:
        if len(entries.keys) > 1 and not any(isinstance(value, str) for value in entries.values):
            is_named = _folded(str(entries.keys[-1][0])) in _TOTALS
            if is_named and entries.values[-1] == sum(entries.values[:-1]):
                raise InputError(
                    "this row is the total of the others", entries.locate(len(entries.keys) - 1), "remove it"
                )

    def matrix(self, declaration: Declaration) -> Iterator[Fact]:
        head = next((row for row, cells in enumerate(self.rows) if any(cells[1:])), 0)
        body, columns = range(head + 1, len(self.rows)), range(1, len(self.rows[0]))
        heads = {column: self.member(head, column) for column in columns}
        labels = {row: self.member(row, 0) for row in body}
        cells = [((labels[row], heads[column]), row, column) for row in body for column in columns]
        entries = self.entries(declaration, cells)
        yield entries
        if len(declaration.indexing.binders) == 1:
            yield from implied_sets(self.model, declaration, entries.keys, entries.locate)
        else:
            keys = [key for key, *_ in cells]
            yield from implied_sets(self.model, declaration, keys, self.locator([cell[1:] for cell in cells]))

    def scalars(self) -> Iterator[Fact]:
        """Names with their values to the right, or in the one row below."""

        def scalar(text: str) -> Declaration | None:
            return found if (found := self.named(text)) and not found.arity else None

        width, last = len(self.rows[0]), len(self.rows) - 1
        across = last > 0 and sum(scalar(cell) is not None for cell in self.rows[last - 1]) >= min(2, width)
        across = across or (last == 1 and not scalar(self.rows[0][0]) and not scalar(self.rows[1][0]))
        down = [((row, 0), (row, 1)) for row in range(last + 1) if width > 1]
        pairs = [((last - 1, k), (last, k)) for k in range(width)] if across else down
        found = [(scalar(self.rows[row][column]), (row, column), cell) for (row, column), cell in pairs]
        if not any(declaration for declaration, *_ in found):
            return
        started = across
        for declaration, (row, column), cell in found:
            if declaration:
                started = True
                if not across and self.sheet.delimiter == "," and width > 2 and self.rows[row][2].isdigit():
                    raise InputError(f"{declaration.name} has two values here", self.sheet.place(row, 2))
                yield self.entries(declaration, [((), *cell)])
            elif started or not isinstance(self.sheet.number(*cell), str):
                name = self.rows[row][column]
                message = f"{name} is not used: it names no scalar parameter that takes data"
                yield Diagnostic(message, self.sheet.place(row, column), suggest(name, self.model.declarations))

    def sets(self) -> Iterator[Fact]:
        """Columns headed by the names of sets, or a sheet named after one."""
        for head, cells in enumerate(self.rows[:_HEADER_ROWS]):
            named = {k: d for k, cell in enumerate(cells) if (d := self.named(cell, True)) and d.dimension == 1}
            own = self.named(self.sheet.title, True)
            if own and own.dimension > 1 and len(cells) == own.dimension and all(cells):
                body = range(head + 1, len(self.rows))
                pairs = [tuple(self.member(row, k) for k in range(len(cells))) for row in body]
                yield Diagnostic(f"this row is read as the header of {own.name}", self.sheet.place(head, 0))
                yield SetData(own.name, (), pairs, self.locator([(row, 0) for row in body]))
                return
            for column, declaration in named.items():
                found = [(row, column) for row in range(head + 1, len(self.rows)) if self.rows[row][column]]
                yield SetData(declaration.name, (), [self.member(*cell) for cell in found], self.locator(found))
            if named:
                return
