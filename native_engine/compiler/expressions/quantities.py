"""Reading and defining a node's quantities."""

from __future__ import annotations

from collections.abc import Iterable

from dsref.language import model as m
from dsref.language import nodes as n
from native_engine.compiler.code import arithmetic
from native_engine.compiler.code.arithmetic import Num, Raw
from native_engine.compiler.code.emitter import Code, bare, times, tupled
from native_engine.compiler.expressions.loops import Body, loop
from native_engine.compiler.passes.facts import NotCompiled
from native_engine.compiler.state.context import Context, Scope, Unspecialised
from native_engine.compiler.state.frames import Field


def declare_quantities(c: Context) -> None:
    for name, (is_indexed, kind) in c.facts.targets.items():
        _declare(c, name, is_indexed, kind)


def _declare(c: Context, name: str, is_indexed: bool, kind: n.Type) -> None:
    field, entries = c.lessons.field_of(name), c.facts.root.quantities.get(name, {})
    if name in c.facts.orders:
        c.shapes.declare_in_order(name, is_indexed, bool(entries), c.facts.orders[name])
    elif kind.kind == "set":
        c.shapes.declare(name, is_indexed, "raw" if c.facts.ordered_sets else "mask", entries)
    else:
        c.shapes.declare(name, is_indexed, "scaled", entries)
    c.layout.fields[field] = Field(lambda: c.shapes[name].encode(entries), lambda parent, _: parent.fetch(field))


def key_of(c: Context, subscripts: Iterable[n.Expr], scope: Scope) -> str:
    parts = [c.compile.raw(subscript, scope) for subscript in subscripts]
    return parts[0] if len(parts) == 1 else tupled(parts)


def read_quantity(c: Context, node: n.Ref, scope: Scope) -> Code:
    variable = c.held(node.name)
    if node.subscripts:
        return c.code.assign(f"{variable}[{key_of(c, node.subscripts, scope)}]", raises=True)
    if c.shapes[node.name].optional and not c.code.recall(("defined", variable)):
        c.code.fail_if(f"{variable} is None")
        c.code.remember(("defined", variable), True, frozenset([node.name]))
    return variable


def read_scalar(c: Context, node: n.Ref, scope: Scope) -> Num | Raw:
    shape, value = c.shapes[node.name], read_quantity(c, node, scope)
    if bottom := c.code.recall(("denominator", value)):
        return Num(value, bottom, shape.up, shape.down)
    if shape.kind == "ratio":
        return Num(f"{value}[0]", f"{value}[1]", shape.up, shape.down)
    return Num(value, shape.bottom, shape.up, shape.down) if shape.kind == "scaled" else Raw(str(value))


def stored(c: Context, name: str, value: n.Expr, scope: Scope) -> Code:
    """The value in the shape of the quantity, which widens if it must."""
    if value.type.kind == "set":
        space = c.shapes.admit_members(name, c.compile.space(value, scope)).space
        return c.compile.raw(value, scope) if space is None else c.compile.mask(value, scope, space)
    found = c.compile.scalar(value, scope)
    shape = c.shapes.admit(name, found)
    if isinstance(found, Num) and shape.kind == "scaled" and isinstance(found.bottom, int):
        return times(found.top, shape.bottom // found.bottom)
    if isinstance(found, Num) and shape.kind == "ratio":
        return f"lowest_terms({bare(found.top)}, {bare(found.bottom)})"
    return arithmetic.raw(found)


def _loop(c: Context, owner: m.Definition, scope: Scope, body: Body) -> None:
    try:
        loop(c, owner, n.conjuncts(owner.indexing.condition), scope, body)
    except Unspecialised:
        raise NotCompiled(f"the members of {owner.indexing.span.brief()} are not known ahead") from None


def compute(c: Context, definition: m.Definition, target: str) -> None:
    """A definition stores an undefined value silently (rule 7.8)."""
    code, name = c.code, definition.name

    def undefined() -> None:
        c.shapes.may_be_undefined(name)
        code.line(f"{target} = {'{}' if definition.indexing.levels else None}")

    def entry(inner: Scope) -> None:
        key = key_of(c, definition.indexing.subscripts, inner)
        code.catching(lambda: code.line(f"{entries}[{key}] = {bare(stored(c, name, definition.value, inner))}"), tuple)

    def whole() -> None:
        if definition.indexing.levels:
            code.line(f"{entries} = {{}}")
            _loop(c, definition, {}, entry)
        code.line(
            f"{target} = {entries if definition.indexing.levels else bare(stored(c, name, definition.value, {}))}"
        )

    entries = code.temporary("entries")
    code.catching(whole, undefined)


def define(c: Context, definition: m.Definition) -> None:
    name, field = definition.name, c.lessons.field_of(definition.name)
    compute(c, definition, c.frame.variable(field))
    c.code.forget(name)
    variable = c.frame.own(field, keep_value=False)
    c.code.remember(("fresh", c.frame, name), variable, frozenset(c.facts.volatile) | c.facts.free_names)


def refresh(c: Context, node: n.Node) -> None:
    """Recompute the derived quantities that a selection or a `parent` directive is about to read (rule 7.7)."""
    for name in sorted(node.names(n.Kind.QUANTITY) & c.facts.volatile.keys()):
        if c.code.recall(("fresh", c.frame, name)) is None:
            definition, target = c.facts.volatile[name], c.code.temporary("fresh")
            refresh(c, definition)
            is_kept = name in c.facts.plan.rooted and c.frame.parent is None
            if is_kept:
                c.code.line(f"{target} = {c.frame.fetch(c.lessons.field_of(name))}")
            with c.code.nested(f"if {c.frame.fetch('depth')}:" if is_kept else ""):
                compute(c, definition, target)
            c.code.remember(("fresh", c.frame, name), target, c.facts.free_names)
