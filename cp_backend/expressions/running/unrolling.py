"""Running values by their definition: all undefined at first, then computed round by round from the round before."""

from __future__ import annotations

from collections.abc import Iterator, Sequence

from cp_backend.expressions.context import Encoder, Entry
from cp_backend.expressions.indexing import tuples
from cp_backend.flat.integers import compact
from cp_backend.flat.linear import TRUE
from cp_backend.values.forms import UNDEFINED, Cases, Value, as_amount
from dsref.data.facts import Key
from dsref.errors import InputError
from dsref.language import nodes as n
from dsref.semantics.evaluator import Env

_DEEPEST = 25  # entries that wait for one another on Python's stack


class _Waits(Exception):
    """The entry is needed first."""


def existence(recurrence: n.Recurrence) -> n.Expr:
    """The condition under which its dummies name an entry."""
    over = recurrence.indexing
    tests: list[n.Expr] = [n.In(n.tuple_of(b.pattern), b.set, type=n.LOGICAL, span=b.span) for b in over.binders]
    return n.junction("and", [*tests, *n.conjuncts(over.condition)] or [n.TRUE], recurrence.span)


def possible_entries(encoder: Encoder, group: Sequence[n.Recurrence]) -> Iterator[tuple[Entry, n.Recurrence, Env]]:
    for recurrence in group:
        if any(
            binder.names(n.Kind.RUNNING) & {found.name for found in group} for binder in recurrence.indexing.binders
        ):
            raise InputError(f"the sets that index {recurrence.name} read its own values", recurrence.span)
        levels = recurrence.indexing.levels
        for key in dict.fromkeys(
            tuple(env[k] for k in levels) for _, env in tuples(encoder, recurrence.indexing, {})[0]
        ):
            yield (recurrence.name, key), recurrence, dict(zip(levels, key))


class Unrolling:
    """Where no entry can come to need itself, one round in the right order is enough.

    Otherwise each round but the last gives at least one more entry its value. So it takes as many as there are
    entries.
    """

    def __init__(self, encoder: Encoder, group: Sequence[n.Recurrence]) -> None:
        self._encoder, self._group = encoder, group
        self._formulas: dict[Entry, tuple[n.Expr, Env]] | None = None
        self._values: dict[Entry, Value] = {}
        self._depth = 0

    def exactly(self, name: str, key: Key) -> Value:
        if self._formulas is None:
            absent, self._formulas = n.Fail("there is no such entry"), {}
            formulas = {r.name: n.If(existence(r), r.body, absent, span=r.span) for r in self._group}
            self._formulas = {
                entry: (formulas[r.name], env) for entry, r, env in possible_entries(self._encoder, self._group)
            }
            if not self._in_one_round():
                self._round_by_round()
        if (name, key) in self._formulas and (name, key) not in self._values:
            if self._depth >= _DEEPEST:
                raise _Waits(self, (name, key))
            self._values[name, key] = self._computed((name, key))
        return self._values.get((name, key), UNDEFINED)

    def _computed(self, entry: Entry) -> Value:
        assert self._formulas
        flat = self._encoder.flat
        self._depth += 1
        try:
            value = self._encoder.value(*self._formulas[entry])
        finally:
            self._depth -= 1
        if (fault := flat.any_of(value.faults)) == TRUE:
            return UNDEFINED
        if isinstance(value, Cases) and len(value.options) <= 2:
            return value._replace(faults=[fault])
        amount = as_amount(flat, value)
        is_short = flat.for_mip or len(amount.numerator.terms) < 4
        numerator = amount.numerator if is_short else compact(flat, amount.numerator)
        return amount._replace(numerator=numerator, faults=[flat.any_of(amount.faults)])

    def _in_one_round(self) -> bool:
        for start in self._formulas or ():
            chain = {} if start in self._values else {start: None}
            while chain:
                try:
                    entry = next(reversed(chain))
                    self._values[entry] = self._computed(entry)
                    chain.popitem()
                except _Waits as waits:
                    if waits.args[1] in chain:
                        return False
                    chain[waits.args[1]] = None
        return True

    def _round_by_round(self) -> None:
        flat, running = self._encoder.flat, self._encoder.running
        circular = [entry for entry in self._formulas or () if entry not in self._values]
        self._values |= dict.fromkeys(circular, UNDEFINED)
        for _ in flat.paced(circular):
            running.generation += 1
            self._values |= {entry: self._computed(entry) for entry in circular}
        running.generation += 1
