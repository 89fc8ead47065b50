"""Exact linear arithmetic on a flat model, whatever the size of the numbers.

CP-SAT holds 64-bit integers. A row that would overflow them is written digit by digit with carries, and a number
with too wide a range is a sum of digits. Nothing is rounded, so no solution is gained or lost.
"""

from __future__ import annotations

import math
from collections.abc import Sequence
from contextlib import suppress
from fractions import Fraction

from cp_backend.flat import Flat
from cp_backend.linear import FALSE, TRUE, Linear, Literal, indicator
from dsref.errors import InputError
from dsref.limits import exceeded, limit
from dsref.semantics.instance import STRICTNESS
from dsref.semantics.numbers import Number, is_infinite, simplest

ROW_LIMIT = 2**50  # well inside 64 bits, which leaves the solver room for its own sums
VARIABLE_LIMIT = 2**42
DIGIT = 2**20
_FEW = 200


class NoBounds(InputError):
    """A variable has no bounds, and this step needs some."""


class TooManyValues(InputError):
    pass


def finite_bounds(flat: Flat, linear: Linear) -> tuple[Number, Number]:
    low, high = flat.bounds(linear)
    if is_infinite(low) or is_infinite(high):
        message = f"{flat.growing.brief(40)} needs bounds on its variables, and none follow from the constraints"
        raise NoBounds(message, flat.growing, "declare them with >= and <=")
    return low, high


def magnitude(flat: Flat, terms: dict[int, int]) -> int:
    lower, upper = flat.lower, flat.upper
    return sum(abs(c) * max(upper[v], -lower[v], 1) for v, c in terms.items())


