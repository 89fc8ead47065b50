"""Conditions on unknown data. One that is decided is a plain `bool`."""

from __future__ import annotations

from collections.abc import Iterable
from itertools import count
from typing import Any
from weakref import WeakValueDictionary

_serials = count()


class Beyond(Exception):
    """The prover cannot express this. The argument says what it is, as in "a Python function"."""


class Term:
    """An operator with its operands, which were all made before it."""

    def __init__(self, operator: str, *operands: Any) -> None:
        self.operator, self.operands, self.serial = operator, operands, next(_serials)

    def __bool__(self) -> bool:
        raise TypeError("the truth of a term is not known")


Formula = bool | Term

_made: WeakValueDictionary[tuple[Any, ...], Any] = WeakValueDictionary()


def shared(kind: type[Term], *parts: Any) -> Any:
    """Terms that are written alike are one object."""
    found = _made.get(parts)
    if found is None:
        found = _made[parts] = kind(*parts)
    return found


def serial_of(term: Term) -> int:
    return term.serial


def flag() -> Term:
    """A new condition, which may be true or false."""
    return Term("flag")


def negated(condition: Formula) -> Formula:
    if isinstance(condition, bool):
        return not condition
    return condition.operands[0] if condition.operator == "not" else shared(Term, "not", condition)


def _joined(operator: str, conditions: Iterable[Formula]) -> Formula:
    decisive, open_ones = operator == "or", set()
    for condition in conditions:
        if condition is decisive:
            return decisive
        if not isinstance(condition, bool):
            open_ones.add(condition)
    if len(open_ones) < 2:
        return open_ones.pop() if open_ones else not decisive
    if any(term.operator == "not" and term.operands[0] in open_ones for term in open_ones):
        return decisive
    return shared(Term, operator, *sorted(open_ones, key=serial_of))


def all_of(conditions: Iterable[Formula]) -> Formula:
    return _joined("and", conditions)


def any_of(conditions: Iterable[Formula]) -> Formula:
    return _joined("or", conditions)


def both(*conditions: Formula) -> Formula:
    return _joined("and", conditions)


def either(*conditions: Formula) -> Formula:
    return _joined("or", conditions)


def implies(premise: Formula, conclusion: Formula) -> Formula:
    return either(negated(premise), conclusion)


def depending(condition: Formula, then: Formula, otherwise: Formula) -> Formula:
    if then is otherwise:
        return then
    if then is True or otherwise is True:
        return either(condition, otherwise) if then is True else implies(condition, then)
    return either(both(condition, then), both(negated(condition), otherwise))


def iff(one: Formula, other: Formula) -> Formula:
    return depending(one, other, negated(other))
