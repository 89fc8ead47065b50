"""What an expression is worth as a function of the decisions.

Undefinedness (rule 5.3) travels as `faults`: literals of which any one makes the value undefined. The rest of such a
value is then arbitrary, but never contradictory. Only `Truth` and the guards of `if` and of braces absorb a fault.
"""

from __future__ import annotations

import math
from collections.abc import Callable, Iterable, Sequence
from itertools import product
from typing import Any, NamedTuple, TypeVar

from cp_backend.flat.linear import FALSE, TRUE, Linear, Literal
from cp_backend.flat.model import Flat
from cp_backend.flat.tabulation import tabulate, too_many_values
from dsref.errors import InputError, placed
from dsref.limits import limit
from dsref.semantics import numbers
from dsref.semantics.numbers import INFINITY, Undefined
from dsref.semantics.store import Missing

Faults = Sequence[Literal]


class Cases(NamedTuple):
    """Any single value, by its alternatives. At most one holds, and one does unless there is a fault."""

    options: Sequence[tuple[Literal, Any]]
    faults: Faults = ()


class Amount(NamedTuple):
    """A number: a quotient of linear expressions, unless a literal says that it is infinite.

    With x and y from 0 to 9, `x / (1 + y)` has the numerator `x` and the denominator `1 + y`. `max {i in T} x[i]` has
    no denominator, and its `minus_infinity` is the literal that says T is empty.
    """

    numerator: Linear
    denominator: Linear | None = None  # positive; None is 1
    plus_infinity: Literal = FALSE
    minus_infinity: Literal = FALSE
    faults: Faults = ()

    @property
    def is_finite(self) -> bool:
        return self.plus_infinity == self.minus_infinity == FALSE


class Truth(NamedTuple):
    true: Literal
    undefined: Literal = FALSE  # never with `true`


class Subset(NamedTuple):
    members: dict[Any, Literal]
    faults: Faults = ()


Value = Cases | Amount
V = TypeVar("V", Cases, Amount, Value)

UNDEFINED = Cases((), (TRUE,))


def constant(value: Any) -> Cases:
    return UNDEFINED if value is None else Cases(((TRUE, value),))


def with_faults(value: V, faults: Iterable[Literal]) -> V:
    return value._replace(faults=[*value.faults, *faults])


def constant_of(value: Value) -> Any:
    """The value if it is the same wherever it is defined, and else None."""
    if isinstance(value, Cases):
        return value.options[0][1] if len(value.options) == 1 else None
    return value.numerator.constant if value.is_finite and not value.numerator.terms and not value.denominator else None


def falsity(flat: Flat, truth: Truth) -> Literal:
    return flat.all_of(~truth.true, ~truth.undefined)


def truth_of(flat: Flat, literal: Literal, faults: Faults) -> Truth:
    undefined = flat.any_of(faults)
    return Truth(flat.all_of(literal, ~undefined), undefined)


def merged(flat: Flat, options: Iterable[tuple[Literal, Any]]) -> dict[Any, Literal]:
    """One literal for each distinct value."""
    groups: dict[Any, list[Literal]] = {}
    for literal, value in options:
        groups.setdefault(value, []).append(literal)
    found = {value: literals[0] if len(literals) == 1 else flat.any_of(literals) for value, literals in groups.items()}
    return {value: literal for value, literal in found.items() if flat.known(literal) != FALSE}


def mapped(flat: Flat, function: Callable[..., Any], operands: Sequence[Cases], most: int | None = None) -> Cases:
    """Tabulate any function of single values."""
    axes = [operand.options for operand in operands]
    if sum(len(axis) > 1 for axis in axes) > 1:
        axes = [[(literal, value) for value, literal in merged(flat, axis).items()] for axis in axes]
        if math.prod(map(len, axes)) > (most or limit("table_size")):
            raise too_many_values(flat)
    options, faults = [], [fault for operand in operands for fault in operand.faults]
    for combination in product(*axes):
        literals, values = zip(*combination) if combination else ((), ())
        if (literal := flat.all_of(*literals)) == FALSE:
            continue
        try:
            options.append((literal, function(*values)))
        except (Undefined, Missing):  # rule 5.7 has shown that no missing entry can be read
            faults.append(literal)
        except InputError as error:
            raise placed(error, flat.growing) from None
    flat.grow(len(options) // 8)
    return Cases(options, faults)


def one_of(flat: Flat, operands: Sequence[tuple[Literal, Cases]]) -> Cases:
    """The operand whose guard holds. At most one does."""
    options = [(flat.all_of(guard, literal), x) for guard, cases in operands for literal, x in cases.options]
    faults = [fault for guard, cases in operands for fault in flat.under(guard, cases.faults)]
    return Cases([option for option in options if option[0] != FALSE], faults)


def as_amount(flat: Flat, value: Value) -> Amount:
    if isinstance(value, Amount):
        return value
    finite = [option for option in value.options if not isinstance(option[1], str | float)]
    if len(finite) == len(value.options):
        linear = Linear({}, finite[0][1]) if len(finite) == 1 and finite[0][0] == TRUE else Linear.weighted(finite)
        if len(finite) > 2 and not any(literal <= 0 or literal in flat.group for literal, _ in finite):
            flat.group.update(dict.fromkeys(linear.terms, finite[0][0]) if finite[0][0] in linear.terms else ())
        return Amount(linear, faults=value.faults)
    plus, minus = (flat.any_of(lit for lit, x in value.options if x == end) for end in (INFINITY, -INFINITY))
    strings = [literal for literal, x in value.options if isinstance(x, str)]
    return Amount(Linear.weighted(finite), None, plus, minus, [*value.faults, *strings])


def as_cases(flat: Flat, value: Value, most: int | None = None) -> Cases:
    if isinstance(value, Cases):
        return value
    options: Sequence[tuple[Literal, Any]] = tabulate(flat, value.numerator, most)
    if value.denominator:
        lower = [option for option in tabulate(flat, value.denominator, most) if option[1] > 0]
        options = mapped(flat, numbers.divide, [Cases(options), Cases(lower)], most).options
    if not value.is_finite:
        options = [(flat.all_of(literal, ~value.plus_infinity, ~value.minus_infinity), x) for literal, x in options]
        options += [
            (value.plus_infinity, INFINITY),
            (flat.all_of(value.minus_infinity, ~value.plus_infinity), -INFINITY),
        ]
    return Cases([option for option in options if flat.known(option[0]) != FALSE], value.faults)
