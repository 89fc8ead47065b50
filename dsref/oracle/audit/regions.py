"""The values that a cut gives up, in a form that can be listed, tested, or handed to an engine as a constraint."""

from __future__ import annotations

import math
from collections.abc import Iterator
from itertools import combinations, permutations, product
from typing import Any, NamedTuple

from dsref.language import nodes as n
from dsref.semantics.instance import Instance, SetSlot
from dsref.solving.protocol import Ruling, Sets


class Part(NamedTuple):
    """The values of one decision set that lie some steps on from a build set."""

    slot: SetSlot
    build: tuple[Any, ...]
    allowed: tuple[Any, ...]  # what those steps may branch on
    needed: tuple[Any, ...] | None = None  # one of these is branched on: first, where there is an order

    def values(self) -> Iterator[tuple[Any, ...]]:
        slot, build = self.slot, self.build
        for steps in range(slot.longest - len(build) * bool(slot.order) + 1):
            if slot.order == "sequence":
                ways: Any = product(self.allowed, repeat=steps)
            else:
                ways = (permutations if slot.order else combinations)(self.allowed, steps)
            for way in ways:
                if self.needed is None or any(x in self.needed for x in (way[:1] if slot.order else way)):
                    yield (*build, *way) if slot.order else slot.canonical(set(build) ^ set(way))
            if steps >= len(self.allowed) and (slot.order != "sequence" or not self.allowed):
                return

    def magnitude(self) -> float:
        room = self.slot.longest - len(self.build) if self.slot.order == "sequence" else len(self.allowed)
        return self.slot._replace(ground=self.allowed, longest=room).magnitude()  # type: ignore[arg-type]

    def holds(self, value: tuple[Any, ...]) -> bool:
        if self.slot.order:
            steps, is_on = value[len(self.build) :], value[: len(self.build)] == self.build
        else:
            steps, is_on = tuple(set(value) ^ set(self.build)), True
        is_needed = self.needed is None or any(x in self.needed for x in (steps[:1] if self.slot.order else steps))
        return is_on and is_needed and set(steps) <= set(self.allowed)

    def settled(self) -> Iterator[tuple[Any, bool]]:
        """The members that are in all its values, or in none."""
        build, allowed = set(self.build), set(self.allowed)
        if not self.slot.order:
            yield from ((member, member in build) for member in self.slot.ground if member not in allowed)
            yield from ((member, member not in build) for member in self.needed or () if len(self.needed or ()) == 1)

    def conditions(self) -> Iterator[n.Expr]:
        slot, kind = self.slot, n.Type("set", order=self.slot.order)
        subscripts = tuple(map(_constant, slot.key))
        decision = n.Ref(n.Kind.DECISION, slot.name, subscripts, type=kind)

        def at(position: int) -> n.Expr:
            return n.Member(decision, n.Const(position), type=n.SYMBOL)

        def is_unchanged(member: Any) -> n.Expr:
            inside = n.In(_constant(member), decision, type=n.LOGICAL)
            return inside if member in self.build else n.negation(inside)

        if not slot.order:
            allowed = set(self.allowed)
            yield from (is_unchanged(member) for member in slot.ground if member not in allowed)
            if self.needed is not None:
                yield n.junction("or", [n.negation(is_unchanged(member)) for member in self.needed])
            return
        yield from (n.comparison("=", at(k), _constant(member)) for k, member in enumerate(self.build, 1))
        if not self.allowed:
            yield n.comparison("=", n.Card(decision), n.Const(len(self.build)))
        if self.needed is not None:
            members = n.SetLiteral(tuple(map(_constant, self.needed)), type=n.Type("set"))
            yield n.In(at(len(self.build) + 1), members, type=n.LOGICAL)


def _constant(value: Any) -> n.Expr:
    return n.Const(value, type=n.SYMBOL)


class Region(NamedTuple):
    """A union of products of parts."""

    boxes: list[tuple[Part, ...]]

    def values(self) -> Iterator[Sets]:
        return (value for box in self.boxes for value in product(*(part.values() for part in box)))

    def size(self) -> float:
        """At least the number of its values."""
        return math.fsum(10 ** min(30, sum(part.magnitude() for part in box)) for box in self.boxes)

    def holds(self, value: Sets) -> bool:
        return any(all(part.holds(own) for part, own in zip(box, value)) for box in self.boxes)

    def condition(self) -> n.Expr:
        boxes = [n.junction("and", [n.TRUE, *(c for part in box for c in part.conditions())]) for box in self.boxes]
        return n.junction("or", [n.negation(n.TRUE), *boxes])


def exactly(instance: Instance, values: list[Sets]) -> Region:
    return Region([tuple(Part(slot, own, ()) for slot, own in zip(instance.sets, sets)) for sets in values])


def _onward(slot: SetSlot, build: tuple[Any, ...]) -> tuple[Any, ...]:
    return slot.ground.items if slot.order == "sequence" else tuple(x for x in slot.ground if x not in build)


def below(instance: Instance, ruling: Ruling, widened: bool) -> Region:
    """What the ruling gives up, were no `free` directive to act further down.

    `widened` gives all that such directives could lead to.
    """
    slots, first_open = instance.sets, ruling.first_open
    frees = list(ruling.frees)
    for k in range(first_open, len(slots)) if widened else ():
        slot, build = slots[k], ruling.builds[k]
        frees[k] = _onward(slot, build) if slot.order else tuple(x for x in slot.ground if x not in ruling.branched[k])

    def part(k: int, needed: tuple[Any, ...] | None = None, settled: bool = False) -> Part:
        slot, build = slots[k], ruling.builds[k]
        allowed = _onward(slot, build) if slot.order else frees[k]
        return Part(slot, build, () if settled else allowed, needed)

    def stepping(k: int, needed: tuple[Any, ...]) -> tuple[Part, ...]:
        return tuple(part(j, needed if j == k else None, settled=j < k) for j in range(len(slots)))

    if ruling.removed is None or widened:
        return Region([stepping(k, frees[k]) for k in range(first_open, len(slots)) if frees[k]])
    k, members = ruling.removed
    if slots[k].order:
        return Region([stepping(k, members)])
    return Region([tuple(part(j, members if j == k else None, settled=j < first_open) for j in range(len(slots)))])


def outside_prefix(instance: Instance, k: int) -> Region:
    """The values in which a decision set does not begin with its fixed prefix."""
    slot, boxes = instance.sets[k], []
    for length, member in enumerate(slot.start):
        build = slot.start.items[:length]
        others = tuple(x for x in _onward(slot, build) if x != member)
        for own in [Part(slot, build, ()), *([Part(slot, build, _onward(slot, build), others)] if others else [])]:
            boxes.append(tuple(own if j == k else Part(s, (), s.ground.items) for j, s in enumerate(instance.sets)))
    return Region(boxes)
