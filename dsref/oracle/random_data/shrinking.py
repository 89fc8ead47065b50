"""Simpler versions of an instance's data: fewer members first, then smaller numbers."""

from __future__ import annotations

import math
from collections.abc import Iterator
from contextlib import suppress
from fractions import Fraction
from itertools import combinations
from typing import Any

from dsref.errors import InputError
from dsref.loading.load import guarded
from dsref.oracle.random_data.instances import Data, Template
from dsref.semantics.members import Members, parts_of
from dsref.semantics.numbers import simplest


def simpler(template: Template, data: Data) -> Iterator[Data]:
    declarations = template.model.declarations
    entries = [
        (name, key, value)
        for name, content in data.items()
        for key, value in (content.items() if declarations[name].arity else [(None, content)])
    ]

    def changed(name: str, key: Any, value: Any) -> Data:
        return tidied(template, with_entry(data, name, key, value))

    for name, key, value in entries:
        if declarations[name].is_set:
            yield from (changed(name, key, [x for x in value if x != member]) for member in reversed(value))
    numeric = [entry for entry in entries if not declarations[entry[0]].is_set and not isinstance(entry[2], str)]
    for name in dict.fromkeys(name for name, key, _ in numeric if key is not None):  # a whole parameter at once
        for change in (lambda _: 1, lambda x: math.trunc(x / 10), math.trunc, lambda x: x * 10 if x % 1 else x):
            new = {key: simplest(change(value)) for own, key, value in numeric if own == name}
            if sorted(map(_size, new.values()))[::-1] < sorted(_size(data[name][key]) for key in new)[::-1]:
                yield data | {name: data[name] | new}
    for name, key, value in sorted(numeric, key=lambda entry: entry[1] is not None):
        yield from (changed(name, key, x) for x in _smaller(value))
    for one, other in combinations(numeric, 2):  # a limit that is met exactly falls only with what meets it
        for x in _smaller(one[2]):
            if _size(y := other[2] + x - one[2]) < _size(other[2]):
                yield tidied(template, with_entry(with_entry(data, *one[:2], x), *other[:2], y))


def with_entry(data: Data, name: str, key: Any, value: Any) -> Data:
    return data | {name: value if key is None else data[name] | {key: value}}


def _smaller(value: Any) -> list[Any]:
    shorter = (simplest(round(Fraction(value), digits)) for digits in (1, 3, -3, -1) if abs(value) < 10**300)
    parts = (math.trunc(Fraction(value) / k) for k in (1, 1000, 10, 2))
    nearer = (value - math.trunc(Fraction(value) / k) for k in (4, 16, 256))
    options = (0, 1, abs(value), *parts, *shorter, *nearer, value - (1 if value > 0 else -1))
    return [x for x in dict.fromkeys(options) if _size(x) < _size(value)]


def _size(value: Any) -> tuple[Any, ...]:
    return value.denominator, abs(value), value < 0


def tidied(template: Template, data: Data) -> Data:
    """Drop the entries and the members that a smaller set has left without a place."""
    with suppress(InputError), guarded():
        store, tidy = template.store(), {}
        for name, content in data.items():
            declaration, kept = template.model.declarations[name], {}
            for written, value in content.items() if declaration.arity else [((), content)]:
                key = parts_of(written)
                env = dict(zip(declaration.indexing.levels, key))
                if store.indexes(declaration.indexing, key):
                    if declaration.is_set:
                        value = [
                            x for x in value if all(store.admits(r.operand, x, env) for r in declaration.restrictions)
                        ]
                    kept[written] = value
                    store.assign(name, key, Members(value) if declaration.is_set else value)
            tidy[name] = kept if declaration.arity else kept[()]
        return tidy
    return data
