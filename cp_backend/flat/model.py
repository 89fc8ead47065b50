"""The flat model that the encoder builds and the solvers read: variables, rows and clauses, and Boolean logic on them.

Every auxiliary variable is a function of the decisions, so a solution of the model is one assignment and no more.
"""

from __future__ import annotations

import copy
from collections.abc import Iterable, Iterator, Sequence
from typing import Any, NamedTuple, TypeVar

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
    low: Scalar | None
    high: Scalar | None


class Flat:
    def __init__(self, for_mip: bool) -> None:
        self.for_mip = for_mip  # rows may be fractional and of any size, but there are no products or maxima
        self.lower: list[Scalar] = [1]
        self.upper: list[Scalar] = [1]
        self.continuous: set[int] = set()
        self.rows: list[Row] = []
        self.clauses: list[tuple[Literal, ...]] = []
        self.choices: list[tuple[Literal, ...]] = []  # exactly one of each holds
        self.circuits: list[list[tuple[int, int, Literal]]] = []
        self.products: list[tuple[int, int, int]] = []
        self.maxima: list[tuple[int, list[Linear]]] = []
        self.implies: dict[Literal, tuple[Literal, ...]] = {}
        self.group: dict[int, int] = {}  # at most one variable of a group is 1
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

    def essential(self, literals: Iterable[Literal]) -> tuple[Literal, ...] | None:
        """The fewest literals that say as much as all of these, or None if they cannot all hold."""
        found = dict.fromkeys(map(self.known, literals))
        found.pop(TRUE, None)
        if FALSE in found:
            return None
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
            self.grow(3 * len(found))
            self.clauses += [(~result, literal) for literal in found]
            self.clauses.append((result, *(~literal for literal in found)))
            if len(found) <= _REMEMBERED:
                inherited = (other for literal in found for other in self.implies.get(literal, ()))
                self.implies[result] = (*found, *inherited)[: 2 * _REMEMBERED]
            self.cache[key] = result
        return self.cache[key]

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
        low = high = linear.constant
        least: dict[int, Scalar] = {}
        most: dict[int, Scalar] = {}
        lower, upper, groups = self.lower, self.upper, self.group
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
