"""An order that is read only for how late its tasks end: swapping two tasks shows which may go first (Emmons, 1969)."""

from __future__ import annotations

from fractions import Fraction
from itertools import permutations
from typing import NamedTuple

from cp_backend.encodings.order import Order
from cp_backend.flat import usage
from cp_backend.flat.linear import Linear, variable_of
from cp_backend.flat.model import Row
from cp_backend.recognisers.draft import Draft
from dsref.semantics.numbers import INFINITY, Number


class Task(NamedTuple):
    """It costs its weight for each unit of time by which it ends after it is due."""

    duration: Fraction
    weight: Fraction
    due: Number


class _Lateness(NamedTuple):
    """`variable >= sum of steps[i] over the tasks i that come before - slack`."""

    variable: int
    steps: dict[int, int]
    slack: int
    row: Row


def interchange(draft: Draft) -> None:
    for order in draft.permutations():
        if order.pairs and order.ranking is None and (tasks := _tasks(draft, order)):
            for earlier, later in _precedences(tasks):
                draft.flat.forbid(order.before(later, earlier))
            draft.flat.note("interchange", order.name)


def _lateness(order: Order, row: Row, pairs: dict[int, tuple[int, int]]) -> tuple[int, _Lateness] | None:
    others = [v for v in row.terms if v not in pairs]
    members = [set(pairs[v]) for v in row.terms if v in pairs]
    if (
        row.guards
        or row.high is not None
        or len(members) != len(order.nodes) - 1
        or [row.terms[v] for v in others] != [1]
    ):
        return None
    for j in set.intersection(*members):
        before = {i: order.before(i, j) for i in order.nodes if i != j}
        steps = {i: row.terms[variable_of(x)] * (-1 if x >= 0 else 1) for i, x in before.items()}
        waited = Linear.weighted((before[i], step) for i, step in steps.items())
        if min(steps.values()) > 0:
            return j, _Lateness(others[0], steps, waited.constant - row.low, row)
    return None


def _tasks(draft: Draft, order: Order) -> list[Task] | None:
    flat, pairs = draft.flat, {variable: pair for pair, variable in order.pairs.items()}
    found = dict(filter(None, (_lateness(order, row, pairs) for row in flat.rows)))
    own, rows = {late.variable for late in found.values()}, {id(late.row) for late in found.values()}
    rest = Linear({v: c for v, c in draft.goal.terms.items() if v not in own})
    used = usage.in_use(flat, rest, [row for row in flat.rows if id(row) not in rows])
    if len(found) < 2 or len(own) < len(found) or order.read_parts(used) or not used.isdisjoint(own):
        return None
    (j, one), (k, other), *_ = found.items()
    third = next(i for i in order.nodes if i not in (j, k))
    durations = {i: Fraction(step) for i, step in one.steps.items()} | {
        j: Fraction(other.steps[j] * one.steps[third], other.steps[third])
    }
    tasks = [Task(durations[i], Fraction(0), INFINITY) for i in order.nodes]
    for j, late in found.items():
        units, cost = {durations[i] / step for i, step in late.steps.items()}, -draft.goal.terms.get(late.variable, 0)
        if len(units) > 1 or cost < 0 or flat.upper[late.variable] < sum(late.steps.values()) - late.slack:
            return None
        unit = units.pop()
        tasks[j] = Task(durations[j], cost / unit, (late.slack + flat.lower[late.variable]) * unit + durations[j])
    return tasks


def _precedences(tasks: list[Task]) -> list[tuple[int, int]]:
    """A task that is on time even at the end may go there. Of the rest, one that is no longer, no lighter and due no
    later than another may go before it."""
    left, found = list(range(len(tasks))), list[tuple[int, int]]()
    while left and tasks[last := max(left, key=lambda j: tasks[j].due)].due >= sum(tasks[j].duration for j in left):
        left.remove(last)
        found += [(i, last) for i in left]
    keys = {j: (tasks[j].duration, -tasks[j].weight, tasks[j].due) for j in left}
    pairs = ((i, j) for i, j in permutations(left, 2) if all(a <= b for a, b in zip(keys[i], keys[j])))
    return found + [(i, j) for i, j in pairs if keys[i] != keys[j] or i < j]
