"""Products of two choices in the objective get the tight linearisation (Adams and Johnson, 1994).

If exactly one `a[k]` and exactly one `b[l]` hold, then the products in row k sum to `a[k]`, and those in column l
to `b[l]`.
"""

from __future__ import annotations

from collections.abc import Callable, Sequence
from itertools import product

from cp_backend.flat.linear import Literal
from cp_backend.flat.model import Flat
from cp_backend.recognisers.draft import Draft

_MOST_PRODUCTS = 400_000
_LEAST_SHARE = 0.02  # of the products that would be made, which the objective must read

Pairs = dict[tuple[int, int], None]  # of choices, by their numbers


def products(draft: Draft) -> None:
    flat = draft.flat
    draft.tidy()
    choices, among = list(flat.choices), dict[Literal, list[int]]()
    for number, choice in enumerate(choices):
        for literal in choice:
            among.setdefault(literal, []).append(number)
    factors = [
        parts
        for v in draft.goal.terms
        if len(parts := flat.conjunctions.get(v, frozenset())) == 2 and all(x in among for x in parts)
    ]

    def pairs(pick: Callable[[Sequence[int]], int]) -> Pairs:
        numbers = (sorted(pick(among[literal]) for literal in parts) for parts in factors)
        return dict.fromkeys((a, b) for a, b in numbers if a != b)

    def size(found: Pairs) -> int:
        return sum(len(choices[a]) * len(choices[b]) for a, b in found)

    best = min(pairs(min), pairs(max), key=size)  # a literal of an assignment is of two choices: its row and its column
    if best and size(best) <= min(_MOST_PRODUCTS, len(factors) / _LEAST_SHARE):
        for a, b in best:
            _multiply(flat, choices[a], choices[b], among)
        flat.note("product of choices", "the objective")


def _multiply(flat: Flat, one: Sequence[Literal], other: Sequence[Literal], among: dict[Literal, list[int]]) -> None:
    lines: list[dict[Literal, list[Literal]]] = [{literal: [~literal] for literal in choice} for choice in (one, other)]
    for a, b in product(one, other):
        if a == b or (a != ~b and set(among[a]).isdisjoint(among[b])):
            both = flat.cache.get(frozenset((a, b)), 0)
            if flat.conjunctions.pop(both, None) is None:  # the choices below say all that its definition would
                (both,) = flat.booleans(1)
            lines[0][a].append(both)
            lines[1][b].append(both)
    for line in (*lines[0].values(), *lines[1].values()):
        flat.exactly_one(line)
