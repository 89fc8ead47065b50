"""Ordered and circular decision sets: a circuit whose absent members loop on themselves.

A circular set is a circuit over its members. An ordered one has one more node, which leads to the first member and
follows the last. Arcs, first members and positions are each made when the model first asks for them.
"""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from functools import cached_property
from typing import Any

from cp_backend.encodings.base import NOTHING, Found, Positional, Visit
from cp_backend.flat import integers
from cp_backend.flat.linear import FALSE, Linear, Literal, holds
from cp_backend.flat.model import Flat
from cp_backend.flat.tabulation import tabulate
from dsref.semantics.members import Members

_SMALL = 30  # up to this size, positions also get the Booleans of an assignment, which propagate better


class Circuit(Positional):
    """A place is the member's index in the ground set."""

    def __init__(self, flat: Flat, ground: Members, circular: bool) -> None:
        super().__init__(flat, ground)
        self.circular = circular
        self.present = flat.booleans(len(ground))
        self.nodes = range(len(ground))

    @cached_property
    def members(self) -> dict[Any, Literal]:
        return dict(zip(self.ground, self.present))

    def visits(self) -> Sequence[Visit]:
        return self._visits(self.present)

    def _visits(self, literals: Sequence[Literal]) -> list[Visit]:
        known = self.flat.known
        return [Visit(x, self.ground.items[i], i) for i, x in enumerate(literals) if known(x) != FALSE]

    def _has(self, part: str) -> bool:
        return part in vars(self)

    @cached_property
    def nonempty(self) -> Literal:
        return self.flat.any_of(self.present)

    def _one_member(self) -> Sequence[Literal]:
        literals = self.flat.booleans(len(self.nodes), exclusive=True)
        self.flat.exactly_one([*literals, ~self.nonempty])
        for literal, present in zip(literals, self.present):
            self.flat.forbid(literal, ~present)
            self.flat.implies[literal] = (present,)
        return literals

    @cached_property
    def arcs(self) -> list[list[Literal]]:
        """arcs[i][j] says that j follows i. Only the one member of a circular set follows itself."""
        self.flat.expect(len(self.nodes) ** 2)
        rows = [list(self.flat.booleans(len(self.nodes), exclusive=True)) for _ in self.nodes]
        for i, row in enumerate(rows):
            self.flat.implies.update({arc: (self.present[i], head) for arc, head in zip(row, self.present)})
            if not self.circular:
                self.flat.forbid(row[i])
        return rows

    @cached_property
    def first(self) -> Sequence[Literal]:
        return self._one_member()

    @cached_property
    def final(self) -> Sequence[Literal]:
        final = self._one_member()
        for i in self.nodes if self.circular else ():
            for j in self.nodes:
                self.flat.forbid(self.arcs[i][j], self.first[j], ~final[i])
        return final

    @cached_property
    def positions(self) -> list[Linear]:
        """From 1; an absent member has 0."""
        flat, found = self.flat, [Linear({self.flat.integer(0, len(self.nodes)): 1}) for _ in self.nodes]
        for j in self.nodes:
            integers.require_zero(flat, found[j], (~self.present[j],))
            integers.require_nonnegative(flat, found[j] - 1, (self.present[j],))
            integers.require_zero(flat, found[j] - 1, (self.first[j],))
            for i in self.nodes:
                if i != j:
                    guards = (self.arcs[i][j], ~self.first[j]) if self.circular else (self.arcs[i][j],)
                    integers.require_zero(flat, found[j] - found[i] - 1, guards)
        return found

    @cached_property
    def columns(self) -> list[Found]:
        """Who is at each position."""
        rows = [{k: literal for literal, k in tabulate(self.flat, x)} for x in self.positions]
        found = []
        for k in range(1, len(self.nodes) + 1):
            literals = [row.get(k, FALSE) for row in rows]
            is_used = integers.is_nonnegative(self.flat, self.size() - k)
            self.flat.exactly_one([*literals, ~is_used])
            found.append(Found(self._visits(literals), is_used))
        return found

    def at(self, position: int) -> Found:
        if position == 1:
            return Found(self._visits(self.first), self.nonempty)
        return self.columns[position - 1] if 1 < position <= len(self.nodes) else NOTHING

    def last(self) -> Found:
        return Found(self._visits(self.final), self.nonempty)

    def find(self, member: Any) -> Found:
        if member not in self.ground:
            return NOTHING
        i = self.ground.positions[member] - 1
        return Found([Visit(self.present[i], member, i)], self.present[i])

    def position(self, place: Any) -> Linear:
        return self.positions[place]

    def step(self, place: Any, offset: int, wraps: bool) -> Found:
        flat, exists = self.flat, self.present[place]
        if offset == 0:
            return self.find(self.ground.items[place])
        if abs(offset) > 1:
            literals = [flat.all_of(exists, self.present[j], self._apart(place, j, offset, wraps)) for j in self.nodes]
            return Found(self._visits(literals), exists if wraps else flat.any_of(literals))
        literals = self.arcs[place] if offset > 0 else [row[place] for row in self.arcs]
        if self.circular:
            return Found(self._visits(literals), exists)
        end, other_end = (self.final, self.first) if offset > 0 else (self.first, self.final)
        if wraps:
            literals = [flat.any_of((arc, flat.all_of(end[place], other))) for arc, other in zip(literals, other_end)]
        return Found(self._visits(literals), exists if wraps else ~end[place])

    def _apart(self, i: int, j: int, offset: int, wraps: bool) -> Literal:
        flat, gap = self.flat, self.positions[j] - self.positions[i]
        if not wraps:
            return integers.is_zero(flat, gap - offset)
        return flat.any_of(
            flat.all_of(literal, integers.is_zero(flat, gap - distance))
            for literal, size in tabulate(flat, self.size())
            for distance in ((offset % size, offset % size - size) if size else ())
        )

    def finish(self, every_value: bool) -> None:
        self.flat.has_positions |= self._has("positions")
        if self._has("positions") and len(self.nodes) <= _SMALL:
            _ = self.columns
        if every_value:
            _ = self.first, self.arcs  # otherwise a circle with no first member stands for all its rotations
        if self.nodes and (self._has("arcs") or (not self.circular and (self._has("first") or self._has("final")))):
            arcs = [(i, j, arc) for i, row in enumerate(self.arcs) for j, arc in enumerate(row) if i != j]
            arcs = [arc for arc in arcs if self.flat.known(arc[2]) != FALSE]
            self.flat.circuits.append(arcs + (self._circle_loops() if self.circular else self._path_ends()))

    def _circle_loops(self) -> list[tuple[int, int, Literal]]:
        flat = self.flat
        alone = [self.arcs[i][i] for i in self.nodes]
        flat.clauses += [(~alone[i], self.present[i]) for i in self.nodes]  # `forbid` would take this for granted
        certain = [i for i in self.nodes if flat.known(~self.present[i]) == FALSE][:2]
        for i in self.nodes:
            if any(j != i for j in certain):
                flat.forbid(alone[i])
        integers.require_nonnegative(flat, self.size() * -1 + 1, (flat.any_of(alone),))
        return [(i, i, flat.any_of((~self.present[i], alone[i]))) for i in self.nodes]

    def _path_ends(self) -> list[tuple[int, int, Literal]]:
        end = len(self.nodes)
        return [
            (end, end, ~self.nonempty),
            *((i, i, ~self.present[i]) for i in self.nodes),
            *((end, i, self.first[i]) for i in self.nodes),
            *((i, end, self.final[i]) for i in self.nodes),
        ]

    def decisive(self) -> Iterable[Literal]:
        if self._has("columns"):
            return (visit.literal for column in self.columns for visit in column.visits)
        first = self.first if self._has("first") else ()
        return (*first, *(arc for row in (self.arcs if self._has("arcs") else ()) for arc in row), *self.present)

    def decode(self, values: Sequence[int]) -> tuple[Any, ...]:
        inside = [i for i in self.nodes if values[self.present[i]]]
        order = sorted(inside, key=lambda i: not values[self.first[i]]) if self._has("first") else inside
        if self._has("arcs") and inside:
            order = order[:1]
            while len(order) < len(inside):
                order.append(next(j for j in inside if holds(self.arcs[order[-1]][j], values)))
        return tuple(self.ground.items[i] for i in order)
