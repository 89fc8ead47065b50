"""What to split on: a variable, both directions of an edge, or the size of a set. Trial solves choose among them."""

from __future__ import annotations

import math
from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from cp_backend.certify.linear_model import LinearModel
from cp_backend.certify.sums import Array
from cp_backend.encodings.subset import Subsets

_FRACTIONAL = 1e-5
_TRIALS = 8  # splits that are tried at a node
_TRUSTED = 2  # trials of a split, after which their mean stands in for another

Group = tuple[int, ...]  # variables, whose sum is split


class Split(NamedTuple):
    """The sum is at most `value`, or more."""

    group: Group
    value: int


def _groups(model: LinearModel) -> tuple[list[Group], list[Group]]:
    """The sizes, and the edges."""
    sets = (found.size() for found in model.translation.sets if isinstance(found, Subsets) or model.tours)
    sizes, edges = [tuple(size.terms) for size in sets if len(size.terms) > 2], list[Group]()
    for tour in model.tours:
        arcs = {(tail, head): literal for tail, head, literal in tour.arcs if literal > 0}
        edges += [(x, arcs[j, i]) for (i, j), x in arcs.items() if i < j and arcs.get((j, i), x) != x]
        sizes += [tuple(x for (tail, _), x in arcs.items() if tail == 0)] if tour.has_depot else []
    return sizes, edges


class Branching:
    def __init__(self, model: LinearModel) -> None:
        self._sizes, self._edges = _groups(model)
        self._ends = np.array(self._edges, np.int64).reshape(-1, 2)
        self._last_resort = {v for edge in self._edges for v in edge}  # one direction of an edge says little
        self._last_resort |= {v for v, (low, high) in enumerate(zip(model.lower, model.upper)) if high - low > 1}
        self._history: dict[Group, list[tuple[float, float]]] = {}  # how far each side has fallen, by unit of change

    def _candidates(self, values: Array) -> dict[Group, float]:
        def fractional(sums: Array) -> list[int]:
            return np.flatnonzero(np.abs(sums - sums.round()) > _FRACTIONAL).tolist()

        sizes = np.array([values[list(group)].sum() for group in self._sizes])
        edges, singles = values[self._ends].sum(axis=1), fractional(values)
        found = {self._sizes[k]: sizes[k] for k in fractional(sizes)}
        found |= {self._edges[k]: edges[k] for k in fractional(edges)}
        found |= {(v,): values[v] for v in singles if v not in self._last_resort}
        return found or {(v,): values[v] for v in singles}

    def choose(self, values: Array, excess: float, estimate: Callable[[Split, bool], float]) -> Split | None:
        """`estimate` gives the excess that is left on the lower or the upper side. None if the point is whole."""
        candidates, trials, gap = self._candidates(values), 0, max(excess, 1e-6)

        def score(group: Group) -> float:
            part, history = candidates[group] % 1, self._history[group]
            down, up = (sum(falls) / len(history) for falls in zip(*history))
            return (min(gap, down * part) + 1e-3 * gap) * (min(gap, up * (1 - part)) + 1e-3 * gap)

        def promise(group: Group) -> float:
            return len(group) > 2 or 0.5 - abs(candidates[group] % 1 - 0.5)

        for group in sorted(candidates, key=promise, reverse=True):
            history, part = self._history.get(group, []), candidates[group] % 1
            if len(history) < _TRUSTED and trials < _TRIALS:
                split, trials = Split(group, math.floor(candidates[group])), trials + 1
                left = [estimate(split, is_upper) for is_upper in (False, True)]
                down, up = (gap if x < 0 else max(0.0, excess - x) for x in left)
                self._history[group] = [*history, (down / part, up / (1 - part))]
                if max(left) < 0:
                    return split
        best = max((group for group in candidates if group in self._history), key=score, default=None)
        return None if best is None else Split(best, math.floor(candidates[best]))
