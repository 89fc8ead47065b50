"""Bounds for variables that declare none. They follow from the linear constraints; none is ever invented."""

from __future__ import annotations

import math
from dataclasses import replace
from fractions import Fraction

from cp_backend.flat.linear import Scalar, moved
from cp_backend.translate.translation import Style, translate
from dsref.semantics.instance import Instance
from dsref.semantics.numbers import INFINITY, is_infinite

_ROUNDS = 30


def lacks_bounds(instance: Instance) -> bool:
    return any(is_infinite(slot.lower) or is_infinite(slot.upper) for slot in instance.variables)


def with_inferred_bounds(instance: Instance, at_least: Scalar | None = None) -> Instance:
    """With `at_least`, the bounds hold only for solutions that are as good as that (as if maximized)."""
    translation = translate(instance, Style(for_mip=True, partial=True))
    flat, goal = translation.flat, translation.goal
    caps = [  # each says that the terms are at most the cap
        ({v: sign * c for v, c in row.terms.items()}, sign * end)
        for row in flat.rows
        if not row.guards
        for sign, end in ((1, row.high), (-1, row.low))
        if end is not None
    ]
    if at_least is not None and goal.numerator.terms and not goal.denominator:
        caps.append(((goal.numerator * -1).terms, goal.numerator.constant - at_least))
    lower, upper = list(flat.lower), list(flat.upper)
    for _ in range(_ROUNDS):
        before = (list(lower), list(upper))
        for terms, cap in caps:
            least = {v: moved(0, c, (lower if c > 0 else upper)[v]) for v, c in terms.items()}
            endless = [v for v, x in least.items() if x == -INFINITY]
            spare = cap - sum(x for x in least.values() if x != -INFINITY)
            if len(endless) > 1:
                continue
            for v in endless or terms:
                bound = Fraction(spare + (0 if endless else least[v])) / terms[v]
                inward, outward = (math.floor, math.ceil) if terms[v] > 0 else (math.ceil, math.floor)
                bound = (outward if v in flat.continuous else inward)(bound)
                lower[v], upper[v] = (
                    (lower[v], min(upper[v], bound)) if terms[v] > 0 else (max(lower[v], bound), upper[v])
                )
        if (lower, upper) == before or any(low > high for low, high in zip(lower, upper)):
            break
    slots = []
    for slot, linear in zip(instance.variables, translation.variables):
        own = next(iter(linear.terms), 0) if slot.among is None else 0
        slots.append(slot._replace(lower=lower[own], upper=upper[own]) if own else slot)
    if any(low > high for low, high in zip(lower, upper)):
        slots = [slot._replace(lower=1, upper=0) for slot in slots]
    return replace(instance, variables=tuple(slots))
