"""Which random instances are worth keeping: those with an optimum that is not trivial, and a tree of some size.

Only node counts decide, never times, so a seed gives the same files on every machine.
"""

from __future__ import annotations

import math
from random import Random
from typing import NamedTuple

from dsref.data.writer import write_data
from dsref.errors import InputError
from dsref.oracle.random_data.instances import Data, Drawing, Template, default_size
from dsref.semantics.instance import Instance, Point
from dsref.solving.protocol import Monitor, Settings, find_engine

_ATTEMPTS = 300  # at one valid instance
_DRAWS, _DRAWS_FOR_A_TARGET = 6, 60  # of valid instances, of which the best is kept
_NEAR = 2  # a tree within this factor of the size that is asked for will do
_USUAL_NODES = 3_000  # a search that is only to compare instances stops here
_LARGEST = 200  # members


class Candidate(NamedTuple):
    text: str
    nodes: int
    has_solution: bool
    is_trivial: bool  # its optimum is all or nothing


def _is_trivial(instance: Instance, point: Point) -> bool:
    values = list(zip(instance.sets, point))
    is_full = all(not slot.order and len(value) == len(slot.ground) for slot, value in values)
    return bool(values) and (is_full or all(len(value) <= bool(slot.order) for slot, value in values))


class Chooser:
    def __init__(self, template: Template, size: int | None, nodes: int | None) -> None:
        self._template, self._target, self._most = template, nodes, size or _LARGEST
        self._size = size or default_size(template.model) + (1 if template.model.programme.variables else 3)
        self._written: set[str] = set()

    def _drawn(self, source: Random) -> tuple[Data, Instance]:
        failure = None
        for _ in range(_ATTEMPTS):
            try:
                data = Drawing(self._template, source.randint, self._size, (3 * self._size + 3) // 4).data()
                return data, self._template.instance(data)
            except InputError as error:
                failure = error
        assert failure
        raise InputError(f"no valid instance could be drawn: {failure.message}", failure._span)

    def _candidate(self, source: Random) -> Candidate:
        data, instance = self._drawn(source)
        settings = Settings(node_limit=2 * _NEAR * self._target if self._target else _USUAL_NODES)
        answer = find_engine("native").solve(instance, settings, Monitor())
        is_trivial = answer.point is not None and answer.is_finished and _is_trivial(instance, answer.point)
        text = write_data(instance.model, data)
        return Candidate(text, answer.stats["nodes"], answer.point is not None, is_trivial)

    def _distance(self, found: Candidate) -> float:
        return abs(math.log(found.nodes / (self._target or _USUAL_NODES)))

    def _flaws(self, found: Candidate) -> tuple[bool, bool]:
        return found.text in self._written, found.is_trivial or not found.has_solution

    def _adapt(self, found: list[Candidate]) -> None:
        """Toward the size of set at which trees are as large as is asked for."""
        assert self._target
        step = 1 + self._size // 8
        if all(each.nodes < self._target / _NEAR for each in found):
            self._size = min(self._most, self._size + step)
        elif sum(each.nodes > self._target * _NEAR for each in found) > len(found) / 2:
            self._size = max(1, self._size - step)

    def next(self, source: Random) -> Candidate:
        found: list[Candidate] = []
        while len(found) < _DRAWS_FOR_A_TARGET:
            found.append(self._candidate(source))
            best = min(found, key=lambda each: (self._flaws(each), self._distance(each)))
            is_enough = self._distance(best) <= math.log(_NEAR) if self._target else len(found) >= _DRAWS
            if is_enough and not any(self._flaws(best)):
                break
            if self._target and not len(found) % 3:
                self._adapt(found[-3:])
        self._written.add(best.text)
        return best
