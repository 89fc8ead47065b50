"""Every solution of a small instance, held so that the best in any region is found by a few operations on bits."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Iterable, Iterator, Mapping
from functools import reduce
from itertools import product
from operator import and_, or_
from typing import Any

from dsref.oracle.audit.regions import Part, Region
from dsref.semantics.instance import Instance, Point
from dsref.semantics.judge import evaluator_at, value_of
from dsref.semantics.numbers import Rational
from dsref.solving.protocol import Explorer, Monitor, find_engine

# The most values of the decision sets that are tried:
_BY_EVALUATOR = 70  # up to here, compiling would cost more than it saves
_BY_ENGINE = 120_000
_WITH_VARIABLES = 300  # each is a programme to solve


class Census:
    """The solutions are numbered from the best, and a set of them is an int with those bits.

    So the solutions in which the first decision set has `a` second are `self._having[0, 1, "a"]`.
    """

    def __init__(self, instance: Instance, solutions: Mapping[Point, Rational]) -> None:
        self.solutions = sorted(solutions.items(), key=lambda item: -instance.sign * item[1])
        self._all = (1 << len(solutions)) - 1
        rows: dict[tuple[Any, ...], bytearray] = defaultdict(lambda: bytearray(len(solutions) // 8 + 1))
        for number, (point, _) in enumerate(self.solutions):
            byte, bit = number // 8, 1 << number % 8
            for k, (slot, members) in enumerate(zip(instance.sets, point)):
                rows[k, len(members)][byte] |= bit
                for position, member in enumerate(members):
                    rows[k, position if slot.order else None, member][byte] |= bit
        self._having = defaultdict(int, {key: int.from_bytes(row, "little") for key, row in rows.items()})

    def within(self, region: Region) -> Iterator[tuple[Point, Rational]]:
        """The best first. A few may lie outside the region, so the caller tests each."""
        boxes = (
            reduce(and_, (self._of_part(k, part) for k, part in enumerate(box)), self._all) for box in region.boxes
        )
        found = _union(boxes)
        while found:
            lowest = found & -found
            yield self.solutions[lowest.bit_length() - 1]
            found ^= lowest

    def _of_part(self, k: int, part: Part) -> int:
        having, build, found = self._having, part.build, self._all
        if part.slot.order:
            for position, member in enumerate(build):
                found &= having[k, position, member]
            if part.needed is not None:
                found &= _union(having[k, len(build), member] for member in part.needed)
            return found if part.allowed else found & having[k, len(build)]

        def changed(member: Any) -> int:
            return ~having[k, None, member] if member in build else having[k, None, member]

        found &= ~_union(changed(member) for member in part.slot.ground if member not in part.allowed)
        return found if part.needed is None else found & _union(map(changed, part.needed))


def _union(sets: Iterable[int]) -> int:
    return reduce(or_, sets, 0)


def values_to_try(instance: Instance) -> float:
    return 10 ** min(30, sum(slot.magnitude() for slot in instance.sets))


def take_census(instance: Instance, monitor: Monitor) -> Census | None:
    """None if there are too many values to try."""
    count = values_to_try(instance)
    if count > (_WITH_VARIABLES if instance.variables else _BY_ENGINE):
        return None
    if instance.variables or count > _BY_EVALUATOR:
        engine: Explorer = find_engine("native")
        found = engine.exhaust(instance, Monitor(monitor.remaining()))
        return None if found is None else Census(instance, found)
    points = product(*(slot.values() for slot in instance.sets))
    values = ((point, value_of(instance.model.programme, evaluator_at(instance, point))) for point in points)
    return Census(instance, {point: value for point, value in values if value is not None})
