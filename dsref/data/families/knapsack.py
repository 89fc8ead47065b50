"""Pisinger's knapsack files: the count and the capacity, a value and a weight on each line, then maybe a solution."""

from __future__ import annotations

import re
from typing import Any

from dsref.data.facts import literal
from dsref.errors import InputError, Source, Span

_START = re.compile(r"\s*\d+[ \t]+[\d.]+[ \t]*(?:\n\s*(?:[-+\d.][^\n,;]*(?:\n|\Z)|\Z)|\Z)")


def matches(source: Source) -> bool:
    return _START.match(source.text) is not None


def read(source: Source) -> dict[str, Any]:
    lines = [Span(source, *match.span()) for match in re.finditer(r"\S[^\n]*", source.text)]

    def pair(line: Span) -> list[Any]:
        values = [literal(token, line) for token in line.text.split()]
        if len(values) != 2 or any(isinstance(value, str | float) or value < 0 for value in values):
            raise InputError("expected two numbers on this line, neither of them negative", line)
        return values

    count, capacity = pair(lines[0])
    rows, rest = lines[1 : count + 1], lines[count + 1 :]
    if len(rows) < count:
        raise InputError(f"the file announces {count} objects, but lists {len(rows)}", lines[0])
    objects = dict(enumerate(map(pair, rows), 1))
    solution = " ".join(line.text for line in rest).split()
    if solution and (len(solution) != count or not set(solution) <= {"0", "1"}):
        raise InputError(f"the file announces {count} objects, but goes on after them", rest[0])
    return {
        "OBJECTS": list(objects),
        "value": {name: value for name, (value, _) in objects.items()},
        "weight": {name: weight for name, (_, weight) in objects.items()},
        "capacity": capacity,
    }
