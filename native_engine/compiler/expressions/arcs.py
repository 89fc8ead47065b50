"""Sums along a build set, as `sum {s in Tour} d[s, next(s)]`. A child adds one arc to its parent's.

Such a sum is that of the arcs between neighbours, which is kept, and the term of the member at one end.
"""

from __future__ import annotations

from itertools import pairwise
from typing import Any, NamedTuple

from dsref.language import nodes as n
from dsref.semantics.numbers import INFINITY
from native_engine.compiler.code import arithmetic
from native_engine.compiler.code.arithmetic import Num
from native_engine.compiler.code.emitter import Code
from native_engine.compiler.code.runtime import scaled
from native_engine.compiler.expressions import slots, totals
from native_engine.compiler.expressions.atoms import tabulated
from native_engine.compiler.state.context import Context, Scope
from native_engine.compiler.state.frames import Field, Frame
from native_engine.compiler.state.lookups import Atom, Lookup

_TAIL, _HEAD = 30_000, 30_001  # levels that no model reaches
_FALSE = n.Const(False, type=n.LOGICAL)
_UNDEFINED = float("nan")  # it spoils every sum that it enters


class _Split(NamedTuple):
    arc: n.Expr  # of the dummies _TAIL and _HEAD
    end: n.Expr  # the term of the last member, or of the first if the terms look back


def _first(c: Context, members: n.Ref) -> n.Expr:
    firsts = {slot.start.items[:1] for slot in c.facts.slots_of(members.name).values()}
    if len(firsts) == 1 and (first := firsts.pop()):
        return n.Const(first[0], type=n.SYMBOL)
    return n.Member(members, n.ONE, type=n.SYMBOL, span=members.span)


def _split(c: Context, term: n.Expr, member: n.Expr, members: n.Ref, offset: int) -> _Split | None:
    """None unless the term reads the node only by a step of this offset, and by asking whether there is one."""
    place = n.Ord(member, members, False)
    first, last = (n.Member(members, position, type=n.SYMBOL, span=members.span) for position in (n.ONE, None))
    tail, head = (n.Dummy(level, type=n.SYMBOL) for level in (_TAIL, _HEAD))
    own, other = (tail, head) if offset > 0 else (head, tail)
    end, end_place = (last, n.Card(members)) if offset > 0 else (first, n.ONE)
    at_end, around = (last, _first(c, members)) if offset > 0 else (_first(c, members), last)
    in_arc: dict[n.Node, n.Node] = {member: own}
    in_end: dict[n.Node, n.Node] = {member: at_end}
    for wraps, beyond in ((True, around), (False, n.Fail("there is no such member", type=n.SYMBOL))):
        step = n.Step(place, n.Const(offset), wraps, type=n.SYMBOL)
        in_arc[step], in_end[step] = other, beyond
    for left, right in ((member, end), (end, member), (place, end_place)):
        in_arc[n.comparison("=", left, right)], in_end[n.comparison("=", left, right)] = _FALSE, n.TRUE
        in_arc[n.comparison("<>", left, right)], in_end[n.comparison("<>", left, right)] = n.TRUE, _FALSE
    is_inner = n.comparison("<" if offset > 0 else ">", place, end_place)
    in_arc[is_inner], in_end[is_inner] = n.TRUE, _FALSE
    arc = n.substitute(term, in_arc.get)
    return _Split(arc, n.substitute(term, in_end.get)) if c.facts.is_fixed(arc) else None


def _steps(c: Context, lookup: Lookup, members: n.Ref, scale: int) -> tuple[Any, ...]:
    """By slot, tail and head. There is no arc from member 0, which an empty set ends with."""
    numbers, codes = range(len(c.lookups.ground) + 1), [atom.code for atom in lookup.atoms]

    def step(place: dict[str, int]) -> Any:
        if not place["tail"] or place["head"] in (0, place["tail"]):
            return 0
        value = lookup.cells[tuple(place[code] for code in codes)]
        return _UNDEFINED if value is None else scaled(value, scale)

    def table(slot: int) -> tuple[tuple[Any, ...], ...]:
        return tuple(tuple(step({"slot": slot, "tail": a, "head": b}) for b in numbers) for a in numbers)

    own, none = c.facts.slots_of(members.name), ((0,) * len(numbers),) * len(numbers)
    shared = None if "slot" in codes else table(0)
    return tuple((shared or table(k)) if k in own else none for k in range(len(c.facts.slots) + 1))


def _kept_arcs(c: Context, steps: tuple[Any, ...], note: str) -> Code:
    numbers, key = c.lookups.ground.numbers, ("arcs", steps)
    starts = [(), *(slot.start.items for slot in c.facts.slots)]

    def at_root() -> Any:
        sums = [sum(table[numbers[a]][numbers[b]] for a, b in pairwise(start)) for table, start in zip(steps, starts)]
        return sums if c.facts.several else sums[1]

    def at_child(parent: Frame, child: Frame) -> Code:
        field = c.lessons.total_fields[key]
        if c.facts.several:
            return child.bump_own_slot(
                field, f"{c.lookups.name(steps, note)}[slot][{parent.fetch('link')}[slot][-1]][chosen]"
            )
        return f"{parent.fetch(field)} + {c.lookups.name(steps[1], note)}[{parent.fetch('last')}][chosen]"

    return totals.kept(c, key, Field(at_root, at_child))


def _arc_lookup(c: Context, arc: n.Expr, members: n.Ref) -> Lookup | None:
    ground = c.lookups.ground
    scope = {
        **slots.at_own_slot(c, "slot", members),
        _TAIL: Atom("tail", c.lookups.rows(ground, ((None, _TAIL),))),
        _HEAD: Atom("head", c.lookups.rows(ground, ((None, _HEAD),))),
    }
    if not {_TAIL, _HEAD} <= arc.dummies <= scope.keys():
        return None
    lookup = tabulated(c, arc, scope)
    return None if lookup is None or any(isinstance(value, str) for value in lookup.values) else lookup


def running_sum(c: Context, node: n.Reduce, scope: Scope) -> Num | None:
    binder, *others = node.indexing.binders
    members = binder.set
    if others or len(binder.parts) > 1 or binder.fixed or not c.facts.is_build(members):
        return None
    if members.type.order not in ("ordered", "circular"):
        return None
    term = n.If(node.indexing.condition, node.body, n.ZERO, span=node.span) if node.indexing.condition else node.body
    split = _split(c, term, binder.pattern[0], members, 1) or _split(c, term, binder.pattern[0], members, -1)
    if split is None or (lookup := _arc_lookup(c, split.arc, members)) is None:
        return None
    if not (scale := c.lookups.scaling(lookup.values)):
        return None
    steps = c.lookups.cached((id(lookup.cells), members.name), lambda: _steps(c, lookup, members, scale))
    kinds = c.lookups.cached((id(steps), "kinds"), lambda: {x for table in steps for row in table for x in row})
    total = _kept_arcs(c, steps, node.span.brief())
    if c.facts.several:
        total = f"{total}[{slots.existing_slot(c, members, scope)}]"
    up, down = INFINITY in kinds, -INFINITY in kinds
    if _UNDEFINED in kinds or (up and down):
        total = arithmetic.not_nan(c.code, total)
    end = split.end
    if not all(slot.start for slot in c.facts.slots_of(members.name).values()):
        end = n.If(n.comparison(">", n.Card(members), n.ZERO), end, n.ZERO, span=node.span)
    return arithmetic.add(c.code, Num(total, scale, up, down), c.compile.number(end, scope))
