"""Exact linear arithmetic on a flat model, whatever the size of the numbers.

CP-SAT holds 64-bit integers. A row that would overflow them is written digit by digit with carries, and a number
with too wide a range is a sum of digits. Nothing is rounded, so no solution is gained or lost.
"""

from __future__ import annotations

import math
from collections.abc import Sequence
from fractions import Fraction

from cp_backend.flat import logarithms
from cp_backend.flat.linear import FALSE, TRUE, Linear, Literal, Scalar
from cp_backend.flat.model import Flat
from dsref.errors import InputError
from dsref.semantics.instance import STRICTNESS
from dsref.semantics.numbers import is_infinite

ROW_LIMIT = 2**50  # well inside 64 bits, which leaves the solver room for its own sums
VARIABLE_LIMIT = 2**42
DIGIT = 2**20
_TOP_DIGIT = 2**26  # a leading digit of some length keeps the bounds of the whole tight


class NoBounds(InputError):
    """A variable has no bounds, and this step needs some."""


def finite_bounds(flat: Flat, linear: Linear) -> tuple[Scalar, Scalar]:
    low, high = flat.bounds(linear)
    if is_infinite(low) or is_infinite(high):
        message = f"{flat.growing.brief(40)} needs bounds on its variables, and none follow from the constraints"
        raise NoBounds(message, flat.growing, "declare them with >= and <=")
    return low, high


def magnitude(flat: Flat, terms: dict[int, int]) -> int:
    lower, upper = flat.lower, flat.upper
    return sum(abs(c) * max(upper[v], -lower[v], 1) for v, c in terms.items())


def new_integer(flat: Flat, low: Scalar, high: Scalar) -> Linear:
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


