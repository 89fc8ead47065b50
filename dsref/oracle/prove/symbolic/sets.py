"""Sets whose members, and whose order (rule 4.6), depend on the data.

The order is a function, so it costs nothing unless something asks for a position.
"""

from __future__ import annotations

from collections.abc import Callable, Iterable, Mapping, Sequence
from functools import cache, cached_property
from typing import Any, NamedTuple

from dsref.oracle.prove.symbolic import scalars
from dsref.oracle.prove.symbolic.logic import Formula, all_of, any_of, both, either, implies, negated
from dsref.oracle.prove.symbolic.polynomials import Real, count_of, plus
from dsref.oracle.prove.symbolic.scalars import equal

Order = Callable[[Any, Any], Formula]  # does the one come before the other? It is asked only of two that differ
Place = tuple[tuple[Order, Any], ...]  # compared like a word, each letter by its own order


class Occurrence(NamedTuple):
    """A value that comes at some place, if its guard holds."""

    guard: Formula
    value: Any
    place: Place


def at_index(index: int) -> Place:
    return ((scalars.less, index),)


def earlier(one: Place, other: Place) -> Formula:
    return next((order(a, b) for (order, a), (_, b) in zip(one, other) if a != b), False)


class SymbolicSet:
    """Each of `guards` is a member if its guard holds. Two of them may turn out to be equal, and then count once."""

    def __init__(self, guards: Mapping[Any, Formula], before: Order, ranks: Mapping[Any, Real] | None = None) -> None:
        self.guards: dict[Any, Formula] = {member: guard for member, guard in guards.items() if guard is not False}
        self.before = before
        self.items: tuple[Any, ...] | None = None  # if it is a plain list, which may have repeats
        self._ranks = ranks
        self._holds: dict[Any, Formula] = {}

    @staticmethod
    def listed(items: Iterable[Any]) -> SymbolicSet:
        """Of values that are known to differ, unless they are the same object."""
        items = tuple(items)
        ranks = dict(zip(reversed(items), range(len(items), 0, -1)))
        found = SymbolicSet(dict.fromkeys(items, True), lambda a, b: ranks[a] < ranks[b], ranks)
        found.items = items
        return found

    @staticmethod
    def gathered(occurrences: Iterable[Occurrence]) -> SymbolicSet:
        """Each value once, where it first comes."""
        places: dict[Any, list[tuple[Formula, Place]]] = {}
        for guard, value, place in occurrences:
            for index, (condition, option) in enumerate(scalars.options(value)):
                places.setdefault(option, []).append((both(guard, condition), place + at_index(index)))

        @cache
        def before(a: Any, b: Any) -> Formula:
            if len(places[a]) == len(places[b]) == 1:
                return earlier(places[a][0][1], places[b][0][1])
            return any_of(
                both(guard, all_of(implies(other, earlier(place, theirs)) for other, theirs in places[b]))
                for guard, place in places[a]
            )

        return SymbolicSet({value: any_of(guard for guard, _ in found) for value, found in places.items()}, before)

    def occurrences(self, guard: Formula = True, place: Place = ()) -> list[Occurrence]:
        return [Occurrence(both(guard, own), x, (*place, (self.before, x))) for x, own in self.guards.items()]

    def where(self, condition: Callable[[Any], Formula]) -> SymbolicSet:
        return SymbolicSet({x: both(guard, condition(x)) for x, guard in self.guards.items()}, self.before)

    def then(self, other: SymbolicSet) -> SymbolicSet:
        """The union."""
        return SymbolicSet.gathered([*self.occurrences(True, at_index(0)), *other.occurrences(True, at_index(1))])

    def holds(self, value: Any) -> Formula:
        if self.guards.get(value) is True:
            return True
        if value not in self._holds:
            self._holds[value] = any_of(both(guard, equal(value, x)) for x, guard in self.guards.items())
        return self._holds[value]

    def within(self, other: SymbolicSet) -> Formula:
        return all_of(implies(guard, other.holds(x)) for x, guard in self.guards.items())

    @cached_property
    def is_empty(self) -> Formula:
        return negated(any_of(self.guards.values()))

    @cached_property
    def distinct(self) -> dict[Any, Formula]:
        """Guards of which no two hold for equal members."""
        if self._ranks is not None or all(map(scalars.is_known, self.guards)):
            return self.guards
        return {x: both(guard, negated(self._came_before(x))) for x, guard in self.guards.items()}

    def _came_before(self, member: Any) -> Formula:
        twins = ((x, equal(x, member)) for x in self.guards if x is not member)
        return any_of(both(self.guards[x], same, self.before(x, member)) for x, same in twins if same is not False)

    @cached_property
    def size(self) -> Real:
        return count_of(self.distinct.values()) if self.items is None else len(self.items)

    @cached_property
    def ranks(self) -> Mapping[Any, Real]:
        """The position of each of `distinct`, from 1."""
        if self._ranks is not None:
            return self._ranks
        return {x: plus(1, count_of(self._beside(x, ahead=True))) for x in self.distinct}

    def _beside(self, member: Any, ahead: bool) -> list[Formula]:
        others = ((x, guard) for x, guard in self.distinct.items() if x != member)
        return [both(guard, self.before(x, member) if ahead else self.before(member, x)) for x, guard in others]

    def at(self, position: Any) -> list[tuple[Formula, Any]]:
        """The members that can stand there, each with when it does. None is the last position."""
        if self.items is not None:
            position = len(self.items) if position is None else position
            return [(equal(position, k), x) for k, x in enumerate(self.items, 1)]
        if position is None or position == 1:
            ends = ((x, negated(any_of(self._beside(x, ahead=position == 1)))) for x in self.distinct)
            return [(both(self.distinct[x], is_end), x) for x, is_end in ends]
        return [(both(guard, equal(position, self.ranks[x])), x) for x, guard in self.distinct.items()]

    def position_of(self, value: Any) -> list[tuple[Formula, Any]]:
        """The positions at which it can stand, each with when it does."""
        return [(both(guard, equal(value, x)), self.ranks[x]) for x, guard in self.distinct.items()]


def by_keys(keyed: Sequence[tuple[Occurrence, Any]]) -> SymbolicSet:
    """In rising order of the keys. Ties keep their order (rule 8.7)."""

    def before(i: int, j: int) -> Formula:
        (one, a), (other, b) = keyed[i], keyed[j]
        return either(scalars.less(a, b), both(negated(scalars.less(b, a)), earlier(one.place, other.place)))

    return SymbolicSet.gathered(found._replace(place=((before, k),)) for k, (found, _) in enumerate(keyed))
