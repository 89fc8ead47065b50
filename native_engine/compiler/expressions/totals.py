"""Sums without loops: over the build set they are kept up to date, and over a mask they are read from its bits."""

from __future__ import annotations

import math
from functools import partial, reduce
from operator import or_
from typing import Any

from dsref.language import nodes as n
from native_engine.compiler.code.arithmetic import Num, negative
from native_engine.compiler.code.emitter import Block, Code, plus, times
from native_engine.compiler.code.runtime import Space, mask_of, scaled
from native_engine.compiler.expressions.atoms import can_tabulate
from native_engine.compiler.expressions.masks import each_member, selection
from native_engine.compiler.state.context import Context, Scope
from native_engine.compiler.state.frames import Field, Frame
from native_engine.compiler.state.lookups import Lookup

_CHUNK = 10  # bits of a mask that one lookup answers for
_MOST_READS = 14


def terms(c: Context, node: n.Reduce, scope: Scope, term: n.Expr, neutral: n.Expr) -> Lookup | None:
    """What each member of the ground set would contribute, if that is the same at every node."""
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
    if not c.facts.is_fixed(term) or not len(c.lookups.ground):
        return None
    return each_member(c, term, whole, scope, c.lookups.ground)


def _is_total(lookup: Lookup) -> bool:
    return all(None not in found.values() for found in lookup.values)


def declare(c: Context, key: Any, field: Field) -> str:
    """The name of a field that is the same wherever the key is."""
    names = c.lessons.total_fields
    name = names.setdefault(key, f"total{len(names)}")
    c.layout.fields.setdefault(name, field)
    return name


def kept(c: Context, key: Any, field: Field) -> Code:
    return c.frame.fetch(declare(c, key, field))


def running_sum(c: Context, node: n.Reduce, scope: Scope) -> Num | None:
    lookup = terms(c, node, scope, node.body, n.ZERO)
    if lookup is None or len(lookup.atoms) > 1 or not _is_total(lookup):
        return None
    values = [value for found in lookup.values for value in found.values()]
    if any(isinstance(value, str | float) for value in values) or not (scale := c.lookups.scaling(values)):
        return None
    sign = -1 if next(filter(None, values), 0) < 0 else 1  # a sum and its negative are kept once
    size = len(lookup.atoms[0].rows) if lookup.atoms else 1
    name, is_vector = c.lookups.name, bool(lookup.atoms)

    def prepare() -> tuple[Any, Any]:
        numbers, start = c.lookups.ground.numbers, c.facts.slot.start
        columns = [lookup.cells.get((k,) if is_vector else ()) for k in range(size)]
        steps = [[sign * scaled(col[m], scale) if col and m else 0 for col in columns] for m in range(len(numbers) + 1)]
        at_root = [sum(steps[numbers[member]][k] for member in start) for k in range(size)]
        for member in start if c.facts.drops else ():
            steps[numbers[member]] = [-step for step in steps[numbers[member]]]
        if not is_vector:
            return at_root[0], tuple(step[0] for step in steps)
        return tuple(at_root), tuple(tuple((k, x) for k, x in enumerate(step) if x) for step in steps)

    at_root, steps = c.lookups.cached((id(lookup.cells), "steps"), prepare)

    def at_child(parent: Frame, child: Frame) -> Code:
        field, step = c.lessons.total_fields[at_root, steps], f"{name(steps, node.span.brief())}[chosen]"
        return child.bump(field, step) if is_vector else f"{parent.fetch(field)} + {step}"

    variable = kept(c, (at_root, steps), Field(lambda: list(at_root) if is_vector else at_root, at_child))
    total = Num(f"{variable}[{lookup.atoms[0].code}]" if is_vector else variable, scale)
    return negative(total) if sign < 0 else total


def running_union(c: Context, node: n.Reduce, scope: Scope, space: Space) -> Code | None:
    term = node.body if node.operator == "union" else n.SetLiteral((node.body,), type=node.type)
    lookup = None if c.facts.drops else terms(c, node, scope, term, n.EMPTY)
    if lookup is None or lookup.atoms or not _is_total(lookup):
        return None
    steps = c.lookups.cached((id(lookup.cells), space), lambda: (0, *map(space.mask, lookup.cells[()].values())))
    at_root = reduce(or_, (steps[c.lookups.ground.numbers[member]] for member in c.facts.slot.start), 0)

    def at_child(parent: Frame, _: Frame) -> Code:
        total = parent.fetch(c.lessons.total_fields["union", steps])
        return f"{total} | {c.lookups.name(steps, node.span.brief())}[chosen]"

    return kept(c, ("union", steps), Field(lambda: at_root, at_child))


def masked_sum(c: Context, node: n.Reduce, scope: Scope) -> Num | None:
    """Fixed weights over a mask: a lookup for each chunk of the mask, or a count for each bit of the weights."""
    binder, *others = node.indexing.binders
    space = None if others or binder.set.type.order == "sequence" else c.compile.space(binder.set, scope)
    if space is None or can_tabulate(c, binder, scope):
        return None
    with c.code.inside(Block()) as block:
        lookup = each_member(c, node.body, binder, scope, space)
        values = [value for found in lookup.values for value in found.values()] if lookup else []
        if (
            not lookup
            or any(x is None or isinstance(x, str | float) for x in values)
            or not (scale := c.lookups.scaling(values))
        ):
            return None
        digits = scaled(max(values, default=0), scale).bit_length() if min(values, default=0) >= 0 else math.inf
        chunks = math.inf if lookup.atoms else -(-len(space) // _CHUNK)
        mask, rest = selection(c, binder, n.conjuncts(node.indexing.condition), scope, space)
        if rest or min(digits, chunks) > _MOST_READS:
            return None
        mask, note, total = c.code.named(mask, "set"), node.span.brief(), list[Code]()
        for k in range(int(min(digits, chunks))):
            if chunks <= digits:
                sums = c.lookups.derived(lookup, ("chunk", k), partial(_chunk_sums, k * _CHUNK, scale))
                total.append(
                    f"{c.lookups.read(c.code, sums, note)}[{mask}{f' >> {k * _CHUNK}' * bool(k)} & {2**_CHUNK - 1}]"
                )
            else:
                plane = c.lookups.derived(lookup, ("digit", k), partial(_with_digit, k, scale))
                total.append(times(f"({mask} & {c.lookups.read(c.code, plane, note)}).bit_count()", 2**k))
        result = Num(c.code.named(reduce(plus, total or [0]), "n"), scale)
    c.code.add(block)
    return result


def _chunk_sums(skipped: int, scale: int, weights: dict[int, Any]) -> list[int]:
    sums = [0]
    for k in range(skipped + 1, skipped + _CHUNK + 1):
        sums += [total + scaled(weights.get(k, 0), scale) for total in sums]
    return sums


def _with_digit(digit: int, scale: int, weights: dict[int, Any]) -> int:
    return mask_of(k for k, weight in weights.items() if scaled(weight, scale) >> digit & 1)
