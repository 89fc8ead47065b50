"""Covers and cliques: rows that follow by rounding. Each is proved by refuting its opposite with one sum."""

from __future__ import annotations

from collections.abc import Callable, Iterator, Sequence

import numpy as np

from cp_backend.certify.sums import Array, Box, Multipliers, Row, Step, Sum
from cp_backend.flat.linear import Linear, Literal

_BROKEN = 0.05
_MOST = 40  # cliques at a time


def _amount(literal: Literal, values: Array) -> float:
    return values[literal] if literal >= 0 else 1 - values[~literal]


def _weights(row: Row) -> tuple[dict[Literal, int], int]:
    """The row as a knapsack: the weights of the literals that hold are at most the room."""
    pairs = list(zip(row.variables.tolist(), row.coefficients.tolist()))
    return {~v if c > 0 else v: abs(c) for v, c in pairs}, sum(c for _, c in pairs if c > 0) - row.least


class RoundingCuts:
    def __init__(self, rows: Sequence[Row], box: Box, new_row: Callable[[Linear], Row], reach: Array) -> None:
        self._box, self._new_row, self._reach = box, new_row, reach
        is_binary = (box.lower == 0) & (box.upper == 1)
        self._knapsacks: list[Row] = []
        self._conflicts: dict[Literal, dict[Literal, Row]] = {}
        for row in (row for row in rows if len(row.variables) > 1 and is_binary[row.variables].all()):
            weights, room = _weights(row)
            if len(weights) == 2 and set(weights.values()) == {room} == {1}:
                a, b = weights
                self._conflicts.setdefault(a, {})[b] = self._conflicts.setdefault(b, {})[a] = row
            elif len(set(weights.values())) > 1:
                self._knapsacks.append(row)

    def broken(self, values: Array) -> Iterator[Row]:
        for row in self._knapsacks:
            if row.coefficients.astype(float) @ values[row.variables] - row.least < 1e-6 * row.scale:
                yield from filter(None, [self._cover(row, values)])
        yield from self._cliques(values)

    def _at_most(self, literals: Sequence[Literal], most: int, factor: int, others: Multipliers) -> Row | None:
        """The row, if `factor` times its opposite and the other rows add up to something false."""
        row = self._new_row(Linear.weighted((literal, -1) for literal in literals) + most)
        opposite = row.opposite(self._reach)
        found = Sum([(opposite, factor), *others], self._box)
        row.derivation = [Step("assume", rows=(opposite, row)), Step("refute", found.multipliers)]
        return row if found.slack < 0 else None

    def _cover(self, row: Row, values: Array) -> Row | None:
        """Some items overfill the knapsack, so one must stay out; and so it is with any heavier ones among them."""
        (weights, room), cover, load = _weights(row), [], 0
        for literal in sorted(weights, key=lambda x: (1 - _amount(x, values)) / weights[x]):
            if load <= room:
                cover.append(literal)
                load += weights[literal]
        if load <= room or not cover:
            return None
        heaviest = max(weights[literal] for literal in cover)
        literals = list(dict.fromkeys([*cover, *(x for x, weight in weights.items() if weight >= heaviest)]))
        if sum(_amount(literal, values) for literal in literals) < len(cover) - 1 + _BROKEN:
            return None
        return self._at_most(literals, len(cover) - 1, heaviest, [(row, 1)])

    def _cliques(self, values: Array) -> Iterator[Row]:
        amounts = {literal: _amount(literal, values) for literal in self._conflicts}
        seeds = [literal for literal, amount in amounts.items() if _BROKEN < amount < 1 - _BROKEN]
        found: dict[frozenset[Literal], list[Literal]] = {}
        for seed in sorted(seeds, key=amounts.__getitem__, reverse=True)[: 5 * _MOST]:
            clique, candidates = [seed], sorted(self._conflicts[seed], key=amounts.__getitem__, reverse=True)
            while candidates:
                clique.append(candidates[0])
                candidates = [x for x in candidates if x in self._conflicts[clique[-1]]]
            if np.sum([amounts[x] for x in clique]) > 1 + _BROKEN:
                found[frozenset(clique)] = clique
        yield from filter(None, map(self._clique_row, list(found.values())[:_MOST]))

    def _clique_row(self, clique: list[Literal]) -> Row | None:
        """From k members to one more: k - 1 times their row, and the newcomer's k pairs, say `k * sum <= 2k - 1`."""
        row: Row | None = self._conflicts[clique[0]][clique[1]]
        for k, newcomer in enumerate(clique[2:], 2):
            pairs = [(self._conflicts[newcomer][member], 1) for member in clique[:k]]
            row = row and self._at_most(clique[: k + 1], 1, k, [(row, k - 1), *pairs])
        return row
