"""Operators on numbers that depend on decisions, with the infinities of rules 5.2 and 5.3."""

from __future__ import annotations

from collections.abc import Sequence
from fractions import Fraction
from itertools import product

from cp_backend.flat import nonlinear
from cp_backend.flat.integers import NoBounds, is_nonnegative, is_zero
from cp_backend.flat.linear import FALSE, TRUE, Linear, Literal, indicator
from cp_backend.flat.model import Flat
from cp_backend.flat.nonlinear import guarded
from cp_backend.flat.tabulation import TooManyValues, tabulate
from cp_backend.values.forms import Amount, Cases, Value, as_amount, constant_of, merged
from dsref.semantics import numbers
from dsref.semantics.numbers import INFINITY, Number, Undefined

_FEW = 64  # a divisor with this many values at most is taken case by case, which keeps the quotient linear
ONE = Linear({}, 1)


def fixed(value: Number) -> Amount:
    return Amount(Linear({}, value))


def scaled(a: Amount, factor: Number) -> Amount:
    """By a finite factor that is not zero."""
    plus, minus = (a.plus_infinity, a.minus_infinity) if factor > 0 else (a.minus_infinity, a.plus_infinity)
    return Amount(a.numerator * factor, a.denominator, plus, minus, a.faults)


def only_if(flat: Flat, guard: Literal, a: Amount) -> Amount:
    """The amount where the guard holds, and a plain 0 elsewhere."""
    if guard == TRUE:
        return a
    plus, minus = flat.all_of(guard, a.plus_infinity), flat.all_of(guard, a.minus_infinity)
    return Amount(guarded(flat, guard, a.numerator), a.denominator, plus, minus, flat.under(guard, a.faults))


def total(flat: Flat, parts: Sequence[Amount]) -> Amount:
    value, below = Linear.total(part.numerator for part in parts if part.denominator is None), None
    ratios: dict[object, list[Amount]] = {}
    for part in parts:
        if part.denominator:
            ratios.setdefault(part.denominator.key(), []).append(part)
    for group in ratios.values():
        above, lower = Linear.total(part.numerator for part in group), group[0].denominator or ONE
        value = nonlinear.multiply(flat, value, lower) + nonlinear.multiply(flat, above, below or ONE)
        below = nonlinear.multiply(flat, below or ONE, lower)
    infinite = [part for part in parts if not part.is_finite]
    plus, minus = (
        flat.any_of(part.plus_infinity for part in infinite),
        flat.any_of(part.minus_infinity for part in infinite),
    )
    return Amount(value, below, plus, minus, [*(f for part in parts for f in part.faults), *flat.under(plus, [minus])])


def difference(flat: Flat, a: Amount, b: Amount) -> Amount:
    return total(flat, [a, scaled(b, -1)])


def choose(flat: Flat, condition: Literal, then: Amount, otherwise: Amount) -> Amount:
    has_ratio = then.denominator or otherwise.denominator
    return Amount(
        guarded(flat, condition, then.numerator) + guarded(flat, ~condition, otherwise.numerator),
        nonlinear.choose(flat, condition, then.denominator or ONE, otherwise.denominator or ONE) if has_ratio else None,
        flat.either(condition, then.plus_infinity, otherwise.plus_infinity),
        flat.either(condition, then.minus_infinity, otherwise.minus_infinity),
        flat.under(condition, then.faults) + flat.under(~condition, otherwise.faults),
    )


def _signs(flat: Flat, a: Amount) -> list[tuple[Literal, Number]]:
    up, down = is_nonnegative(flat, a.numerator), is_nonnegative(flat, a.numerator * -1)
    finite = [((~up,), -1), ((up, down), 0), ((~down,), 1)]
    options = [(flat.all_of(*literals, ~a.plus_infinity, ~a.minus_infinity), sign) for literals, sign in finite]
    return [*options, (a.plus_infinity, INFINITY), (a.minus_infinity, -INFINITY)]


