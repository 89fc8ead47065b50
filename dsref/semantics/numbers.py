"""Exact arithmetic (section 5). A number is an int, a Fraction that is not whole, or a float that is infinite."""

from __future__ import annotations

import math
from collections.abc import Callable, Iterable
from fractions import Fraction
from functools import lru_cache
from operator import ge, gt, le, lt
from typing import Any, overload

from typing_extensions import TypeIs

from dsref.data.facts import decimal_text, show, sort_key
from dsref.errors import NOWHERE, Span
from dsref.limits import enforce, exceeded, limit

Rational = int | Fraction
Number = Rational | float
INFINITY = math.inf
DIGITS = 15  # of an irrational result (rule 5.1)


class Undefined(Exception):
    """A value that does not exist (rule 5.3)."""

    def __init__(self, reason: str = "", span: Span = NOWHERE) -> None:
        self.reason, self.span = reason, span


class NotANumber(Undefined):
    """A string has reached arithmetic."""


def number(value: Any) -> Number:
    if type(value) is str:
        raise NotANumber(f"{show(value)} is not a number")
    return value


@overload
def simplest(value: Rational) -> Rational: ...
@overload
def simplest(value: Number) -> Number: ...
def simplest(value: Number) -> Number:
    return value.numerator if type(value) is Fraction and value.denominator == 1 else value


def is_infinite(value: object) -> TypeIs[float]:
    return type(value) is float


def absolute(value: Number) -> Number:
    return -value if value < 0 else value


def finite(value: Number) -> Rational | None:
    return None if is_infinite(value) else value


def _sized(value: Rational) -> Rational:
    if max(value.numerator.bit_length(), value.denominator.bit_length()) > 3.33 * limit("digits"):
        raise exceeded("digits", "this result")
    return simplest(value)


def add(a: Number, b: Number) -> Number:
    if type(a) is int is type(b):
        return a + b
    a, b = number(a), number(b)
    if is_infinite(a) or is_infinite(b):
        if a == -b:
            raise Undefined("Infinity - Infinity")
        return a if is_infinite(a) else b
    return _sized(a + b)


def total(terms: Iterable[Number]) -> Number:
    found: Number = 0
    for term in terms:
        found = add(found, term)
    return found


def multiply(a: Number, b: Number) -> Number:
    if is_infinite(a) or is_infinite(b):
        if a == 0 or b == 0:
            raise Undefined("0 * Infinity")
        return INFINITY if (a > 0) == (b > 0) else -INFINITY
    return _sized(a * b)


def divide(a: Number, b: Number) -> Number:
    if b == 0:
        raise Undefined("division by zero")
    if is_infinite(b):
        if is_infinite(a):
            raise Undefined("Infinity / Infinity")
        return 0
    return multiply(a, b) if is_infinite(a) else _sized(Fraction(a, b))


def quotient(a: Number, b: Number) -> Number:
    return _trunc(divide(a, b))


def _rounding(whole: Callable[[Number], int]) -> Callable[..., Number]:
    def rounded(x: Number, decimals: Number = 0) -> Number:
        if type(decimals) is not int:
            raise Undefined("the number of decimals is not whole")
        if is_infinite(x):
            return x
        scale = power(10, decimals) if decimals else 1
        return simplest(Fraction(whole(x * scale)) / scale) if decimals else whole(x)

    return rounded


_trunc = _rounding(math.trunc)
_round = _rounding(lambda x: math.floor(absolute(x) + Fraction(1, 2)) * (1 if x > 0 else -1))


def significant(x: Rational) -> Number:
    """Round to the digits that an irrational result keeps."""
    if x == 0:
        return 0
    size, exponent = absolute(x), int((x.numerator.bit_length() - x.denominator.bit_length() - 2) * math.log10(2)) - 1
    while Fraction(10) ** exponent <= size:
        exponent += 1
    return _round(x, DIGITS - exponent)


