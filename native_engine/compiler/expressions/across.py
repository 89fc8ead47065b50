"""Sums and unions over several decision sets, without loops. A child differs from its parent in one slot only."""

from __future__ import annotations

from functools import reduce
from operator import or_
from typing import Any

from dsref.language import nodes as n
from dsref.semantics.evaluator import Env, Evaluator
from dsref.semantics.members import member_of
from native_engine.compiler.code.arithmetic import Num
from native_engine.compiler.code.emitter import Code, bare, times
from native_engine.compiler.code.runtime import Space, scaled
from native_engine.compiler.expressions import masks, slots, totals
from native_engine.compiler.expressions.atoms import can_tabulate, slot_numbers, tabulated
from native_engine.compiler.passes.facts import NotCompiled, is_finite
from native_engine.compiler.state.context import Context, Scope
from native_engine.compiler.state.frames import Field, Frame


def _by_slot(c: Context, node: n.Reduce) -> list[dict[int, Any]] | None:
    """For each slot, what each member of its ground set would add to a sum over it."""
    binder, *others = node.indexing.binders
    if others or not c.facts.is_build(ref := binder.set) or binder.fixed:
        return None
    scope = slots.at_own_slot(c, "slot", ref)
    known = {*scope, *node.indexing.levels}
    if any(part.dummies - known for part in (node.body, *n.conjuncts(node.indexing.condition))):
        return None
    if (lookup := totals.terms(c, node, scope, node.body, n.ZERO)) is None:
        return None

    def make() -> list[dict[int, Any]] | None:
        found: list[dict[int, Any]] = [{} for _ in range(len(c.facts.slots) + 1)]
        for k, slot in c.facts.slots_of(ref.name).items():
            row = lookup.cells[(k,) if lookup.atoms else ()]
            found[k] = {number: row[number] for number in map(c.lookups.ground.numbers.__getitem__, slot.ground)}
        return None if any(None in row.values() for row in found) else found

    return c.lookups.cached((id(lookup.cells), ref.name), make)


def _starts(c: Context) -> list[list[int]]:
    return [[], *([c.lookups.ground.numbers[member] for member in slot.start] for slot in c.facts.slots)]


def _in_full(c: Context, rows: list[dict[int, Any]], scale: int) -> tuple[tuple[int, ...], ...]:
    numbers = range(len(c.lookups.ground) + 1)
    return tuple(tuple(scaled(row.get(k, 0), scale) for k in numbers) for row in rows)


def running_sum(c: Context, node: n.Reduce, scope: Scope) -> Num | None:
    """`sum {s in B[v]} w[s]` is kept for every v, in a list by slot."""
    if (rows := _by_slot(c, node)) is None:
        return None
    values = [value for row in rows for value in row.values()]
    if not all(map(is_finite, values)) or not (scale := c.lookups.scaling(values)):
        return None
    steps = c.lookups.cached((id(rows), "steps"), lambda: _in_full(c, rows, scale))

    def at_root() -> list[int]:
        return [sum(step[k] for k in start) for step, start in zip(steps, _starts(c))]

    def at_child(_: Frame, child: Frame) -> Code:
        step = f"{c.lookups.name(steps, node.span.brief())}[slot][chosen]"
        return child.bump_own_slot(c.lessons.total_fields["by slot", steps], step)

    ref = node.indexing.binders[0].set
    assert isinstance(ref, n.Ref)
    variable = totals.kept(c, ("by slot", steps), Field(at_root, at_child))
    return Num(f"{variable}[{slots.existing_slot(c, ref, scope)}]", scale)


def _covered(c: Context, over: n.Indexing, ref: n.Ref) -> dict[int, Env] | None:
    """The binding for each slot that braces of data run over, as `{v in VANS}` does for `Round[v]`."""
    if not c.facts.is_fixed(over) or over.dummies.difference(over.levels) or ref.subscripts != over.subscripts:
        return None

    def bindings(evaluator: Evaluator, env: Env) -> list[Any]:
        return [key for key, _ in evaluator.keys(over, env)]

    keys, numbers = c.lookups.tabulate(("keys", over), (), bindings).cells[()], slot_numbers(c, ref)
    if keys is None or any(member_of(key) not in numbers for key in keys):
        return None
    found = {numbers[member_of(key)]: dict(zip(over.levels, key)) for key in keys}
    return found if len(found) == len(keys) else None


