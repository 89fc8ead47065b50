"""The pass that finds which values a quantity can have, and the order that a set's members always keep.

A mask has no order of its own. But if every value of a set lists its members in one fixed order, a mask that is
numbered in that order loses nothing: `{v in BY_DEGREE: v in Left}` is always in the order of `BY_DEGREE`.
"""

from __future__ import annotations

from collections.abc import Iterator, Mapping
from functools import reduce
from typing import Any, NamedTuple

from dsref.language import nodes as n
from dsref.language.model import Definition, Let
from dsref.semantics.members import Members, parts_of
from dsref.semantics.numbers import INFINITY
from native_engine.compiler.passes.facts import Facts, is_whole_member

_MOST_CHOICES = 2_000


class Range(NamedTuple):
    """All that a single value can be, or that a set can hold."""

    values: tuple[Any, ...]
    in_order: bool = True  # a set has its members in this order


Known = Mapping[Any, Range | None]  # by the name of a quantity, or the level of a dummy. None: it can be anything


def _is_subsequence(short: tuple[Any, ...], long: tuple[Any, ...]) -> bool:
    rest = iter(long)
    return all(value in rest for value in short)


def _either(a: Range | None, b: Range | None) -> Range | None:
    if a is None or b is None:
        return None
    short, long = sorted((a, b), key=lambda found: len(found.values))
    if a.in_order and b.in_order and _is_subsequence(short.values, long.values):
        return long
    return Range(tuple(dict.fromkeys(a.values + b.values)), in_order=False)


def _of_value(value: Any) -> Range:
    return Range(value.items, len(value.positions) == len(value)) if isinstance(value, Members) else Range((value,))


def _inside(facts: Facts, node: n.Node, known: Known) -> Known:
    """With the dummies that the node introduces."""
    for binder in getattr(node, "indexing", n.Indexing()).binders:
        found = _range(facts, binder.set, known)
        for place, level in binder.fresh:
            column = found and Range(tuple(dict.fromkeys(parts_of(member)[place] for member in found.values)))
            known = {**known, level: column}
    return known


def _sorted(facts: Facts, node: n.Sort, found: Range) -> Range:
    (binder,) = node.indexing.binders
    if not facts.is_fixed(node.key) or node.key.dummies.difference(node.indexing.levels):
        return found._replace(in_order=False)
    keys = dict(zip(found.values, facts.over(found.values, binder, node.key, {})))
    if any(key is None or isinstance(key, str) for key in keys.values()):
        return found._replace(in_order=False)
    return found._replace(values=tuple(sorted(keys, key=keys.__getitem__)))


def _range(facts: Facts, node: n.Expr, known: Known) -> Range | None:
    def either(*parts: n.Expr) -> Range | None:
        return reduce(_either, (_range(facts, part, known) for part in parts))

    if facts.is_fixed(node) and not node.dummies:
        return None if (value := facts.constant(node)) is None else _of_value(value)
    match node:
        case n.Ref(n.Kind.DECISION | n.Kind.FREE | n.Kind.BRANCH):
            return Range(facts.ground.items, in_order=node.kind is n.Kind.FREE)
        case n.Ref(n.Kind.QUANTITY, key) | n.Dummy(key):
            return known.get(key)
        case n.Member(members) | n.Step(n.Ord(set=members)) | n.SetOperation("diff" | "inter", members):
            return _range(facts, members, known)
        case n.If(_, then, otherwise):
            return either(then, otherwise)
        case n.Call("min" | "max", operands):
            return either(*operands)
        case n.Reduce("min" | "max", _, body):
            of_none = Range((INFINITY if node.operator == "min" else -INFINITY,))
            return _either(_range(facts, body, _inside(facts, node, known)), of_none)
        case n.Reduce("setof") | n.Arg() | n.Sort() if is_whole_member(node):
            found = _range(facts, node.indexing.binders[0].set, known)
            return _sorted(facts, node, found) if found and isinstance(node, n.Sort) else found
    return None


def _assignments(facts: Facts, node: n.Node, known: Known) -> Iterator[tuple[str, Range | None]]:
    known = _inside(facts, node, known)
    if isinstance(node, Definition | Let):
        yield node.name if isinstance(node, Definition) else node.target.name, _range(facts, node.value, known)
    elif not isinstance(node, n.Expr | n.Indexing):
        for child in node.children:
            yield from _assignments(facts, child, known)


def _settle(facts: Facts, known: dict[Any, Range | None]) -> None:
    """Widen each range until every assignment fits it."""
    before = None
    while before != known:
        before = dict(known)
        for _, directive in facts.plan.child:
            for name, found in _assignments(facts, directive, before):
                known[name] = _either(known[name], found)


def find_ranges(facts: Facts) -> None:
    targets = facts.targets
    known: dict[Any, Range | None] = dict.fromkeys(targets, Range(()))
    _settle(facts, known)
    for name in (name for name in targets if known[name]):
        for value in facts.root.quantities.get(name, {}).values():
            known[name] = _either(known[name], _of_value(value))
    _settle(facts, known)
    for name, (is_indexed, kind) in targets.items():
        if (found := known[name]) is None:
            continue
        if kind.kind == "set" and found.in_order:
            facts.orders[name] = found.values
        elif kind.kind != "set" and not is_indexed and len(found.values) <= _MOST_CHOICES:
            facts.choices[name] = found.values


def order_of(facts: Facts, members: n.Expr) -> tuple[Any, ...] | None:
    """A list of which the set is always a part, in the same order."""
    found = _range(facts, members, {name: Range(order) for name, order in facts.orders.items()})
    return found.values if found and found.in_order else None
