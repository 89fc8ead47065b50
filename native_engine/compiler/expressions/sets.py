"""Set expressions. Each is compiled in a given numbering, and gives the mask of its members numbered there."""

from __future__ import annotations

from typing import Any

from dsref.language import nodes as n
from native_engine.compiler.code.arithmetic import Num, Raw
from native_engine.compiler.code.emitter import Code, bare
from native_engine.compiler.code.runtime import Space
from native_engine.compiler.expressions import across, extremes, masks, slots, totals
from native_engine.compiler.expressions.atoms import tabulated
from native_engine.compiler.expressions.loops import loop
from native_engine.compiler.expressions.quantities import read_quantity
from native_engine.compiler.passes.facts import is_whole_member
from native_engine.compiler.passes.ranges import order_of
from native_engine.compiler.state.context import Context, Scope, Unspecialised
from native_engine.compiler.state.lookups import Atom, Lookup


def space_of(c: Context, node: n.Expr, scope: Scope) -> Space | None:
    """A numbering of all that the set can hold, if that is known."""
    try:
        return c.trial(lambda: _space(c, node, scope))
    except Unspecialised:
        return None


def _space(c: Context, node: n.Expr, scope: Scope) -> Space:
    lookups = c.lookups
    if lookup := tabulated(c, node, scope):
        return lookups.cached(
            (id(lookup.cells), "space"), lambda: lookups.space(x for found in lookup.values for x in found)
        )
    parts: list[Space] = []
    match node:
        case n.Ref(n.Kind.DECISION | n.Kind.FREE):
            return lookups.ground
        case n.Ref(n.Kind.QUANTITY, name) if (
            name not in c.facts.constants and (space := c.shapes[name].space) is not None
        ):
            return space
        case n.SetOperation("diff" | "inter", left):
            return _space(c, left, scope)
        case n.SetOperation("union" | "symdiff", left, right) | n.If(_, left, right):
            parts = [_space(c, left, scope), _space(c, right, scope)]
        case n.Reduce("setof") | n.Arg() | n.Sort() if is_whole_member(node):
            return _space(c, node.indexing.binders[0].set, scope)
        case n.Reduce("setof", _, member) | n.Arg(member=member):
            alone = n.SetLiteral((member,), type=node.type)
            loop(c, node, (), scope, lambda inner: parts.append(_space(c, alone, inner)))
        case n.Reduce(body=body):
            loop(c, node, (), scope, lambda inner: parts.append(_space(c, body, inner)))
        case _:
            raise Unspecialised
    return parts[0] if len(set(parts)) == 1 else lookups.space(member for part in parts for member in part.numbers)


def compile_mask(c: Context, node: n.Expr, scope: Scope, space: Space) -> Code:
    code, lookups, mask = c.code, c.lookups, c.compile.mask
    if lookup := tabulated(c, node, scope):
        return lookups.read(code, lookups.derived(lookup, ("mask", space), space.mask), node.span.brief())
    match node:
        case n.Ref(n.Kind.DECISION | n.Kind.FREE):
            return masks.converted(c, slots.own_mask(c, node, scope), lookups.ground, space)
        case n.Ref(n.Kind.QUANTITY, name) if (
            name not in c.facts.constants and (own := c.shapes[name].space) is not None
        ):
            return masks.converted(c, read_quantity(c, node, scope), own, space)
        case n.SetOperation("diff", left, right) if lookup := tabulated(c, right, scope):
            others = lookups.derived(lookup, ("others", space), lambda members: space.full ^ space.mask(members))
            return f"({mask(left, scope, space)} & {lookups.read(code, others, f'all but {right.span.brief()}')})"
        case n.SetOperation(operator, left, right) if operator in masks.OPERATORS:
            return f"({mask(left, scope, space)} {masks.OPERATORS[operator]} {mask(right, scope, space)})"
        case n.SetLiteral(items):
            return "(" + " | ".join(str(masks.bit(c, item, scope, space)) for item in items) + ")"
        case n.If(condition, then, otherwise):
            result, test = code.temporary("set"), c.compile.condition(condition, scope)
            for header, branch in ((f"if {bare(test)}:", then), ("else:", otherwise)):
                with code.nested(header):
                    code.line(f"{result} = {bare(mask(branch, scope, space))}")
            return result
        case n.Arg():
            return extremes.compile_arg(c, node, scope, space)
        case n.Sort(over, _, member) if order_of(c.facts, node) is not None:  # so no key is undefined
            return mask(n.Reduce("setof", over, member, type=node.type, span=node.span), scope, space)
        case n.Reduce("setof" | "union"):
            return _gathered(c, node, scope, space)
    raise Unspecialised


def _gathered(c: Context, node: n.Reduce, scope: Scope, space: Space) -> Code:
    code, tests = c.code, n.conjuncts(node.indexing.condition)
    if node.operator == "setof" and is_whole_member(node):
        binder = node.indexing.binders[0]
        if (own := space_of(c, binder.set, scope)) is not None:
            (mask, rest), block = code.apart(lambda: masks.selection(c, binder, tests, scope, own))
            if not rest:
                code.add(block)
                return masks.converted(c, code.named(mask, "set"), own, space)
    found = across.union_of_slots(c, node, space) if c.facts.several else totals.running_union(c, node, scope, space)
    if found is not None:
        return found
    result = code.assign(0, "set")

    def add(inner: Scope) -> None:
        part = masks.bit if node.operator == "setof" else lambda _, *rest: c.compile.mask(*rest)
        code.line(f"{result} |= {bare(part(c, node.body, inner, space))}")

    loop(c, node, tests, scope, add)
    return result


def compile_end(c: Context, node: n.Member, scope: Scope) -> Num | Raw:
    """`first` or `last` of a set that keeps an order: the highest or the lowest bit of a mask."""
    if (order := order_of(c.facts, node.set)) is None:
        raise Unspecialised
    space = c.lookups.space_in_order(order)
    mask = c.compile.mask(node.set, scope, space)
    if node.position is None:
        mask = c.code.named(mask, "set")
        mask = f"{mask} & -{mask}"
    cells: Any = c.lookups.cached(("members", space), lambda: {(k,): member for k, member in enumerate(space.members)})
    atom = Atom(str(c.code.named(c.highest(mask), "i")), [{}] * len(cells))
    return c.lookups.scalar(c.code, Lookup((atom,), cells), node.span.brief())
