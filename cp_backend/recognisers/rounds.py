"""Rounds that are alike, start at one depot and share out their stops become one multiple circuit.

The first round's constraints are carried over to arcs that all the rounds share, and the others' are dropped. A limit
on a sum along a round becomes a load that rises from stop to stop.
"""

from __future__ import annotations

from collections.abc import Iterable
from itertools import chain, permutations
from operator import itemgetter

from cp_backend.encodings.order import Order
from cp_backend.encodings.rounds import DEPOT, Round
from cp_backend.expressions.context import Entry
from cp_backend.flat import integers
from cp_backend.flat.linear import FALSE, TRUE, Linear, Literal, Scalar, indicator, variable_of
from cp_backend.flat.model import Row
from cp_backend.recognisers.draft import Draft
from cp_backend.recognisers.likeness import are_alike, renaming
from cp_backend.recognisers.partitions import homes, is_at_most_one, shared_out

Arc = tuple[int, int]  # (i, i) says that the round visits i, and (DEPOT, DEPOT) that it stays at home
IDLE = (DEPOT, DEPOT)


class _NearMiss(Exception):
    pass


def rounds(draft: Draft) -> None:
    for name, entries in list(draft.families()):
        first = draft.sets[entries[0]]
        if isinstance(first, Order) and "arcs" in first.made() and not draft.flat.logarithms and are_alike(draft, name):
            try:
                merger = _Merger(draft, entries, first)
            except _NearMiss:
                continue
            merger.merge()
            draft.flat.note("multiple circuit", name)
            draft.alike = {name: False}


def _expect(condition: object) -> None:
    if not condition:
        raise _NearMiss


