"""The reads of data whose subscripts lie in the indexing set, as the text alone shows. They need not be tried."""

from __future__ import annotations

from collections.abc import Iterable, Iterator, Mapping

from dsref.language import nodes as n
from dsref.language.model import Model, free_name

Ranges = Mapping[int, list[n.Expr]]  # for a dummy's level, the sets that it is known to lie in


def reads_inside(model: Model, parts: Iterable[n.Node]) -> set[int]:
    """The `id` of each. With `param p {A, B}` and `set S within A`, `sum {i in S, j in B} p[i,j]` has one."""
    verdicts = [found for part in parts for found in _verdicts(model, part, {})]
    return {id(ref) for ref, _ in verdicts} - {id(ref) for ref, is_inside in verdicts if not is_inside}


def _verdicts(model: Model, node: n.Node, ranges: Ranges) -> Iterator[tuple[n.Ref, bool]]:
    for binder in getattr(node, "indexing", n.Indexing()).binders:
        known = list(_supersets(model, binder.set)) if len(binder.parts) == 1 else []
        ranges = {**ranges, **{level: known for _, level in binder.fresh}}
    if isinstance(node, n.Ref) and node.kind is n.Kind.DATA and node.subscripts:
        yield node, _is_inside(model.declarations[node.name].indexing, node.subscripts, ranges)
    for child in node.children:
        yield from _verdicts(model, child, ranges)


def _is_inside(indexing: n.Indexing, subscripts: tuple[n.Expr, ...], ranges: Ranges) -> bool:
    if not indexing.is_product or len(indexing.binders) != len(subscripts):
        return False
    axes = (binder.set for binder in indexing.binders)
    return all(isinstance(x, n.Dummy) and axis in ranges.get(x.level, ()) for x, axis in zip(subscripts, axes))


def _supersets(model: Model, members: n.Expr) -> Iterator[n.Expr]:
    yield members
    if isinstance(members, n.SetOperation) and members.operator in ("diff", "inter"):
        yield from _supersets(model, members.left)
    elif isinstance(members, n.Ref) and members.kind is n.Kind.DATA:
        declaration = model.declarations[members.name]
        yield from (rule.operand for rule in declaration.restrictions if not rule.operand.dummies)
    elif isinstance(members, n.Ref):
        grounds = (d.ground for name, d in model.decisions.items() if members.name in (name, free_name(name)))
        yield from (ground for ground in grounds if not ground.dummies)
