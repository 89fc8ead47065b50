"""What a structured model's constraints want of its variables, and the writing of the definitions that they read."""

from __future__ import annotations

from collections.abc import Iterable, Iterator
from itertools import chain

from cp_backend.flat.linear import Linear, Literal, variable_of
from cp_backend.flat.model import Flat, Row


def _of_terms(terms: dict[int, int], sign: int) -> Iterator[Literal]:
    return (v if c * sign > 0 else ~v for v, c in terms.items())


def _of_row(row: Row) -> Iterator[Literal]:
    yield from (~guard for guard in row.guards)
    if row.low is not None:
        yield from _of_terms(row.terms, 1)
    if row.high is not None:
        yield from _of_terms(row.terms, -1)


def _both_ways(flat: Flat) -> Iterator[Literal]:
    yield from chain(*flat.choices, *flat.products)
    yield from (literal for arcs in (*flat.circuits, *flat.routes) for _, _, literal in arcs)
    yield from (interval.variable for intervals in flat.no_overlaps for interval in intervals)
    for result, parts in flat.maxima:
        yield from chain([result], *(part.terms for part in parts))
    yield from (v for v in flat.tests if flat.known(v) != v)
    if flat.logarithms:  # rows may yet be written on any of their factors
        yield from chain(flat.conjunctions, flat.tests)


def wishes(
    flat: Flat, goal: Linear, rows: Iterable[Row] | None = None, clauses: Iterable[Iterable[Literal]] | None = None
) -> set[Literal]:
    """`v` if something is helped by a greater value of that variable, and `~v` if by a smaller. The goal is maximized.

    `rows` and `clauses` stand in for the model's own, to ask what would be left without some of them.
    """
    found = set(_of_terms(goal.terms, 1)).union(*(flat.clauses if clauses is None else clauses))
    found.update(*map(_of_row, flat.rows if rows is None else rows))
    found.update(*((literal, ~literal) for literal in _both_ways(flat)))
    waiting = list(found)
    while waiting:
        literal = waiting.pop()
        variable = variable_of(literal)
        parts = flat.conjunctions.get(variable) or (variable in flat.tests and _of_terms(flat.tests[variable].terms, 1))
        for part in parts or ():
            if (wish := part if literal >= 0 else ~part) not in found:
                found.add(wish)
                waiting.append(wish)
    return found


def in_use(flat: Flat, goal: Linear, rows: Iterable[Row] | None = None) -> set[int]:
    return set(map(variable_of, wishes(flat, goal, rows)))


def seal(flat: Flat, wished: set[Literal]) -> None:
    """Write the definitions that are read, each in the direction in which it could be broken with profit.

    From here on the model defines things at once, as a plain one does.
    """
    for variable, parts in flat.conjunctions.items():
        if variable in wished:
            flat.clauses += [(~variable, part) for part in sorted(parts)]
        if ~variable in wished:
            flat.clauses.append((variable, *(~part for part in sorted(parts))))
    for variable, linear in flat.tests.items():
        if variable in wished:
            flat.add_row((variable,), linear.terms, -linear.constant, None)
        if ~variable in wished:
            flat.add_row((~variable,), linear.terms, None, -linear.constant - 1)
    used = set(map(variable_of, wished))
    for variable in range(len(flat.lower)):
        if variable not in used and flat.is_boolean(variable):
            flat.upper[variable] = flat.lower[variable]
    flat.is_structured, flat.is_one_sided = False, True
    flat.size = len(flat.lower) + sum(len(row.terms) for row in flat.rows) + sum(map(len, flat.clauses + flat.choices))
    flat.size += sum(map(len, flat.circuits + flat.routes))
    flat.conjunctions, flat.tests, flat.numberings, flat.cache, flat.implies = {}, {}, {}, {}, {}
