"""Tests the step that is trusted: the linear model must admit the instance's solutions, at the evaluator's values."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from itertools import islice
from random import Random
from typing import Any

from cp_backend.certify.linear_model import LinearModel, Reading
from cp_backend.cpsat import sat
from cp_backend.flat import integers
from cp_backend.flat.linear import Linear, Literal
from cp_backend.flat.model import Flat
from dsref.semantics.instance import Instance, Point, SetSlot
from dsref.semantics.judge import judge
from dsref.semantics.numbers import Rational
from dsref.solving.protocol import Monitor

_TRIES = 60  # neighbours that the evaluator is shown


def _pins(model: LinearModel, reading: Reading, point: Point) -> Iterator[Literal]:
    """The literals that hold at the point."""
    slot, true, place = model.instance.sets[reading.places[0]], set[tuple[Any, ...]](), dict[int, int]()
    for k in reading.places:
        line = [slot.ground.positions[member] - 1 for member in point[k]]
        place |= {a: position for position, a in enumerate(line)}
        true.update(("has", a) for a in line)
        true.update(("at", position, a) for position, a in enumerate(line, 1))
        true.update(("last", a) for a in line[-1:])
        true.update(("next", a, b) for a, b in zip(line, line[1:] + line[: slot.order == "circular"]))
    for literal, word, *members in reading.facts:
        is_true = place[members[0]] < place[members[1]] if word == "before" else (word, *members) in true
        yield literal if is_true else ~literal


def completed(model: LinearModel, point: Point | None, value: Rational, monitor: Monitor) -> Sequence[int] | None:
    """Values of all the variables that have this worth and, if a point is given, say what it does."""
    own, flat = model.translation.flat, Flat(for_mip=False)
    flat.lower, flat.upper = list(model.lower), list(model.upper)
    flat.circuits, flat.routes, flat.no_overlaps = own.circuits, own.routes, own.no_overlaps
    for terms, low, high in model.ranges:
        flat.add_row((), terms, low, high)
    wanted = [Linear(model.better_than(value)[0])]
    if point is not None:
        pins = (literal for reading in model.readings for literal in _pins(model, reading, point))
        flat.clauses += [(x,) for x in pins if not own.is_one_sided or flat.known(x) == x]  # the rest may be unread
        numbers = zip(model.translation.variables, point[len(model.instance.sets) :])
        wanted += [linear - x for linear, x in numbers if not own.derived]
    for linear in map(flat.simplified, wanted):
        integers.require_nonnegative(flat, linear)
        integers.require_nonnegative(flat, linear * -1)
    settings = {"num_workers": 1 if point is not None else 8, "cp_model_presolve": point is None}
    settings |= {"catch_sigint_signal": False, "cp_model_probing_level": 0, "linearization_level": int(point is None)}
    values = sat.run(flat, None, settings, monitor, lambda _: None).values
    return None if values is None else values[: len(model.lower)]


def _changed(slot: SetSlot, value: tuple[Any, ...], source: Random) -> tuple[Any, ...]:
    """With a member dropped, added or replaced, or two exchanged."""
    members, kind = list(value), source.randrange(4 if slot.order else 3)
    a, b = (source.randrange(len(members) or 1) for _ in range(2))
    if kind == 3 and members:
        members[a], members[b] = members[b], members[a]
    if kind in (0, 2):
        del members[a : a + 1]
    if kind in (1, 2) and slot.ground:
        member = source.choice(slot.ground.items)
        members[a:a] = [member] if slot.order == "sequence" or member not in members else []
    return slot.canonical(members[: slot.longest])


def neighbours(instance: Instance, point: Point, monitor: Monitor) -> Iterator[tuple[Point, Rational]]:
    """Solutions that differ from the point in one decision, with their values."""
    source, seen = Random(0), {point}
    for _ in range(_TRIES):
        slot = instance.slots[k := source.randrange(len(point))]
        own = _changed(slot, point[k], source) if isinstance(slot, SetSlot) else point[k] + source.choice((1, -1))
        if (other := (*point[:k], own, *point[k + 1 :])) not in seen and not monitor.stopped():
            seen.add(other)
            value, _, is_exact = judge(instance, other)
            if value is not None and is_exact:
                yield other, value


def first_refused(model: LinearModel, solutions: Iterator[tuple[Point, Rational]], monitor: Monitor) -> Point | None:
    for point, value in islice(solutions, 12):
        if completed(model, point, value, monitor) is None and not monitor.stopped():
            return point
    return None
