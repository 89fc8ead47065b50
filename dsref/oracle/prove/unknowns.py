"""What an open set or parameter is made of, and how values of those unknowns become data again."""

from __future__ import annotations

import math
from collections.abc import Mapping
from dataclasses import dataclass
from fractions import Fraction
from typing import Any

from dsref.language.model import Declaration
from dsref.oracle.prove.symbolic import polynomials as p
from dsref.oracle.prove.symbolic.intervals import Interval
from dsref.oracle.prove.symbolic.logic import Formula, Term, both, flag, negated
from dsref.oracle.prove.symbolic.polynomials import Polynomial, unknown_in, variable
from dsref.oracle.prove.symbolic.scalars import Name, spelt_alike
from dsref.oracle.prove.symbolic.sets import SymbolicSet
from dsref.semantics.numbers import Rational, simplest

Values = Mapping[Term, Any]  # of the flags and the variables that mattered


@dataclass(frozen=True)
class OpenSet:
    members: SymbolicSet
    flags: Mapping[Any, Formula]  # is this one listed?
    positions: Mapping[Any, p.Real]  # they are listed in the order of these


def base_set(name: str, size: int, is_numeric: bool, is_in_order: bool) -> OpenSet:
    """Its members' spelling and order are unknowns too. So no model can tell two of them apart except by its data."""
    members = [Name(name, not is_numeric and flag(), variable()) for _ in range(size)]
    positions: dict[Any, p.Real] = {
        x: k if is_in_order or size == 1 else variable(Interval(1, size), True) for k, x in enumerate(members, 1)
    }
    for x, position in positions.items():
        others = [y for y in members if y is not x]
        unknown_in(x.value).facts = [negated(spelt_alike(x, y)) for y in others]
        if isinstance(position, Polynomial):
            unknown_in(position).facts = [negated(p.equals(position, positions[y])) for y in others]
    flags: dict[Any, Formula] = dict.fromkeys(members, True)
    return OpenSet(SymbolicSet(flags, lambda a, b: p.less(positions[a], positions[b]), positions), flags, positions)


def subset(candidates: Mapping[Any, Formula]) -> OpenSet:
    """Any of the candidates, in any order."""
    flags: dict[Any, Formula] = {x: flag() for x in candidates}
    positions: dict[Any, p.Real] = {x: variable() for x in candidates}
    index = {x: k for k, x in enumerate(candidates)}

    def before(a: Any, b: Any) -> Formula:
        return (p.at_most if index[a] < index[b] else p.less)(positions[a], positions[b])

    return OpenSet(SymbolicSet({x: both(guard, flags[x]) for x, guard in candidates.items()}, before), flags, positions)


def parameter(declaration: Declaration, bounds: list[tuple[str, Rational]]) -> Name | Polynomial:
    """`bounds` are comparisons with constants that it must meet."""
    if "symbolic" in declaration.flags:
        return Name(None, flag(), variable())
    bounds = [*bounds, *[(">=", 0), ("<=", 1)] * ("binary" in declaration.flags)]
    low, low_is_open = max(((x, op == ">") for op, x in bounds if op[0] == ">"), default=(-math.inf, False))
    high, high_is_closed = min(((x, op == "<=") for op, x in bounds if op in ("<", "<=")), default=(math.inf, True))
    is_whole = bool({"integer", "binary"} & set(declaration.flags))
    is_roomy = low + 1 < high or (low < high and not is_whole) or (low, high, low_is_open) == (0, 1, False)
    return variable(Interval(low, high, low_is_open, not high_is_closed) if is_roomy else Interval(), is_whole)


class Reading:
    """Data from values of the unknowns. With `as_found`, members are spelt as the solver had them."""

    def __init__(self, values: Values, names: list[Name], literals: Mapping[Fraction, str], as_found: bool) -> None:
        self._values = values
        self._spellings: dict[Name, Any] = {}
        families = {name.family: [x for x in names if x.family == name.family] for name in names}
        taken: dict[tuple[bool, Rational], Any] = {}
        for family, members in families.items():
            stem = family[0].lower() if family and family[0].isascii() and family[0].isalpha() else "m"
            for k, name in enumerate(sorted(members, key=self._sort_key), 1):
                is_text, value = key = self._sort_key(name)
                plain = k if name.is_text is False else f"{stem}{k:0{len(str(len(members)))}}"
                if (as_found or family is None) and unknown_in(name.value) in values:
                    plain = taken.setdefault(key, literals.get(Fraction(value), plain) if is_text else value)
                self._spellings[name] = plain

    def _sort_key(self, name: Name) -> tuple[bool, Rational]:
        return self.holds(name.is_text), self.value(name.value)

    def holds(self, condition: Formula) -> bool:
        """Of a flag."""
        return condition if isinstance(condition, bool) else self._values.get(condition, False)

    def value(self, unknown: Any) -> Any:
        if isinstance(unknown, OpenSet):
            listed = [x for x, is_listed in unknown.flags.items() if self.holds(is_listed)]
            return list(dict.fromkeys(map(self.value, sorted(listed, key=lambda x: self.value(unknown.positions[x])))))
        if isinstance(unknown, tuple):
            return tuple(map(self.value, unknown))
        if isinstance(unknown, Polynomial):
            return self._values.get(unknown_in(unknown), _simplest_in(unknown.interval))
        return self._spellings[unknown] if isinstance(unknown, Name) else unknown


def _simplest_in(interval: Interval) -> Any:
    low, high = interval[:2]
    near = [end + step for end, step in ((low, 0), (low, 1), (high, 0), (high, -1)) if not math.isinf(end)]
    for x in (1, 0, *near):
        if (low < x or (low == x and not interval.low_is_open)) and (
            x < high or (x == high and not interval.high_is_open)
        ):
            return x
    return simplest(Fraction(low + high) / 2)
