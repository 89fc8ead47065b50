"""Changes to an instance's data, of the kinds on which a directive that is nearly right goes wrong."""

from __future__ import annotations

from collections.abc import Callable
from fractions import Fraction
from random import Random
from typing import Any, NamedTuple

from dsref.language import nodes as n
from dsref.language.model import Model
from dsref.oracle.random_data.instances import Data, Template, sizing
from dsref.oracle.random_data.shrinking import tidied, with_entry
from dsref.semantics.members import parts_of
from dsref.semantics.numbers import Rational, simplest


class Entry(NamedTuple):
    name: str
    key: Any  # None for a scalar
    value: Any


def _constants(model: Model) -> list[Rational]:
    """The numbers in the directives that are not plainly harmless."""
    found = (part.value for directive in model.directives for part in directive.walk() if isinstance(part, n.Const))
    return sorted({x for x in found if type(x) in (int, Fraction) and x not in (-1, 0, 1)})


class Mutator:
    """What it returns may break a declaration, and is then not used."""

    def __init__(self, template: Template, source: Random) -> None:
        self._template, self._declared, self._source = template, template.model.declarations, source
        self._constants, self._sizing = _constants(template.model), sizing(template.model)

    def mutated(self, data: Data) -> Data:
        changes: list[Callable[[Data], Data]] = [self._nudged, self._copied, self._summed, self._summed, self._scaled]
        changes += [self._zeroed, self._twinned, self._thinned, self._spread, self._redrawn]
        changes += [self._near_a_constant] * 2 * bool(self._constants)
        for _ in range(self._source.choice((1, 1, 2, 3))):
            data = self._source.choice(changes)(data) if self._numbers(data) else self._thinned(data)
        return data

    def _entries(self, data: Data) -> list[Entry]:
        return [
            Entry(name, key, value)
            for name, content in data.items()
            for key, value in (content.items() if self._declared[name].arity else [(None, content)])
        ]

    def _numbers(self, data: Data) -> list[Entry]:
        """Those that are amounts, and neither sizes nor members."""
        names = {name for name in data if name not in self._sizing and "symbolic" not in self._declared[name].flags}
        return [entry for entry in self._entries(data) if entry.name in names and type(entry.value) in (int, Fraction)]

    def _parameter(self, data: Data) -> list[Entry]:
        """The entries of one. A scalar is as likely as a matrix."""
        entries = self._numbers(data)
        name = self._source.choice(sorted({entry.name for entry in entries}))
        return [entry for entry in entries if entry.name == name]

    def _entry(self, data: Data) -> Entry:
        return self._source.choice(self._parameter(data))

    def _with(self, data: Data, entry: Entry, value: Any) -> Data:
        is_whole = "integer" in self._declared[entry.name].flags
        return with_entry(data, entry.name, entry.key, round(value) if is_whole else simplest(_short(value)))

    def _step(self) -> Any:
        return self._source.choice((1, -1)) * self._source.choice((1, 1, 1, Fraction(1, 2), Fraction(1, 1000)))

    def _nudged(self, data: Data) -> Data:
        entry = self._entry(data)
        return self._with(data, entry, entry.value + self._step())

    def _copied(self, data: Data) -> Data:
        """A tie, or nearly one."""
        return self._with(data, self._entry(data), self._entry(data).value + self._source.choice((0, 0, self._step())))

    def _summed(self, data: Data) -> Data:
        """A limit that some entries meet exactly."""
        entries = self._parameter(data)
        some = self._source.sample(entries, self._source.randint(1, len(entries)))
        return self._with(data, self._entry(data), sum(entry.value for entry in some))

    def _scaled(self, data: Data) -> Data:
        """One entry, one parameter or all of them, to another magnitude."""
        factor = Fraction(10) ** self._source.choice((-6, -3, -1, -1, 1, 2, 3, 4, 5, 6, 9, 12))
        for entry in self._source.choice(([self._entry(data)], self._parameter(data), self._numbers(data))):
            data = self._with(data, entry, entry.value * factor)
        return data

    def _zeroed(self, data: Data) -> Data:
        value = self._source.choice((0, 0, 1))
        for entry in self._source.choice(([self._entry(data)], self._parameter(data))):
            data = self._with(data, entry, value)
        return data

    def _spread(self, data: Data) -> Data:
        """A parameter with no two entries alike."""
        entries = self._parameter(data)
        for entry, value in zip(entries, self._source.sample(range(1, 3 * len(entries) + 1), len(entries))):
            data = self._with(data, entry, value)
        return data

    def _redrawn(self, data: Data) -> Data:
        """A parameter whose entries are each cheap or dear, so that a few choices stand out."""
        for entry in self._parameter(data):
            data = self._with(data, entry, self._source.choice((1, 9)))
        return data

    def _near_a_constant(self, data: Data) -> Data:
        constant, other = self._source.choice(self._constants), self._entry(data).value
        value = self._source.choice((constant, 2 * constant, other * constant, Fraction(other) / constant))
        for entry in self._source.choice(([self._entry(data)], self._parameter(data))):
            data = self._with(data, entry, value + self._source.choice((0, self._step())))
        return data

    def _twinned(self, data: Data) -> Data:
        """One member gets all the numbers of another."""
        keys = [entry.key for entry in self._parameter(data) if entry.key is not None]
        if not keys:
            return data
        twin, model = (parts_of(self._source.choice(keys))[0] for _ in range(2))
        for entry in self._numbers(data):
            if entry.key is not None and twin in parts_of(entry.key):
                key = tuple(model if part == twin else part for part in parts_of(entry.key))
                data = self._with(data, entry, data[entry.name].get(key if len(key) > 1 else key[0], entry.value))
        return data

    def _thinned(self, data: Data) -> Data:
        """A subset, such as the links of a graph, loses one member or most."""
        subsets = [
            e for e in self._entries(data) if self._declared[e.name].is_set and self._declared[e.name].restrictions
        ]
        if not subsets:
            return data
        name, key, members = self._source.choice(subsets)
        count = self._source.choice((len(members) - 1, len(members) // 4, 0))
        kept = set(self._source.sample(members, max(count, 0)))
        return tidied(self._template, with_entry(data, name, key, [member for member in members if member in kept]))


def _short(value: Rational) -> Fraction:
    """A data file can hold only decimals."""
    return round(Fraction(value), 9)
