"""Loops over braces. A dummy is an integer: a bit of a mask, a place on the path, or an entry of a prepared list."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from functools import partial
from typing import Any, NamedTuple

from dsref.language import nodes as n
from dsref.semantics.evaluator import Env, Evaluator
from native_engine.compiler.code.emitter import Block, bare
from native_engine.compiler.code.runtime import Space
from native_engine.compiler.expressions import masks
from native_engine.compiler.expressions.atoms import abstracted, can_tabulate
from native_engine.compiler.expressions.slots import existing_slot
from native_engine.compiler.passes.ranges import order_of
from native_engine.compiler.state.context import Context, Scope, Unspecialised
from native_engine.compiler.state.lookups import Atom, Lookup, fits

Body = Callable[[Scope], object]


class PreparedLoop(NamedTuple):
    """The bindings of a binder over data, for each value of the atoms that it rests on."""

    entries: Lookup  # of lists of indices into the rows
    rows: list[Any]
    tested: list[n.Expr]  # the conjuncts that the lists have not settled

    def scope(self, variable: str, binder: n.Binder, outer: Scope) -> Scope:
        """A row repeats the values of the outer atoms, so that what reads both needs a lookup of one axis."""
        keys = {key for row in self.rows for key in row}
        return {
            **masks.without(outer, binder),
            **dict.fromkeys([*keys, *(k for _, k in binder.fresh)], Atom(variable, self.rows)),
        }


def prepared_loop(c: Context, binder: n.Binder, tests: Sequence[n.Expr], scope: Scope) -> PreparedLoop | None:
    """List the bindings ahead, already filtered by the conjuncts that data decides."""
    if not can_tabulate(c, binder, scope):
        return None
    levels = {level for _, level in binder.fresh}
    settled = [test for test in tests if c.facts.is_fixed(test) and can_tabulate(c, test, scope)]
    for filters in (settled, []) if settled else ([],):
        over = n.Indexing((binder,), n.junction("and", filters) if filters else None)
        found = abstracted(c, n.Reduce("sum", over, n.ONE), scope)
        if found is None or not fits(found[1], 4):
            continue
        abstract, atoms = found[0].indexing, found[1]

        def bindings(evaluator: Evaluator, env: Env, over: n.Indexing = abstract) -> list[dict[int, Any]]:
            return [{level: inner[level] for level in levels} for inner in evaluator.bindings(over, env)]

        lookup = c.lookups.tabulate(("bindings", abstract), atoms, bindings)
        if lookup.is_total or not filters:
            reads = {*found[0].dummies, *found[0].names(n.Kind.QUANTITY)}
            cells, rows = c.lookups.cached((id(lookup.cells), "rows"), partial(_numbered, c, lookup, reads))
            return PreparedLoop(Lookup(atoms, cells), rows, [test for test in tests if test not in filters])
    return None


def _numbered(c: Context, lookup: Lookup, reads: set[Any]) -> tuple[dict[Any, Any], list[Any]]:
    cells, rows = {}, list[Any]()
    for index, outer in c.lookups.combinations(lookup.atoms):
        found, shared = lookup.cells[index], {key: value for key, value in outer.items() if key in reads}
        cells[index] = None if found is None else list(range(len(rows), len(rows) + len(found)))
        rows += [shared | binding for binding in found or ()]
    return cells, rows


def _hoist(c: Context, node: n.Node, scope: Scope, bound: frozenset[int]) -> None:
    """Compute ahead of a loop the aggregates in it that do not depend on its dummies, if they cannot be undefined."""
    if c.facts.is_fixed(node) or isinstance(node, n.Solved):
        return
    is_aggregate = isinstance(node, n.Reduce | n.Card) and node.type == n.NUMBER
    if isinstance(node, n.Expr) and is_aggregate and not node.dummies & bound:
        _, block = c.code.apart(lambda: c.compile.scalar(node, scope))
        if not block.raises:
            c.code.add(block)
        return
    inner = bound.union(getattr(getattr(node, "indexing", None), "levels", ()))
    for child in node.children:
        _hoist(c, child, scope, inner)


def loop(
    c: Context,
    owner: n.Node,
    tests: Sequence[n.Expr],
    scope: Scope,
    body: Body,
    until: str = "",
) -> None:
    """Run the body at each binding of the owner's indexing that passes the tests, or `until` something holds."""
    indexing: n.Indexing = owner.indexing  # type: ignore[attr-defined]
    if isinstance(owner, n.Expr):
        for child in owner.children:
            _hoist(c, child, scope, frozenset(indexing.levels))
    blocks: list[Block] = []
    can_stop = True

    def nest(k: int, tests: Sequence[n.Expr], scope: Scope) -> None:
        nonlocal can_stop
        if k == len(indexing.binders):
            if not tests:
                body(scope)
                return
            with c.code.nested(f"if {bare(c.compile.condition(n.junction('and', list(tests)), scope))}:"):
                body(scope)
            return
        is_last = k == len(indexing.binders) - 1  # an earlier filter would hide a later set that is undefined
        (header, inner, rest), start = c.code.apart(
            lambda: _opening(c, indexing.binders[k], tests if is_last else (), scope, owner)
        )
        c.code.add(start)
        can_stop &= k == 0 or not start.raises
        with c.code.loop(header[0]) as block:
            block.items += header[1:]
            nest(k + 1, rest if is_last else tests, inner)
        blocks.append(block)

    nest(0, tests, scope)
    if until:
        for block in blocks if can_stop else blocks[:1]:
            block.items.append(f"if {until}: break")