def _lowest_digit(flat: Flat, linear: Linear, base: int) -> tuple[Linear, int, Linear]:
    """Whole terms as `digit + base * higher`. The base may come back smaller; the caller holds the digit below it."""
    while True:
        high = {v: (2 * c + base) // (2 * base) for v, c in linear.terms.items()}
        rest = {v: c - base * high[v] for v, c in linear.terms.items() if c != base * high[v]}
        if base <= 256 or (excess := magnitude(flat, rest) // (ROW_LIMIT // 4)) == 0:
            break
        base = max(256, base >> excess.bit_length())
    flat.has_carries = True
    least, most = flat.bounds(Linear(rest, linear.constant % base))
    ends = least // base, most // base
    carry = Linear({flat.integer(*ends): 1}) if ends[0] < ends[1] else Linear({}, ends[0])
    higher = Linear({v: c for v, c in high.items() if c}, linear.constant // base) + carry
    return Linear(rest, linear.constant % base) - carry * base, base, higher


def _fitted(flat: Flat, terms: dict[int, int], constant: int) -> tuple[dict[int, int], int]:
    """An expression that fits in a row, and is negative exactly when the given one is."""
    linear = Linear(terms, constant)
    while not flat.for_mip and (size := magnitude(flat, linear.terms) + abs(linear.constant)) > ROW_LIMIT:
        digit, base, linear = _lowest_digit(flat, linear, min(VARIABLE_LIMIT, 2 << (size // ROW_LIMIT).bit_length()))
        if digit.terms:
            flat.add_row((), digit.terms, -digit.constant, base - 1 - digit.constant)
    return linear.terms, linear.constant


def _whole(linear: Linear, strict: bool) -> tuple[dict[int, int], int]:
    """`linear >= 0`, or `linear > 0`, as integer terms plus a constant that must not be negative."""
    terms, unit = linear.whole()
    constant = Fraction(linear.constant) / unit
    return terms, math.ceil(constant) - 1 if strict else math.floor(constant)


def _as_logic(flat: Flat, linear: Linear) -> Literal | None:
    """`linear >= 0` as what it says of an order, or as a plain `or` or `and`. The terms are whole and not fixed."""
    if (found := _of_positions(flat, linear, is_equation=False)) is not None:
        return found
    if not all(map(flat.is_boolean, linear.terms)):
        return None
    literals = [v if c > 0 else ~v for v, c in linear.terms.items()]
    weights = list(map(abs, linear.terms.values()))
    lacking = -linear.constant - sum(c for c in linear.terms.values() if c < 0)  # with every literal false
    if 0 < lacking <= min(weights, default=0):
        return flat.any_of(literals)
    return flat.all_of(*literals) if weights and 0 <= sum(weights) - lacking < min(weights) else None


def _of_positions(flat: Flat, linear: Linear, is_equation: bool) -> Literal | None:
    numbering = next((flat.numberings[v] for v in linear.terms if v in flat.numberings), None)
    return numbering.literal_for(linear, is_equation) if numbering else None


def _require_by_form(flat: Flat, linear: Linear, guards: tuple[Literal, ...]) -> bool:
    """Write a whole row of a structured model in a form that the recognisers can read, if it has one."""
    if (literal := _as_logic(flat, linear)) is not None:
        flat.forbid(*guards, ~literal)
        return True
    if any(v in flat.numberings for v in linear.terms):
        return False
    if len(linear.terms) == 1 and not guards and flat.bounds(linear)[1] >= 0:
        ((variable, sign),) = linear.terms.items()
        ends, choose = (flat.lower, max) if sign > 0 else (flat.upper, min)
        ends[variable] = choose(ends[variable], -sign * linear.constant)
        return True
    if len(linear.terms) == 2 and guards and _is_moderate(flat, linear):  # kept even where the bounds settle it
        flat.add_row(guards, linear.terms, -linear.constant, None)
        return True
    return False


def _is_moderate(flat: Flat, linear: Linear) -> bool:
    return flat.for_mip or (not flat.logarithms and magnitude(flat, linear.terms) + abs(linear.constant) <= ROW_LIMIT)


def require_nonnegative(flat: Flat, linear: Linear, guards: Sequence[Literal] = (), strict: bool = False) -> None:
    if (needed := flat.essential(guards)) is None:
        return
    if not flat.is_discrete(linear):
        flat.has_gaps |= strict
        flat.add_row(needed, linear.terms, strict * STRICTNESS - linear.constant, None)
        return
    terms, constant = _whole(flat.simplified(linear) if flat.is_structured else linear, strict)
    if flat.is_structured and _require_by_form(flat, Linear(terms, constant), needed):
        return
    low, high = flat.bounds(Linear(terms, constant))
    if high < 0:
        flat.forbid(*needed)
    elif high == 0 and all(flat.is_boolean(v) and v not in flat.group for v in terms):
        for literal in [v if c > 0 else ~v for v, c in terms.items() if flat.known(v) == v]:
            flat.forbid(*needed, ~literal)
    elif low < 0:
        logarithms.imply(flat, needed, terms, constant)
        terms, constant = _fitted(flat, terms, constant)
        flat.add_row(needed, terms, -constant, None)


def _require_zero_by_form(flat: Flat, linear: Linear, guards: tuple[Literal, ...]) -> bool:
    if (literal := _of_positions(flat, linear, is_equation=True)) is not None:
        flat.forbid(*guards, ~literal)
        return True
    if guards or len(linear.terms) < 2 or not all(map(flat.is_boolean, linear.terms)):
        return False
    for side in (linear, linear * -1):
        literals = [v if c > 0 else ~v for v, c in side.terms.items()]
        if (Linear.weighted((literal, 1) for literal in literals) - 1).key() == side.key():
            flat.exactly_one(literals)
            return True
    return False


def require_zero(flat: Flat, linear: Linear, guards: Sequence[Literal] = ()) -> None:
    if (needed := flat.essential(guards)) is None:
        return
    if not flat.is_discrete(linear):
        flat.add_row(needed, linear.terms, -linear.constant, -linear.constant)
        return
    if flat.is_structured and _require_zero_by_form(flat, linear := flat.simplified(linear), needed):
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
        linear = Linear(*_whole(flat.simplified(linear) if flat.is_structured else linear, False))
        if flat.is_structured and (literal := _as_logic(flat, linear)) is not None:
            return literal
        first = min(linear.terms)
        if linear.terms[first] < 0:
            return ~is_nonnegative(flat, linear * -1 - 1)
        if len(linear.terms) == 1 and flat.is_boolean(first):
            return first
    key = (">=", either_at_zero and not is_discrete, linear.key())
    if key not in flat.cache:
        (result,) = flat.booleans(1)
        if is_discrete and flat.is_structured and _is_moderate(flat, linear):
            flat.grow(len(linear.terms))
            flat.tests[result] = linear
        elif is_discrete:
            logarithms.imply(flat, (result,), linear.terms, linear.constant)
            logarithms.imply(flat, (~result,), (linear * -1).terms, -linear.constant)
            terms, constant = _fitted(flat, linear.terms, linear.constant)
            flat.add_row((result,), terms, -constant, None)
            flat.add_row((~result,), terms, None, -constant - 1)
        else:
            require_nonnegative(flat, linear, (result,))
            require_nonnegative(flat, linear * -1, (~result,), strict=not either_at_zero)
        flat.cache[key] = result
    return flat.cache[key]


def is_zero(flat: Flat, linear: Linear) -> Literal:
    if flat.is_structured and (literal := _of_positions(flat, flat.simplified(linear), is_equation=True)) is not None:
        return literal
    return flat.all_of(is_nonnegative(flat, linear), is_nonnegative(flat, linear * -1))


def _in_digits(flat: Flat, linear: Linear, low: int, high: int) -> Linear:
    """Column addition, so that each digit follows as soon as the terms are known."""
    digits, weight, rest = Linear(), 1, linear - low
    while (high - low) // weight >= _TOP_DIGIT:
        digit, base, rest = _lowest_digit(flat, rest, DIGIT)
        if digit.terms:
            variable = flat.integer(0, base - 1)
            flat.add_row((), digit.terms | {variable: -1}, -digit.constant, -digit.constant)
            digit = Linear({variable: 1})
        digits, weight = digits + digit * weight, weight * base
    top = new_integer(flat, 0, (high - low) // weight)
    require_zero(flat, top - rest)
    return digits + top * weight + low


def width(flat: Flat, linear: Linear) -> int:
    """About how many variables `compact` would leave."""
    size = magnitude(flat, linear.whole()[0])
    return 1 if size <= VARIABLE_LIMIT else size.bit_length() // DIGIT.bit_length() + 1


def compact(flat: Flat, linear: Linear, ends: tuple[Scalar, Scalar] | None = None) -> Linear:
    """The same discrete value over as few variables as can hold it. It may be known to lie between the ends."""
    if len(linear.terms) < 2:
        return linear
    terms, unit = linear.whole()
    if (key := ("compact", Linear(terms).key())) not in flat.cache:
        low, high = flat.bounds(Linear(terms))
        if ends:
            least, most = (Fraction(end - linear.constant) / unit for end in ends)
            low, high = max(low, math.ceil(least)), min(high, math.floor(most))
        if flat.for_mip or max(-low, high) <= VARIABLE_LIMIT:
            flat.cache[key] = new_integer(flat, low, high)
            require_zero(flat, flat.cache[key] - Linear(terms))
        else:
            flat.cache[key] = _in_digits(flat, Linear(terms), low, high)
        flat.cache["compact", Linear(flat.cache[key].whole()[0]).key()] = Linear(flat.cache[key].whole()[0])
    return flat.cache[key] * unit + linear.constant
