"""`min`, `max` and `arg`. With a fixed key the members are sorted ahead, and the first one present is the answer."""

from __future__ import annotations

from itertools import pairwise
from typing import Any

from dsref.language import nodes as n
from dsref.semantics.numbers import INFINITY
from native_engine.compiler.code import arithmetic
from native_engine.compiler.code.arithmetic import Num
from native_engine.compiler.code.emitter import Block, Code, bare, times
from native_engine.compiler.code.runtime import Space, mask_of, ratio, scaled
from native_engine.compiler.expressions import masks, rankings
from native_engine.compiler.expressions.atoms import can_tabulate, tabulated
from native_engine.compiler.expressions.loops import loop, prepared_loop
from native_engine.compiler.passes.facts import is_whole_member
from native_engine.compiler.state.context import Context, Scope
from native_engine.compiler.state.lookups import Atom, Lookup


def _worst(operator: str) -> Num:
    return arithmetic.constant(INFINITY if operator == "min" else -INFINITY)


def _keyed(c: Context, node: n.Reduce | n.Arg, key: n.Expr, scope: Scope) -> tuple[Code, Lookup, Space] | None:
    """The mask of the candidates and each one's key, where masks can test the whole condition."""
    binder, *others = node.indexing.binders
    if others or can_tabulate(c, binder, scope) or (space := c.compile.space(binder.set, scope)) is None:
        return None
    with c.code.inside(Block()) as block:
        keys = masks.each_member(c, key, binder, scope, space)
        if keys is None or any(isinstance(x, str) for found in keys.values for x in found.values()):
            return None
        mask, rest = masks.selection(c, binder, n.conjuncts(node.indexing.condition), scope, space)
        if rest or (keys.atoms and len(keys.cells) * len(space) ** 2 > masks.MOST_BITS):
            return None
        mask = mask if c.facts.counted and mask == c.free_mask() else c.code.named(mask, "set")
        holes = c.lookups.derived(keys, "holes", lambda found: mask_of(k for k, x in found.items() if x is None))
        if any(holes.values):
            c.code.fail_if(f"{mask} & {c.lookups.read(c.code, holes, f'where {key.span.brief()} is undefined')}")
    c.code.add(block)
    return mask, keys, space


def _is_never_empty(c: Context, mask: Code) -> bool:
    return c.code.recall("open") is c.frame and mask == c.free_mask()


def _by_highest_bit(c: Context, node: n.Reduce, mask: Code, keys: dict[int, Any]) -> Num:
    """The numbering already follows the key."""
    is_filled = _is_never_empty(c, mask)
    of_none = INFINITY if node.operator == "min" else -INFINITY
    worst: dict[tuple[int, ...], Any] = {} if is_filled else {(0,): of_none}
    cells = c.lookups.cached((id(keys), node.operator, is_filled), lambda: worst | {(k,): x for k, x in keys.items()})
    atom = Atom(str(c.code.named(c.highest(mask), "i")), [{}] * (len(keys) + 1))
    return arithmetic.number(c.code, c.lookups.scalar(c.code, Lookup((atom,), cells), node.body.span.brief()))


def _by_groups(c: Context, node: n.Reduce, mask: Code, keys: Lookup) -> Num:
    code, lookups = c.code, c.lookups
    values = [x for found in keys.values for x in found.values() if x is not None]
    scale, (top, bottom, group) = lookups.scaling(values), (code.temporary(stem) for stem in ("n", "d", "group"))

    def prepared(found: dict[int, Any]) -> list[tuple[Any, ...]]:
        groups = masks.ranked(found, descending=node.operator == "max")
        return [(members, scaled(x, scale)) if scale else (members, *ratio(x)) for x, members in groups]

    groups = lookups.read(code, lookups.derived(keys, node.operator, prepared), f"{node.body.span.brief()}, sorted")
    mask, worst = code.named(mask, "set"), _worst(node.operator)
    with code.loop(f"for {group}, {top}{'' if scale else f', {bottom}'} in {groups}:"):
        code.line(f"if {mask} & {group}: break")
    is_filled = _is_never_empty(c, mask)
    if not is_filled:
        with code.nested("else:"):
            code.line(f"{top} = {worst.top}" if scale else f"{top}, {bottom} = {worst.top}, 1")
    up, down = INFINITY in values or (worst.up and not is_filled), -INFINITY in values or (worst.down and not is_filled)
    return Num(top, scale or bottom, up, down, not down and all(x > 0 for x in values))


