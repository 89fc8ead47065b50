"""An ordered or circular set in a structured model: held by whatever the model reads of it.

Successors need a circuit, `ord(i) < ord(j)` a Boolean for the pair, and `member(k, T)` an assignment to positions. Each
is slow when it is only derived from another, so a set that holds its whole ground set gets no more than it must.
"""

from __future__ import annotations

from collections.abc import Callable, Container, Iterable, Iterator, Sequence
from functools import cached_property
from itertools import combinations, permutations
from typing import Any

from cp_backend.encodings.base import Fact
from cp_backend.encodings.circuit import Circuit
from cp_backend.flat.linear import FALSE, TRUE, Linear, Literal, holds
from cp_backend.flat.model import Flat
from dsref.semantics.members import Members

MOST_FOR_TRIPLES = 70  # members; past that, ranks keep the precedences from forming a circle

Ranking = Callable[[int, Sequence[int]], Any]  # a member's index and the solver's values to its rank in the order


class Order(Circuit):
    def __init__(self, flat: Flat, ground: Members, circular: bool, name: str) -> None:
        super().__init__(flat, ground, circular)
        self.name = name
        self.pairs: dict[tuple[int, int], int] = {}  # for i < j: i comes before j
        self._is_by_pairs = False  # they alone settle the order
        self.keeps_pairs = False  # something outside the flat model reads them
        self.ranking: Ranking | None = None  # set by a recogniser whose own rows settle the order

    @property
    def is_complete(self) -> bool:
        return len(self.certain()) == len(self.nodes)

    def before(self, i: int, j: int) -> Literal:
        """For two members that are certain to be present."""
        if i > j:
            return ~self.before(j, i)
        if (i, j) not in self.pairs:
            (self.pairs[i, j],) = self.flat.booleans(1)
        return self.pairs[i, j]

    @cached_property
    def places(self) -> list[list[Literal]]:
        found = super().places
        if self.is_complete and not self.circular and len(found) > 1:
            for row, final in zip(found, self.final):
                row[-1] = final
        return found

    def made(self) -> dict[str, list[int]]:
        found = super().made()
        ends = set(found.get("final", ()))
        if "places" in found:
            found["places"] = [literal for literal in found["places"] if literal not in ends]
        return found | ({"pairs": [self.pairs[pair] for pair in sorted(self.pairs)]} if self.pairs else {})

    def literal_for(self, linear: Linear, is_equation: bool) -> Literal | None:
        """What `linear >= 0`, or `linear = 0`, says of the order, where that needs no positions."""
        own = {v - self.positions[0]: c for v, c in linear.terms.items() if self.flat.numberings.get(v) is self}
        if type(linear.constant) is not int or any(abs(c) != 1 for c in own.values()):
            return None
        if len(own) == 1:
            ((i, sign),) = own.items()
            rest = (linear - self.position(i) * sign) * -sign  # the position is compared with this
            return self._equals(i, rest) if is_equation else self._against(i, rest, sign)
        if len(own) != 2 or len(linear.terms) != 2 or sum(own.values()):
            return None
        i, j = sorted(own, key=own.__getitem__)  # the expression is j's position less i's, plus the constant
        if any(self.flat.known(self.present[k]) != TRUE for k in (i, j)):
            return None
        if not is_equation:
            return self.before(i, j) if linear.constant in (0, -1) else None
        if abs(linear.constant) != 1:
            return None if linear.constant else FALSE
        i, j = (i, j) if linear.constant < 0 else (j, i)
        return self.flat.all_of(self.arcs[i][j], ~self.first[j]) if self.circular else self.arcs[i][j]

    def _is_size(self, linear: Linear) -> bool:
        return bool(self.certain()) and self.flat.simplified(self.size()).key() == linear.key()

    def _equals(self, i: int, value: Linear) -> Literal | None:
        if value.key() == (1,):
            return self.first[i]
        return self.final[i] if self._is_size(value) else None

    def _against(self, i: int, limit: Linear, sign: int) -> Literal | None:
        """The position is at least the limit, or with a negative sign at most."""
        least = limit if sign > 0 else limit + 1
        if least.key() == (2,):
            found = self.flat.all_of(self.present[i], ~self.first[i])
        elif self._is_size(least):
            found = self.final[i]
        elif not self._is_size(least - 1):
            return None
        else:
            found = FALSE
        return found if sign > 0 else ~found

    def finish(self, every_value: bool, used: Container[int]) -> None:
        read = self.read_parts(used) | ({"pairs"} if self.keeps_pairs else set())
        needs_circuit = "arcs" in read or (self.circular and "final" in read) or not self.is_complete
        if self.ranking is not None:
            self._tie_ends_to_pairs(read)
        elif needs_circuit or read <= {"first", "final"}:
            self._by_successors(read)
        elif read & {"places", "positions"}:
            self._by_places(read)
        else:
            self._by_precedences(read, used)

    def _by_successors(self, read: set[str]) -> None:
        if "pairs" in read:
            self._drop_arcs_past_members()
        if read - {"pairs"} <= {"arcs", "first", "final"} and "pairs" in read:
            self.tie(read | {"arcs", "first"})
            self.tied |= {"positions"}
            self.tie_positions()
        else:
            self.tie(read)
        if "pairs" in read:
            self._tie_pairs_to_positions()
        if "arcs" in self.tied:
            self.flat.note("successors", self.name)

    def _drop_arcs_past_members(self) -> None:
        """No arc runs against a fixed precedence, or passes over a member that must lie between its ends."""
        later: list[set[int]] = [set() for _ in self.nodes]
        for (i, j), literal in self.pairs.items():
            if (known := self.flat.known(literal)) in (TRUE, FALSE):
                later[i if known == TRUE else j].add(j if known == TRUE else i)
        for k in self.nodes:
            for members in later:
                members |= later[k] if k in members else set()
        earlier = [{i for i in self.nodes if j in later[i]} for j in self.nodes]
        for i, j in permutations(self.nodes, 2):
            if (i in later[j] and not self.circular) or not later[i].isdisjoint(earlier[j]):
                self.flat.forbid(self.arcs[i][j])
        for i, position in enumerate(self.positions):
            if later[i] or earlier[i]:
                self._require((), {position: 1}, len(earlier[i]) + 1, None)
                self._require((), {position: -1}, len(later[i]) - len(self.nodes), None)

    def _tie_pairs_to_positions(self) -> None:
        for (i, j), literal in self.pairs.items():
            self._require((literal,), {self.positions[j]: 1, self.positions[i]: -1}, 1, None)
            self._require((~literal,), {self.positions[i]: 1, self.positions[j]: -1}, 1, None)

    def _by_places(self, read: set[str]) -> None:
        self.tied = read | {"places", "first"} | ({"positions"} if "pairs" in read else set())
        self.tie_places()
        if "final" in read:
            for row, final in zip(self.places, self.final):
                self.flat.clauses += [(~final, row[-1]), (final, ~row[-1])] if final != row[-1] else []
        if "pairs" in read:
            self._tie_pairs_to_positions()
        self.ranking = lambda i, values: [holds(literal, values) for literal in self.places[i]].index(True)
        self.flat.note("positions", self.name)

    def _by_precedences(self, read: set[str], used: Container[int]) -> None:
        is_dense = 4 * sum(literal in used for literal in self.pairs.values()) >= len(self.nodes) ** 2
        self._tie_ends_to_pairs(read)
        if is_dense and len(self.nodes) <= MOST_FOR_TRIPLES:
            for i, j, k in combinations(self.nodes, 3):
                circle = (self.before(i, j), self.before(j, k), self.before(k, i))
                self.flat.forbid(*circle)
                self.flat.forbid(*(~literal for literal in circle))
            self.ranking = lambda j, values: sum(holds(self.before(i, j), values) for i in self.nodes if i != j)
        else:
            self._tie_pairs_to_positions()
            self.ranking = lambda i, values: values[self.positions[i]]
        self._is_by_pairs = True
        self.flat.note("precedences", self.name)

    def _tie_ends_to_pairs(self, read: set[str]) -> None:
        for part in sorted(read & {"first", "final"}):
            self.tie_end(ends := getattr(self, part))
            for i, j in permutations(self.nodes, 2):
                self.flat.clauses.append((~ends[i], self.before(i, j) if part == "first" else self.before(j, i)))

    def facts(self) -> Iterator[Fact]:
        yield from super().facts()
        if self._is_by_pairs:
            yield from ((literal, "before", i, j) for (i, j), literal in self.pairs.items())

    def decisive(self) -> Iterable[Literal]:
        return super().decisive() if self.tied else self.pairs.values()

    def decode(self, values: Sequence[int]) -> tuple[Any, ...]:
        if (ranking := self.ranking) is None:
            return super().decode(values)
        return tuple(self.ground.items[i] for i in sorted(self.nodes, key=lambda i: ranking(i, values)))
