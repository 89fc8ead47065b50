"""When a loop of a block can be written as a plain one, and what can be read ahead of it."""

from __future__ import annotations

from collections.abc import Iterator

from dsref.language import model as m
from dsref.language import nodes as n


def _subscripts(node: n.Node, names: set[str]) -> list[tuple[n.Expr, ...]]:
    """Of each use of these names."""
    uses = (part for part in node.walk() if isinstance(part, n.Ref | n.Whole) and part.name in names)
    return [use.subscripts if isinstance(use, n.Ref) else () for use in uses]


def _is_own_entry(places: list[tuple[n.Expr, ...]], indexing: n.Indexing) -> bool:
    """Are all the places the same, and another at each binding?"""
    if not places:
        return True
    has_repeats = any(binder.set.type.order == "sequence" for binder in indexing.binders)
    return len(set(places)) == 1 and bool(places[0]) and {*indexing.subscripts} == {*places[0]} and not has_repeats


def can_assign_at_once(let: m.Let) -> bool:
    """A `let` computes every value before it assigns any. That cannot be told if each entry reads only itself."""
    places = _subscripts(let, {let.target.name})
    return len(places) == 1 or _is_own_entry(places, let.indexing)


def can_test_in_turn(loop: m.For) -> bool:
    """A `for` lists its bindings first. That cannot be told if a turn changes nothing that a later test reads.

    In `for {c in Apart: cost[city,c] < reach[c]} let reach[c] := cost[city,c]`, a turn has its own entry of `reach`.
    """
    if any(isinstance(part, m.Jump | m.For | m.Repeat) for statement in loop.body for part in statement.walk()):
        return False
    shared = m.assigned(loop) & loop.indexing.names(n.Kind.QUANTITY)
    written = [let.target.subscripts for let in loop.walk() if isinstance(let, m.Let) and let.target.name in shared]
    return _is_own_entry([*_subscripts(loop.indexing, shared), *written], loop.indexing)


def invariants(loop: m.Let | m.For) -> Iterator[n.Ref]:
    """The entries that every turn reads, and that are the same in each."""
    tests, levels = n.conjuncts(loop.indexing.condition), set(loop.indexing.levels)

    def within(node: n.Node) -> Iterator[n.Ref]:
        if isinstance(node, n.Ref) and node.subscripts and not node.dummies & levels:
            yield node
        elif isinstance(node, n.Add | n.Call | n.Compare):
            for child in node.children:
                yield from within(child)

    if tests:
        yield from within(tests[0])
    elif isinstance(loop, m.Let):
        yield from within(loop.value)
