"""Compiles expressions: by a lookup where one will do, else by the kind of node, and else through a routine."""

from __future__ import annotations

from collections.abc import Callable
from typing import Any, TypeVar

from dsref.language import nodes as n
from dsref.semantics.store import Missing
from native_engine.compiler.code import arithmetic
from native_engine.compiler.code.arithmetic import Num, Raw
from native_engine.compiler.code.emitter import Code, bare, tupled
from native_engine.compiler.code.runtime import Space, scaled
from native_engine.compiler.expressions import across, arcs, bridge, extremes, logic, quantities, sets, slots, totals
from native_engine.compiler.expressions.atoms import tabulated
from native_engine.compiler.expressions.loops import loop
from native_engine.compiler.passes.facts import by_last_binder
from native_engine.compiler.state.context import Context, Scope, Unspecialised
from native_engine.compiler.state.lookups import MOST_CELLS

T = TypeVar("T")


class Compiler:
    def __init__(self, context: Context) -> None:
        self.c = context

    def _once(self, purpose: Any, node: n.Expr, scope: Scope, emit: Callable[[], T], wrap: Callable[[str], T]) -> T:
        """A subexpression that is already computed, here or in a block around, is not computed again."""
        c = self.c
        atoms = (scope[key].code for level in sorted(node.dummies) for key in (level, ~level) if key in scope)
        is_fresh = c.fresh and bool(node.names(n.Kind.QUANTITY) & c.facts.volatile.keys())
        key = (purpose, node, c.frame, is_fresh, *atoms)
        if (found := c.code.recall(key)) is not None:
            return found
        try:
            if isinstance(node, n.Reduce) and node.names(n.Kind.RUNNING):
                raise Unspecialised  # one call of a routine, and not one for each member
            value, block = c.code.apart(emit)
            c.code.add(block)
        except Unspecialised:
            value = wrap(bridge.evaluated(c, node, scope))
        reads = {name for _, name in node.reads} | (c.facts.free_names if is_fresh else set())
        return c.code.remember(key, value, frozenset(reads))

    def scalar(self, node: n.Expr, scope: Scope) -> Num | Raw:
        def wrap(code: str) -> Num | Raw:
            found = bridge.as_scalar(self.c, node, code)
            return arithmetic.number(self.c.code, found) if node.type == n.NUMBER else found

        return self._once("scalar", node, scope, lambda: _scalar(self.c, node, scope), wrap)

    def number(self, node: n.Expr, scope: Scope) -> Num:
        return arithmetic.number(self.c.code, self.scalar(node, scope))

    def condition(self, node: n.Expr, scope: Scope) -> Code:
        return self._once("condition", node, scope, lambda: logic.compile_condition(self.c, node, scope), str)

    def space(self, node: n.Expr, scope: Scope) -> Space | None:
        return sets.space_of(self.c, node, scope)

    def mask(self, node: n.Expr, scope: Scope, space: Space) -> Code:
        def wrap(code: str) -> Code:
            return self.c.code.assign(f"{self.c.lookups.name(space, 'a numbering')}.mask({code})", "set")

        return self._once(space, node, scope, lambda: sets.compile_mask(self.c, node, scope, space), wrap)

    def raw(self, node: n.Expr, scope: Scope) -> str:
        """The value as the evaluator would hold it."""
        c = self.c

        def emit() -> str:
            if lookup := tabulated(c, node, scope):
                return str(c.lookups.read(c.code, lookup, node.span.brief()))
            if node.type.kind == "set":
                raise Unspecialised
            return arithmetic.raw(self.scalar(node, scope))

        return self._once("raw", node, scope, emit, str)


def _scalar(c: Context, node: n.Expr, scope: Scope) -> Num | Raw:
    code, number = c.code, c.compile.number
    if not extremes.is_highest_free(c, node, scope) and (lookup := tabulated(c, node, scope)):
        return c.lookups.scalar(code, lookup, node.span.brief())
    match node:
        case n.Ref(n.Kind.QUANTITY, name) if name not in c.facts.constants:
            return quantities.read_scalar(c, node, scope)
        case n.Ref(n.Kind.DATA):
            return _entry(c, node, scope)
        case n.Tuple(items):
            return Raw(tupled(c.compile.raw(item, scope) for item in items))
        case n.Component(of, index):
            return Raw(f"{c.compile.raw(of, scope)}[{index}]")
        case n.Add(terms):
            total = number(terms[0], scope)
            for term in terms[1:]:
                total = arithmetic.add(code, total, number(term, scope))
            return total
        case n.Call(function, operands) if function not in ("&", "length", "substr"):
            place = c.lookups.name(node.span, f"the place of {node.span.brief()}", "AT")
            return arithmetic.call(code, function, [number(operand, scope) for operand in operands], place)
        case n.Member(position=None | n.ONE):
            return sets.compile_end(c, node, scope)
        case n.If():
            return _if(c, node, scope)
        case n.Card(members) if c.facts.several and c.facts.is_build(members):  # a sequence may repeat a member
            return Num(f"(len({c.frame.fetch('path')}[{slots.existing_slot(c, members, scope)}]) - 1)")
        case n.Card(members) if (space := c.compile.space(members, scope)) is not None:
            return Num(code.named(c.size(c.compile.mask(members, scope, space)), "n"))
        case n.Reduce("min" | "max"):
            return extremes.compile_extreme(c, node, scope)
        case n.Reduce("sum", n.Indexing((_, *_, last))) if c.facts.several and c.facts.is_build(last.set):
            return c.compile.scalar(by_last_binder(node), scope)
        case n.Reduce("sum"):
            found = _kept_sum(c, node, scope) or _count(c, node, scope) or totals.masked_sum(c, node, scope)
            return found or _sum(c, node, scope)
    raise Unspecialised


