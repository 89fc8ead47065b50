"""Shows by one linear programme that part of a problem holds nothing better than a value. `audit` asks this often."""

from __future__ import annotations

import math
from collections.abc import Iterable
from copy import copy
from typing import Any

import numpy as np

from cp_backend.certify.linear_model import LinearModel
from cp_backend.certify.relaxation import Relaxation, Sides
from cp_backend.certify.sums import Box, Row, rounded_sum
from cp_backend.flat.linear import variable_of
from dsref.semantics.numbers import Rational
from dsref.solving.protocol import Monitor


class Screen:
    """The model must be of the plain encoding, with an objective that divides by a constant."""

    def __init__(self, model: LinearModel, monitor: Monitor) -> None:
        self._sign, self._divisor = model.instance.sign, model.lower[model.divisor]
        self._box = Box(np.array(model.lower, np.int64), np.array(model.upper, np.int64))
        reach = np.maximum(np.abs(self._box.lower), np.abs(self._box.upper))
        self._goal = Row({v: self._sign * c for v, c in model.numerator.items()}, 0, reach)
        rows = [Row(terms, least, reach) for terms, least in model.sides()]
        for row in (self._goal, *rows):
            row.drop_fixed(self._box)
        sides = (Sides(row, None) for row in rows if len(row.variables))
        self._relaxation = Relaxation(self._goal, sides, self._box, monitor)
        self._literals = {
            (k, model.instance.sets[k].ground.items[members[0]]): literal
            for reading in model.readings
            for k in reading.places
            for literal, word, *members in reading.facts
            if word == "has"
        }

    def is_barren(self, held: Iterable[tuple[int, Any, bool]], threshold: Rational | None) -> bool:
        """Each of `held` is a decision set, a member, and whether that is in it. No means only that it is not shown."""
        box = Box(self._box.lower.copy(), self._box.upper.copy())
        for k, member, is_in in held:
            literal = self._literals.get((k, member))
            if literal is not None and self._box.lower[v := variable_of(literal)] < self._box.upper[v]:
                box.lower[v] = box.upper[v] = is_in == (literal >= 0)
        self._relaxation.move_to(box, {})
        weights = self._relaxation.solve().weights
        if any(row is self._goal for row, _ in weights):
            if threshold is None:
                return False
            better, least = copy(self._goal), math.floor(self._sign * threshold * self._divisor) + 1
            better.least, better.magnitude = better.least + least, better.magnitude + abs(least)
            weights = [(better if row is self._goal else row, weight) for row, weight in weights]
        found = rounded_sum(weights, box)
        return found is not None and found.slack < 0