def _if_among(c: Context, covered: dict[int, Env], node: n.Reduce) -> str:
    if len(covered) == len(c.facts.slots):
        return ""
    numbers = c.lookups.cached(("among", *covered), lambda: frozenset(covered))
    return f"if slot in {c.lookups.name(numbers, f'the sets of {node.indexing.span.brief()}')}:"


def _only_build_set(c: Context, node: n.Expr) -> n.Ref | None:
    """The one reference to a build set through which alone an expression depends on the node."""
    if any(isinstance(part, n.Solved | n.Running | n.UserCall | n.Whole) for part in node.walk()):
        return None
    refs = {part for part in node.walk() if isinstance(part, n.Ref) and part.kind is not n.Kind.DATA}
    changing = [ref for ref in refs if ref.name not in c.facts.constants]
    return changing[0] if len(changing) == 1 and c.facts.is_build(changing[0]) else None


def sum_of_slots(c: Context, node: n.Reduce) -> Num | None:
    """`sum {v in VANS} f(Round[v])`, for any f that is always finite. A child computes f for its own slot alone.

    A node keeps the total and the `share` of its open slot. A later slot still has the share that it had at the root.
    """
    tests = n.conjuncts(node.indexing.condition)
    changing = [test for test in tests if not c.facts.is_fixed(test)]
    over = n.Indexing(node.indexing.binders, None if changing else node.indexing.condition)
    term = n.If(n.junction("and", tests), node.body, n.ZERO, span=node.span) if changing else node.body
    if node.dummies or (ref := _only_build_set(c, term)) is None or not (covered := _covered(c, over, ref)):
        return None
    scope = slots.at_own_slot(c, "slot", ref)

    def measure() -> int | None:
        share, block = c.code.apart(lambda: c.compile.scalar(term, scope))
        if not isinstance(share, Num) or not share.finite or block.raises:
            return None
        return share.bottom if isinstance(share.bottom, int) else None

    with c.code.alone():
        scale = c.trial(measure)
    at_root = c.lookups.cached(("shares", node), lambda: {k: c.facts.at_root(term, env) for k, env in covered.items()})
    if scale is None or not all(is_finite(share) and scale % share.denominator == 0 for share in at_root.values()):
        return None
    shares = c.lookups.cached(
        ("scaled shares", node, scale),
        lambda: [scaled(at_root.get(k, 0), scale) for k in range(len(c.facts.slots) + 1)],
    )

    def share_at_child(_: Frame, child: Frame) -> Code:
        variable, header = child.variable(share_field), _if_among(c, covered, node)
        with c.code.alone() as block:
            if header:
                c.code.line(f"{variable} = 0")
            with c.code.nested(header):
                c.code.line(f"{variable} = {bare(_over(c.compile.number(term, scope), scale))}")
        child.prelude.items.append(block)
        return variable

    def total_at_child(parent: Frame, child: Frame) -> Code:
        untouched = f"{c.lookups.name(shares, f'{term.span.brief()} at the root')}[slot]"
        before = f"({parent.fetch(share_field)} if slot == {parent.fetch('opened')} else {untouched})"
        return f"{parent.fetch(c.lessons.total_fields[key])} + {child.fetch(share_field)} - {before}"

    key = ("sum of slots", node, scale)
    share_field = totals.declare(c, (*key, "share"), Field(lambda: shares[1], share_at_child, excluding=True))
    return Num(totals.kept(c, key, Field(lambda: sum(shares), total_at_child)), scale)


