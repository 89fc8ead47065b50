"""The flat model as a mixed-integer programme, and the simpler programmes that are derived from it."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from typing import NamedTuple

from cp_backend.flat.linear import FALSE, TRUE, Linear, Scalar, indicator
from cp_backend.flat.model import Flat, Row
from dsref.semantics.numbers import INFINITY, divide, is_infinite

_SMALL, _LARGE = divide(1, 10**4), 10**12  # coefficients of the goal
_LEAST_M = divide(1, 10)  # presolve has lost solutions to a tiny one
_BIG_M = 200  # past this, a constant times the integrality tolerance could swallow a strict inequality


class Column(NamedTuple):
    low: Scalar
    high: Scalar
    is_integer: bool


def _heading(end: Scalar) -> Scalar:
    return end if is_infinite(end) else 0


def _is_in_force(row: Row, values: Sequence[Scalar]) -> bool:
    return all(indicator(guard).at(values) > 0.5 for guard in row.guards)


def _is_missed(row: Row, values: Sequence[Scalar], slack: Scalar = 0, share: Scalar = 0) -> bool:
    if not _is_in_force(row, values):
        return False
    parts = [c * values[v] for v, c in row.terms.items()]
    total, allowed = sum(parts), slack + share * sum(map(abs, parts))
    return (row.low is not None and total < row.low - allowed) or (row.high is not None and total > row.high + allowed)


@dataclass(frozen=True)
class Mip:
    """Maximize the goal. A row has at most one guard."""

    columns: Sequence[Column]
    rows: Sequence[Row]
    goal: Linear
    may_presolve: bool = True

    def without_goal(self) -> Mip:
        return replace(self, goal=Linear())

    def without_guarded_rows(self) -> Mip:
        return replace(self, rows=[row for row in self.rows if not row.guards])

    def guarded_as_at(self, values: Sequence[Scalar]) -> Mip:
        """The rows that are in force at a point, without their guards."""
        return replace(self, rows=[row._replace(guards=()) for row in self.rows if _is_in_force(row, values)])

    def fixed_at(self, values: Sequence[Scalar]) -> Mip:
        """The linear programme that remains once the integers have these values."""
        columns = [Column(x, x, False) if column.is_integer else column for column, x in zip(self.columns, values)]
        return replace(self.guarded_as_at(values), columns=columns)

    def holds_at(self, values: Sequence[Scalar], slack: Scalar, share: Scalar = 0) -> bool:
        """A row may be missed by the slack, and by that share of the size of its terms."""
        return not any(_is_missed(row, values, slack, share) for row in self.rows)

    def is_mixed(self) -> bool:
        return any(is_integer and low < high for low, high, is_integer in self.columns)

    def is_presolved(self) -> bool:
        """Presolve would round long decimals to short fractions."""
        return self.may_presolve and not self._has_long_decimals()

    def _has_long_decimals(self) -> bool:
        """Whether they multiply the integers of a row in which one integer has more than two values."""
        wide = {v for v, (low, high, is_integer) in enumerate(self.columns) if is_integer and high - low > 1}
        terms = (term for row in self.rows if not wide.isdisjoint(row.terms) for term in row.terms.items())
        return any(c.denominator > 1000 and self.columns[v].is_integer for v, c in terms)

    def broken_at(self, values: Sequence[int]) -> list[Row]:
        """The rows of integers alone that are missed, by however little."""
        whole = (row for row in self.rows if all(self.columns[v].is_integer for v in row.terms))
        return [row for row in whole if _is_missed(row, values)]

    def excluding(self, broken: Row, values: Sequence[int]) -> Mip:
        """Where the row is in force, one of its variables must move from these values, the way that mends it."""
        is_short = broken.low is not None and Linear(broken.terms).at(values) < broken.low
        columns, rows, ways = [*self.columns], [*self.rows], [~guard for guard in broken.guards]
        for v, c in broken.terms.items():
            rises, (low, high, _) = (c > 0) == is_short, self.columns[v]
            if values[v] == (high if rises else low):
                continue
            if (low, high) == (0, 1):
                ways.append(v if rises else ~v)
            else:
                ways.append(len(columns))
                columns.append(Column(0, 1, True))
                rows.append(Row((ways[-1],), {v: 1}, *((values[v] + 1, None) if rises else (None, values[v] - 1))))
        return replace(self, columns=columns, rows=[*rows, _count(ways, 1, None)])

    def magnification(self) -> Scalar:
        """The solvers overlook a small coefficient of the goal, however far its variable can go. This lifts it to 1."""
        sizes = {v: abs(c) for v, c in self.goal.terms.items()}
        small = [c for v, c in sizes.items() if c < _SMALL and self.columns[v].high - self.columns[v].low > 1]
        return max(1, min(divide(1, min(small)), divide(_LARGE, max(sizes.values())))) if small else 1

    def around(self, values: Sequence[Scalar], zoom: Scalar) -> Mip:
        """The programme in magnified steps of at most 1 from a point, which are small even if the point is not."""
        columns = [
            Column(max(-1, (low - x) * zoom), min(1, (high - x) * zoom), is_integer)
            for (low, high, is_integer), x in zip(self.columns, values)
        ]
        rows = [
            Row(row.guards, row.terms, *(None if end is None else (end - total) * zoom for end in (row.low, row.high)))
            for row in self.rows
            for total in [Linear(row.terms).at(values)]
        ]
        return Mip(columns, rows, Linear(self.goal.terms))

    def capped(self, cap: Scalar) -> Mip:
        """The same solutions, of which none counts for more than the cap."""
        worth = Linear({len(self.columns): 1})
        row = Row((), (worth - self.goal).terms, None, self.goal.constant)
        return replace(self, columns=[*self.columns, Column(-INFINITY, cap, False)], rows=[*self.rows, row], goal=worth)

    def rays(self) -> Mip | None:
        """Its solutions are the directions in which the goal rises without end. None if the bounds leave none."""
        columns = [Column(_heading(column.low), _heading(column.high), False) for column in self.columns]

        def moving(terms: dict[int, Scalar]) -> dict[int, Scalar]:
            return {v: c for v, c in terms.items() if columns[v].low < columns[v].high}

        rise = moving(self.goal.terms)
        if not any(columns[v].high if c > 0 else columns[v].low for v, c in rise.items()):
            return None
        rows = [
            Row((), terms, *(None if end is None else 0 for end in (row.low, row.high)))
            for row in self.rows
            if (terms := moving(row.terms))
        ]
        steepest = max(map(abs, rise.values()))
        return Mip(columns, [*rows, Row((), {v: divide(c, steepest) for v, c in rise.items()}, 1, 1)], Linear())


def mip_of(flat: Flat, goal: Linear) -> Mip:
    flat = flat.copy()
    rows = _rows(flat)
    columns = [Column(*ends, v not in flat.continuous) for v, ends in enumerate(zip(flat.lower, flat.upper))]
    return Mip(columns, rows, goal)


def _count(literals: Sequence[int], low: Scalar | None, high: Scalar | None) -> Row:
    total = Linear.weighted((literal, 1) for literal in literals)
    return Row((), total.terms, *(None if end is None else end - total.constant for end in (low, high)))


def _circuit_rows(flat: Flat, arcs: Sequence[tuple[int, int, int]]) -> Iterator[Row]:
    """Degrees, and ranks that rise along every arc except the one into a single root (Miller, Tucker and Zemlin)."""
    size = 1 + max(tail for tail, _, _ in arcs)
    ranks, roots = [flat.integer(0, size - 1, continuous=True) for _ in range(size)], flat.booleans(size)
    for side in (0, 1):
        for node in range(size):
            yield _count([arc[2] for arc in arcs if arc[side] == node], 1, 1)
    yield _count(roots, None, 1)
    for tail, head, literal in arcs:
        if tail != head:
            rise = Linear({ranks[head]: 1, ranks[tail]: -1, roots[head]: size}) - indicator(literal) * size
            yield Row((), rise.terms, 1 - size - rise.constant, None)


def _moderate(row: Row) -> Row:
    """Long decimals make coprime integers of many digits, on which SCIP proves false things. This scales them back."""
    sizes = [abs(c) for c in row.terms.values()] or [1]
    if (divisor := max(min(sizes), max(sizes) // 10**9)) <= 1000:
        return row
    ends = (None if end is None else divide(end, divisor) for end in (row.low, row.high))
    return Row(row.guards, {v: divide(c, divisor) for v, c in row.terms.items()}, *ends)


def _rows(flat: Flat) -> list[Row]:
    """Plain rows, and rows with one guard."""
    rows = [row for arcs in flat.circuits for row in _circuit_rows(flat, arcs)]
    for guards, terms, low, high in (_moderate(row) for row in flat.rows):
        guard = flat.all_of(*guards)
        if guard == TRUE:
            rows.append(Row((), terms, low, high))
        if guard in (TRUE, FALSE):
            continue
        least, most = flat.bounds(Linear(terms))
        for sign, end, reach in ((1, low, least), (-1, high, most)):
            side = Linear(terms) * sign
            if end is not None and sign * (end - reach) > _BIG_M:
                rows.append(Row((guard,), side.terms, sign * end, None))
            elif end is not None:
                if (room := sign * (end - reach)) > 0:
                    side += indicator(~guard) * max(room, _LEAST_M)
                rows.append(Row((), side.terms, sign * end - side.constant, None))
    return rows + [_count(c, 1, None) for c in flat.clauses] + [_count(c, 1, 1) for c in flat.choices]
