"""Rows, the steps of a proof, and the exact sums that those rest on. Floating point only ever suggests a step."""

from __future__ import annotations

from collections.abc import Iterator, Mapping, Sequence
from typing import Any, NamedTuple

import numpy as np

from cp_backend.certify.linear_model import stored

Array = Any  # of NumPy's. Whole numbers are int64 where nothing can overflow, and else Python's own.

_SAFE = 2**62


class Box(NamedTuple):
    """The bounds of the variables. It is never changed in place."""

    lower: Array
    upper: Array

    def is_free(self) -> Array:
        return self.lower < self.upper


class Row:
    """`coefficients . x[variables] >= least`."""

    def __init__(self, terms: Mapping[int, int], least: int, reach: Array) -> None:
        """`reach` is the greatest size that each variable has."""
        self.terms, self.written_least = terms, least
        self.derivation: list[Step] = []  # of a row that is neither the model's nor an assumption
        largest = max(map(abs, terms.values()), default=1) or 1
        self.variables = np.fromiter(terms, np.int64, len(terms))
        self.coefficients = np.array(list(terms.values()), np.int64 if largest < _SAFE else object)
        self.least, self.scale = least, float(largest)
        self.magnitude = float(np.abs(self.coefficients).astype(float) @ (reach[self.variables] + 1.0)) + abs(least)

    def drop_fixed(self, box: Box) -> None:
        """Only for bounds that hold from here to the end of the proof."""
        is_fixed = ~box.is_free()[self.variables]
        values = box.lower[self.variables[is_fixed]]
        self.least -= _dot(self.coefficients[is_fixed], values, self.magnitude)
        self.variables, self.coefficients = self.variables[~is_fixed], self.coefficients[~is_fixed]

    def opposite(self, reach: Array) -> Row:
        return Row({v: -c for v, c in self.terms.items()}, 1 - self.written_least, reach)

    def excess(self, values: Array) -> int:
        return _dot(self.coefficients, values[self.variables], self.magnitude) - self.least


def _dot(a: Array, b: Array, magnitude: float) -> int:
    return int(a @ b if magnitude < _SAFE else sum(map(int.__mul__, a.tolist(), b.tolist())))


Multipliers = Sequence[tuple[Row, int]]


class Step(NamedTuple):
    """`assume` has its row and that row's opposite. A row of a circuit has that row and the step's arguments."""

    word: str
    multipliers: Multipliers = ()
    rows: tuple[Row, ...] = ()
    arguments: tuple[Any, ...] = ()


class Sum:
    def __init__(self, multipliers: Multipliers, box: Box) -> None:
        self.multipliers, self._box = multipliers, box
        magnitude = sum(multiplier * int(row.magnitude + 1) for row, multiplier in multipliers)
        kind = np.int64 if 4 * magnitude < _SAFE else object
        total, least = np.zeros(len(box.lower), kind), 0
        for row, multiplier in multipliers:
            total[row.variables] += row.coefficients.astype(kind, copy=False) * multiplier
            least += row.least * multiplier
        self._variables = np.flatnonzero(total)
        self._coefficients = total[self._variables]
        best = np.where(self._coefficients > 0, box.upper[self._variables], box.lower[self._variables])
        self.slack = _dot(self._coefficients, best, 4 * magnitude) - least  # negative if it cannot be met

    def tightened(self) -> Box:
        """For a sum that can be met."""
        (lower, upper), variables = (bounds.copy() for bounds in self._box), self._variables
        widths = (upper - lower)[variables]
        room = np.minimum(self.slack // np.abs(self._coefficients), widths).astype(np.int64)
        rises = (self._coefficients > 0).astype(bool)
        lower[variables[rises]] += (widths - room)[rises]
        upper[variables[~rises]] -= (widths - room)[~rises]
        return Box(lower, upper)


def rounded_sum(weights: Sequence[tuple[Row, float]], box: Box, precision: float = 2.0) -> Sum | None:
    """The sum with whole multipliers in about these ratios, just long enough to keep the sign of its slack."""
    if not weights:
        return None
    variables = np.concatenate([row.variables for row, _ in weights])
    coefficients = np.concatenate([row.coefficients for row, _ in weights]).astype(float)
    factors = np.repeat([weight for _, weight in weights], [len(row.variables) for row, _ in weights])
    total = np.bincount(variables, coefficients * factors, len(box.lower))
    most = float(total @ np.where(total > 0, box.upper, box.lower))
    slack = most - sum(weight * row.least for row, weight in weights)
    if not np.isfinite(slack):
        return None
    error = float(np.abs(coefficients) @ (box.upper - box.lower)[variables]) + 1  # if every multiplier were off by 1
    heaviest = max(weight for _, weight in weights)
    factor = min(max(precision * error / (abs(slack) + 1e-300), 1 / heaviest), 1e18 / min(w for _, w in weights), 1e200)
    for attempt in (2.0 ** np.ceil(np.log2(factor)), factor * 2.0**24):
        found = Sum([(row, k) for row, weight in weights if (k := round(weight * attempt))], box)
        if found.slack < 0 or slack >= 0:
            break
    return found


class Script:
    """Numbers the rows, and leaves out those derived ones that nothing uses."""

    def __init__(self, given: Sequence[Row]) -> None:
        self._numbers = {row: k for k, row in enumerate(given)}
        self._count = len(given)
        self._opposites: list[Row] = []

    def _number(self, row: Row) -> None:
        self._numbers[row] = self._count
        self._count += 1

    def written(self, steps: Sequence[Step]) -> Iterator[list[Any]]:
        """The steps must begin where no assumption is open, as the rows that they use are derived first."""
        for row in (row for step in steps for row, _ in step.multipliers):
            if row.derivation and row not in self._numbers:
                derivation, row.derivation = row.derivation, []
                yield from self.written(derivation)
        yield from map(self._written, steps)

    def _written(self, step: Step) -> list[Any]:
        if step.word == "assume":
            self._number(step.rows[0])
            self._opposites.append(step.rows[1])
            return [step.word, *stored(dict(step.rows[0].terms), step.rows[0].written_least)]
        if step.word not in ("refute", "tighten"):
            for row in step.rows:
                self._number(row)
            return [step.word, *step.arguments]
        numbers = [self._numbers[row] for row, _ in step.multipliers]
        if step.word == "refute" and self._opposites:
            self._number(self._opposites.pop())
        return [step.word, numbers, [multiplier for _, multiplier in step.multipliers]]
