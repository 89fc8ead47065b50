"""Ordered and circular decision sets: a circuit whose absent members loop on themselves.

A circular set is a circuit over its members. An ordered one has one more node, which leads to the first member and
follows the last. Arcs, ends, positions and places are each made when the model first asks for them, and `finish` ties
together those that it has read.
"""

from __future__ import annotations

from collections.abc import Container, Iterable, Iterator, Sequence
from functools import cached_property
from itertools import chain, permutations
from typing import Any

from cp_backend.encodings.base import NOTHING, Fact, Found, Positional, Visit
from cp_backend.flat import integers
from cp_backend.flat.linear import FALSE, TRUE, Linear, Literal, holds, variable_of
from cp_backend.flat.model import Arcs, Flat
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
        self.tied: set[str] = set()  # the parts that `finish` has given their meaning
        self._out_of, self._into = flat.new_groups(len(ground) + 1), flat.new_groups(len(ground) + 1)

    @cached_property
    def members(self) -> dict[Any, Literal]:
        return dict(zip(self.ground, self.present))

    def certain(self) -> list[int]:
        return [i for i in self.nodes if self.flat.known(self.present[i]) == TRUE]

    def visits(self) -> Sequence[Visit]:
        return self._visits(self.present)

    def _visits(self, literals: Iterable[Literal]) -> list[Visit]:
        known = map(self.flat.known, literals)
        return [Visit(literal, self.ground.items[i], i) for i, literal in enumerate(known) if literal != FALSE]

    @property
    def nonempty(self) -> Literal:
        return self.flat.any_of(self.present)

    def _boolean(self, members: tuple[int, ...], group: int, cross_group: int | None) -> Literal:
        """A literal that holds only if these members are present."""
        flat, present = self.flat, tuple(self.present[i] for i in members)
        if FALSE in map(flat.known, present):
            return FALSE
        (literal,) = flat.booleans(1)
        flat.implies[literal], flat.group[literal] = present, group
        if cross_group is not None:
            flat.cross_group[literal] = cross_group
        return literal

    @cached_property
    def arcs(self) -> list[list[Literal]]:
        """arcs[i][j] says that j follows i. Only the one member of a circular set follows itself."""
        self.flat.expect(len(self.nodes) ** 2)
        certain = self.certain()
        may_be_alone = (certain or self.nodes) if self.circular and len(certain) < 2 else ()
        return [
            [
                self._boolean((i, j), self._out_of[i], self._into[j]) if i != j or i in may_be_alone else FALSE
                for j in self.nodes
            ]
            for i in self.nodes
        ]

    @cached_property
    def first(self) -> list[Literal]:
        return [self._boolean((j,), self._out_of[-1], None if self.circular else self._into[j]) for j in self.nodes]

    def known_first(self) -> int | None:
        return next((j for j, x in enumerate(vars(self).get("first", ())) if self.flat.known(x) == TRUE), None)

    @cached_property
    def final(self) -> list[Literal]:
        if not self.circular:
            return [self._boolean((i,), self._out_of[i], self._into[-1]) for i in self.nodes]
        if (first := self.known_first()) is not None:
            return [row[first] for row in self.arcs]
        return [self._boolean((i,), self._into[-1], None) for i in self.nodes]

    @cached_property
    def positions(self) -> list[int]:
        """From 1; an absent member has 0."""
        certain = set(self.certain())
        found = [self.flat.integer(int(i in certain), len(self.nodes)) for i in self.nodes]
        self.flat.numberings.update(dict.fromkeys(found, self))
        return found

    @cached_property
    def places(self) -> list[list[Literal]]:
        """places[i][k] says that i is at position k + 1."""
        self.flat.expect(len(self.nodes) ** 2)
        rows, columns = (self.flat.new_groups(len(self.nodes)) for _ in range(2))
        return [
            [self.first[i], *(self._boolean((i,), columns[k], rows[i]) for k in self.nodes[1:])] for i in self.nodes
        ]

    def literal_for(self, linear: Linear, is_equation: bool) -> Literal | None:
        return None

    def values_of(self, variable: int) -> list[tuple[Literal, int]]:
        i = variable - self.positions[0]
        options = enumerate([~self.present[i], *self.places[i]])
        return [(literal, position) for position, literal in options if self.flat.known(literal) != FALSE]

    def _reaches(self, position: int) -> Literal:
        return self.nonempty if position == 1 else integers.is_nonnegative(self.flat, self.size() - position)

    def at(self, position: int) -> Found:
        if not 1 <= position <= len(self.nodes):
            return NOTHING
        literals = self.first if position == 1 else [row[position - 1] for row in self.places]
        return Found(self._visits(literals), self._reaches(position))

    def last(self) -> Found:
        return Found(self._visits(self.final), self.nonempty)

    def find(self, member: Any) -> Found:
        if member not in self.ground:
            return NOTHING
        i = self.ground.positions[member] - 1
        present = self.flat.known(self.present[i])
        return Found([Visit(present, member, i)], present)

    def position(self, place: Any) -> Linear:
        return Linear({self.positions[place]: 1})

    def step(self, place: Any, offset: int, wraps: bool) -> Found:
        flat, exists = self.flat, self.present[place]
        if offset == 0:
            return self.find(self.ground.items[place])
        if abs(offset) > 1 or (self.circular and not wraps):
            if abs(offset) == 1:
                end = (self.final if offset > 0 else self.first)[place]
                around = self.step(place, offset, wraps=True).visits
                return Found([v._replace(literal=flat.all_of(v.literal, ~end)) for v in around], ~end)
            literals = [flat.all_of(exists, self.present[j], self._apart(place, j, offset, wraps)) for j in self.nodes]
            return Found(self._visits(literals), exists if wraps else flat.any_of(literals))
        literals = self.arcs[place] if offset > 0 else [row[place] for row in self.arcs]
        if self.circular:
            return Found(self._visits(literals), exists)
        ends = self.final if offset > 0 else self.first
        if wraps:
            others = self.first if offset > 0 else self.final
            literals = [flat.any_of((arc, flat.all_of(ends[place], other))) for arc, other in zip(literals, others)]
        return Found(self._visits(literals), exists if wraps else ~ends[place])

    def _apart(self, i: int, j: int, offset: int, wraps: bool) -> Literal:
        flat, gap = self.flat, self.position(j) - self.position(i)
        if not wraps:
            return integers.is_zero(flat, gap - offset)
        return flat.any_of(
            flat.all_of(literal, integers.is_zero(flat, gap - distance))
            for literal, size in tabulate(flat, self.size())
            for distance in ((offset % size, offset % size - size) if size else ())
        )

    def made(self) -> dict[str, list[int]]:
        """The literals or variables of each part that the model has asked for."""
        own = vars(self)
        found: dict[str, list[int]] = {part: own[part] for part in ("first", "final", "positions") if part in own}
        if "arcs" in own:
            found["arcs"] = list(chain(*self.arcs))
        if "places" in own:
            found["places"] = [literal for row in self.places for literal in row[1:]]
        return found

    def parts(self) -> dict[Any, int]:
        return {
            (part, k): x
            for part, items in (self.made() | {"present": list(self.present)}).items()
            for k, x in enumerate(items)
        }

    def read_parts(self, used: Container[int]) -> set[str]:
        """A literal that has been fixed counts as read."""
        flat = self.flat

        def is_read(part: str, variable: int) -> bool:
            return variable in used or (part != "positions" and flat.known(variable) != variable)

        return {
            part
            for part, items in self.made().items()
            if any(is_read(part, variable_of(x)) for x in items if x != FALSE)
        }

    def finish(self, every_value: bool, used: Container[int]) -> None:
        """With no first member, a circle stands for all its rotations."""
        self.tie(self.read_parts(used) | ({"first", "arcs"} if every_value else set()))

    def tie(self, read: set[str]) -> None:
        if not self.nodes:
            return
        if "positions" in read and len(self.nodes) <= _SMALL:
            read |= {"places"}
        if "places" in read:
            read |= {"positions"}
        if "positions" in read or "final" in read or (read and not self.circular):
            read |= {"arcs", "first"}
        if read and not self.circular:
            read |= {"final"}
        self.tied = read
        for part in sorted(read & {"first", "final"}):
            self.tie_end(getattr(self, part))
        if "arcs" in read:
            self.tie_arcs()
        if "final" in read and self.circular:
            self._close_circle()
        if "positions" in read:
            self.tie_positions()
        if "places" in read:
            self.tie_places()

    # These write their clauses as they are, since `forbid` would take for granted what they say.

    def tie_end(self, literals: Sequence[Literal]) -> None:
        self.flat.exactly_one([*literals, ~self.nonempty])
        self.flat.clauses += [(~literal, present) for literal, present in zip(literals, self.present)]

    def tie_arcs(self) -> None:
        arcs = [(i, j, self.arcs[i][j]) for i, j in permutations(self.nodes, 2)]
        arcs = [arc for arc in arcs if self.flat.known(arc[2]) != FALSE]
        self.flat.grow(len(arcs))
        self.flat.circuits.append(arcs + (self._circle_loops() if self.circular else self._path_ends()))

    def _close_circle(self) -> None:
        for j, first in enumerate(self.first):
            if self.flat.known(first) != FALSE:
                self.flat.clauses += [(~self.arcs[i][j], ~first, self.final[i]) for i in self.nodes]

    def _circle_loops(self) -> Arcs:
        flat, certain = self.flat, self.certain()[:2]
        alone = [self.arcs[i][i] for i in self.nodes]
        flat.clauses += [(~alone[i], self.present[i]) for i in self.nodes if alone[i] != FALSE]
        for i in self.nodes:
            if any(j != i for j in certain):
                flat.forbid(alone[i])
        integers.require_nonnegative(flat, self.size() * -1 + 1, (flat.any_of(alone),))
        return [(i, i, flat.any_of((~self.present[i], alone[i]))) for i in self.nodes]

    def _path_ends(self) -> Arcs:
        end = len(self.nodes)
        return [
            (end, end, ~self.nonempty),
            *((i, i, ~self.present[i]) for i in self.nodes),
            *((end, i, self.first[i]) for i in self.nodes),
            *((i, end, self.final[i]) for i in self.nodes),
        ]

    def _require(self, guards: tuple[Literal, ...], terms: dict[int, int], low: int, high: int | None) -> None:
        known = tuple(literal for literal in map(self.flat.known, guards) if literal != TRUE)
        if FALSE not in known:
            self.flat.add_row(known, terms, low, high)

    def tie_positions(self) -> None:
        self.flat.has_positions, positions = True, self.positions
        for j, own in enumerate(positions):
            self._require((~self.present[j],), {own: 1}, 0, 0)
            self._require((self.present[j],), {own: 1}, 1, None)
            self._require((self.first[j],), {own: 1}, 1, 1)
        for i, j in permutations(self.nodes, 2):
            guards = (self.arcs[i][j], ~self.first[j]) if self.circular else (self.arcs[i][j],)
            self._require(guards, {positions[j]: 1, positions[i]: -1}, 1, 1)

    def tie_places(self) -> None:
        for i, row in enumerate(self.places):
            self.flat.exactly_one([*row, ~self.present[i]])
            if "positions" in self.tied:
                gap = Linear.weighted(zip(row, range(1, len(row) + 1))) - self.position(i)
                self._require((), gap.terms, -gap.constant, -gap.constant)
        for k in self.nodes:
            self.flat.exactly_one([*(row[k] for row in self.places), ~self._reaches(k + 1)])

    def facts(self) -> Iterator[Fact]:
        yield from super().facts()
        if "first" in self.tied:
            yield from ((literal, "at", 1, i) for i, literal in enumerate(self.first))
        if "arcs" in self.tied:
            yield from ((x, "next", i, j) for i, j in permutations(self.nodes, 2) if (x := self.arcs[i][j]) != FALSE)
        elif "places" in self.tied:
            yield from ((x, "at", k, i) for i, row in enumerate(self.places) for k, x in enumerate(row[1:], 2))

    def decisive(self) -> Iterable[Literal]:
        if "places" in self.tied:
            return (row[k] for k in self.nodes for row in self.places)
        first, arcs = (self.made().get(part, ()) if part in self.tied else () for part in ("first", "arcs"))
        return (*first, *arcs, *self.present)

    def decode(self, values: Sequence[int]) -> tuple[Any, ...]:
        inside = [i for i in self.nodes if values[self.present[i]]]
        order = sorted(inside, key=lambda i: not holds(self.first[i], values)) if "first" in self.tied else inside
        if "arcs" in self.tied and inside:
            order = order[:1]
            while len(order) < len(inside):
                order.append(next(j for j in inside if holds(self.arcs[order[-1]][j], values)))
        return tuple(self.ground.items[i] for i in order)