class _Merger:
    """Making one changes nothing. It raises _NearMiss unless every constraint on the rounds can be carried over."""

    def __init__(self, draft: Draft, entries: list[Entry], first: Order) -> None:
        self.draft, self.flat, self.entries, self.first = draft, draft.flat, entries, first
        family = [draft.sets[entry] for entry in entries]
        self.depot = self._depot()
        self.stops = [i for i in first.nodes if i != self.depot]
        shared = shared_out(self.flat, family)
        _expect(self.stops and all(first.ground.items[i] in shared for i in self.stops))
        self.is_needed = {i: shared[first.ground.items[i]] for i in self.stops}
        self.meaning = self._meanings()
        self.twins = self._twins()
        self.owner = {twin: k for k, twins in enumerate(self.twins) for twin in twins.values()}
        self.may_idle = FALSE not in (self.flat.known(x) for x, arc in self.meaning.items() if arc == IDLE)
        self.guarded: list[tuple[Arc, Row]] = []
        self.limits: list[tuple[dict[Arc, Scalar], Scalar]] = []
        self._sort_constraints(set(homes(self.flat, family).values()))

    def _depot(self) -> int | None:
        first, certain = self.first, self.first.certain()
        _expect(len(certain) == 1 or not (certain or first.circular))
        if certain and not (first.circular and "first" not in first.made()):
            _expect(first.known_first() == certain[0])
        return certain[0] if certain else None

    def _meanings(self) -> dict[Literal, Arc | None]:
        """What each literal of the first round says. None is for one that cannot hold."""
        first, depot, flat = self.first, self.depot, self.flat
        found: dict[Literal, Arc | None] = dict.fromkeys(chain(*first.arcs))
        found |= {first.arcs[i][j]: (i, j) for i, j in permutations(self.stops, 2)}
        ends = [row[depot] for row in first.arcs] if first.circular and depot is not None else vars(first).get("final")
        starts = vars(first).get("first") if depot is None else first.arcs[depot]
        for i in self.stops:
            found[first.present[i]] = (i, i)
            found |= {starts[i]: (DEPOT, i)} if starts else {}
            found |= {ends[i]: (i, DEPOT)} if ends else {}
        found |= {ends[depot]: IDLE} if ends and depot is not None else {}
        nobody = flat.cache.get(frozenset(~first.present[i] for i in self.stops))
        found |= {nobody: IDLE} if nobody in flat.conjunctions else {}
        found.pop(FALSE, None)
        _expect(TRUE not in map(flat.known, found))
        return found

    def _twins(self) -> list[dict[int, int]]:
        """For each round, its twin of each variable of the first."""
        index, found = [key[0] for _, key in self.entries], []
        for other in index[1:]:
            move = renaming(self.draft, dict(zip(index, index)) | {index[0]: other, other: index[0]})
            _expect(move)
            found.append({v: w for v, w in (move or {}).items() if v < w})
        _expect(all(twins.keys() == found[0].keys() for twins in found))
        own = set(map(variable_of, (self.first.parts()).values())) | set(self.flat.labels.values())
        _expect(own.issuperset(found[0]))
        return [{v: v for v in found[0]}, *found]

    def _rounds_in(self, literals: Iterable[Literal]) -> set[int]:
        found = set()
        for variable in map(variable_of, literals):
            if variable in self.owner:
                found.add(self.owner[variable])
            elif variable in self.flat.conjunctions or variable in self.flat.tests:
                found |= self._rounds_in(self.flat.conjunctions.get(variable) or self.flat.tests[variable].terms)
        return found

    def _sort_constraints(self, partition: set[frozenset[Literal]]) -> None:
        flat = self.flat
        self.choices = [choice for choice in flat.choices if frozenset(choice) not in partition]
        fixed_tests = (v for v in flat.tests if flat.known(v) != v)
        maxima = (v for result, parts in flat.maxima for v in chain([result], *(part.terms for part in parts)))
        _expect(not self._rounds_in(chain(*self.choices, *flat.products, maxima, fixed_tests)))
        self.clauses, self.rows = [], []
        for clause in flat.clauses:
            if not (rounds := self._rounds_in(clause)):
                self.clauses.append(clause)
            elif len(rounds) > 1:
                _expect(frozenset(~literal for literal in clause) in partition)
            elif rounds == {0}:
                _expect(set(clause) == {self.first.present[i] for i in self.stops})
                self.may_idle = False
        for row in flat.rows:
            if not (rounds := self._rounds_in(chain(row.guards, row.terms))):
                self.rows.append(row)
            elif len(rounds) > 1:
                _expect(is_at_most_one(row) and frozenset(row.terms) in partition)
            elif rounds == {0}:
                self._carry(row)
        self._expect_one_stop_each()
        for variable in self.draft.goal.terms:
            rounds = self._rounds_in([variable])
            _expect(len(rounds) <= 1 and (rounds != {0} or variable in self.meaning))

    def _carry(self, row: Row) -> None:
        if row.guards:
            _expect(len(row.guards) == 1 and row.guards[0] in self.meaning)
            _expect(all(v in self.flat.labels.values() for v in row.terms if self._rounds_in([v])))
            if arc := self.meaning[row.guards[0]]:
                _expect(arc != IDLE)
                self.guarded.append((arc, row))
            return
        _expect(row.high is None and self.meaning.keys() >= row.terms.keys())
        weights: dict[Arc, Scalar] = {}
        for variable, coefficient in row.terms.items():
            if arc := self.meaning[variable]:
                _expect(coefficient < 0 or arc == IDLE)
                weights[arc] = weights.get(arc, 0) - coefficient
        _expect(max(map(abs, (row.low, *weights.values()))) <= integers.VARIABLE_LIMIT)
        self.may_idle &= weights.pop(IDLE, 0) <= -row.low
        self.limits.append((weights, -row.low))

    def _expect_one_stop_each(self) -> None:
        """A round's own variable can be shared by all if it is read only where the round visits one certain stop."""
        stops: dict[int, set[int]] = {}
        for arc, row in self.guarded:
            for variable in self.owner.keys() & row.terms.keys():
                stops[variable] = stops.get(variable, set(self.stops)).intersection(arc)
        _expect(all(stops.values()))

    def merge(self) -> None:
        flat, count = self.flat, len(self.entries)
        flat.rows, flat.clauses, flat.choices = self.rows, self.clauses, self.choices
        closed = {arc for literal, arc in self.meaning.items() if flat.known(literal) == FALSE}
        closed |= {(i, j) for i, j in permutations(self.stops, 2) if self.first.arcs[i][j] == FALSE}
        arcs = {arc: FALSE if arc in closed else flat.booleans(1)[0] for arc in permutations([DEPOT, *self.stops], 2)}
        visits = {(i, i): TRUE if self.is_needed[i] else flat.booleans(1)[0] for i in self.stops}
        literals = arcs | visits
        leaving = Linear.weighted((arcs[DEPOT, i], 1) for i in self.stops)
        least = max([0 if self.may_idle else count, *(self._load(literals, *limit) for limit in self.limits)])
        for linear in (leaving - least, leaving * -1 + count):
            integers.require_nonnegative(flat, linear)
        for arc, row in self.guarded:
            flat.add_row((literals[arc],), *row[1:])
        node = {i: k for k, i in enumerate([DEPOT, *self.stops])}
        open_arcs = [(node[i], node[j], x) for (i, j), x in arcs.items() if flat.known(x) != FALSE or DEPOT in (i, j)]
        flat.routes.append(open_arcs + [(node[i], node[i], ~visits[i, i]) for i in self.stops if not self.is_needed[i]])
        goal = self.draft.goal
        parts = [Linear({v: c for v, c in goal.terms.items() if not self._rounds_in([v])}, goal.constant)]
        for variable, coefficient in goal.terms.items():
            if meant := self.meaning.get(variable):
                parts.append((leaving * -1 + count if meant == IDLE else indicator(literals[meant])) * coefficient)
        self.draft.goal = Linear.total(parts)
        for number, entry in enumerate(self.entries):
            self.draft.sets[entry] = Round(flat, self.first.ground, arcs, number, self.depot)
        named = set(flat.labels.values())
        flat.derived += [(twin, itemgetter(v)) for twins in self.twins[1:] for v, twin in twins.items() if v in named]
        self.draft.tidy()

    def _load(self, literals: dict[Arc, Literal], weights: dict[Arc, Scalar], limit: Scalar) -> int:
        """Keep a sum along each round within its limit. Returns how many rounds that takes at least."""
        flat = self.flat
        steps = {(i, j): weights.get((i, j), 0) + weights.get((j, j), 0) for i, j in literals if i != j}
        least = {j: min(steps[i, j] for i in (DEPOT, *self.stops) if i != j) for j in self.stops}
        loads = {j: integers.new_integer(flat, min(least[j], limit), limit) for j in self.stops}
        if limit > 0:
            flat.rooms.setdefault(len(flat.routes), []).append((limit, [0, *least.values()]))
        for (i, j), step in steps.items():
            if least.get(i, 0) + step > limit:
                flat.forbid(literals[i, j])
            elif step or i != DEPOT:
                integers.require_nonnegative(
                    flat, loads.get(j, Linear({}, limit)) - loads.get(i, Linear()) - step, (literals[i, j],)
                )
        return -(-sum(least[j] for j in self.stops if self.is_needed[j]) // limit) if limit > 0 else 0
