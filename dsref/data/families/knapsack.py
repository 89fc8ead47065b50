"""0-1 knapsacks, in the four layouts that are common.

Pisinger, plain    the count and the capacity; a value and a weight on each line; maybe a solution
kplib              the same, with the count and the capacity on lines of their own
Jooken             the count; a number, a value and a weight on each line; the capacity
Pisinger's .csv    for each instance a name, lines `n`, `c`, `z` and `time`, and rows of number,value,weight,taken
"""

from __future__ import annotations

import re
from typing import Any

from dsref.data.facts import literal
from dsref.data.families.numerals import Data, vector
from dsref.errors import InputError, Source, Span

_NAMED = re.compile(r"^[^\n]*\n[ \t]*n[ \t]+(\d{1,9})[ \t,]*\n[ \t]*c[ \t]+([\d.]+)[ \t,]*\n", re.M)
_LINE = re.compile(r"\S[^\n]*")


def is_named_list(source: Source) -> bool:
    return _NAMED.match(source.text.lstrip()) is not None


def has_layout(source: Source) -> bool:
    """Do its lines hold as many numbers as one of the plain layouts has?"""
    if not re.match(r"\s*\d{1,9}\s", source.text) or re.search(r"[^-+\d.eE\s]", source.text):
        return False
    widths, count = [len(line.split()) for line in _LINE.findall(source.text)], int(source.text.split(None, 1)[0])
    if count > len(widths):
        return False
    if widths[0] == 2:
        return widths[1 : count + 1] == [2] * count and sum(widths[count + 1 :]) in (0, count)
    return widths in ([1, 1, *[2] * count], [1, *[3] * count, 1])


def _numbers(line: Span, count: int, separator: str | None = None) -> list[Any]:
    values = [literal(token.strip(), line) for token in line.text.split(separator)]
    if len(values) != count or any(isinstance(value, str | float) or value < 0 for value in values):
        wanted = {1: "one number", 2: "two numbers", 3: "three numbers", 4: "four numbers"}[count]
        raise InputError(f"expected {wanted} on this line of a knapsack, and nothing negative", line)
    return values


def _data(objects: list[list[Any]], capacity: Any) -> Data:
    return {
        "OBJECTS": list(range(1, len(objects) + 1)),
        "value": vector([value for value, _ in objects]),
        "weight": vector([weight for _, weight in objects]),
        "capacity": capacity,
    }


def _rows(lines: list[Span], count: Any, announced: Span) -> tuple[list[Span], list[Span]]:
    """Those of the objects, and the rest."""
    if type(count) is not int or len(lines) < count:
        raise InputError(f"the file announces {count} objects, but lists {len(lines)}", announced)
    return lines[:count], lines[count:]


def _named(source: Source) -> list[Data]:
    heads, found = list(_NAMED.finditer(source.text)), []
    for head, end in zip(heads, [*(head.start() for head in heads[1:]), len(source.text)]):
        lines = [Span(source, *match.span()) for match in _LINE.finditer(source.text, head.end(), end)]
        lines = [line for line in lines if not re.match(r"(?:z|time)\s|-{2,}", line.text)]
        rows, rest = _rows(lines, int(head[1]), Span(source, *head.span(1)))
        if rest:
            raise InputError(f"this instance announces {head[1]} objects, but goes on after them", rest[0])
        (capacity,) = _numbers(Span(source, *head.span(2)), 1)
        found.append(_data([_numbers(row, 4, ",")[1:3] for row in rows], capacity))
    return found


def read(source: Source) -> list[Data]:
    if is_named_list(source):
        return _named(source)
    first, *lines = [Span(source, *match.span()) for match in _LINE.finditer(source.text)] or [Span(source, 0, 0)]
    is_alone = len(first.text.split()) == 1 and bool(lines)
    if is_alone and len(lines[0].text.split()) == 3:
        (count,), (capacity,) = _numbers(first, 1), _numbers(lines.pop(), 1)
        width = 3
    elif is_alone:
        (count,), (capacity,) = _numbers(first, 1), _numbers(lines.pop(0), 1)
        width = 2
    else:
        (count, capacity), width = _numbers(first, 2), 2
    rows, rest = _rows(lines, count, first)
    objects = [_numbers(row, width)[-2:] for row in rows]
    solution = " ".join(line.text for line in rest).split()
    if solution and (len(solution) != count or not set(solution) <= {"0", "1"}):
        raise InputError(f"the file announces {count} objects, but goes on after them", rest[0])
    return [_data(objects, capacity)]