def _with_infinities(flat: Flat, function: str, a: Amount, b: Amount, finite: Amount) -> Amount:
    """Once an operand of a product or a quotient is infinite, the signs alone decide the result."""
    faults = [*a.faults, *b.faults, *finite.faults]
    if a.is_finite and b.is_finite:
        return finite._replace(faults=faults)
    outcomes: dict[Number, list[Literal]] = {INFINITY: [], -INFINITY: [], 0: []}
    for (left, x), (right, y) in product(_signs(flat, a), _signs(flat, b)):
        if numbers.is_infinite(x) or numbers.is_infinite(y):
            try:
                outcomes[numbers.apply(function, x, y)].append(flat.all_of(left, right))
            except Undefined:
                faults.append(flat.all_of(left, right))
    plus, minus, zero = map(flat.any_of, outcomes.values())
    return Amount(guarded(flat, ~zero, finite.numerator), finite.denominator, plus, minus, faults)


def multiply(flat: Flat, a: Amount, b: Amount) -> Amount:
    for one, other in ((a, b), (b, a)):
        if factor := constant_of(one):
            return scaled(other, factor)._replace(faults=[*a.faults, *b.faults])
    below = (
        nonlinear.multiply(flat, a.denominator or ONE, b.denominator or ONE) if a.denominator or b.denominator else None
    )
    return _with_infinities(flat, "*", a, b, Amount(nonlinear.multiply(flat, a.numerator, b.numerator), below))


def divide(flat: Flat, a: Amount, b: Amount) -> Amount:
    if divisor := constant_of(b):
        return scaled(a, 1 / Fraction(divisor))._replace(faults=[*a.faults, *b.faults])
    above = nonlinear.multiply(flat, a.numerator, b.denominator or ONE)
    try:
        options = tabulate(flat, b.numerator, None if flat.for_mip else _FEW)
        value = Linear.total(guarded(flat, literal, above) * (1 / Fraction(x)) for literal, x in options if x)
        zero, below = flat.any_of(literal for literal, x in options if not x), a.denominator
    except (TooManyValues, NoBounds):
        if flat.for_mip:
            raise
        zero, is_negative = is_zero(flat, b.numerator), ~is_nonnegative(flat, b.numerator)
        value = above - guarded(flat, is_negative, above) * 2
        size = nonlinear.maximum(flat, [b.numerator, b.numerator * -1]) + indicator(zero)
        below = nonlinear.multiply(flat, size, a.denominator or ONE)
    return _with_infinities(
        flat, "/", a, b, Amount(value, below, faults=[flat.all_of(zero, ~b.plus_infinity, ~b.minus_infinity)])
    )


def floor(flat: Flat, a: Amount) -> Amount:
    return a._replace(numerator=nonlinear.floor_quotient(flat, a.numerator, a.denominator or ONE), denominator=None)


def toward_zero(flat: Flat, a: Amount, half: Number = 0) -> Amount:
    """Truncate, after moving `half` away from zero."""
    is_up = is_nonnegative(flat, a.numerator)
    up, down = (
        floor(flat, total(flat, [scaled(a, sign), fixed(half)])).numerator if is_up != never else Linear()
        for sign, never in ((1, FALSE), (-1, TRUE))
    )
    return a._replace(numerator=nonlinear.choose(flat, is_up, up, down * -1), denominator=None)


def relation(flat: Flat, operator: str, linear: Linear) -> Literal:
    """`linear` against zero."""
    if operator in ("=", "<>"):
        return is_zero(flat, linear) if operator == "=" else ~is_zero(flat, linear)
    literal = is_nonnegative(flat, linear if operator in (">=", "<") else linear * -1)
    return literal if "=" in operator else ~literal


def compare(flat: Flat, operator: str, a: Amount, b: Amount) -> Literal:
    """Whether the comparison holds, given that both sides are defined."""
    finite = relation(
        flat,
        operator,
        difference(flat, Amount(a.numerator, a.denominator), Amount(b.numerator, b.denominator)).numerator,
    )
    if a.is_finite and b.is_finite:
        return finite
    ranks = Linear.weighted(
        [(a.plus_infinity, 1), (a.minus_infinity, -1), (b.plus_infinity, -1), (b.minus_infinity, 1)]
    )
    return flat.either(
        flat.any_of((a.plus_infinity, a.minus_infinity, b.plus_infinity, b.minus_infinity)),
        relation(flat, operator, ranks),
        finite,
    )