def new_integer(flat: Flat, low: Number, high: Number) -> Linear:
    if low >= high:
        return Linear({}, low)
    if flat.for_mip or max(-low, high) <= VARIABLE_LIMIT:
        return Linear({flat.integer(low, high): 1})
    terms, weight = {}, 1
    while weight <= high - low:
        terms[flat.integer(0, min(DIGIT - 1, (high - low) // weight))] = weight
        weight *= DIGIT
    require_nonnegative(flat, Linear(terms) * -1 + (high - low))
    return Linear(terms, low)


def _fitted(flat: Flat, terms: dict[int, int], constant: int) -> tuple[dict[int, int], int]:
    """An expression that fits in a row, and is negative exactly when the given one is."""
    while not flat.for_mip and (size := magnitude(flat, terms) + abs(constant)) > ROW_LIMIT:
        room = max(256, ROW_LIMIT // 4 // magnitude(flat, dict.fromkeys(terms, 1)))
        base = min(room, VARIABLE_LIMIT, 2 * size // ROW_LIMIT + 1)
        high = {v: (2 * c + base) // (2 * base) for v, c in terms.items()}
        rest = Linear({v: c - base * high[v] for v, c in terms.items() if c != base * high[v]}, constant % base)
        least, most = flat.bounds(rest)
        carry = flat.integer(least // base, most // base)
        flat.add_row((), rest.terms | {carry: -base}, -rest.constant, base - 1 - rest.constant)
        terms, constant = {v: c for v, c in high.items() if c} | {carry: 1}, constant // base
    return terms, constant


def _whole(linear: Linear, strict: bool) -> tuple[dict[int, int], int]:
    """`linear >= 0`, or `linear > 0`, as integer terms plus a constant that must not be negative."""
    terms, unit = linear.whole()
    constant = Fraction(linear.constant) / unit
    return terms, math.ceil(constant) - 1 if strict else math.floor(constant)


def require_nonnegative(flat: Flat, linear: Linear, guards: Sequence[Literal] = (), strict: bool = False) -> None:
    if (needed := flat.essential(guards)) is None:
        return
    if not flat.is_discrete(linear):
        flat.add_row(needed, linear.terms, strict * STRICTNESS - linear.constant, None)
        return
    terms, constant = _whole(linear, strict)
    low, high = flat.bounds(Linear(terms, constant))
    if high < 0:
        flat.forbid(*needed)
    elif high == 0 and all(flat.is_boolean(v) and v not in flat.group for v in terms):
        for literal in [v if c > 0 else ~v for v, c in terms.items() if flat.known(v) == v]:
            flat.forbid(*needed, ~literal)
    elif low < 0:
        terms, constant = _fitted(flat, terms, constant)
        flat.add_row(needed, terms, -constant, None)


def require_zero(flat: Flat, linear: Linear, guards: Sequence[Literal] = ()) -> None:
    if (needed := flat.essential(guards)) is None:
        return
    if not flat.is_discrete(linear):
        flat.add_row(needed, linear.terms, -linear.constant, -linear.constant)
        return
    terms, unit = linear.whole()
    target, (low, high) = Fraction(-linear.constant) / unit, flat.bounds(Linear(terms))
    if target.denominator > 1:
        flat.forbid(*needed)
    elif low < target < high and (flat.for_mip or magnitude(flat, terms) <= ROW_LIMIT):
        flat.add_row(needed, terms, int(target), int(target))
    else:
        require_nonnegative(flat, linear, needed)
        require_nonnegative(flat, linear * -1, needed)


def is_nonnegative(flat: Flat, linear: Linear, either_at_zero: bool = False) -> Literal:
    """A literal for `linear >= 0`. A continuous expression that is negative must be so by the strictness."""
    low, high = flat.bounds(linear)
    if low >= 0 or high < 0:
        return TRUE if low >= 0 else FALSE
    is_discrete = flat.is_discrete(linear)
    if is_discrete:
        linear = Linear(*_whole(linear, False))
        first = min(linear.terms)
        if linear.terms[first] < 0:
            return ~is_nonnegative(flat, linear * -1 - 1)
        if len(linear.terms) == 1 and flat.is_boolean(first):
            return first
    key = (">=", either_at_zero and not is_discrete, linear.key())
    if key not in flat.cache:
        (result,) = flat.booleans(1)
        if is_discrete:
            terms, constant = _fitted(flat, linear.terms, linear.constant)
            flat.add_row((result,), terms, -constant, None)
            flat.add_row((~result,), terms, None, -constant - 1)
        else:
            require_nonnegative(flat, linear, (result,))
            require_nonnegative(flat, linear * -1, (~result,), strict=not either_at_zero)
        flat.cache[key] = result
    return flat.cache[key]


def is_zero(flat: Flat, linear: Linear) -> Literal:
    return flat.all_of(is_nonnegative(flat, linear), is_nonnegative(flat, linear * -1))


def compact(flat: Flat, linear: Linear) -> Linear:
    """The same discrete value over as few variables as can hold it."""
    if len(linear.terms) < 2:
        return linear
    terms, unit = linear.whole()
    key = ("compact", Linear(terms).key())
    if key not in flat.cache:
        flat.cache[key] = new_integer(flat, *flat.bounds(Linear(terms)))
        require_zero(flat, flat.cache[key] - Linear(terms))
    return flat.cache[key] * unit + linear.constant


def _guarded_variable(flat: Flat, guard: Literal, variable: int) -> Linear:
    if flat.is_boolean(variable):
        return indicator(flat.all_of(guard, variable))
    if (key := ("if", guard, variable)) not in flat.cache:
        low, high = min(0, flat.lower[variable]), max(0, flat.upper[variable])
        result = flat.cache[key] = flat.integer(low, high, variable in flat.continuous)
        flat.add_row((guard,), {result: 1, variable: -1}, 0, 0)
        flat.add_row((~guard,), {result: 1}, 0, 0)
    return Linear({flat.cache[key]: 1})


def guarded(flat: Flat, guard: Literal, linear: Linear) -> Linear:
    """The expression where the guard holds, and 0 elsewhere."""
    guard = flat.known(guard)
    if guard in (TRUE, FALSE):
        return linear if guard == TRUE else Linear()
    inside = {v: c for v, c in linear.terms.items() if v == guard or guard in flat.implies.get(v, ())}
    rest = Linear({v: c for v, c in linear.terms.items() if v not in inside})
    if len(rest.terms) > 3 and not flat.for_mip and magnitude(flat, rest.whole()[0]) <= VARIABLE_LIMIT:
        rest = compact(flat, rest)
    parts = [_guarded_variable(flat, guard, v) * c for v, c in rest.terms.items()]
    return Linear.total([Linear(inside), indicator(guard) * (linear.constant + rest.constant), *parts])


def choose(flat: Flat, condition: Literal, then: Linear, otherwise: Linear) -> Linear:
    return guarded(flat, condition, then - otherwise) + otherwise


def _digits(flat: Flat, variable: int) -> Linear:
    if (key := ("digits", variable)) not in flat.cache:
        base = math.isqrt(max(-flat.lower[variable], flat.upper[variable])) + 1
        high, low = flat.integer(flat.lower[variable] // base, flat.upper[variable] // base), flat.integer(0, base - 1)
        flat.add_row((), {high: base, low: 1, variable: -1}, 0, 0)
        flat.cache[key] = Linear({high: base, low: 1})
    return flat.cache[key]


def _variable_product(flat: Flat, x: int, y: int) -> Linear:
    x, y = sorted((x, y), key=lambda v: (max(-flat.lower[v], flat.upper[v]), v))
    if flat.is_boolean(x) or flat.is_boolean(y):
        return guarded(flat, x, Linear({y: 1})) if flat.is_boolean(x) else guarded(flat, y, Linear({x: 1}))
    corners = [a * b for a in (flat.lower[x], flat.upper[x]) for b in (flat.lower[y], flat.upper[y])]
    if max(map(abs, corners)) > VARIABLE_LIMIT:
        return Linear.total(_variable_product(flat, x, digit) * c for digit, c in _digits(flat, y).terms.items())
    if (key := ("*", x, y)) not in flat.cache:
        flat.cache[key] = flat.integer(max(0, min(corners)) if x == y else min(corners), max(corners))
        flat.products.append((flat.cache[key], x, y))
    return Linear({flat.cache[key]: 1})


def multiply(flat: Flat, a: Linear, b: Linear) -> Linear:
    def effort(part: Linear) -> tuple[bool, bool, Number]:
        low, high = flat.bounds(part)
        return not flat.is_discrete(part), not all(map(flat.is_boolean, part.terms)), len(part.terms) * (high - low)

    if not a.terms or not b.terms:
        return a * b.constant if a.terms else b * a.constant
    a, b = sorted((a, b), key=effort)
    if all(map(flat.is_boolean, a.terms)) and (len(a.terms) <= 3 or flat.for_mip):
        return Linear.total([b * a.constant, *(guarded(flat, v, b) * c for v, c in a.terms.items())])
    if flat.for_mip:
        return Linear.total(guarded(flat, literal, b) * value for literal, value in tabulate(flat, a))
    if magnitude(flat, a.whole()[0]) * magnitude(flat, b.whole()[0]) > VARIABLE_LIMIT:
        for one, other in ((a, b), (b, a)):  # products of digits propagate slowly, so cases come first
            with suppress(TooManyValues):
                options = tabulate(flat, one, min(_FEW, 10 * _FEW // len(other.terms) + 1))
                return Linear.total(guarded(flat, literal, other) * value for literal, value in options)
    a, b = compact(flat, a), compact(flat, b)
    crossed = [_variable_product(flat, x, y) * (c * d) for x, c in a.terms.items() for y, d in b.terms.items()]
    return Linear.total([a * b.constant, Linear(b.terms) * a.constant, *crossed])


def maximum(flat: Flat, parts: Sequence[Linear]) -> Linear:
    floor = max(flat.bounds(part)[0] for part in parts)
    parts = [part for part in parts if flat.bounds(part)[1] > floor] or [Linear({}, floor)]
    if all(flat.bounds(part)[0] < floor for part in parts):
        parts = [*parts, Linear({}, floor)]
    scale = math.lcm(*(c.denominator for part in parts for c in (part.constant, *part.terms.values())))
    scaled = [Linear({v: int(c * scale) for v, c in p.terms.items()}, int(p.constant * scale)) for p in parts]
    is_wide = flat.for_mip or any(magnitude(flat, p.terms) + abs(p.constant) > VARIABLE_LIMIT for p in scaled)
    if is_wide and not flat.for_mip and len(parts) > 2:
        top = new_integer(flat, int(floor * scale), max(flat.bounds(part)[1] for part in scaled))
        for part in scaled:
            require_nonnegative(flat, top - part)
        flat.forbid(*(~is_nonnegative(flat, part - top) for part in scaled))
        return top * Fraction(1, scale)
    if len(parts) == 1 or is_wide:
        best = parts[0]
        for part in parts[1:]:
            best = choose(flat, is_nonnegative(flat, part - best, either_at_zero=True), part, best)
        return best
    result = flat.integer(int(floor * scale), max(flat.bounds(part)[1] for part in scaled))
    flat.grow(sum(len(part.terms) for part in scaled))
    flat.maxima.append((result, scaled))
    return Linear({result: simplest(Fraction(1, scale))})


def floor_quotient(flat: Flat, above: Linear, below: Linear) -> Linear:
    """floor(above / below), where `below` is positive."""
    scale = math.lcm(*(c.denominator for part in (above, below) for c in (part.constant, *part.terms.values())))
    if not below.terms and below.constant * scale == 1:
        return above * scale
    if (key := ("floor", above.key(), below.key())) not in flat.cache:
        above, below = above * scale, below * scale
        least, most = flat.bounds(below)
        ends = flat.bounds(above)
        corners = [end if is_infinite(end) else end // min(d, 2**4000) for end in ends for d in (max(least, 1), most)]
        result = flat.cache[key] = new_integer(flat, min(corners), max(corners))
        remainder = above - multiply(flat, result, below)
        require_nonnegative(flat, remainder)
        require_nonnegative(flat, below - remainder, strict=True)
    return flat.cache[key]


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


def tabulate(flat: Flat, linear: Linear, most: int | None = None) -> list[tuple[Literal, Number]]:
    """A literal for each value of a discrete expression."""
    if not linear.terms:
        return [(TRUE, simplest(linear.constant))]
    terms, unit = linear.whole()
    if (key := ("values", Linear(terms).key())) not in flat.cache:
        finite_bounds(flat, linear)
        found = _values(flat, terms, most or limit("table_size"))
        if found is None:
            raise TooManyValues(*exceeded("table_size", flat.growing.brief(40), flat.growing).args)
        values = sorted(found)
        if len(values) <= 2:
            higher = is_nonnegative(flat, Linear(terms, -values[-1]))
            flat.cache[key] = list(zip((higher, ~higher), reversed(values)))
        else:
            flat.cache[key] = list(zip(flat.booleans(len(values), exclusive=True), values))
            flat.exactly_one(literal for literal, _ in flat.cache[key])
            require_zero(flat, Linear.weighted(flat.cache[key]) - Linear(terms))
    return [(literal, simplest(value * unit + linear.constant)) for literal, value in flat.cache[key]]
