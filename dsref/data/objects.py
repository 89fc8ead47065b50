"""Data as objects: a JSON file, or the `data` argument of `load`."""

from __future__ import annotations

import json
import numbers
import re
from collections.abc import Iterable, Iterator, Mapping
from dataclasses import dataclass
from functools import cached_property, partial
from typing import Any

from dsref.data.axes import Axis, axes_of, spelt_member
from dsref.data.facts import (
    Array,
    Entries,
    Fact,
    Key,
    Knowledge,
    Pending,
    Reading,
    SetData,
    declaration_for,
    exact,
    implied_sets,
    literal,
    show,
    sort_key,
)
from dsref.data.tables.cells import Sheet
from dsref.data.tables.reader import folded
from dsref.data.tables.records import has_default_index, is_frame, is_series, sheet_of_frame, sheet_of_records
from dsref.data.tables.sheets import read_sheet
from dsref.errors import NOWHERE, Diagnostic, Errors, InputError, Source, Span, plural, suggest
from dsref.language.model import Declaration, Model
from dsref.language.syntax import parse_number
from dsref.language.text import plain_path


def parse_json(source: Source) -> Any:
    """JSON with exact numbers, and no key given twice."""

    def unique(pairs: list[tuple[str, Any]]) -> dict[str, Any]:
        found: dict[str, Any] = {}
        for key, value in pairs:
            if key in found:
                raise InputError(f'the key "{key}" is given twice', _find(source, key))
            found[key] = value
        return found

    def number(text: str) -> Any:
        return parse_number(text, Span(source, 0, 1))

    try:
        return json.loads(source.text, parse_float=number, parse_int=number, object_pairs_hook=unique)
    except json.JSONDecodeError as error:
        message = f"this is not valid JSON: {error.msg.lower()}"
        raise InputError(message, Span(source, error.pos, error.pos + 1)) from None
    except RecursionError:
        raise InputError("this JSON is nested too deeply", Span(source, 0, 1)) from None


def _find(source: Source, key: str) -> Span:
    found = source.text.find(f'"{key}"')
    return Span(source, found, found + len(key) + 2) if found >= 0 else Span(source, 0, 1)


def _is_list(value: Any) -> bool:
    if hasattr(value, "items") or isinstance(value, str | bytes):
        return False
    return isinstance(value, Iterable) and getattr(value, "ndim", 1) > 0


def _are_records(value: Any) -> bool:
    return isinstance(value, list | tuple) and bool(value) and all(isinstance(item, Mapping) for item in value)


def read_json(source: Source, model: Model) -> Iterator[Fact | Pending]:
    content, start, errors = parse_json(source), Span(source, 0, 1), Errors()
    if _are_records(content):
        yield partial(read_sheet, sheet_of_records(source.name, plain_path(source.name).stem, content, start), model)
        return
    if not isinstance(content, dict):
        raise InputError("JSON data is an object whose keys name sets and parameters, or a list of records", start)
    strings, lacking = _strings(content), [name for name in model.declarations if name not in content]
    if content and not any(key in model.declarations or _are_records(value) for key, value in content.items()):
        declaration_for(model, next(iter(content)), _find(source, next(iter(content))))
    for name, value in content.items():
        span = _find(source, name)
        with errors.gathered():
            if name in model.declarations or name in model.decisions or folded(name) in map(folded, lacking):
                yield _Object(declaration_for(model, name, span), model, span, strings, value)
            elif _are_records(value):
                yield partial(read_sheet, sheet_of_records(source.name, name, value, span), model, required=False)
            else:
                yield Diagnostic(f'the key "{name}" is not used: it is not declared', span, suggest(name, lacking))
    errors.raise_any()


def read_objects(content: Any, model: Model, span: Span = NOWHERE) -> Iterator[Fact | Pending]:
    """A mapping by names, or a frame with a column for each."""
    if is_series(content):
        content = content.to_frame() if content.name in model.declarations else dict(content.items())
    if is_frame(content):
        yield partial(
            read_sheet, sheet_of_frame("data", "", content, span, not has_default_index(content.index)), model
        )
        return
    errors = Errors()
    for name, value in content.items():
        with errors.gathered():
            yield _Object(declaration_for(model, str(name), span), model, span, None, value)
    errors.raise_any()


