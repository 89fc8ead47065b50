"""How values flow through a `do` block, and so whether it is written in the search's own loop."""

from __future__ import annotations

from collections.abc import Iterable
from typing import NamedTuple

from dsref.language import model as m
from dsref.language import nodes as n
from native_engine.compiler.passes.facts import Facts
from native_engine.routines.kinds import Kind, Kinds


class Flow(NamedTuple):
    exposed: frozenset[str]  # the quantities that may be read before the block has assigned them
    settled: frozenset[str]  # those that it is sure to assign, as a whole


def flow(statements: Iterable[n.Node], settled: frozenset[str] = frozenset()) -> Flow:
    """Nothing that a loop assigns counts as settled after it, so `break` and `continue` need no thought."""
    exposed = set[str]()

    def read(*parts: n.Node | None) -> None:
        exposed.update(*(part.names(n.Kind.QUANTITY) - settled for part in parts if part))

    for statement in statements:
        match statement:
            case m.Let(indexing, target, value):
                read(indexing, value, *target.subscripts)
                if not indexing.binders and not target.subscripts:
                    settled |= {target.name}
            case m.Branch(condition, then, otherwise):
                read(condition)
                first, second = flow(then, settled), flow(otherwise, settled)
                exposed |= first.exposed | second.exposed
                settled = first.settled & second.settled
            case m.For(indexing, body):
                read(indexing)
                exposed |= flow(body, settled).exposed
            case m.Repeat(before, body, after):
                read(before, after)
                exposed |= flow(body, settled).exposed
    return Flow(frozenset(exposed), settled)


def scans_own_tables(facts: Facts, block: m.Procedure, kinds: Kinds) -> bool:
    """Does it run over a changing set to read a table of its own, as Prim's method does for the nearest city?

    A routine does that faster than the special loop can take the bits of a mask one by one. But not with fractions,
    which only the special loop scales to whole numbers.
    """
    tables = m.assigned_tables(block)
    if any(Kind.FRACTION in kinds.named(name) for name in tables):
        return False
    for part in block.walk():
        binders = getattr(part, "indexing", n.Indexing()).binders
        levels = {level for binder in binders if not facts.is_fixed(binder.set) for _, level in binder.fresh}
        targets = {id(let.target) for let in part.walk() if isinstance(let, m.Let)} if levels else set()
        refs = (ref for ref in part.walk() if isinstance(ref, n.Ref) and id(ref) not in targets) if levels else ()
        if any(ref.name in tables and ref.dummies & levels for ref in refs):
            return True
    return False
