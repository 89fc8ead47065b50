"""Sums and unions over the build set, kept up to date from parent to child and never recomputed."""

from __future__ import annotations

from functools import reduce
from operator import or_
from typing import Any

from dsref.language import nodes as n
from native_engine.compiler.arithmetic import Num, negative
from native_engine.compiler.context import Context, Scope
from native_engine.compiler.emitter import Code
from native_engine.compiler.frames import Field, Frame
from native_engine.compiler.masks import each_member
from native_engine.compiler.runtime import Space, scaled
from native_engine.compiler.tables import Table


def _terms(c: Context, node: n.Reduce, scope: Scope, term: n.Expr, neutral: n.Expr) -> Table | None:
    """What each member of the ground set would contribute, if that is the same at every node and always defined."""
    binders = node.indexing.binders
    if len(binders) > 1 or not c.facts.is_build(binders[0].set):
        return None
    (binder,) = binders
    first = 2 * 10**4  # levels that no model reaches
    whole = n.Binder(tuple(first + k if isinstance(p, n.Expr) else p for k, p in enumerate(binder.parts)), binder.set)
    if node.indexing.condition:
        term = n.If(node.indexing.condition, term, neutral, type=term.type)
    for place, part in binder.fixed:
        term = n.If(n.comparison("=", whole.pattern[place], part), term, neutral, type=term.type)
    table = each_member(c, term, whole, scope, c.tables.ground) if c.facts.is_fixed(term) else None
    is_total = table is not None and all(None not in found.values() for found in table.values)
    return table if is_total and len(c.tables.ground) else None


def _field(c: Context, key: Any, field: Field) -> Code:
    names = c.tables.once("totals", dict)
    name = names.setdefault(key, f"total{len(names)}")
    c.layout.fields.setdefault(name, field)
    return c.frame[name]


def running_sum(c: Context, node: n.Reduce, scope: Scope) -> Num | None:
    table = _terms(c, node, scope, node.body, n.ZERO)
    if table is None or len(table.atoms) > 1:
        return None
    values = [value for found in table.values for value in found.values()]
    if any(isinstance(value, str | float) for value in values) or not (scale := c.tables.scaling(values)):
        return None
    sign = -1 if next(filter(None, values), 0) < 0 else 1  # a sum and its negative are kept once
    size = len(table.atoms[0].rows) if table.atoms else 1
    name, is_vector = c.tables.name, bool(table.atoms)

    def prepare() -> tuple[Any, Any]:
        numbers, start = c.tables.ground.numbers, c.facts.slot.start
        columns = [table.cells.get((k,) if is_vector else ()) for k in range(size)]
        steps = [[sign * scaled(col[m], scale) if col and m else 0 for col in columns] for m in range(len(numbers) + 1)]
        at_root = [sum(steps[numbers[member]][k] for member in start) for k in range(size)]
        for member in start if c.facts.drops else ():
            steps[numbers[member]] = [-step for step in steps[numbers[member]]]
        if not is_vector:
            return at_root[0], tuple(step[0] for step in steps)
        return tuple(at_root), tuple(tuple((k, x) for k, x in enumerate(step) if x) for step in steps)

    at_root, steps = c.tables.once((id(table.cells), "steps"), prepare)

    def at_child(parent: Frame, _: Frame) -> Code:
        total, step = parent[c.tables.once("totals", dict)[at_root, steps]], f"{name(steps, node.span.brief())}[chosen]"
        return f"bumped({total}, {step})" if is_vector else f"{total} + {step}"

    kept = _field(c, (at_root, steps), Field(lambda: list(at_root) if is_vector else at_root, at_child))
    total = Num(f"{kept}[{table.atoms[0].code}]" if is_vector else kept, scale)
    return negative(total) if sign < 0 else total


def running_union(c: Context, node: n.Reduce, scope: Scope, space: Space) -> Code | None:
    term = node.body if node.operator == "union" else n.SetLiteral((node.body,), type=node.type)
    table = None if c.facts.drops else _terms(c, node, scope, term, n.EMPTY)
    if table is None or table.atoms:
        return None
    steps = c.tables.once((id(table.cells), space), lambda: (0, *map(space.mask, table.cells[()].values())))
    at_root = reduce(or_, (steps[c.tables.ground.numbers[member]] for member in c.facts.slot.start), 0)

    def at_child(parent: Frame, _: Frame) -> Code:
        total = parent[c.tables.once("totals", dict)["union", steps]]
        return f"{total} | {c.tables.name(steps, node.span.brief())}[chosen]"

    return _field(c, ("union", steps), Field(lambda: at_root, at_child))
