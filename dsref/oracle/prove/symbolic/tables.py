"""Values of any kind under a condition, and names with subscripts."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Mapping
from typing import Any, NamedTuple

from dsref.data.facts import Key
from dsref.oracle.prove.symbolic import scalars
from dsref.oracle.prove.symbolic.logic import (
    Formula,
    Term,
    all_of,
    any_of,
    both,
    depending,
    either,
    iff,
    implies,
    negated,
)
from dsref.oracle.prove.symbolic.sets import SymbolicSet, at_index


class Maybe(NamedTuple):
    """A value, and when it is defined. If it never is, the value is None."""

    value: Any
    defined: Formula = True


UNDEFINED = Maybe(None, False)


def merged(condition: Formula, then: Any, otherwise: Any) -> Any:
    """`if` on values of any one kind. None gives way to the other."""
    if then is None or otherwise is None or then is otherwise:
        return otherwise if then is None else then
    if isinstance(condition, bool):
        return then if condition else otherwise
    if isinstance(then, SymbolicSet):
        parts = [*then.occurrences(condition, at_index(0)), *otherwise.occurrences(negated(condition), at_index(1))]
        return SymbolicSet.gathered(parts)
    if isinstance(then, bool | Term):
        return depending(condition, then, otherwise)
    return scalars.chosen(condition, then, otherwise)


def one_of(cases: Iterable[tuple[Formula, Any]]) -> Maybe:
    """The value whose condition holds. If several do, they must be equal."""
    value, guards = None, []
    for guard, candidate in cases:
        if guard is not False:
            value = merged(guard, candidate, value)
            guards.append(guard)
    return Maybe(value, any_of(guards))


def _look_up(key: Key, domain: Mapping[Key, Formula], entry: Callable[[Key], Maybe]) -> Maybe:
    if domain.get(key) is True:
        return entry(key)
    matches = ((both(guard, scalars.equal(key, own)), own) for own, guard in domain.items())
    found = ((guard, entry(own)) for guard, own in matches if guard is not False)
    return one_of((both(guard, defined), value) for guard, (value, defined) in found)


class Table:
    """The entries of a name. It is never changed, so nodes can share it."""

    def __init__(self, entries: Mapping[Key, Maybe] | None = None) -> None:
        self.entries = {key: entry for key, entry in (entries or {}).items() if entry.defined is not False}
        self._domain = {key: entry.defined for key, entry in self.entries.items()}

    def read(self, key: Key) -> Maybe:
        return _look_up(key, self._domain, lambda own: Maybe(self.entries[own].value))

    def assigned(self, guard: Formula, key: Key, value: Any) -> Table:
        entries = dict(self.entries)
        for condition, option in scalars.options(key):
            happens = both(guard, condition)
            for own, (old, defined) in entries.items():
                entries[own] = Maybe(merged(both(happens, scalars.equal(option, own)), value, old), defined)
            held, defined = entries.get(option, Maybe(value, False))
            entries[option] = Maybe(held, either(defined, happens))
        return Table(entries)

    def only_if(self, condition: Formula) -> Table:
        return Table({key: Maybe(value, both(defined, condition)) for key, (value, defined) in self.entries.items()})


class Formulae:
    """Entries that are computed when they are first read. One that needs itself is undefined (rule 8.5)."""

    def __init__(self, domain: Mapping[Key, Formula], compute: Callable[[Key], Maybe], waiting: Waiting) -> None:
        self.domain, self._compute, self._waiting = domain, compute, waiting
        self._entries: dict[Key, Maybe] = {}
        self._found: dict[Key, Maybe] = {}  # by any subscripts, known or not

    def read(self, key: Key) -> Maybe:
        if key in self._found:
            return self._found[key]
        found = _look_up(key, self.domain, self.entry)
        if not self._waiting.entries:
            self._found[key] = found
        return found

    def entry(self, key: Key) -> Maybe:
        if key in self._entries:
            return self._entries[key]
        waiting = self._waiting
        if (self, key) in waiting.entries:
            waiting.circles += 1
            return UNDEFINED
        circles = waiting.circles
        waiting.entries.add((self, key))
        try:
            found = self._compute(key)
        finally:
            waiting.entries.remove((self, key))
        if waiting.circles == circles or not waiting.entries:  # else it holds only while the others wait
            self._entries[key] = found
        return found


class Waiting:
    """The entries that are being computed, and how often one of them has been read meanwhile."""

    def __init__(self) -> None:
        self.entries: set[tuple[Formulae, Key]] = set()
        self.circles = 0


def same(a: Any, b: Any) -> Formula:
    """As `dominate` compares: sets by their members, and tables by their entries (rule 8.6)."""
    if isinstance(a, SymbolicSet):
        return both(a.within(b), b.within(a))
    if not isinstance(a, Table):
        return scalars.equal(a, b)
    pairs = [(a.read(key), b.read(key)) for key in {**a.entries, **b.entries}]
    values = (implies(x.defined, same(x.value, y.value)) for x, y in pairs if None not in (x.value, y.value))
    return both(all_of(iff(x.defined, y.defined) for x, y in pairs), all_of(values))
