"""The flat model that the encoder builds and the solvers read: variables, rows and clauses, and Boolean logic on them.

In a plain model every auxiliary variable is a function of the decisions, so a solution is one assignment and no more.
A structured model need only keep the optimum. Its definitions wait until `usage.seal`, since most are never read once
the recognisers have done their work.
"""

from __future__ import annotations

import copy
from collections.abc import Callable, Collection, Iterable, Iterator, Sequence
from itertools import permutations
from typing import Any, NamedTuple, Protocol, TypeVar

from cp_backend.flat.linear import FALSE, TRUE, Linear, Literal, Scalar, moved
from dsref.errors import NOWHERE
from dsref.limits import enforce, limit

T = TypeVar("T")

_LONG_LOOP = 16  # items; the growth of a shorter one is not worth measuring
_REMEMBERED = 6  # a conjunction remembers what it implies up to this many literals


class Row(NamedTuple):
    """If every guard holds, the terms lie between the ends. None is no end."""

    guards: tuple[Literal, ...]
    terms: dict[int, Scalar]
    low: Scalar
    high: Scalar


class Interval(NamedTuple):
    """A task that starts at a variable plus an offset."""

    variable: int
    offset: int
    size: int


class Numbering(Protocol):
    """An encoding that can say more of a position variable than its bounds do."""

    def literal_for(self, linear: Linear, is_equation: bool) -> Literal | None: ...
    def values_of(self, variable: int) -> list[tuple[Literal, int]]: ...


Arcs = list[tuple[int, int, Literal]]


