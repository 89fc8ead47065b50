"""Products, maxima and quotients of linear expressions, each as a linear expression over new variables."""

from __future__ import annotations

import math
from collections.abc import Sequence
from fractions import Fraction

from cp_backend.flat.integers import (
    VARIABLE_LIMIT,
    compact,
    is_nonnegative,
    magnitude,
    new_integer,
    require_nonnegative,
    require_zero,
    width,
)
from cp_backend.flat.linear import FALSE, TRUE, Linear, Literal, Scalar, indicator
from cp_backend.flat.model import Flat
from cp_backend.flat.tabulation import tabulate
from dsref.semantics.numbers import is_infinite, simplest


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
    if flat.is_structured:
        linear = flat.simplified(linear)
    inside = {v: c for v, c in linear.terms.items() if flat.entails(v, guard)}
    rest = Linear({v: c for v, c in linear.terms.items() if v not in inside and not flat.entails(v, ~guard)})
    if not flat.for_mip and len(rest.terms) > 3 and len(rest.terms) > 3 * width(flat, rest):
        rest = compact(flat, rest)
    parts = [_guarded_variable(flat, guard, v) * c for v, c in rest.terms.items()]
    return Linear.total([Linear(inside), indicator(guard) * (linear.constant + rest.constant), *parts])


def choose(flat: Flat, condition: Literal, then: Linear, otherwise: Linear) -> Linear:
    return guarded(flat, condition, then - otherwise) + otherwise


def selected(flat: Flat, options: Sequence[tuple[Literal, Linear]]) -> Linear:
    """The expression whose guard holds, and 0 if none does. At most one does, which bounds the sum of them all."""
    total = Linear.total(guarded(flat, guard, linear) for guard, linear in options)
    if len(options) < 2 or not flat.is_discrete(total):
        return total
    ends = [0, *(end for _, linear in options for end in flat.bounds(linear))]
    return total if any(map(is_infinite, ends)) else compact(flat, total, (min(ends), max(ends)))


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
    if not a.terms or not b.terms:
        return a * b.constant if a.terms else b * a.constant
    result = _product(flat, a, b)
    if flat.for_mip or width(flat, result) == 1:
        return result
    corners = [x * y for x in flat.bounds(a) for y in flat.bounds(b)]
    return compact(flat, result, (min(corners), max(corners)))


def _rising(flat: Flat, linear: Linear) -> Linear:
    """`n - x` as a variable of its own. Multiplied out, it would lose its sign and with that its bounds."""
    if len(linear.terms) != 1 or min(linear.terms.values()) > 0 or flat.bounds(linear)[0] < 0:
        return linear
    ((variable, c),) = linear.terms.items()
    if (key := ("reversed", variable)) not in flat.cache:
        flat.cache[key] = new_integer(flat, 0, flat.upper[variable] - flat.lower[variable]) - flat.upper[variable]
        require_zero(flat, flat.cache[key] + Linear({variable: 1}))
    return flat.cache[key] * -c + linear.constant


def _product(flat: Flat, a: Linear, b: Linear) -> Linear:
    def effort(part: Linear) -> tuple[bool, bool, Scalar]:
        low, high = flat.bounds(part)
        return not flat.is_discrete(part), not all(map(flat.is_boolean, part.terms)), len(part.terms) * (high - low)

    a, b = sorted((a, b), key=effort)
    if all(map(flat.is_boolean, a.terms)) and (len(a.terms) <= 3 or flat.for_mip):
        return Linear.total([b * a.constant, *(guarded(flat, v, b) * c for v, c in a.terms.items())])
    if flat.for_mip:
        return Linear.total(guarded(flat, literal, b) * value for literal, value in tabulate(flat, a))
    a, b = _rising(flat, compact(flat, a)), _rising(flat, compact(flat, b))
    crossed = [_variable_product(flat, x, y) * (c * d) for x, c in a.terms.items() for y, d in b.terms.items()]
    return Linear.total([a * b.constant, Linear(b.terms) * a.constant, *crossed])


def _common_denominator(parts: Sequence[Linear]) -> int:
    return math.lcm(*(c.denominator for part in parts for c in (part.constant, *part.terms.values())))


def _running_maximum(flat: Flat, parts: Sequence[Linear]) -> Linear:
    best = parts[0]
    for part in parts[1:]:
        low, high = map(max, flat.bounds(best), flat.bounds(part))
        best = choose(flat, is_nonnegative(flat, part - best, either_at_zero=True), part, best)
        best = best if flat.for_mip else compact(flat, best, (low, high))
    for part in parts:
        require_nonnegative(flat, best - part)  # implied, but the solver would not see it before it branches
    return best


def maximum(flat: Flat, parts: Sequence[Linear]) -> Linear:
    floor = max(flat.bounds(part)[0] for part in parts)
    parts = [part for part in parts if flat.bounds(part)[1] > floor] or [Linear({}, floor)]
    if all(flat.bounds(part)[0] < floor for part in parts):
        parts = [*parts, Linear({}, floor)]
    scale = _common_denominator(parts)
    scaled = [Linear({v: int(c * scale) for v, c in p.terms.items()}, int(p.constant * scale)) for p in parts]
    is_wide = flat.for_mip or any(magnitude(flat, p.terms) + abs(p.constant) > VARIABLE_LIMIT for p in scaled)
    if len(parts) == 1 or is_wide:
        return _running_maximum(flat, parts)
    result = flat.integer(int(floor * scale), max(flat.bounds(part)[1] for part in scaled))
    flat.grow(sum(len(part.terms) for part in scaled))
    flat.maxima.append((result, scaled))
    return Linear({result: simplest(Fraction(1, scale))})


def floor_quotient(flat: Flat, above: Linear, below: Linear) -> Linear:
    """floor(above / below), where `below` is positive."""
    scale = _common_denominator((above, below))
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