def extreme(flat: Flat, operator: str, operands: Sequence[tuple[Literal, Value]]) -> Value:
    """The least or the greatest of the operands whose guards hold."""
    faults = [fault for guard, operand in operands for fault in flat.under(guard, operand.faults)]
    listed = [(guard, operand) for guard, operand in operands if isinstance(operand, Cases)]
    if len(listed) == len(operands):
        options = [(flat.all_of(guard, literal), x) for guard, cases in listed for literal, x in cases.options]
        faults += [literal for literal, x in options if isinstance(x, str)]
        return Cases(_first_present(flat, operator, [o for o in options if not isinstance(o[1], str)]), faults)
    sign = 1 if operator == "max" else -1
    amounts = [(guard, scaled(as_amount(flat, operand), sign)) for guard, operand in operands]
    faults = [fault for guard, amount in amounts for fault in flat.under(guard, amount.faults)]
    active = [
        (flat.all_of(guard, ~a.plus_infinity, ~a.minus_infinity), Amount(a.numerator, a.denominator))
        for guard, a in amounts
    ]
    least = min(flat.bounds(a.numerator)[0] for _, a in active)
    if any(a.denominator for _, a in active) or numbers.is_infinite(least):
        seen, best = active[0]
        for guard, amount in active[1:]:
            is_more = is_nonnegative(flat, difference(flat, amount, best).numerator, either_at_zero=True)
            best = choose(flat, flat.all_of(guard, flat.any_of((~seen, is_more))), amount, best)
            seen = flat.any_of((seen, guard))
    else:
        best = Amount(
            nonlinear.maximum(flat, [guarded(flat, guard, a.numerator - least) + least for guard, a in active])
        )
    plus = flat.any_of(flat.all_of(guard, a.plus_infinity) for guard, a in amounts)
    minus = flat.all_of(~plus, *(~guard for guard, _ in active))
    return scaled(Amount(best.numerator, best.denominator, plus, minus, faults), sign)


def _first_present(flat: Flat, operator: str, options: list[tuple[Literal, Number]]) -> list[tuple[Literal, Number]]:
    """Walk the values from the best on. The chain of "none so far" gives the tightest linear relaxation."""
    found, none = [], TRUE
    for value, literal in sorted(merged(flat, options).items(), reverse=operator == "max"):
        here, after = flat.all_of(none, literal), flat.all_of(none, ~literal)
        if none != TRUE:
            flat.exactly_one((here, after, ~none))
        found.append((here, value))
        if (none := after) == FALSE:
            break
    found.append((none, INFINITY if operator == "min" else -INFINITY))
    return [option for option in found if option[0] != FALSE]


def apply(flat: Flat, function: str, operands: Sequence[Value]) -> Value | None:
    """The function of the operands, or None if it has no counterpart here and must be tabulated."""
    if function in ("min", "max"):
        return extreme(flat, function, [(TRUE, operand) for operand in operands])
    if function not in ("neg", "*", "/", "div", "mod", "less", "abs", "floor", "ceil", "round", "trunc", "^"):
        return None
    a, *rest = (as_amount(flat, operand) for operand in operands)
    b = rest[0] if rest else fixed(0)
    whole = k if type(k := numbers.simplest(constant_of(b))) is int else None
    match function:
        case "neg":
            return scaled(a, -1)
        case "*" | "/":
            return (multiply if function == "*" else divide)(flat, a, b)
        case "div":
            return toward_zero(flat, divide(flat, a, b))
        case "mod":
            return difference(flat, a, multiply(flat, b, toward_zero(flat, divide(flat, a, b))))
        case "less":
            return extreme(flat, "max", [(TRUE, difference(flat, a, b)), (TRUE, fixed(0))])
        case "abs":
            return extreme(flat, "max", [(TRUE, a), (TRUE, scaled(a, -1))])
        case "floor" | "ceil":
            return floor(flat, a) if function == "floor" else scaled(floor(flat, scaled(a, -1)), -1)
        case "round" | "trunc" if whole is not None:
            unit = numbers.power(10, whole)
            rounded = toward_zero(flat, scaled(a, unit), Fraction(function == "round", 2))
            return scaled(rounded, 1 / Fraction(unit))._replace(faults=[*rounded.faults, *b.faults])
        case "^" if whole is not None and abs(whole) <= 4:
            result = fixed(1)._replace(faults=[*a.faults, *b.faults])
            for _ in range(abs(whole)):
                result = multiply(flat, result, a)
            return result if whole >= 0 else divide(flat, fixed(1), result)
    return None
