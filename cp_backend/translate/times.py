"""Variables that are only ever compared by their differences, as times are, need no tolerance and no horizon.

Once the discrete decisions are made, such rows say `x - y >= c`. Every corner of that region lies on the grid of the
numbers c. If no variable gains by being later, the earliest solution is the best, and it lies within their sum.
"""

from __future__ import annotations

from dataclasses import replace
from fractions import Fraction

from cp_backend.expressions.envelopes import unit_of
from cp_backend.flat.integers import VARIABLE_LIMIT
from cp_backend.flat.linear import Linear, Scalar
from cp_backend.translate.translation import Style, translate
from dsref.errors import InputError
from dsref.semantics.instance import Instance
from dsref.semantics.numbers import INFINITY, is_infinite


def on_a_grid(instance: Instance) -> tuple[Instance, Scalar] | None:
    """The instance with finite bounds that keep its optimum, and the grid. None for variables of any other kind."""
    try:
        translation = translate(instance, Style(for_mip=True, structured=True, passes=()))
    except InputError:
        return None
    flat, goal = translation.flat, translation.goal
    times = {
        v
        for v, high in enumerate(flat.upper)
        if v in flat.continuous or is_infinite(high) or is_infinite(flat.lower[v])
    }
    if flat.has_gaps or goal.denominator or any(is_infinite(flat.lower[v]) for v in times):
        return None
    numbers = [Linear({}, end) for v in times for end in (flat.lower[v], flat.upper[v]) if not is_infinite(end)]
    waits: dict[int | None, Scalar] = {None: max((flat.lower[v] for v in times), default=0)}
    for _, terms, low, high in flat.rows:
        own = sorted(times.intersection(terms), key=terms.__getitem__)
        if len(own) > 2 or (len(own) == 2 and terms[own[0]] != -terms[own[1]]):
            return None
        for sign, end in ((1, low), (-1, high)) if own else ():
            if end is not None:
                gap = (Linear({v: -c for v, c in terms.items() if v not in times}) + end) * (
                    Fraction(sign) / abs(terms[own[0]])
                )
                numbers.append(gap)
                later = own[-1] if sign > 0 else own[0]
                if sign * terms[later] > 0:
                    key = later if len(own) == 2 else None
                    waits[key] = max(waits.get(key, 0), flat.bounds(gap)[1])
    grid, horizon = unit_of(numbers), sum(waits.values())
    if times - flat.continuous:  # unbounded integers are among them, and their grid is the only one
        if grid.denominator > 1:
            return None
        grid = 1
    is_bounded = not any(is_infinite(flat.upper[v]) for v in times)
    if not is_bounded and any(goal.numerator.terms.get(v, 0) > 0 for v in times):
        return None
    slots = list(instance.variables)
    for k, slot in enumerate(slots):
        if slot.upper == INFINITY:
            implied = flat.bounds(translation.variables[k])[1]  # a row on one variable has become its bound
            upper = horizon if is_infinite(implied) else implied
            slots[k] = slot._replace(upper=upper // 1 if slot.integer else upper)
    if any(is_infinite(slot.lower) or max(-slot.lower, slot.upper) > VARIABLE_LIMIT * grid for slot in slots):
        return None
    return replace(instance, variables=tuple(slots)), grid
