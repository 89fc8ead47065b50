"""A loop over the positions of an order becomes a loop over its members, where that leaves no position to be read.

    sum {k in 1..card(T) - 1} cost[member(k, T), member(k + 1, T)]

is `sum {x in T: ord(x) <= card(T) - 1} cost[x, next(x)]`, which needs only arcs. A running value that is indexed by
position is indexed by member in the same way.
"""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import replace
from typing import Any

from cp_backend.encodings.order import Order
from cp_backend.expressions.context import Encoder
from dsref.language import nodes as n
from dsref.semantics.instance import Instance

_UNORDERED = ("sum", "min", "max", "forall", "exists")


def by_members(encoder: Encoder) -> Instance:
    instance, programme = encoder.instance, encoder.instance.model.programme
    for name, decision in instance.model.decisions.items():
        orders = [found for (own, _), found in encoder.sets.items() if own == name and isinstance(found, Order)]
        if (
            orders
            and decision.ground.type.dimension == 1
            and any(_by_position(part, name) for part in programme.walk())
        ):
            sizes = {len(order.nodes) if order.is_complete else None for order in orders}
            rewritten = _Rewriter(encoder, programme, name, sizes.pop() if len(sizes) == 1 else None).programme()
            if rewritten is not None and not any(_reads_positions(rewritten, name)):
                programme = rewritten
                encoder.flat.note("loop over members", name)
    return replace(instance, model=replace(instance.model, programme=programme))


def _is_set(node: n.Node, name: str) -> bool:
    return isinstance(node, n.Ref) and node.kind is n.Kind.DECISION and node.name == name


def _by_position(node: n.Node, name: str) -> bool:
    return isinstance(node, n.Member) and _is_set(node.set, name) and node.position not in (None, n.ONE)


def _shifted(node: n.Expr) -> tuple[n.Expr | None, int]:
    """The expression as one term plus a whole number."""
    if isinstance(node, n.Const) and type(node.value) is int:
        return None, node.value
    if isinstance(node, n.Call) and node.function == "neg" and (inner := _shifted(node.operands[0]))[0] is None:
        return None, -inner[1]
    parts = [_shifted(term) for term in node.terms] if isinstance(node, n.Add) else []
    terms = [term for term, _ in parts if term is not None]
    if not parts or len(terms) > 1:
        return node, 0
    return next(iter(terms), None), sum(offset for _, offset in parts)


def _reads_positions(node: n.Node, name: str) -> Iterator[n.Node]:
    """The parts that need a position as a number, and not just to compare it or to step from it."""
    if _by_position(node, name) or (isinstance(node, n.Ord) and _is_set(node.set, name)):
        yield node
    for child in node.children:
        core = _shifted(child)[0] if isinstance(node, n.Compare) and isinstance(child, n.Expr) else child
        is_harmless = isinstance(core, n.Ord) and isinstance(node, n.Compare | n.Step)
        for part in core.children if is_harmless and core else (child,):
            yield from _reads_positions(part, name)


