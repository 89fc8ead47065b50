"""Running values such as times and loads, of which each is the greatest of some terms: another entry plus something.

Each entry is then one integer variable, with a row for each piece of its envelope. If the model only wants the entries
small, that is all. If it reads them in any other way, one of those rows must also be tight.
"""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field
from graphlib import CycleError, TopologicalSorter
from typing import NamedTuple

from cp_backend.encodings.circuit import Circuit
from cp_backend.expressions.context import Encoder, Entry
from cp_backend.expressions.envelopes import Envelopes, Guards, Opaque, Piece, under, unit_of
from cp_backend.expressions.running.unrolling import existence, possible_entries
from cp_backend.flat import integers
from cp_backend.flat.linear import FALSE, TRUE, Linear, Literal
from cp_backend.values.forms import Amount
from dsref.data.facts import Key
from dsref.language import nodes as n
from dsref.semantics.numbers import INFINITY, Rational


class Term(NamedTuple):
    """Where the guards hold, an entry is at least the rest, plus the entry that has the variable `source` if any."""

    guards: Guards
    source: int | None
    rest: Linear


@dataclass
class _Unknown:
    exists: Literal
    has_value: Literal  # it exists; or, where entries can fail, something needs it
    terms: list[Term] = field(default_factory=list)
    faults: list[Guards] = field(default_factory=list)