def _strings(content: Any) -> set[str]:
    found, stack = set(), [content]
    while stack:
        value = stack.pop()
        if isinstance(value, str):
            found.add(value)
        elif isinstance(value, dict | list):
            stack += value.values() if isinstance(value, dict) else value
    return found


@dataclass
class _Object:
    """The value that is given under one name, as a `Pending` item."""

    declaration: Declaration
    model: Model
    span: Span
    strings: set[str] | None  # in JSON every key is text; one that the file never uses as a string may be a number
    value: Any

    def __call__(self, known: Knowledge) -> list[Fact]:
        value = self.value
        if not self.declaration.is_set and self.declaration.arity:
            if is_frame(value) or (is_series(value) and any(value.index.names)):
                return self.frame(value if is_frame(value) else value.to_frame(self.name), known)
            if _are_records(value):
                return self.records(value, known)
        elif _are_records(value) and not self.declaration.arity and self.declaration.is_set:
            return self.described_members(value, known)
        elif is_frame(value) and self.declaration.is_set and not self.declaration.arity:
            return read_sheet(sheet_of_frame(self.source, self.name, value, self.span, False), self.model, known)
        facts = self.sets(value, known) if self.declaration.is_set else self.parameter(value, known)
        return [*facts, Reading(self.source, self.name)]

    @property
    def name(self) -> str:
        return self.declaration.name

    @property
    def source(self) -> str:
        return self.span.file or "data"

    @cached_property
    def axes(self) -> tuple[Axis, ...]:
        return axes_of(self.model, self.declaration)

    def error(self, problem: str) -> InputError:
        return InputError(f"the data for {self.name} {problem}", self.span)

    def locate(self, _: int) -> Span:
        return self.span

    def scalar(self, value: Any) -> Any:
        found = exact(value.item() if getattr(value, "ndim", 1) == 0 and not isinstance(value, numbers.Real) else value)
        if found is None:
            raise self.error(f"holds {str(value)[:40]} where a number or a string belongs")
        return found

    def member(self, value: Any) -> Any:
        parts = tuple(map(self.scalar, value)) if _is_list(value) else (self.scalar(value),)
        if len(parts) != (size := self.declaration.dimension):
            raise self.error(f"holds {str(value)[:40]} where a member of {plural(size, 'component')} belongs")
        return parts if size > 1 else parts[0]

    def subscripts(self, key: Any, start: int, is_last: bool, known: Knowledge) -> Key:
        if self.strings is None:
            return tuple(map(self.scalar, key)) if isinstance(key, tuple) else (self.scalar(key),)
        axes = self.axes[start:]
        parts = re.split(r"\s*,\s*", key.strip("()[]")) if is_last and len(axes) > 1 else [key]
        return tuple(self.label(part, axes[min(k, len(axes) - 1)], known) for k, part in enumerate(parts))

    def label(self, key: str, axis: Axis, known: Knowledge) -> Any:
        if key in (self.strings or ()):
            return self.scalar(key)
        return self.scalar(spelt_member(key, literal(key, self.span), True, known, axis))

    def flattened(self, value: Any, known: Knowledge, prefix: Key = ()) -> Iterator[tuple[Key, Any]]:
        missing = self.declaration.arity - len(prefix)
        if missing == 0:
            yield prefix, value
        elif missing < 0 or not hasattr(value, "items"):
            where = f", at {show(prefix)}" if prefix else ""
            raise self.error(f"must give {plural(self.declaration.arity, 'subscript')} for each value{where}")
        else:
            for key, inner in value.items():
                more = self.subscripts(key, len(prefix), not hasattr(inner, "items"), known)
                yield from self.flattened(inner, known, prefix + more)

    # Sets

    def sets(self, value: Any, known: Knowledge) -> Iterator[Fact]:
        is_listed = self.declaration.arity and _is_list(value)
        for key, members in self.listed_sets(list(value), known) if is_listed else self.flattened(value, known):
            members = members.tolist() if is_series(members) else members
            if not _is_list(members):
                raise self.error("must list the members of a set")
            found = list(map(self.member, members))
            if isinstance(members, set | frozenset):
                found.sort(key=sort_key)
            yield SetData(self.name, key, found, self.locate)

    def listed_sets(self, items: list[Any], known: Knowledge) -> list[tuple[Key, Any]]:
        """Rows of subscripts and a list, or a list for each subscript in the order of the indexing sets."""
        arity = self.declaration.arity
        rows = [
            list(item.values() if isinstance(item, Mapping) else item) for item in items if isinstance(item, Iterable)
        ]
        if len(rows) == len(items) and all(
            len(row) == arity + 1 and not _is_list(row[0]) and _is_list(row[-1]) for row in rows
        ):
            return [(tuple(map(self.scalar, row[:-1])), row[-1]) for row in rows]
        found: list[tuple[Key, Any]] = [((), items)]
        for axis in self.axes:
            labels = known.labels(axis)
            if labels is None or not labels.is_exact:
                raise self.error(f"is a list in the order of {axis.name}, whose members are not known")
            if not all(_is_list(lists) and len(lists) == len(labels.members) for _, lists in found):
                raise self.error(f"must have {plural(len(labels.members), 'list')}, one for each member of {axis.name}")
            found = [((*key, label), inner) for key, lists in found for label, inner in zip(labels.members, lists)]
        return found

    def described_members(self, records: list[Mapping[Any, Any]], known: Knowledge) -> list[Fact]:
        """Records under the name of a set: a table of parameters, whose subscripts are its members."""
        return read_sheet(sheet_of_records(self.source, self.name, records, self.span), self.model, known)

    # Parameters

    def parameter(self, value: Any, known: Knowledge) -> Iterator[Fact]:
        if self.declaration.arity and _is_list(value):
            yield from self.listed(value)
        else:
            entries = self.entries(self.flattened(value, known))
            yield entries
            yield from implied_sets(self.model, self.declaration, entries.keys, self.locate)

    def entries(self, pairs: Iterable[tuple[Key, Any]]) -> Entries:
        given = [(key, self.scalar(value)) for key, value in pairs if value is not None]
        return Entries(self.name, [key for key, _ in given], [value for _, value in given], self.locate)

    def records(self, records: list[Mapping[Any, Any]], known: Knowledge) -> list[Fact]:
        """The value stands under the parameter's name or under "value", and the other keys are its subscripts."""
        own = self.name if self.name in records[0] else "value"
        if own not in records[0]:
            raise self.error(f'has a row with no key "{self.name}" or "value"')
        if any(record.keys() != records[0].keys() for record in records):
            raise self.error("has rows with different keys")
        others = [key for key in records[0] if key != own]
        rows = [{**{key: record[key] for key in others}, self.name: record[own]} for record in records]
        return self.table(sheet_of_records(self.source, self.name, rows, self.span), known)

    def table(self, sheet: Sheet, known: Knowledge) -> list[Fact]:
        return read_sheet(sheet, self.model, known, only=self.name)

    def frame(self, frame: Any, known: Knowledge) -> list[Fact]:
        """Its rows are the first subscript. Numbers that pandas gave them are labels only if nothing else can be."""
        titles = {folded(str(title)) for title in frame.columns}
        with_index = with_header = True
        if has_default_index(frame.index):
            is_long_form = len(frame.columns) == len(self.axes) + 1 and not titles.isdisjoint(
                (folded(self.name), "value")
            )
            labels = known.labels(self.axes[0])
            with_index = not is_long_form and (labels is None or all(k in labels.members for k in frame.index))
        if has_default_index(frame.columns) and len(self.axes) == 2 and (labels := known.labels(self.axes[1])):
            with_header = all(k in labels.members for k in frame.columns)
        return self.table(sheet_of_frame(self.source, self.name, frame, self.span, with_index, with_header), known)

    def nested(self, value: Any, depth: int = 0) -> Any:
        if _is_list(value) and depth < self.declaration.arity:
            return [self.nested(item, depth + 1) for item in value]
        return None if value is None else self.scalar(value)

    def listed(self, value: Any) -> Iterator[Fact]:
        """Rows of subscripts and a value, or values in the order of the indexing sets."""
        items, arity = list(value), self.declaration.arity
        rows = None if hasattr(value, "ndim") else [list(item) if _is_list(item) else [item] for item in items]
        if rows is None or any(len(row) != arity + 1 or _is_list(row[0]) for row in rows):
            yield Array(self.name, self.nested(items), self.span)
            return
        entries = self.entries((tuple(map(self.scalar, row[:-1])), row[-1]) for row in rows)
        if arity == 2 and rows and len(self.declaration.indexing.binders) == 2:
            yield Array(self.name, self.nested(items), self.span, entries)  # three columns: rows, or a matrix?
        else:
            yield entries
        yield from implied_sets(self.model, self.declaration, entries.keys, self.locate)
