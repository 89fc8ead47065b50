"""Data as objects: a JSON file, or the `data` argument of `load`."""

from __future__ import annotations

import json
import math
import numbers
import re
import unicodedata
from collections.abc import Iterable, Iterator, Mapping
from decimal import Decimal
from fractions import Fraction
from typing import Any

from dsref.data.facts import Array, Entries, Fact, Key, SetData, declaration_for, implied_sets, literal, show, sort_key
from dsref.errors import NOWHERE, Errors, InputError, Source, Span, plural
from dsref.language.model import Declaration, Model
from dsref.language.syntax import parse_number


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


def _find(source: Source, key: str, start: int = 0) -> Span:
    found = source.text.find(f'"{key}"', start)
    return Span(source, found, found + len(key) + 2) if found >= 0 else Span(source, start, start + 1)


def read_json(source: Source, model: Model) -> list[Fact]:
    content = parse_json(source)
    if not isinstance(content, dict):
        raise InputError("JSON data is an object whose keys name sets and parameters", Span(source, 0, 1))
    return read_objects(content, model, Span(source, 0, 1), is_json=True)


def read_objects(content: Mapping[str, Any], model: Model, span: Span = NOWHERE, is_json: bool = False) -> list[Fact]:
    errors, facts = Errors(), list[Fact]()
    strings = _strings(content) if is_json else None
    for name, value in content.items():
        span = _find(span.source, name) if is_json else span
        with errors.gathered():
            facts += _Object(declaration_for(model, str(name), span), model, span, strings).facts(value)
    errors.raise_any()
    return facts


def _strings(content: Any) -> set[str]:
    found, stack = set(), [content]
    while stack:
        value = stack.pop()
        if isinstance(value, str):
            found.add(value)
        elif isinstance(value, dict | list):
            stack += value.values() if isinstance(value, dict) else value
    return found


def exact(value: Any) -> Any:
    """A Python or NumPy scalar as a value of the language, or None if it is none. A float is what it prints as."""
    if type(value) is int:
        return value
    if isinstance(value, str):
        return unicodedata.normalize("NFC", str(value).encode("utf-8", "replace").decode())
    if isinstance(value, numbers.Integral) or type(value).__name__ in ("bool", "bool_"):
        return int(value)
    if isinstance(value, Fraction):
        return value.numerator if value.denominator == 1 else value
    if not isinstance(value, numbers.Real | Decimal) or math.isnan(value):
        return None
    return float(value) if math.isinf(value) else parse_number(str(value))


def _is_list(value: Any) -> bool:
    return isinstance(value, Iterable) and not isinstance(value, str | bytes) and getattr(value, "ndim", 1) > 0


class _Object:
    def __init__(self, declaration: Declaration, model: Model, span: Span, strings: set[str] | None) -> None:
        self.declaration, self.name, self.model, self.span = declaration, declaration.name, model, span
        self.strings = strings  # in JSON every key is text; one that the file never uses as a string may be a number

    def error(self, problem: str) -> InputError:
        return InputError(f"the data for {self.name} {problem}", self.span)

    def locate(self, _: int) -> Span:
        return self.span

    def scalar(self, value: Any) -> Any:
        found = exact(value.item() if getattr(value, "ndim", 1) == 0 and not isinstance(value, numbers.Real) else value)
        if found is None:
            raise self.error(f"holds {str(value)[:40]} where a number or a string belongs")
        return found

    def member(self, value: Any, size: int) -> Any:
        parts = tuple(map(self.scalar, value)) if _is_list(value) and not hasattr(value, "items") else None
        if (len(parts) if parts is not None else 1) != size:
            raise self.error(f"holds {str(value)[:40]} where a member of {plural(size, 'component')} belongs")
        if parts is None:
            return self.scalar(value)
        return parts if size > 1 else parts[0]

    def subscripts(self, key: Any, most: int, is_last: bool) -> Key:
        if self.strings is None:
            return tuple(map(self.scalar, key)) if isinstance(key, tuple) else (self.scalar(key),)
        parts = re.split(r"\s*,\s*", key.strip("()[]")) if is_last and most > 1 else [key]
        return tuple(self.scalar(part if part in self.strings else literal(part, self.span)) for part in parts)

    def flattened(self, value: Any, prefix: Key = ()) -> Iterator[tuple[Key, Any]]:
        missing = self.declaration.arity - len(prefix)
        if missing == 0:
            yield prefix, value
        elif missing < 0 or not hasattr(value, "items"):
            where = f", at {show(prefix)}" if prefix else ""
            raise self.error(f"must give {plural(self.declaration.arity, 'subscript')} for each value{where}")
        else:
            for key, inner in value.items():
                yield from self.flattened(inner, prefix + self.subscripts(key, missing, not hasattr(inner, "items")))

    def facts(self, value: Any) -> Iterator[Fact]:
        if self.declaration.is_set:
            for key, members in self.flattened(value):
                if not _is_list(members) or hasattr(members, "items"):
                    raise self.error("must list the members of a set")
                found = [self.member(member, self.declaration.dimension) for member in members]
                if isinstance(members, set | frozenset):
                    found.sort(key=sort_key)
                yield SetData(self.name, key, found, self.locate)
        elif self.declaration.arity and _is_list(value) and not hasattr(value, "items"):
            yield from self.listed(value)
        else:
            yield from self.with_sets(self.entries(self.flattened(value)))

    def entries(self, pairs: Iterable[tuple[Key, Any]]) -> Entries:
        given = [(key, self.scalar(value)) for key, value in pairs if value is not None]
        return Entries(self.name, [key for key, _ in given], [value for _, value in given], self.locate)

    def with_sets(self, entries: Entries) -> Iterator[Fact]:
        yield entries
        yield from implied_sets(self.model, self.declaration, entries.keys, self.locate)

    def row(self, row: Any) -> list[Any]:
        if not isinstance(row, Mapping):
            return list(row) if _is_list(row) else [row]
        own = self.name if self.name in row else "value"
        if own not in row:
            raise self.error(f'has a row with no key "{self.name}" or "value"')
        return [*(cell for key, cell in row.items() if key != own), row[own]]

    def nested(self, value: Any, depth: int = 0) -> Any:
        if _is_list(value) and depth < self.declaration.arity:
            return [self.nested(item, depth + 1) for item in value]
        return None if value is None else self.scalar(value)

    def listed(self, value: Any) -> Iterator[Fact]:
        """Rows of subscripts and a value, or values in the order of the indexing sets."""
        items, arity = list(value), self.declaration.arity
        records = [item for item in items if isinstance(item, Mapping)]
        if records:
            if len(records) < len(items) or any(record.keys() != records[0].keys() for record in records):
                raise self.error("has rows with different keys")
            items = [{key: record[key] for key in records[0]} for record in records]
        rows = None if hasattr(value, "ndim") else [self.row(item) for item in items]
        if rows is None or any(len(row) != arity + 1 or _is_list(row[0]) for row in rows):
            if records:
                raise self.error(f"must give {plural(arity, 'subscript')} and a value in each row")
            yield Array(self.name, self.nested(items), self.span)
            return
        entries = self.entries((tuple(map(self.scalar, row[:-1])), row[-1]) for row in rows)
        if arity == 2 and rows and not records and len(self.declaration.indexing.binders) == 2:
            yield Array(self.name, self.nested(items), self.span, entries)  # three columns: rows, or a matrix?
        else:
            yield entries
        yield from implied_sets(self.model, self.declaration, entries.keys, self.locate)