def _reads_position(owner: n.Node, binder: n.Binder) -> bool:
    member = n.tuple_of(binder.pattern)
    return any(isinstance(part, n.Ord) and (part.member, part.set) == (member, binder.set) for part in owner.walk())


class Opening(NamedTuple):
    """How a loop over one binder begins."""

    lines: list[str]  # its header, and then the first lines of its body
    scope: Scope
    tests: Sequence[n.Expr]  # those that are left to make in the body


def _numbered_scope(c: Context, binder: n.Binder, variable: str, scope: Scope, space: Space) -> dict[Any, Atom]:
    return {**masks.without(scope, binder), **masks.bound_to(c, binder, variable, space)}


def _down_a_list(c: Context, listed: PreparedLoop, binder: n.Binder, scope: Scope) -> Opening:
    variable, entries = c.code.temporary("i"), c.lookups.read(c.code, listed.entries, binder.span.brief())
    return Opening([f"for {variable} in {entries}:"], listed.scope(variable, binder, scope), listed.tested)


def _along_the_path(c: Context, binder: n.Binder, tests: Sequence[n.Expr], scope: Scope) -> Opening:
    code, ground, members = c.code, c.lookups.ground, binder.set
    variable, position, path = code.temporary("i"), code.temporary("k"), c.frame.fetch("path")
    if c.facts.several and isinstance(members, n.Ref):
        path = code.assign(f"{path}[{existing_slot(c, members, scope)}]", "path")
    inner = _numbered_scope(c, binder, variable, scope, ground)
    if binder.fresh:
        inner[~binder.fresh[-1][1]] = Atom(position, [{"member": n.tuple_of(binder.pattern), "set": members}])
    lines = [f"for {position} in range(1, len({path})):", f"{variable} = {path}[{position}]"]
    if binder.fixed:
        selected = code.assign(masks.sliced(c, binder, scope, ground), "set")
        lines.append(f"if not {selected} & {c.lookups.bits(ground)}[{variable}]: continue")
    return Opening(lines, inner, tests)


def _over_a_mask(
    c: Context, binder: n.Binder, tests: Sequence[n.Expr], scope: Scope, order: tuple[Any, ...] | None = None
) -> Opening:
    """From the highest bit down, unless another order is asked for."""
    code, lookups = c.code, c.lookups
    if (space := c.compile.space(binder.set, scope)) is None:
        raise Unspecialised
    variable, bits = code.temporary("i"), lookups.bits(space)
    mask, rest = masks.selection(c, binder, tests, scope, space)
    if order is not None and not space.follows(order):
        numbers = lookups.cached(
            ("in order", space, order), lambda: [space.numbers[x] for x in order if x in space.numbers]
        )
        listed, wanted = lookups.name(numbers, f"the order of {binder.set.span.brief()}"), code.assign(mask, "set")
        lines = [f"for {variable} in {listed}:", f"if not {wanted} & {bits}[{variable}]: continue"]
    elif c.facts.counted and mask == c.free_mask():
        lines = [f"for {variable} in range({c.frame.fetch('free')}, 0, -1):"]
    else:
        left = code.assign(mask, "left")
        lines = [f"while {left}:", f"{variable} = {left}.bit_length()", f"{left} ^= {bits}[{variable}]"]
    return Opening(lines, _numbered_scope(c, binder, variable, scope, space), rest)


def _opening(c: Context, binder: n.Binder, tests: Sequence[n.Expr], scope: Scope, owner: n.Node) -> Opening:
    """The members come in any order."""
    if listed := prepared_loop(c, binder, tests, scope):
        return _down_a_list(c, listed, binder, scope)
    if c.facts.is_build(binder.set) and (binder.set.type.order == "sequence" or _reads_position(owner, binder)):
        return _along_the_path(c, binder, tests, scope)
    return _over_a_mask(c, binder, tests, scope)


def opening_in_order(c: Context, binder: n.Binder, tests: Sequence[n.Expr], scope: Scope) -> Opening:
    """The members come in the set's own order."""
    if c.facts.is_build(binder.set):
        return _along_the_path(c, binder, tests, scope)
    order = order_of(c.facts, binder.set)
    is_filtered = order is not None and not all(map(c.facts.is_fixed, tests))
    if not is_filtered and (listed := prepared_loop(c, binder, tests, scope)):
        return _down_a_list(c, listed, binder, scope)
    if order is None:
        raise Unspecialised
    return _over_a_mask(c, binder, tests, scope, order)