class Flat:
    def __init__(self, for_mip: bool, is_structured: bool = False) -> None:
        self.is_structured = is_structured
        self.is_one_sided = False  # it was structured, so its goal may underrate a solution that is not optimal
        self.for_mip = for_mip  # rows may be fractional and of any size, but there are no products or maxima
        self.lower: list[Scalar] = [1]
        self.upper: list[Scalar] = [1]
        self.continuous: set[int] = set()
        self.rows: list[Row] = []
        self.clauses: list[tuple[Literal, ...]] = []
        self.choices: list[tuple[Literal, ...]] = []  # exactly one of each holds
        self.circuits: list[Arcs] = []
        self.routes: list[Arcs] = []  # several circuits through node 0
        self.rooms: dict[int, list[tuple[int, list[int]]]] = {}  # of routes: what a round holds, and each node's size
        self.no_overlaps: list[list[Interval]] = []
        self.conjunctions: dict[int, frozenset[Literal]] = {}  # definitions that wait: the variable says that all hold
        self.tests: dict[int, Linear] = {}  # and here, that the expression is not negative
        self.numberings: dict[int, Numbering] = {}  # by position variable
        self.labels: dict[tuple[str, tuple[Any, ...]], int] = {}  # the variable of each entry that the model names
        self.derived: list[tuple[int, Callable[[Sequence[Scalar]], Scalar]]] = []  # values that the solver leaves out
        self.recognised: dict[str, dict[str, None]] = {}  # under each recogniser's name, what it fired on
        self.products: list[tuple[int, int, int]] = []
        self.maxima: list[tuple[int, list[Linear]]] = []
        self.implies: dict[Literal, tuple[Literal, ...]] = {}
        self.group: dict[int, int] = {}  # at most one variable of a group is 1
        self.cross_group: dict[int, int] = {}  # a second grouping: an arc is one of those out of i, and of those into j
        self.has_gaps = False  # a strict comparison of continuous terms
        self.has_carries = False  # some number is written digit by digit
        self.has_positions = False  # some circuit numbers its members
        self.decisive: list[Literal] = []  # their values settle all the others; in a good order to branch on
        self.magnitude = 0.0  # the logarithm of the number of values that the decisions have
        self.logarithms: dict[Any, Any] = {}
        self.cache: dict[Any, Any] = {}
        self.size = 0
        self.growing = NOWHERE  # the expression being encoded, for the message if it is too large
        self._most = limit("encoding_size")

    def copy(self) -> Flat:
        other = copy.copy(self)
        vars(other).update({name: value.copy() for name, value in vars(self).items() if hasattr(value, "copy")})
        return other

    def note(self, recogniser: str, subject: str = "") -> None:
        self.recognised.setdefault(recogniser, {})[subject or self.growing.brief(50)] = None

    def grow(self, amount: int) -> None:
        self.size += amount
        if self.size > self._most:
            self.expect(0)

    def expect(self, amount: float) -> None:
        """Refuse before building what cannot fit."""
        enforce("encoding_size", self.size + amount, f"encoding {self.growing.brief(40)}", self.growing)

    def paced(self, items: Sequence[T]) -> Iterable[T]:
        """The items of a loop, which is refused as soon as its growth shows that it cannot fit."""
        return items if len(items) < _LONG_LOOP else self._in_stretches(items)

    def _in_stretches(self, items: Sequence[T]) -> Iterator[T]:
        """The first items build much that the others share. So forecast late, and from the slower of two stretches."""
        yield items[0]
        done, shared, rates = 1, self.size, []
        while stretch := items[done : done + 1 + done // 4]:
            before = self.size
            yield from stretch
            done += len(stretch)
            rates.append((self.size - before) / len(stretch))
            if len(rates) > 1 and self.size - shared > self._most // 10:
                self.expect(min(rates[-2:]) * (len(items) - done) * 2 / 3)

    def integer(self, low: Scalar, high: Scalar, continuous: bool = False) -> int:
        self.grow(1)
        self.lower.append(low)
        self.upper.append(high)
        if continuous:
            self.continuous.add(len(self.lower) - 1)
        return len(self.lower) - 1

    def booleans(self, count: int, exclusive: bool = False) -> range:
        self.grow(count)
        new = range(len(self.lower), len(self.lower) + count)
        self.lower += [0] * count
        self.upper += [1] * count
        if exclusive:
            self.group.update(dict.fromkeys(new, new.start))
        return new

    def new_groups(self, count: int) -> range:
        """Names for groups that are filled by hand. They are no variable's."""
        start = self.cache["groups"] = self.cache.get("groups", 10**9) + count
        return range(start - count, start)

    def is_boolean(self, variable: int) -> bool:
        return self.lower[variable] >= 0 and self.upper[variable] <= 1 and variable not in self.continuous

    def is_discrete(self, linear: Linear) -> bool:
        return not self.continuous or self.continuous.isdisjoint(linear.terms)

    def known(self, literal: Literal) -> Literal:
        """TRUE or FALSE if the literal is fixed, and else itself."""
        variable = literal if literal >= 0 else ~literal
        if self.lower[variable] < self.upper[variable]:
            return literal
        return TRUE if self.lower[variable] == (literal >= 0) else FALSE

    def simplified(self, linear: Linear) -> Linear:
        """With the variables that are fixed taken into the constant."""
        lower, upper = self.lower, self.upper
        fixed = [v for v in linear.terms if lower[v] == upper[v]]
        if not fixed:
            return linear
        constant = linear.constant + sum(linear.terms[v] * lower[v] for v in fixed)
        return Linear({v: c for v, c in linear.terms.items() if lower[v] != upper[v]}, constant)

    def are_rivals(self, a: Literal, b: Literal) -> bool:
        group, cross = self.group, self.cross_group
        return a != b and (group.get(a, -1) == group.get(b) or cross.get(a, -1) == cross.get(b))

    def entails(self, a: Literal, b: Literal) -> bool:
        """Does `b` follow from `a` by what the two mean? No means only that it is not plain to see."""
        implied = self.implies.get(a, ())
        if a == b or b in implied or ~a in self.implies.get(~b, ()) or b in self.conjunctions.get(a, ()):
            return True
        if b >= 0:
            parts = self.conjunctions.get(b, ())
            return 0 < len(parts) <= _REMEMBERED and all(self.entails(a, part) for part in parts)
        if others := self.conjunctions.get(~b):
            return ~a in others or any(~literal in others for literal in implied)
        return self.are_rivals(a, ~b)

    def _reduced(self, literals: Iterable[Literal]) -> tuple[Literal, ...] | None:
        """Short conjunctions are taken apart, so that one condition has one form however it was written."""
        found: dict[Literal, None] = {}
        for literal in literals:
            parts = self.conjunctions.get(literal)
            if parts and len(parts) <= _REMEMBERED:
                found.update(dict.fromkeys(map(self.known, sorted(parts))))
            else:
                found[literal] = None
        found.pop(TRUE, None)
        if FALSE in found:
            return None
        if len(found) > 2 * _REMEMBERED:
            return None if any(~literal in found for literal in found) else tuple(found)
        for a, b in permutations(list(found), 2):
            if self.entails(a, ~b):
                return None
            if a in found and self.entails(a, b):
                found.pop(b, None)
        return tuple(found)

    def essential(self, literals: Iterable[Literal]) -> tuple[Literal, ...] | None:
        """The fewest literals that say as much as all of these, or None if they cannot all hold."""
        found = dict.fromkeys(map(self.known, literals))
        found.pop(TRUE, None)
        if FALSE in found:
            return None
        if self.is_structured:
            return self._reduced(found) if found else ()
        if len(found) > 1:
            implied = {other for literal in found for other in self.implies.get(literal, ())}
            groups = [self.group[literal] for literal in found if literal in self.group]
            if any(~literal in found or ~literal in implied for literal in found) or len(set(groups)) < len(groups):
                return None
            return tuple(literal for literal in found if literal not in implied)
        return tuple(found)

    def forbid(self, *literals: Literal) -> None:
        """These do not all hold."""
        found = self.essential(literals)
        if found is not None and len(found) == 1:
            variable = found[0] if found[0] >= 0 else ~found[0]
            self.lower[variable] = self.upper[variable] = int(found[0] < 0)
            if parts := sorted(self.conjunctions.pop(variable, ())):  # what it says is now required of its parts
                self.implies.pop(variable, None)
                for forbidden in [parts] if found[0] >= 0 else [[~part] for part in parts]:
                    self.forbid(*forbidden)
                if found[0] >= 0 and len(parts) == 2:
                    self.note("clauses for pairs")
        elif found is not None:
            self.grow(len(found))
            self.clauses.append(tuple(~literal for literal in found) or (FALSE,))

    def exactly_one(self, literals: Iterable[Literal]) -> None:
        self.choices.append(tuple(literals))
        self.grow(len(self.choices[-1]))

    def all_of(self, *literals: Literal) -> Literal:
        if len(literals) == 2 and TRUE in literals:
            return self.known(literals[0] or literals[1])
        found = self.essential(literals)
        if found is None:
            return FALSE
        if len(found) < 2:
            return found[0] if found else TRUE
        key = frozenset(found)
        if key not in self.cache:
            (result,) = self.booleans(1)
            if self.is_structured:
                self.grow(len(found))
                self.conjunctions[result] = key
            else:
                self.define_conjunction(result, found)
            if len(found) <= _REMEMBERED:
                inherited = (other for literal in found for other in self.implies.get(literal, ()))
                self.implies[result] = (*found, *inherited)[: 2 * _REMEMBERED]
            self.cache[key] = result
        return self.known(self.cache[key]) if self.is_structured else self.cache[key]

    def define_conjunction(self, result: int, parts: Collection[Literal]) -> None:
        self.grow(3 * len(parts))
        self.clauses += [(~result, literal) for literal in parts]
        self.clauses.append((result, *(~literal for literal in parts)))

    def any_of(self, literals: Iterable[Literal]) -> Literal:
        return ~self.all_of(*(~literal for literal in literals))

    def either(self, condition: Literal, then: Literal, otherwise: Literal) -> Literal:
        if then == otherwise:
            return then
        return self.any_of((self.all_of(condition, then), self.all_of(~condition, otherwise)))

    def under(self, guard: Literal, literals: Sequence[Literal]) -> list[Literal]:
        """Each literal joined to the guard, less those that then cannot hold."""
        return [found for literal in literals if (found := self.all_of(guard, literal)) != FALSE]

    def bounds(self, linear: Linear) -> tuple[Scalar, Scalar]:
        low, high = self._bounds(linear, self.group)
        if len(linear.terms) > 1 and next(iter(linear.terms)) in self.cross_group:
            least, most = self._bounds(linear, self.cross_group)
            return max(low, least), min(high, most)
        return low, high

    def _bounds(self, linear: Linear, groups: dict[int, int]) -> tuple[Scalar, Scalar]:
        low = high = linear.constant
        least: dict[int, Scalar] = {}
        most: dict[int, Scalar] = {}
        lower, upper = self.lower, self.upper
        for variable, c in linear.terms.items():
            if variable in groups and lower[variable] < upper[variable]:
                side = most if c > 0 else least
                if abs(c) > abs(side.get(groups[variable], 0)):
                    side[groups[variable]] = c
            elif not self.for_mip:
                low += c * (lower if c > 0 else upper)[variable]
                high += c * (upper if c > 0 else lower)[variable]
            else:
                low = moved(low, c, (lower if c > 0 else upper)[variable])
                high = moved(high, c, (upper if c > 0 else lower)[variable])
        return moved(low, 1, sum(least.values())), moved(high, 1, sum(most.values()))

    def add_row(self, guards: tuple[Literal, ...], terms: dict[int, Scalar], low: Scalar, high: Scalar) -> None:
        self.grow(len(terms) + 1)
        self.rows.append(Row(guards, terms, low, high))