def _over(value: Num, scale: int) -> Code:
    """The numerator over this denominator. A child's values are among those of any node, so its own divides it."""
    if not isinstance(value.bottom, int) or scale % value.bottom:
        raise NotCompiled("a sum over the decision sets has no one denominator")
    return times(value.top, scale // value.bottom)


def count_of_slots(c: Context, node: n.Reduce, scope: Scope) -> Num | None:
    """`card {v in VANS: s in Round[v]}` counts bits of the joint mask."""
    body, tests = node.body, n.conjuncts(node.indexing.condition)
    if isinstance(body, n.If) and (body.then, body.otherwise) == (n.ONE, n.ZERO):
        tests, body = [*tests, body.condition], n.ONE
    if body != n.ONE or not tests or not isinstance(test := tests.pop(), n.In):
        return None
    if not (c.facts.is_build(ref := test.set) or c.facts.is_free(ref := test.set)):
        return None
    over = n.Indexing(node.indexing.binders, n.junction("and", tests) if tests else None)
    places = n.Reduce("sum", over, n.Tuple((test.member, *ref.subscripts)), span=node.span)
    if not can_tabulate(c, places, scope):
        return None
    numbers, joint = slot_numbers(c, ref), c.joint

    def bits(evaluator: Evaluator, abstract: n.Reduce, env: Env) -> int | None:
        """None if a set does not exist, or if a bit would count twice."""
        mask = 0
        for inner in evaluator.bindings(abstract.indexing, env):
            member, *key = evaluator.value(abstract.body, inner)
            if (slot := numbers.get(member_of(tuple(key)))) is None:
                return None
            if mask & (bit := joint.ground.bit(member) << joint.shifts[slot]):
                return None
            mask |= bit
        return mask

    compute = c.lookups.cached(("bits of slots", ref.name), lambda: bits)
    lookup, block = c.code.apart(lambda: tabulated(c, places, scope, compute))
    if lookup is None or not lookup.is_total:
        return None
    c.code.add(block)
    wanted = c.lookups.read(c.code, lookup, node.span.brief())
    return Num(c.code.assign(f"({slots.joint_mask(c, ref)} & {wanted}).bit_count()", "n"))


def _joint_mask(c: Context, node: n.Expr, over: n.Indexing) -> Code | None:
    """A set such as `In[b] union Out[b]`, for all the slots that the braces run over."""
    if isinstance(node, n.SetOperation) and node.operator in masks.OPERATORS:
        refs = [part for part in node.walk() if c.facts.is_build(part) or c.facts.is_free(part)]
        if len({c.facts.decision_of(ref) for ref in refs}) != 1:
            return None
        left, right = _joint_mask(c, node.left, over), _joint_mask(c, node.right, over)
        return None if left is None or right is None else f"({left} {masks.OPERATORS[node.operator]} {right})"
    if not (c.facts.is_build(node) or c.facts.is_free(node)) or not (covered := _covered(c, over, node)):
        return None
    if len(covered) == len(c.facts.slots):
        return slots.joint_mask(c, node)
    wanted = sum(c.joint.ground.full << c.joint.shifts[k] for k in covered)
    return f"({slots.joint_mask(c, node)} & {c.lookups.integer(wanted, over.span.brief())})"


def union_of_slots(c: Context, node: n.Reduce, space: Space) -> Code | None:
    """Kept up to date if it can be. Else the joint mask is folded in halves, until one stretch is left."""
    if (kept := _running_union(c, node, space)) is not None:
        return kept
    if node.operator != "union" or (mask := _joint_mask(c, node.body, node.indexing)) is None:
        return None
    folded, stretches = c.code.assign(mask, "set"), len(c.facts.slots)
    while stretches > 1:
        stretches = -(-stretches // 2)
        c.code.line(f"{folded} |= {folded} >> {stretches * c.joint.width}")
    c.code.line(f"{folded} &= {c.lookups.integer(c.joint.ground.full, 'the ground set')}")
    return masks.converted(c, folded, c.joint.ground, space)


def _running_union(c: Context, node: n.Reduce, space: Space) -> Code | None:
    """`union {v in VANS} Round[v]`."""
    ref = node.body
    if node.operator != "union" or not c.facts.is_build(ref) or not (covered := _covered(c, node.indexing, ref)):
        return None

    def make() -> tuple[tuple[int, ...], ...]:
        bits = (0, *map(space.bit, c.lookups.ground.members[1:]))
        return tuple(bits if k in covered else (0,) * len(bits) for k in range(len(c.facts.slots) + 1))

    key = ("union of slots", space, *covered)
    steps = c.lookups.cached(key, make)

    def at_root() -> int:
        return reduce(or_, (step[k] for step, start in zip(steps, _starts(c)) for k in start), 0)

    def at_child(parent: Frame, _: Frame) -> Code:
        return f"{parent.fetch(c.lessons.total_fields[key])} | {c.lookups.name(steps, node.span.brief())}[slot][chosen]"

    return totals.kept(c, key, Field(at_root, at_child))
