"""A linear expression by the values that it can take."""

from __future__ import annotations

from cp_backend.flat.integers import finite_bounds, is_nonnegative, require_zero
from cp_backend.flat.linear import TRUE, Linear, Literal, Scalar
from cp_backend.flat.model import Flat
from dsref.errors import InputError
from dsref.limits import exceeded, limit
from dsref.semantics.numbers import simplest


class TooManyValues(InputError):
    """Raised before any of the table is built, so that another way can be tried."""


def too_many_values(flat: Flat) -> TooManyValues:
    return TooManyValues(*exceeded("table_size", flat.growing.brief(40), flat.growing).args)


def _values(flat: Flat, terms: dict[int, int], most: int) -> set[int] | None:
    """Every value that the terms can reach, and maybe others. None if there are more than `most`."""
    steps: dict[int, set[int]] = {}
    for variable, c in terms.items():
        low, high = flat.lower[variable], flat.upper[variable]
        if high - low > most:
            return None
        group = flat.group.get(variable, -variable) if low < high else -variable
        steps.setdefault(group, set()).update(c * x for x in range(low, high + 1))
    low, high = flat.bounds(Linear(terms))
    reached = {0}
    for options in steps.values():
        if len(reached) * len(options) > 20 * most:
            return set(range(low, high + 1)) if high - low < most else None
        reached = {value + option for value in reached for option in options}
        if len(reached) > most:
            return None
    return reached


def tabulate(flat: Flat, linear: Linear, most: int | None = None) -> list[tuple[Literal, Scalar]]:
    """A literal for each value of a discrete expression."""
    if not linear.terms:
        return [(TRUE, simplest(linear.constant))]
    if len(linear.terms) == 1 and (variable := next(iter(linear.terms))) in flat.numberings:
        values_of = flat.numberings[variable].values_of(variable)
        return [(literal, simplest(value * linear.terms[variable] + linear.constant)) for literal, value in values_of]
    terms, unit = linear.whole()
    if (key := ("values", Linear(terms).key())) not in flat.cache:
        finite_bounds(flat, linear)
        found = _values(flat, terms, most or limit("table_size"))
        if found is None:
            raise too_many_values(flat)
        values = sorted(found)
        if len(values) <= 2:
            higher = is_nonnegative(flat, Linear(terms, -values[-1]))
            flat.cache[key] = list(zip((higher, ~higher), reversed(values)))
        else:
            flat.cache[key] = list(zip(flat.booleans(len(values), exclusive=True), values))
            flat.exactly_one(literal for literal, _ in flat.cache[key])
            require_zero(flat, Linear.weighted(flat.cache[key]) - Linear(terms))
    return [(literal, simplest(value * unit + linear.constant)) for literal, value in flat.cache[key]]