@lru_cache(maxsize=2**14)
def _transcendental(name: str, *operands: Number) -> Number:
    """Forty digits make the rounding right, and the same on every machine."""
    import mpmath

    finite = [x for x in operands if not is_infinite(x)]
    with mpmath.workdps(40 + sum(x.numerator.bit_length() for x in finite) // 3):
        values = [mpmath.mpf(x) if is_infinite(x) else mpmath.mpf(x.numerator) / x.denominator for x in operands]
        result = getattr(mpmath, name)(*values)
        if not isinstance(result, mpmath.mpf) or not mpmath.isfinite(result):
            raise Undefined(f"{name} is not defined at {', '.join(map(show, operands))}")
        negative, mantissa, exponent, _ = result._mpf_
    enforce("digits", abs(exponent) // 4, "this result")
    return significant(int(mantissa) * Fraction(2) ** int(exponent) * (-1 if negative else 1))


def _whole_root(x: int, degree: int) -> int | None:
    if degree == 2:
        root = math.isqrt(x)
    elif x < 2 or degree > x.bit_length():
        return x if x < 2 else None
    else:
        root = 1 << -(-x.bit_length() // degree)
        while (lower := ((degree - 1) * root + x // root ** (degree - 1)) // degree) < root:
            root = lower
    return root if root**degree == x else None


def power(a: Number, b: Number) -> Number:
    if a == 0 and b < 0:
        raise Undefined("division by zero")
    if type(b) is not int and a < 0:
        raise Undefined("a negative number has no such power")
    if b == 0 or a == 1:
        return 1
    if is_infinite(b):
        return INFINITY if (a > 1) == (b > 0) else 0
    if is_infinite(a):
        if b < 0:
            return 0
        return -INFINITY if a < 0 and b % 2 else INFINITY
    enforce("digits", absolute(b) * (max(abs(a.numerator), a.denominator).bit_length() - 1) * 3 // 10, "this power")
    if type(b) is int:
        return _sized(Fraction(a) ** b)
    roots = [_whole_root(part, b.denominator) for part in (a.numerator, a.denominator)]
    if roots[0] is not None and roots[1] is not None:
        return _sized(Fraction(roots[0], roots[1]) ** b.numerator)
    if b == Fraction(1, 2):
        return significant(Fraction(math.isqrt(a.numerator * a.denominator * 10**60), a.denominator * 10**30))
    return _transcendental("power", a, b)


def _exp(x: Number) -> Number:
    if is_infinite(x):
        return max(x, 0)
    enforce("digits", absolute(x) // 3, "this result")
    return _transcendental("exp", x)


def _function(name: str) -> Callable[..., Number]:
    return lambda *x: INFINITY if name.startswith("log") and x == (INFINITY,) else _transcendental(name, *x)


def _atan2(y: Number, x: Number) -> Number:
    if is_infinite(x) and is_infinite(y):
        raise Undefined("Infinity / Infinity")
    return _transcendental("atan2", y, x)


def text_of(value: Any) -> str:
    """A value as `&` and `%s` spell it."""
    if isinstance(value, str):
        return value
    return show(value) if is_infinite(value) else decimal_text(value) or show(significant(value))


def _join(*parts: Any) -> str:
    texts = list(map(text_of, parts))
    enforce("text_length", sum(map(len, texts)), "this string")
    return "".join(texts)


def _substring(value: Any, start: Number, length: Number | None = None) -> str:
    text = text_of(value)
    length = len(text) if length is None else length
    if type(start) is not int or type(length) is not int or start < 1 or length < 0:
        raise Undefined("substr has no such position")
    return text[start - 1 : start - 1 + length]


_ON_NUMBERS: dict[str, Callable[..., Number]] = {
    "neg": lambda a: -a,
    "*": multiply,
    "/": divide,
    "div": quotient,
    "mod": lambda a, b: add(a, -multiply(b, quotient(a, b))),
    "less": lambda a, b: max(add(a, -b), 0),
    "^": power,
    "abs": abs,
    "floor": _rounding(math.floor),
    "ceil": _rounding(math.ceil),
    "round": _round,
    "trunc": _trunc,
    "min": lambda *x: min(x),
    "max": lambda *x: max(x),
    "sqrt": lambda x: power(x, Fraction(1, 2)),
    "exp": _exp,
    "atan2": _atan2,
    **{name: _function(name) for name in ("log", "log10", "sin", "cos", "tan", "atan", "acos", "asin")},
}
_ORDERINGS: dict[str, Callable[[Any, Any], bool]] = {"<": lt, "<=": le, ">": gt, ">=": ge}
_ON_TEXT: dict[str, Callable[..., Any]] = {"&": _join, "length": lambda x: len(text_of(x)), "substr": _substring}


def apply(function: str, *operands: Any) -> Any:
    if function in _ON_TEXT:
        return _ON_TEXT[function](*operands)
    return _ON_NUMBERS[function](*map(number, operands))


def compare(operator: str, a: Any, b: Any) -> bool:
    if operator == "=":
        return a == b
    if operator == "<>":
        return a != b
    if type(a) is str or type(b) is str:
        a, b = sort_key(a), sort_key(b)
    return _ORDERINGS[operator](a, b)
