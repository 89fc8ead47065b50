"""Whether the sets of an indexed declaration are alike: does the model stay the same when they trade places?"""

from __future__ import annotations

from collections import Counter
from collections.abc import Hashable, Iterable, Mapping
from typing import Any

from cp_backend.expressions.context import Entry
from cp_backend.flat.linear import Linear, Literal, Scalar, variable_of
from cp_backend.recognisers.draft import Draft


def are_alike(draft: Draft, name: str) -> bool:
    """One swap and one rotation generate every permutation, so it is enough to try those two."""
    if name not in draft.alike:
        entries = [entry for entry in draft.sets if entry[0] == name]
        draft.alike[name] = False
        if all(len(key) == 1 for _, key in entries):
            index = [key[0] for _, key in entries]
            orders = ([index[1], index[0], *index[2:]], [*index[1:], index[0]])
            moves = [renaming(draft, dict(zip(index, order))) for order in orders]
            shapes = _Shapes(draft)
            unmoved = None not in moves and shapes.model({})
            draft.alike[name] = all(move is not None and shapes.model(move) == unmoved for move in moves)
    return draft.alike[name]


def _followers(entries: Iterable[Entry], permutation: Mapping[Any, Any]) -> dict[Entry, Entry]:
    """Whatever has a subscript over the same index is guessed to move along. The guess is then tested."""
    keys: dict[str, list[tuple[Any, ...]]] = {}
    for name, key in entries:
        keys.setdefault(name, []).append(key)
    found = {}
    for name, own in keys.items():
        axis = next((k for k, values in enumerate(zip(*own)) if set(values) == permutation.keys()), None)
        for key in own if axis is not None else ():
            assert axis is not None
            found[name, key] = (name, (*key[:axis], permutation[key[axis]], *key[axis + 1 :]))
    return found


def renaming(draft: Draft, permutation: Mapping[Any, Any]) -> dict[int, int] | None:
    """Where each variable goes when the index is permuted. None if some variable has no twin with the same bounds."""
    flat, pairs = draft.flat, list[tuple[int, int]]()
    for entry, image in _followers(draft.sets, permutation).items():
        own, other = draft.sets[entry], draft.sets.get(image)
        ours, theirs = own.parts(), other.parts() if other else None
        if (
            other is None
            or own.ground != other.ground
            or ours is None
            or theirs is None
            or ours.keys() != theirs.keys()
        ):
            return None
        pairs += [(variable_of(ours[part]), variable_of(theirs[part])) for part in ours]
    for entry, image in _followers(flat.labels, permutation).items():
        if image not in flat.labels:
            return None
        pairs.append((flat.labels[entry], flat.labels[image]))
    found = dict(pairs)
    is_even = all((flat.lower[v], flat.upper[v]) == (flat.lower[w], flat.upper[w]) and found[v] == w for v, w in pairs)
    return found if is_even and found.get(0, 0) == 0 else None


class _Shapes:
    """Numbers each literal by what it says of the undefined variables, so that two models can be compared."""

    def __init__(self, draft: Draft) -> None:
        self._draft, self._flat = draft, draft.flat
        self._numbers: dict[Hashable, int] = {}
        self._move: Mapping[int, int] = {}
        self._known: dict[int, Literal] = {}

    def _number(self, shape: Hashable) -> int:
        return self._numbers.setdefault(shape, len(self._flat.lower) + len(self._numbers))

    def _literal(self, literal: Literal) -> Literal:
        flat, variable = self._flat, variable_of(literal)
        if variable not in self._known:
            if variable in flat.conjunctions:
                found = self._number(self._all(map(flat.known, flat.conjunctions[variable])))
            elif variable in flat.tests:
                opposite = self._form(flat.tests[variable] * -1 - 1)
                found = (
                    ~self._numbers[opposite]
                    if opposite in self._numbers
                    else self._number(self._form(flat.tests[variable]))
                )
            else:
                found = self._move.get(variable, variable)
            self._known[variable] = found
        return self._known[variable] if literal >= 0 else ~self._known[variable]

    def _all(self, literals: Iterable[Literal]) -> frozenset[Literal]:
        return frozenset(map(self._literal, literals))

    def _form(self, linear: Linear) -> Hashable:
        linear = self._flat.simplified(linear)
        found = Linear.weighted((self._literal(v), c) for v, c in linear.terms.items())
        return found.constant + linear.constant, frozenset(found.terms.items())

    def _sides(self, terms: dict[int, Scalar], low: Scalar, high: Scalar) -> list[Hashable]:
        return [self._form((Linear(terms) - end) * sign) for sign, end in ((1, low), (-1, high)) if end is not None]

    def model(self, move: Mapping[int, int]) -> Hashable:
        flat, self._move, self._known = self._flat, move, {}
        fixed = (v if flat.lower[v] else ~v for v in flat.tests if flat.known(v) != v)
        return (
            self._form(self._draft.goal),
            frozenset((self._all(row.guards), side) for row in flat.rows for side in self._sides(*row[1:])),
            frozenset(map(self._all, flat.clauses)),
            frozenset(frozenset(Counter(map(self._literal, choice)).items()) for choice in flat.choices),
            self._all(fixed),
            frozenset((self._literal(v), self._all(factors)) for v, *factors in flat.products),
            frozenset((self._literal(v), frozenset(map(self._form, parts))) for v, parts in flat.maxima),
        )
