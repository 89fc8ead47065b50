"""Values to an AMPL data file that reads back to the same values."""

from __future__ import annotations

import textwrap
from collections.abc import Iterator, Mapping
from fractions import Fraction
from typing import Any

from dsref.data.facts import Key, decimal_text, show, show_entry
from dsref.language.model import Model
from dsref.language.syntax import quote


def write_data(model: Model, data: Mapping[str, Any]) -> str:
    """`data` has the form that `load` takes: a list for a set, and a dict by subscripts for an indexed name."""
    statements: list[str] = []
    for name, value in data.items():
        declaration = model.declarations[name]
        given = value.items() if declaration.arity else [((), value)]
        entries = {key if isinstance(key, tuple) else (key,): entry for key, entry in given}
        statements += _sets(name, entries) if declaration.is_set else _parameter(name, entries)
    return "".join(statement + "\n" for statement in statements)


def _is_plain(value: Any) -> bool:
    """Can data spell it? A third cannot be, and takes a `let`."""
    if isinstance(value, tuple | list):
        return all(map(_is_plain, value))
    return not isinstance(value, Fraction) or decimal_text(value) is not None


def _expression(value: Any) -> str:
    if isinstance(value, tuple):
        return "(" + ", ".join(map(_expression, value)) + ")"
    return quote(value) if isinstance(value, str) else show(value)


def _let(name: str, key: Key, value: str) -> str:
    return f"let {name}" + (f"[{', '.join(map(_expression, key))}]" if key else "") + f" := {value};"


def _sets(name: str, entries: dict[Key, Any]) -> Iterator[str]:
    for key, members in entries.items():
        if not _is_plain([key, list(members)]):
            yield _let(name, key, "{" + ", ".join(map(_expression, members)) + "}")
            continue
        lines = [f"set {show_entry(name, key)} :="]
        for word in map(show, members):
            if len(lines[-1]) + len(word) > 100:
                lines.append(" ")
            lines[-1] += " " + word
        yield "\n".join(lines) + ";"


def _parameter(name: str, entries: dict[Key, Any]) -> Iterator[str]:
    rows = [" ".join(map(show, (*key, value))) for key, value in entries.items() if _is_plain((key, value))]
    if len(rows) == 1 or (rows and sum(map(len, rows)) < 60):
        yield f"param {name} := {'  '.join(rows)};"
    elif rows:
        yield f"param {name} :=\n" + textwrap.indent("\n".join(rows), "  ") + ";"
    yield from (_let(name, key, _expression(value)) for key, value in entries.items() if not _is_plain((key, value)))
