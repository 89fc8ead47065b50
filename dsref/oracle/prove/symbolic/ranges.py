"""Ranges whose ends depend on the data."""

from __future__ import annotations

import math
from collections.abc import Sequence
from fractions import Fraction
from typing import Any

from dsref.oracle.prove.symbolic import arithmetic, scalars
from dsref.oracle.prove.symbolic import polynomials as p
from dsref.oracle.prove.symbolic.arithmetic import Need, at_most, extended
from dsref.oracle.prove.symbolic.logic import Beyond, Formula, all_of, any_of, both, implies, negated
from dsref.oracle.prove.symbolic.polynomials import Real
from dsref.oracle.prove.symbolic.sets import SymbolicSet
from dsref.oracle.prove.symbolic.tables import one_of
from dsref.semantics.numbers import Rational, simplest

_LONGEST = 2000


def _rising(need: Need, ends: Sequence[Any], may_be_endless: bool) -> tuple[Any, Any, Rational, int]:
    """The start, the stop and the step, turned so that the step is positive; and the sign that turns them back."""
    start, stop, step = ends
    if not scalars.is_known(step):
        raise Beyond("a range whose step depends on the data")
    need(step != 0 and not isinstance(step, float))
    if step < 0:
        start, stop = arithmetic.negative(start), arithmetic.negative(stop)
    is_bounded = both(negated(extended(start).is_infinite), may_be_endless or negated(extended(stop).is_infinite))
    need(implies(at_most(start, stop), is_bounded))
    return start, stop, abs(step), 1 if step > 0 else -1


def holds(need: Need, ends: Sequence[Any], member: Any, is_static: bool) -> Formula:
    """A range need not be listed to be tested."""
    start, stop, step, sign = _rising(need, ends, is_static)

    def is_step(option: Any) -> Formula:
        conditions: list[Formula] = []
        x = p.scaled(arithmetic.finite(conditions.append, scalars.number(conditions.append, option)), sign)
        steps = p.scaled(p.minus(x, extended(start).finite), 1 / Fraction(step))
        return both(all_of(conditions), at_most(start, x), at_most(x, stop), p.is_whole(steps))

    return any_of(both(guard, is_step(option)) for guard, option in scalars.options(member))


def listed(need: Need, ends: Sequence[Any]) -> SymbolicSet:
    start, stop, step, sign = _rising(need, ends, False)
    if at_most(start, stop) is False:
        return SymbolicSet.listed(())
    first, last = extended(start).finite, p.interval_of(extended(stop).finite).high
    is_on_grid = step == 1 and p.is_surely_whole(first) and math.isfinite(p.interval_of(first).low)
    origin: Any = math.ceil(p.interval_of(first).low) if is_on_grid else first
    longest = (last - p.interval_of(origin).low) / step
    if longest > _LONGEST:
        raise Beyond("a range with no bound" if math.isinf(longest) else f"a range of over {_LONGEST:,} numbers")
    count = math.floor(Fraction(last - p.interval_of(origin).low) / step) + 1
    steps = [p.plus(origin, simplest(k * step)) for k in range(count)]
    whole = SymbolicSet.listed(p.scaled(x, sign) for x in steps)
    guards = [both(at_most(start, x), at_most(x, stop)) for x in steps]
    if all(guard is True for guard in guards):
        return whole
    return SymbolicSet(dict(zip(whole.guards, guards)), whole.before)


def wrapped(position: Real, size: Real) -> Any:
    """The position from 1 to the size that this one comes to, round a circle."""
    if isinstance(position, int) and isinstance(size, int):
        return (position - 1) % size + 1
    low, high = p.interval_of(position)[:2]
    if high - low > _LONGEST:
        raise Beyond("a step round a circle that has no bound")
    sizes = range(1, int(p.interval_of(size).high) + 1)
    cases = ((k, length) for k in range(int(low), int(high) + 1) for length in sizes)
    found = one_of((both(p.equals(position, k), p.equals(size, length)), (k - 1) % length + 1) for k, length in cases)
    return found.value or 0
