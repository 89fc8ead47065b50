"""What single cells mean for a model: the names that they spell, and their members and values."""

from __future__ import annotations

import re
from collections.abc import Iterable, Sequence
from typing import Any

from dsref.data.axes import Axis, axes_of, spelt_member
from dsref.data.facts import Entries, Key, Knowledge, Locate, literal
from dsref.data.tables.cells import Cell, Sheet, looks_numeric
from dsref.errors import Diagnostic, InputError, suggest
from dsref.language.model import Declaration, Model


def folded(name: str) -> str:
    return re.sub(r"[\W_]+", "", name).casefold()


def is_blank(cell: Cell) -> bool:
    return cell.text in ("", ".") and cell.value is None


def _singular(word: str) -> str:
    return re.sub(r"(?<=..)(?:ies|y|e?s|e)$", "", word)


class Reader:
    """Reads the cells of one sheet, and keeps count of those that it has used."""

    def __init__(self, sheet: Sheet, model: Model, known: Knowledge, only: str = "") -> None:
        self.sheet, self.model, self.known = sheet, model, known
        self.used: set[Cell] = set()
        self._by_name: dict[str, list[Declaration]] = {}
        for declaration in model.declarations.values():
            if declaration.name == only or (declaration.definition is None and (declaration.is_set or not only)):
                self._by_name.setdefault(folded(declaration.name), []).append(declaration)
        self._names: dict[tuple[str, bool], Declaration | None] = {}
        self._members: dict[tuple[str, bool, Axis], Any] = {}

    def named(self, text: str, is_set: bool = False) -> Declaration | None:
        """The parameter or set that takes data under this name, whatever its case, spaces and underscores."""
        if (text, is_set) not in self._names:
            found = [d for d in self._by_name.get(folded(text), ()) if d.is_set == is_set] if text else []
            found = [d for d in found if d.name == text] or found
            if len(found) > 1:
                names = " and ".join(d.name for d in found)
                raise InputError(f"{self.sheet.name}: {text} could name {names}", hint="spell it as declared")
            self._names[text, is_set] = found[0] if found else None
        return self._names[text, is_set]

    def scalar(self, cell: Cell) -> Declaration | None:
        found = None if cell.text.isdecimal() else self.named(cell.text)
        return found if found and not found.arity else None

    def indexed(self, cell: Cell) -> Declaration | None:
        found = None if cell.text.isdecimal() else self.named(cell.text)
        return found if found and found.arity else None

    def axes(self, declaration: Declaration) -> tuple[Axis, ...]:
        return axes_of(self.model, declaration)

    def titled(self, title: str, axes: Sequence[Axis]) -> set[int]:
        """The subscripts whose set a title names, in the plural or the singular. `SITES.1` is a second `SITES`."""
        word = folded(title)
        for spelling in (word, word.rstrip("0123456789")):
            for form in (str, _singular):
                wanted = form(spelling)
                if wanted and (found := {k for k, a in enumerate(axes) if wanted in map(form, map(folded, a.names))}):
                    return found
        return set()

    def member(self, cell: Cell, axis: Axis) -> Any:
        if cell.value is not None:
            return cell.value
        if not cell:
            raise InputError("this row lacks a subscript", self.sheet.place(cell))
        if cell.trouble or (key := (cell.text, cell.is_text, axis)) not in self._members:
            number = self.sheet.spelling(cell, literal)
            key = (cell.text, cell.is_text, axis)
            self._members[key] = spelt_member(cell.text, number, cell.is_text, self.known, axis)
        return self._members[key]

    def can_hold(self, declaration: Declaration, cell: Cell) -> bool:
        return "symbolic" in declaration.flags or looks_numeric(cell) or is_blank(cell)

    def value(self, declaration: Declaration, cell: Cell) -> Any:
        if "symbolic" not in declaration.flags:
            return self.sheet.number(cell)
        among = tuple((rule.operand, None) for rule in declaration.restrictions if rule.operator == "in")
        return self.member(cell, Axis((), among))

    def locator(self, cells: Sequence[Cell]) -> Locate:
        place, first = self.sheet.place, self.sheet.grid[0][0]
        return lambda k: place(cells[k] if k >= 0 else first)

    def entries(self, declaration: Declaration, found: Iterable[tuple[Key, Cell]]) -> Entries:
        pairs = list(found)
        self.used.update(cell for _, cell in pairs)
        pairs = [pair for pair in pairs if not is_blank(pair[1])]
        cells = [cell for _, cell in pairs]
        values = [self.value(declaration, cell) for cell in cells]
        return Entries(declaration.name, [key for key, _ in pairs], values, self.locator(cells))

    def warning(self, message: str, cell: Cell, hint: str = "") -> Diagnostic:
        return Diagnostic(message, self.sheet.place(cell), hint)

    def error(self, message: str, cell: Cell, hint: str = "") -> InputError:
        return InputError(message, self.sheet.place(cell), hint)

    def likely_name(self, cells: Iterable[Cell]) -> str:
        """A hint at the declared name that one of these may have been meant for."""
        hints = (suggest(cell.text, self.model.declarations) for cell in cells if cell and not looks_numeric(cell))
        return next(filter(None, hints), "")
