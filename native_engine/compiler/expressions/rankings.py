"""The best free member, for a parent that is asked at every step. It ranks its members once, and keeps the ranking."""

from __future__ import annotations

from dsref.language import nodes as n
from dsref.language.model import word_of
from native_engine.compiler.code.arithmetic import Num
from native_engine.compiler.code.emitter import Block
from native_engine.compiler.expressions import masks, totals
from native_engine.compiler.expressions.loops import loop
from native_engine.compiler.state.context import Context, Scope
from native_engine.compiler.state.frames import Field


def _stays_the_same(c: Context, node: n.Reduce | n.Arg, key: n.Expr) -> bool:
    """Does a step of the parent change nothing here, but to take members away?"""
    facts, (binder, *others) = c.facts, node.indexing.binders
    if c.frame.parent or facts.several or facts.binary or facts.counted:
        return False
    if any(word_of(directive) == "free" for _, directive in facts.plan.parent):
        return False
    if others or binder.fixed or node.indexing.condition or node.dummies or not facts.is_free(binder.set):
        return False
    return not key.names(n.Kind.FREE) and not key.names(n.Kind.QUANTITY) & facts.volatile.keys()


def best_free(c: Context, node: n.Reduce | n.Arg, key: n.Expr, scope: Scope) -> tuple[Num, str] | None:
    """The best key, and the mask of the free members that have it."""
    if c.code.recall("open") is not c.frame or not _stays_the_same(c, node, key):
        return None
    code, member, keys = c.code, n.tuple_of(node.indexing.binders[0].pattern), list[Num]()
    groups, best, group, winners = map(code.temporary, ("groups", "n", "group", "set"))

    def add(inner: Scope) -> None:
        keys.append(found := c.compile.number(key, inner))
        top, bit = code.named(found.top), masks.bit(c, member, inner, c.lookups.ground)
        code.line(f"{groups}[{top}] = {groups}.get({top}, 0) | {bit}")

    with code.inside(Block()) as ranking_anew:
        code.line(f"{groups} = {{}}")
        loop(c, node, (), scope, add)
    if not isinstance(scale := keys[0].bottom, int):
        return None
    ranking = totals.kept(c, ("ranking", node.operator, key, scale), Field(lambda: None, lambda *_: "None"))
    with code.nested(f"if {ranking} is None:"):
        code.add(ranking_anew)
        code.line(f"{ranking} = sorted({groups}.items(), reverse={node.operator == 'max'})")
    with code.loop(f"for {best}, {group} in {ranking}:"):
        code.line(f"if {winners} := free & {group}: break")
    return keys[0]._replace(top=best), winners