def _entry(c: Context, node: n.Ref, scope: Scope) -> Num | Raw:
    """A parameter whose subscripts no atom numbers is a dict."""
    data, lookups = c.facts.tree.instance.data, c.lookups

    def entries() -> dict[Any, Any] | None:
        if data.has_formula(node.name) and data.declarations[node.name].definition is None:
            keys = (key for key, _ in data.evaluator.keys(data.declarations[node.name].indexing, {}))
            if any(count > MOST_CELLS for count, _ in enumerate(keys)):
                return None
        try:
            return {key[0] if len(key) == 1 else key: value for key, value in data.whole(node.name).items()}
        except Missing:
            return None

    if (found := lookups.cached(("entries", node.name), entries)) is None:
        raise Unspecialised
    key, values = quantities.key_of(c, node.subscripts, scope), list(found.values())
    scale = 0 if any(isinstance(value, str | float) for value in values) else lookups.scaling(values)
    if scale:
        pairs = found.items()
        found = lookups.cached(("scaled entries", node.name), lambda: {k: scaled(x, scale) for k, x in pairs})
    value = c.code.assign(f"{lookups.name(found, node.name)}[{key}]", raises=True)
    return Num(value, scale, positive=all(x > 0 for x in values)) if scale else Raw(value)


def _if(c: Context, node: n.If, scope: Scope) -> Num | Raw:
    code, test = c.code, c.compile.condition(node.condition, scope)
    if isinstance(test, int):
        return c.compile.scalar(node.then if test else node.otherwise, scope)
    then, first = code.apart(lambda: c.compile.scalar(node.then, scope), f"if {bare(test)}:")
    otherwise, second = code.apart(lambda: c.compile.scalar(node.otherwise, scope), "else:")
    code.add(first)
    code.add(second)
    if isinstance(then, Num) and isinstance(otherwise, Num):
        return arithmetic.merge(code, [(first, then), (second, otherwise)])
    result = code.temporary()
    for block, value in ((first, then), (second, otherwise)):
        block.items.append(f"{result} = {arithmetic.raw(value)}")
    return Raw(result)


def _kept_sum(c: Context, node: n.Reduce, scope: Scope) -> Num | None:
    if not c.facts.several:
        return totals.running_sum(c, node, scope) or arcs.running_sum(c, node, scope)
    of_one_set = across.running_sum(c, node, scope) or arcs.running_sum(c, node, scope)
    return of_one_set or across.count_of_slots(c, node, scope) or across.sum_of_slots(c, node)


def _count(c: Context, node: n.Reduce, scope: Scope) -> Num | None:
    tests, body = n.conjuncts(node.indexing.condition), node.body
    counted = [body.condition] if isinstance(body, n.If) and (body.then, body.otherwise) == (n.ONE, n.ZERO) else []
    if not (counted or body == n.ONE) or node.indexing.binders[0].set.type.order == "sequence":
        return None
    if tests and counted:  # a false operand must not hide an undefined condition in the braces (rule 5.4)
        mask, block = c.code.apart(lambda: logic.masked(c, node.indexing, tests, scope))
        if mask is None:
            return None
        if block.raises:
            c.code.add(block)
    mask = logic.masked(c, node.indexing, [*tests, *counted], scope)
    return None if mask is None else Num(c.code.named(c.size(mask), "n"))


def _sum(c: Context, node: n.Reduce, scope: Scope) -> Num:
    code, top, bottom, found = c.code, c.code.assign(0, "n"), c.code.temporary("d"), list[Num]()
    with code.nested() as start:
        pass

    def add(inner: Scope) -> None:
        term = c.compile.number(node.body, inner)
        if isinstance(term.bottom, int):
            code.line(f"{top} += {bare(term.top)}")
        else:
            below = code.named(term.bottom, "d")
            start.items.append(f"{bottom} = 1")
            code.line(f"{top}, {bottom} = {top} * {below} + {term.top} * {bottom}, {bottom} * {below}")
        found.append(Num(top, term.bottom if isinstance(term.bottom, int) else bottom, term.up, term.down))

    loop(c, node, n.conjuncts(node.indexing.condition), scope, add)
    if found[0].up and found[0].down:
        arithmetic.not_nan(code, top)
    return found[0]
