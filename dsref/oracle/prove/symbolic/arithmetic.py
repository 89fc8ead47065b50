"""Section 5 on numbers that may be infinite. Each operation tells `need` when its result is defined (rule 5.3)."""

from __future__ import annotations

from collections.abc import Callable, Iterable
from dataclasses import dataclass
from fractions import Fraction
from functools import reduce
from typing import Any

from dsref.oracle.prove.symbolic import polynomials as p
from dsref.oracle.prove.symbolic.logic import Beyond, Formula, any_of, both, depending, either, iff, negated
from dsref.oracle.prove.symbolic.polynomials import Real
from dsref.semantics.numbers import INFINITY

Need = Callable[[Formula], None]

_HIGHEST_POWER = 4


@dataclass(frozen=True)
class Extended:
    """Infinity if `up`, -Infinity if `down`, and else `finite`."""

    finite: Real
    up: Formula = False
    down: Formula = False

    @property
    def is_infinite(self) -> Formula:
        return either(self.up, self.down)


Number = Real | float | Extended


def extended(x: Number) -> Extended:
    if isinstance(x, float):
        return Extended(0, x > 0, x < 0)
    return x if isinstance(x, Extended) else Extended(x)


def _number(finite: Real, up: Formula, down: Formula) -> Number:
    if up is True or down is True:
        return INFINITY if up is True else -INFINITY
    return finite if up is False and down is False else Extended(finite, up, down)


def chosen(condition: Formula, then: Number, otherwise: Number) -> Number:
    a, b = extended(then), extended(otherwise)
    if isinstance(then, float) or isinstance(otherwise, float):
        finite = b.finite if isinstance(then, float) else a.finite
    else:
        finite = p.chosen(condition, a.finite, b.finite)
    return _number(finite, depending(condition, a.up, b.up), depending(condition, a.down, b.down))


def at_most(left: Number, right: Number) -> Formula:
    a, b = extended(left), extended(right)
    return either(a.down, b.up, both(negated(a.up), negated(b.down), p.at_most(a.finite, b.finite)))


def less(left: Number, right: Number) -> Formula:
    return negated(at_most(right, left))


def equals(left: Number, right: Number) -> Formula:
    return both(at_most(left, right), at_most(right, left))


def finite(need: Need, x: Number) -> Real:
    need(negated(extended(x).is_infinite))
    return extended(x).finite


def negative(x: Number) -> Number:
    a = extended(x)
    return _number(p.scaled(a.finite, -1), a.down, a.up)


def total(need: Need, *terms: Number) -> Number:
    parts = [extended(term) for term in terms]
    up, down = any_of(x.up for x in parts), any_of(x.down for x in parts)
    need(negated(both(up, down)))
    return _number(p.plus(*(x.finite for x in parts)), up, down)


def _signed(value: Real, is_infinite: Formula, a: Number, b: Number) -> Number:
    """A product or a quotient of a and b."""
    if is_infinite is False:
        return value
    is_positive = iff(less(0, a), less(0, b))
    return _number(value, both(is_infinite, is_positive), both(is_infinite, negated(is_positive)))


def multiply(need: Need, left: Number, right: Number) -> Number:
    a, b = extended(left), extended(right)
    is_infinite = either(a.is_infinite, b.is_infinite)
    if is_infinite is not False:
        need(negated(both(is_infinite, either(equals(a, 0), equals(b, 0)))))
    return _signed(p.times(a.finite, b.finite), is_infinite, a, b)


def divide(need: Need, left: Number, right: Number) -> Number:
    a, b = extended(left), extended(right)
    need(negated(either(equals(b, 0), both(a.is_infinite, b.is_infinite))))
    return _signed(p.chosen(b.is_infinite, 0, p.quotient(a.finite, b.finite)), a.is_infinite, a, b)


def least(candidates: Iterable[tuple[Formula, Number]]) -> Number:
    """Of those whose condition holds; Infinity if none does (rule 5.2)."""
    found = [(guard, extended(x)) for guard, x in candidates]
    value = p.least((both(guard, negated(x.is_infinite)), x.finite) for guard, x in found)
    up = negated(any_of(both(guard, negated(x.up)) for guard, x in found))
    return _number(value, up, any_of(both(guard, x.down) for guard, x in found))


def greatest(candidates: Iterable[tuple[Formula, Number]]) -> Number:
    return negative(least((guard, negative(x)) for guard, x in candidates))


def _ceil(x: Real) -> Real:
    return p.scaled(p.floor(p.scaled(x, -1)), -1)


def _trunc(x: Real) -> Real:
    return p.chosen(p.less(x, 0), _ceil(x), p.floor(x))


def _round(x: Real) -> Real:
    return p.chosen(p.less(x, 0), _ceil(p.plus(x, Fraction(-1, 2))), p.floor(p.plus(x, Fraction(1, 2))))


def _rounding(whole: Callable[[Real], Real]) -> Callable[..., Number]:
    def rounded(need: Need, x: Number, decimals: Number = 0) -> Number:
        if not isinstance(decimals, int | Fraction | float):
            raise Beyond("a number of decimals that depends on the data")
        need(isinstance(decimals, int))
        a, scale = extended(x), Fraction(10) ** int(decimals)
        return _number(p.scaled(whole(p.scaled(a.finite, scale)), 1 / scale), a.up, a.down)

    return rounded


def _whole_quotient(need: Need, a: Number, b: Number) -> Number:
    return _rounding(_trunc)(need, divide(need, a, b))


def _power(need: Need, base: Number, exponent: Number) -> Number:
    if not isinstance(exponent, int) or abs(exponent) > _HIGHEST_POWER:
        raise Beyond(f"a power whose exponent is not a whole number up to {_HIGHEST_POWER}")
    one: Number = 1
    product = reduce(lambda so_far, factor: multiply(need, so_far, factor), [base] * abs(exponent), one)
    return product if exponent >= 0 else divide(need, 1, product)


_FUNCTIONS: dict[str, Callable[..., Number]] = {
    "neg": lambda need, a: negative(a),
    "*": multiply,
    "/": divide,
    "div": _whole_quotient,
    "mod": lambda need, a, b: total(need, a, negative(multiply(need, b, _whole_quotient(need, a, b)))),
    "less": lambda need, a, b: greatest([(True, total(need, a, negative(b))), (True, 0)]),
    "^": _power,
    "abs": lambda need, a: chosen(less(a, 0), negative(a), a),
    "floor": _rounding(p.floor),
    "ceil": _rounding(_ceil),
    "round": _rounding(_round),
    "trunc": _rounding(_trunc),
    "min": lambda need, *operands: least((True, x) for x in operands),
    "max": lambda need, *operands: greatest((True, x) for x in operands),
}


def function_named(name: str) -> Callable[..., Any]:
    """It takes `need`, and then the operands."""
    if name not in _FUNCTIONS:
        kind = "text function" if name in ("&", "length", "substr") else "irrational function"
        raise Beyond(f"the {kind} {name}")
    return _FUNCTIONS[name]