class Differences:
    """The variables hold `sign` times the entries, in whole units."""

    def __init__(self, encoder: Encoder, group: Sequence[n.Recurrence], sign: int) -> None:
        self.sign = sign
        self._encoder, self._flat, self._group = encoder, encoder.flat, group
        self._variables: dict[Entry, int] = {}
        self._unknowns: dict[int, _Unknown] = {}
        self._unit: Rational = 1
        self._is_ground = self._is_tight = self._needs_ranks = False

    def at_most(self, name: str, key: Key) -> Amount:
        if (variable := self._variables.get((name, key))) is None:
            return Amount(Linear(), faults=[TRUE])
        return Amount(Linear({variable: self._unit}), faults=[~self._unknowns[variable].has_value])

    def exactly(self, name: str, key: Key) -> Amount:
        if not self._is_ground:
            raise Opaque
        self._is_tight, found = True, self.at_most(name, key)
        return found._replace(numerator=found.numerator * self.sign)

    def ground(self) -> None:
        """Raises Opaque unless the definitions have this form."""
        flat, encoder = self._flat, self._encoder
        entries = list(possible_entries(encoder, self._group))
        for entry, recurrence, env in entries:
            if (exists := flat.known(encoder.truth(existence(recurrence), env).true)) != FALSE:
                self._variables[entry] = flat.integer(0, 0)
                self._unknowns[self._variables[entry]] = _Unknown(exists, exists)
        for entry, recurrence, env in flat.paced([found for found in entries if found[0] in self._variables]):
            unknown = self._unknowns[self._variables[entry]]
            envelope = under(
                flat, (unknown.exists,), Envelopes(encoder, is_exact=True).of(recurrence.body, env, self.sign)
            )
            if envelope.may_be_vacant:
                raise Opaque
            unknown.terms = [self._term(piece) for piece in _merged(envelope.pieces)]
            unknown.faults = [found for fault in envelope.faults if (found := flat.essential(fault)) is not None]
        self._set_bounds()
        has_circles = self._may_form_a_circle()
        if has_circles or any(unknown.faults for unknown in self._unknowns.values()):
            for unknown in self._unknowns.values():
                (unknown.has_value,) = flat.booleans(1)
        steps = (term.rest for unknown in self._unknowns.values() for term in unknown.terms if term.source)
        self._needs_ranks = has_circles and any(flat.bounds(step)[0] <= 0 for step in steps)
        self._is_ground = True
        flat.labels.update(self._variables)

    def _term(self, piece: Piece) -> Term:
        sources = [v for v in piece.linear.terms if v in self._unknowns]
        if (
            len(sources) > 1
            or any(piece.linear.terms[v] != 1 for v in sources)
            or not self._flat.is_discrete(piece.linear)
        ):
            raise Opaque
        rest = piece.linear - Linear(dict.fromkeys(sources, 1))
        return Term(piece.guards, next(iter(sources), None), self._flat.simplified(rest))

    def _set_bounds(self) -> None:
        """A value is a sum along a chain of terms, which visits no entry twice."""
        flat, unknowns = self._flat, self._unknowns.values()
        starts = [end for u in unknowns for term in u.terms if not term.source for end in flat.bounds(term.rest)]
        steps = [[0, *(end for term in u.terms if term.source for end in flat.bounds(term.rest))] for u in unknowns]
        self._unit = unit_of(term.rest for unknown in unknowns for term in unknown.terms)
        widest = max((abs(end) for ends in (starts, *steps) for end in ends), default=0)
        if widest == INFINITY or widest * (len(steps) + 1) > integers.VARIABLE_LIMIT * self._unit:
            raise Opaque
        low, high = (extreme(starts, default=0) + sum(map(extreme, steps)) for extreme in (min, max))
        for variable, unknown in self._unknowns.items():
            is_constant = len(unknown.terms) == 1 and not unknown.terms[0].source and not unknown.terms[0].rest.terms
            ends = (unknown.terms[0].rest.constant,) * 2 if is_constant else (low, high)
            flat.lower[variable], flat.upper[variable] = (end // self._unit for end in ends)

    def _may_form_a_circle(self) -> bool:
        """They cannot if each belongs to a member of an order, and reads only that member's and its neighbour's."""
        every = {v: {term.source for term in u.terms if term.source} for v, u in self._unknowns.items()}
        arcs = dict(_arcs(self._encoder))
        along: list[tuple[int, int, _Arc]] = []
        others: dict[int, set[int]] = {variable: set() for variable in every}
        for variable, unknown in self._unknowns.items():
            for guards, source, _ in (term for term in unknown.terms if term.source and every[term.source]):
                assert source
                arc = next((arcs[guard] for guard in guards if guard in arcs), None)
                if arc and self._flat.essential((*guards, arc.closes)) is None:
                    along.append((source, variable, arc))
                else:
                    others[variable].add(source)
        for direction in (1, -1):
            owners = {
                (v, (arc.order, end)) for *pair, arc in along for v, end in zip(pair, (arc.tail, arc.head)[::direction])
            }
            owner = dict(owners)
            if len(owner) == len(owners) and all(owner.get(v) == owner.get(s) for v in others for s in others[v]):
                return _has_circle(others)
        return _has_circle(every)

    def finish(self) -> None:
        flat, unknowns = self._flat, self._unknowns
        self._spread_needs()
        ranks = {v: Linear({flat.integer(0, len(unknowns)): 1}) for v in unknowns} if self._needs_ranks else {}
        for variable, unknown in unknowns.items():
            tight = []
            for guards, source, rest in unknown.terms:
                margin = (Linear({variable: 1}) - Linear({source: 1} if source else {})) * self._unit - rest
                integers.require_nonnegative(flat, margin, (unknown.has_value, *guards))
                if source and ranks:
                    integers.require_nonnegative(
                        flat, ranks[variable] - ranks[source] - 1, (unknown.has_value, *guards)
                    )
                tight.append((guards, margin * -1))
            if self._is_tight:
                self._require_one(unknown.has_value, tight)
        for recurrence in self._group:
            flat.note("running value" if self._is_tight else "one-sided running value", recurrence.name)

    def _require_one(self, needed: Literal, rows: list[tuple[Guards, Linear]]) -> None:
        """One of the rows whose guards hold is met. A row that no other can be in force beside needs no choice."""
        flat, reasons = self._flat, []
        for k, (guards, linear) in enumerate(rows):
            if all(flat.essential((*guards, *other)) is None for j, (other, _) in enumerate(rows) if j != k):
                reasons.append(flat.all_of(*guards))
            else:
                reasons += flat.booleans(1)
                flat.forbid(reasons[-1], ~flat.all_of(*guards))
            integers.require_nonnegative(flat, linear, (needed, reasons[-1]))
        flat.forbid(needed, *(~reason for reason in reasons))

    def _spread_needs(self) -> None:
        """An entry that is needed exists, has no fault, and needs what it reads. Those that are sure to be needed go
        first, so that their literals are known to be true by the time that clauses would be written on them."""
        flat, unknowns = self._flat, self._unknowns
        waiting = [unknown for unknown in unknowns.values() if flat.known(unknown.has_value) == TRUE]
        for unknown in waiting:
            for guards, source, _ in unknown.terms:
                if source and flat.essential(guards) == () and flat.known(unknowns[source].has_value) != TRUE:
                    flat.forbid(~unknowns[source].has_value)
                    waiting += [unknowns[source]] if flat.known(unknowns[source].has_value) == TRUE else []
        for unknown in unknowns.values():
            reads = [(*guards, ~unknowns[source].has_value) for guards, source, _ in unknown.terms if source]
            for fault in [(~unknown.exists,), *unknown.faults, *reads]:
                flat.forbid(unknown.has_value, *fault)


class _Arc(NamedTuple):
    order: int
    tail: int
    head: int
    closes: Literal  # it is the arc that closes a circle


def _arcs(encoder: Encoder) -> Iterator[tuple[Literal, _Arc]]:
    for number, encoding in enumerate(encoder.sets.values()):
        if isinstance(encoding, Circuit) and "arcs" in (made := encoding.made()):
            for i, row in enumerate(encoding.arcs):
                for j, literal in enumerate(row):
                    closes = made["first"][j] if "first" in made else TRUE
                    yield literal, _Arc(number, i, j, closes if encoding.circular else FALSE)


def _has_circle(sources: dict[int, set[int]]) -> bool:
    try:
        TopologicalSorter(sources).prepare()
    except CycleError:
        return True
    return False


def _merged(pieces: Sequence[Piece]) -> list[Piece]:
    """The same piece on both sides of a condition needs no guard for it."""
    groups: dict[object, list[Piece]] = {}
    for piece in pieces:
        groups.setdefault(piece.linear.key(), []).append(piece)
    found = []
    for same in groups.values():
        guards = [set(piece.guards) for piece in same]
        differing = guards[0] ^ guards[-1]
        if len(same) == 2 and differing == {~literal for literal in differing} and len(differing) <= 2:
            same = [Piece(tuple(guards[0] - differing), same[0].linear)]
        found += same
    return found