def _by_sorted_list(c: Context, node: n.Reduce, scope: Scope) -> Num | None:
    """Over a set of data with a test of the node: try the members in the order of their keys."""
    code, (binder, *others) = c.code, node.indexing.binders
    with code.inside(Block()) as block:
        listed = None if others else prepared_loop(c, binder, n.conjuncts(node.indexing.condition), scope)
        if listed is None:
            return None
        variable = code.temporary("i")
        inner = listed.scope(variable, binder, scope)
        keys, lookups = code.apart(lambda: tabulated(c, node.body, inner))
        if keys is None or [atom.code for atom in keys.atoms] != [variable] or not lookups.is_empty:
            return None
        test, test_block = code.apart(lambda: c.compile.condition(n.junction("and", listed.tested or [n.TRUE]), inner))
        if test_block.raises or any(x is None or isinstance(x, str) for x in keys.cells.values()):
            return None

        def in_order(entries: list[int]) -> list[int]:
            return sorted(entries, key=lambda k: keys.cells[(k,)], reverse=node.operator == "max")

        entries = c.lookups.derived(listed.entries, (node.operator, id(keys.cells)), in_order)
        with code.loop(f"for {variable} in {c.lookups.read(code, entries, f'{binder.span.brief()}, sorted')}:"):
            code.add(test_block)
            with code.nested(f"if {bare(test)}:") as found:
                key = arithmetic.number(code, c.lookups.scalar(code, keys, node.body.span.brief()))
        with code.nested("else:") as missing:
            pass
        result = arithmetic.merge(code, [(found, key), (missing, _worst(node.operator))])
        found.items.append("break")
    code.add(block)
    return result


def _follows_the_numbering(node: n.Reduce, keys: Lookup) -> bool:
    row = [] if keys.atoms else list(keys.cells[()].values())
    sign = 1 if node.operator == "max" else -1
    return bool(row) and None not in row and all(sign * a <= sign * b for a, b in pairwise(row))


def is_highest_free(c: Context, node: n.Expr, scope: Scope) -> bool:
    """Is this the key of the next member to branch on? A lookup by the free set would take longer to make."""
    if not c.facts.counted or not isinstance(node, n.Reduce) or node.operator not in ("min", "max"):
        return False
    if node.indexing.condition or node.indexing.binders[0].fixed or not c.facts.is_free(node.indexing.binders[0].set):
        return False
    keyed = c.trial(lambda: _keyed(c, node, node.body, scope))
    return keyed is not None and _follows_the_numbering(node, keyed[1])


def compile_extreme(c: Context, node: n.Reduce, scope: Scope) -> Num:
    if keyed := _keyed(c, node, node.body, scope):
        mask, keys, _ = keyed
        if _follows_the_numbering(node, keys):
            return _by_highest_bit(c, node, mask, keys.cells[()])
        return _by_groups(c, node, mask, keys)
    if ranked := rankings.best_free(c, node, node.body, scope):
        return ranked[0]
    return _by_sorted_list(c, node, scope) or _by_scanning(c, node, node.body, scope)[0]


def _by_scanning(c: Context, node: n.Reduce | n.Arg, key: n.Expr, scope: Scope, space: Space | None = None) -> Any:
    """The best key, and with a space the mask of the members that have it."""
    code, worst, found = c.code, _worst(node.operator), list[Num]()
    top, bottom, winners = code.assign(worst.top, "n"), code.temporary("d"), code.temporary("set")
    with code.nested() as start:
        if space is not None:
            code.line(f"{winners} = 0")

    def visit(inner: Scope) -> None:
        value = arithmetic.named(code, c.compile.number(key, inner))
        is_fixed = isinstance(value.bottom, int)
        best = Num(top, value.bottom if is_fixed else bottom, value.up or worst.up, value.down or worst.down)
        found.append(best._replace(positive=value.positive and not best.down))
        start.items += [] if is_fixed else [f"{bottom} = 1"]
        bit = masks.bit(c, node.member, inner, space) if isinstance(node, n.Arg) and space is not None else None
        with code.nested(f"if {bare(arithmetic.compare(code, '<' if node.operator == 'min' else '>', value, best))}:"):
            code.line(f"{top} = {value.top}" if is_fixed else f"{top}, {bottom} = {value.top}, {value.bottom}")
            if bit is not None:
                code.line(f"{winners} = {bit}")
        if bit is not None:
            left, right = times(value.top, 1 if is_fixed else bottom), times(top, 1 if is_fixed else value.bottom)
            code.line(f"elif {left} == {right}: {winners} |= {bit}")

    loop(c, node, n.conjuncts(node.indexing.condition), scope, visit)
    return found[0], winners


def compile_arg(c: Context, node: n.Arg, scope: Scope, space: Space) -> Code:
    keyed = _keyed(c, node, node.key, scope) if is_whole_member(node) else None
    if keyed is None and is_whole_member(node) and (ranked := rankings.best_free(c, node, node.key, scope)):
        return masks.converted(c, ranked[1], c.lookups.ground, space)
    if keyed is None:
        return _by_scanning(c, node, node.key, scope, space)[1]
    code, (mask, keys, own) = c.code, keyed

    def prepared(found: dict[int, Any]) -> list[int]:
        return [members for _, members in masks.ranked(found, descending=node.operator == "max")]

    groups = c.lookups.read(code, c.lookups.derived(keys, ("arg", node.operator), prepared), node.span.brief())
    mask, winners, group = code.named(mask, "set"), code.assign(0, "set"), code.temporary("group")
    with code.loop(f"for {group} in {groups}:"):
        code.line(f"if {winners} := {mask} & {group}: break")
    return masks.converted(c, winners, own, space)