class _Rewriter:
    def __init__(self, encoder: Encoder, programme: n.Programme, name: str, size: int | None) -> None:
        self._encoder, self._programme, self._name = encoder, programme, name
        self._size = size  # that of each of the sets, if it is known
        self._by_member: dict[str, tuple[n.Recurrence, int, n.Expr]] = {}  # with the subscript that moves, and its set

    def programme(self) -> n.Programme | None:
        for recurrence in self._programme.recurrences:
            for binder in recurrence.indexing.binders:
                if members := self._set_read_by(binder, recurrence):
                    ends = self._ends(binder, members)
                    if ends is None or self._tests(binder, members, *ends):
                        return None
                    self._by_member[recurrence.name] = (
                        recurrence,
                        recurrence.indexing.levels.index(binder.fresh[0][1]),
                        members,
                    )
                    break
        return self._rewritten(self._programme)

    def _moved(self, node: n.Node) -> n.Expr | None:
        """The member that a read of a running value by position names."""
        if not isinstance(node, n.Running) or node.name not in self._by_member:
            return None
        recurrence, place, members = self._by_member[node.name]
        values = dict(zip(recurrence.indexing.levels, node.subscripts))
        own = n.substitute(members, lambda part: values.get(part.level) if isinstance(part, n.Dummy) else None)
        return n.Member(own, node.subscripts[place], type=n.SYMBOL, span=node.span)

    def _set_read_by(self, binder: n.Binder, owner: Any) -> n.Expr | None:
        """The set whose positions the binder's dummy names."""
        if len(binder.parts) != 1 or binder.fixed:
            return None
        level = binder.fresh[0][1]
        for part in (self._moved(found) or found for found in owner.walk()):
            if not (isinstance(part, n.Member) and _by_position(part, self._name) and part.position):
                continue
            if level in part.position.dummies and all(other < level for other in part.set.dummies):
                return part.set
        return None

    def _ends(self, binder: n.Binder, members: n.Expr) -> tuple[n.Expr, n.Expr] | None:
        """Those of the binder's range, if it cannot leave the positions of the set."""
        over = binder.set
        if over.static and not over.dummies:
            found = list(self._encoder.data(over, {}) or ())
            if not found or type(found[0]) is not int or found != list(range(found[0], found[0] + len(found))):
                return None
            start, stop = n.Const(found[0]), n.Const(found[-1])
        elif isinstance(over, n.Range) and over.step == n.ONE:
            start, stop = (self._folded(end) for end in (over.start, over.stop))  # type: ignore[assignment]
        else:
            return None
        (low, above), (high, below) = _shifted(start), _shifted(stop)
        starts_inside = above >= 1 if low is None else self._is_position(low, members) and above >= 0
        if high is None:
            stops_inside = self._size is not None and below <= self._size
        else:
            stops_inside = below <= 0 and (self._is_position(high, members) or high == n.Card(members))
        return (start, stop) if starts_inside and stops_inside else None

    def _folded(self, node: n.Expr) -> n.Expr:
        value = self._encoder.data(node, {}) if node.static and not node.dummies else None
        return n.Const(value, span=node.span) if type(value) is int else node

    def _is_position(self, node: n.Expr | None, members: n.Expr) -> bool:
        return isinstance(node, n.Ord) and node.set == members and isinstance(node.member, n.Dummy)

    def _is_size(self, node: n.Expr, members: n.Expr) -> bool:
        return _shifted(self._folded(node)) in ((n.Card(members), 0), (None, self._size))

    def _position_of(self, binder: n.Binder, members: n.Expr) -> n.Ord:
        return n.Ord(binder.pattern[0], members, False, span=binder.span)

    def _tests(self, binder: n.Binder, members: n.Expr, start: n.Expr, stop: n.Expr) -> list[n.Expr]:
        position = self._position_of(binder, members)
        tests = [] if _shifted(start) == (None, 1) else [n.comparison(">=", position, start, binder.span)]
        return tests if self._is_size(stop, members) else [*tests, n.comparison("<=", position, stop, binder.span)]

    def _rewritten(self, node: Any) -> Any:
        is_loop = isinstance(node, n.Constraint | n.Recurrence) or (
            isinstance(node, n.Reduce) and node.operator in _UNORDERED
        )
        for k in range(len(node.indexing.binders)) if is_loop else ():
            if not isinstance(node, n.Recurrence) or self._moves(node, k):
                node = self._over_members(node, k)
        if moved := self._moved(node):
            place = self._by_member[node.name][1]
            node = replace(node, subscripts=(*node.subscripts[:place], moved, *node.subscripts[place + 1 :]))
        node = node.map_children(self._rewritten)
        return self._as_step(node) if _by_position(node, self._name) else node

    def _moves(self, recurrence: n.Recurrence, k: int) -> bool:
        fresh = recurrence.indexing.binders[k].fresh
        found = self._by_member.get(recurrence.name)
        return bool(found and fresh and recurrence.indexing.levels[found[1]] == fresh[0][1])

    def _over_members(self, node: Any, k: int) -> Any:
        binders = node.indexing.binders
        binder = binders[k]
        members = self._by_member[node.name][2] if isinstance(node, n.Recurrence) else self._set_read_by(binder, node)
        if members is None or (ends := self._ends(binder, members)) is None:
            return node
        level, position = binder.fresh[0][1], self._position_of(binder, members)
        tests = self._tests(binder, members, *ends)
        if tests and any(level in later.dummies and not isinstance(later.set, n.Range) for later in binders[k + 1 :]):
            return node  # such a set could be undefined at a position that the tests leave out

        def replaced(part: n.Node) -> n.Node | None:
            if level not in part.dummies:
                return part
            return position if isinstance(part, n.Dummy) else None

        later = [n.substitute(part, replaced) for part in binders[k + 1 :]]
        tests += [n.substitute(part, replaced) for part in n.conjuncts(node.indexing.condition)]
        over = (*binders[:k], replace(binder, set=members), *later)
        indexing = n.Indexing(over, n.junction("and", tests) if tests else None, span=node.indexing.span)
        return replace(node, indexing=indexing, body=n.substitute(node.body, replaced))

    def _as_step(self, node: n.Member) -> n.Expr:
        assert node.position
        members, (term, offset) = node.set, _shifted(self._folded(node.position))
        if self._is_size(node.position, members):
            return replace(node, position=None)
        if isinstance(term, n.Ord) and self._is_position(term, members):
            return n.Step(term, n.Const(offset), False, type=node.type, span=node.span) if offset else term.member
        if (
            isinstance(term, n.Call)
            and term.function == "mod"
            and offset == 1
            and self._is_size(term.operands[1], members)
        ):
            origin, more = _shifted(term.operands[0])
            if isinstance(origin, n.Ord) and self._is_position(origin, members) and more >= -1:
                return n.Step(origin, n.Const(more + 1), True, type=node.type, span=node.span)
        return node
