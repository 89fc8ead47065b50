"""Single values: numbers, strings and tuples, the members of open sets, and choices among them."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import dataclass
from fractions import Fraction
from itertools import product
from typing import Any

from dsref.oracle.prove.symbolic import arithmetic
from dsref.oracle.prove.symbolic.arithmetic import Extended, Need, Number
from dsref.oracle.prove.symbolic.logic import Formula, all_of, any_of, both, depending, either, iff, negated
from dsref.oracle.prove.symbolic.polynomials import Polynomial
from dsref.semantics import numbers

KNOWN = (int, Fraction, float, str)

_CHARACTERS = 0x110001


@dataclass(frozen=True, eq=False)
class Name:
    """A member of an open set. It may be any number or any string, so it may equal a member of another set.

    A string is held as a number too, in a way that keeps the order of strings: see `code_of`.
    """

    family: str | None  # the set; two of one family differ
    is_text: Formula
    value: Polynomial


@dataclass(frozen=True)
class Choice:
    """The one whose condition holds."""

    options: tuple[tuple[Formula, Any], ...]


def code_of(text: str) -> Fraction:
    """Its characters as the digits of a fraction."""
    return sum((Fraction(ord(letter) + 1, _CHARACTERS**k) for k, letter in enumerate(text, 1)), Fraction(0))


def is_known(value: Any) -> bool:
    return all(map(is_known, value)) if isinstance(value, tuple) else isinstance(value, KNOWN)


def options(value: Any) -> Iterator[tuple[Formula, Any]]:
    """The same value, with every choice in it made."""
    if isinstance(value, Choice):
        yield from value.options
    elif isinstance(value, tuple):
        for parts in product(*map(options, value)):
            yield all_of(guard for guard, _ in parts), tuple(part for _, part in parts)
    elif isinstance(value, Polynomial) and value.lone and value.lone[1].is_stepwise and value.lone[::2] == (1, 0):
        condition, then, otherwise = value.lone[1].operands
        yield from _choice(condition, then, otherwise).options
    else:
        yield True, value


def _choice(condition: Formula, then: Any, otherwise: Any) -> Choice:
    guards: dict[Any, Formula] = {}
    for taken, value in ((condition, then), (negated(condition), otherwise)):
        for guard, option in options(value):
            guards[option] = either(guards.get(option, False), both(taken, guard))
    return Choice(tuple((guard, option) for option, guard in guards.items()))


def chosen(condition: Formula, then: Any, otherwise: Any) -> Any:
    if then == otherwise:
        return then
    if isinstance(then, tuple):
        return tuple(chosen(condition, a, b) for a, b in zip(then, otherwise))
    if isinstance(then, str | Name | Choice) or isinstance(otherwise, str | Name | Choice):
        return _choice(condition, then, otherwise)
    return arithmetic.chosen(condition, then, otherwise)


def _kind_and_value(value: Any) -> tuple[Formula, Number]:
    if isinstance(value, Name):
        return value.is_text, value.value
    return (True, code_of(value)) if isinstance(value, str) else (False, value)


def number(need: Need, value: Any) -> Number:
    if isinstance(value, Choice):
        parts = [(guard, *_kind_and_value(option)) for guard, option in value.options]
        need(negated(any_of(both(guard, is_text) for guard, is_text, _ in parts)))
        found: Number = 0
        for guard, is_text, x in parts:
            found = found if is_text is True else arithmetic.chosen(guard, x, found)
        return found
    is_text, x = _kind_and_value(value)
    need(negated(is_text))
    return x


def equal(a: Any, b: Any) -> Formula:
    if a is b:
        return True
    if isinstance(a, Name) and isinstance(b, Name) and a.family == b.family and a.family is not None:
        return False
    if isinstance(a, tuple):
        return all_of(equal(x, y) for x, y in zip(a, b))
    if isinstance(a, KNOWN) and isinstance(b, KNOWN):
        return a == b
    if isinstance(a, Choice):
        return any_of(both(guard, equal(b, option)) for guard, option in a.options)
    return equal(b, a) if isinstance(b, Choice) else spelt_alike(a, b)


def spelt_alike(a: Any, b: Any) -> Formula:
    (a_is_text, x), (b_is_text, y) = _kind_and_value(a), _kind_and_value(b)
    return both(iff(a_is_text, b_is_text), arithmetic.equals(x, y))


def less(a: Any, b: Any) -> Formula:
    """Numbers come before strings."""
    if isinstance(a, tuple):
        return bool(a) and either(less(a[0], b[0]), both(equal(a[0], b[0]), less(a[1:], b[1:])))
    if isinstance(a, KNOWN) and isinstance(b, KNOWN):
        return numbers.compare("<", a, b)
    if isinstance(a, Choice):
        return any_of(both(guard, less(option, b)) for guard, option in a.options)
    if isinstance(b, Choice):
        return any_of(both(guard, less(a, option)) for guard, option in b.options)
    (a_is_text, x), (b_is_text, y) = _kind_and_value(a), _kind_and_value(b)
    return depending(iff(a_is_text, b_is_text), arithmetic.less(x, y), b_is_text)


def compare(operator: str, a: Any, b: Any) -> Formula:
    if operator in ("=", "<>"):
        return iff(operator == "=", equal(a, b))
    if operator in ("<", ">="):
        return iff(operator == "<", less(a, b))
    return iff(operator == ">", less(b, a))


def is_number(value: Any) -> bool:
    return isinstance(value, int | Fraction | float | Polynomial | Extended)
