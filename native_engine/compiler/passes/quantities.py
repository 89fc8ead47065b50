"""Passes that find what each quantity is: a constant, a counter, a total, or one that must be recomputed."""

from __future__ import annotations

from collections import Counter
from collections.abc import Callable
from dataclasses import replace
from typing import Any

from dsref.language import nodes as n
from dsref.language.model import Definition, Procedure, assigned, assigned_tables
from dsref.language.nodes import substitute
from native_engine.compiler.passes.facts import Facts, NotCompiled, is_finite

_SPARE_LEVEL = 10_000  # for dummies that a pass introduces


def _is_short(value: Any) -> bool:
    return is_finite(value) and max(abs(value.numerator), value.denominator) < 2**64


def find_constants(facts: Facts) -> None:
    changed = {name for _, directive in facts.plan.child for name in assigned(directive)}
    names = {name for _, directive in facts.plan.root for name in assigned(directive)} - changed
    facts.constants = {name: facts.root.quantities.get(name, {}) for name in names}


def find_scratch(facts: Facts) -> None:
    blocks = [directive for _, directive in facts.plan.child if isinstance(directive, Procedure)]
    indexed = {name for block in blocks for name in assigned_tables(block)}
    for block in blocks:
        whole = (frozenset[str](), sorted(assigned(block)))
        facts.blocks[block.span] = whole if facts.keeps_history else facts.plan.scratch(block, indexed)


def _lone_carried(facts: Facts) -> list[Definition]:
    """Scalars with one carried definition and a value at the root, whose parent's value nothing else reads."""
    steps = [directive for _, directive in facts.plan.child]
    writers = Counter(name for directive in steps for name in assigned(directive))
    return [
        d
        for k, d in enumerate(steps)
        if isinstance(d, Definition) and d.carried and writers[d.name] == 1 and not d.indexing.binders
        if () in facts.root.quantities.get(d.name, ()) and d.value.type.kind != "set"
        if not any(d.name in earlier.names(n.Kind.QUANTITY) for earlier in steps[:k])
    ]


def find_counters(facts: Facts) -> None:
    """A quantity that is computed from itself and data alone is a function of the number of steps."""
    for definition in _lone_carried(facts):
        name = definition.name
        others = (read for kind, read in definition.value.reads if kind is not n.Kind.DATA and read != name)
        if all(read in facts.constants for read in others) and isinstance(definition.value, n.Add):
            values = [facts.root.quantities[name][()]]
            while len(values) <= facts.most_steps and _is_short(values[-1]):
                values.append(facts.value(definition.value, {}, {name: {(): values[-1]}}))
            if len(values) > facts.most_steps and all(map(is_finite, values)):
                facts.by_steps[name] = values


def _rewrite(facts: Facts, replacement: Callable[[n.Node], n.Node | None]) -> None:
    def steps(found: Any) -> Any:
        return tuple((index, substitute(directive, replacement)) for index, directive in found)

    plan = facts.plan
    parts = {name: steps(getattr(plan, name)) for name in ("child", "excluding", "parent", "keys", "selections")}
    facts.plan = replace(plan, derived=tuple(substitute(d, replacement) for d in plan.derived), **parts)


def fold_running_totals(facts: Facts) -> None:
    """`q := q + f(last(B))` is a sum over the build set, and as that it is kept once however often it is written."""
    if facts.several or facts.slot.start:
        return
    for name in [definition.name for definition in _lone_carried(facts)]:
        value = next(d.value for _, d in facts.plan.child if isinstance(d, Definition) and d.name == name)
        terms = value.terms if isinstance(value, n.Add) else ()
        own = [term for term in terms if isinstance(term, n.Ref) and term.name == name]
        lasts = [p for p in value.walk() if isinstance(p, n.Member) and p.position is None and facts.is_build(p.set)]
        if len(own) != 1 or not lasts or any(isinstance(part, n.Ord) for part in value.walk()):
            continue
        binder = n.Binder(tuple(range(_SPARE_LEVEL, _SPARE_LEVEL + lasts[0].set.type.dimension)), lasts[0].set)
        rest = n.Add(tuple(term for term in terms if term is not own[0]), span=value.span)
        body = substitute(rest, {lasts[0]: n.tuple_of(binder.pattern)}.get)  # type: ignore[arg-type]
        start = facts.root.quantities[name][()]
        if facts.is_fixed(body) and all(map(is_finite, [start, *facts.over(facts.ground, binder, body, {})])):
            total = n.Add((n.Const(start), n.Reduce("sum", n.Indexing((binder,)), body, span=value.span)))
            facts.totals.add(name)

            def folded(node: n.Node, name: str = name, total: n.Expr = total) -> n.Node | None:
                if isinstance(node, Definition) and node.name == name:
                    return replace(node, value=total)
                return total if isinstance(node, n.Ref) and (node.kind, node.name) == (n.Kind.QUANTITY, name) else None

            _rewrite(facts, folded)


def find_volatile(facts: Facts) -> None:
    facts.volatile = {definition.name: definition for definition in facts.plan.volatile(facts.free_names)}
    fresh = facts.tree.fresh(facts.root).state
    stable = {definition.name for definition in facts.plan.derived} - facts.volatile.keys()
    if any(fresh.get(name) != facts.root.quantities.get(name) for name in stable):
        raise NotCompiled("a definition at the root reads a quantity that is defined after it")


def find_ordered_sets(facts: Facts) -> None:
    """A bit mask has no order of its own."""
    plan = facts.plan
    for _, directive in (*plan.child, *plan.parent, *plan.keys, *plan.selections):
        own = facts.blocks[directive.span][0] if isinstance(directive, Procedure) else frozenset()
        for part in directive.walk():
            if isinstance(part, n.Member | n.Ord | n.Sort | n.UserCall | n.Programme | Procedure):
                sensitive = part.set if isinstance(part, n.Member | n.Ord) else part
                refs = (ref for ref in sensitive.walk() if isinstance(ref, n.Ref) and ref.kind is n.Kind.QUANTITY)
                sets = {ref.name for ref in refs if ref.type.kind == "set"}
                facts.ordered_sets |= bool(sets - own - facts.constants.keys() - facts.orders.keys())
