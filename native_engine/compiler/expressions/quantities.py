"""Reading and defining a node's quantities, and the statements of `do` blocks."""

from __future__ import annotations

import re
from collections.abc import Iterable

from dsref.language import model as m
from dsref.language import nodes as n
from dsref.limits import limit
from native_engine.compiler.code import arithmetic
from native_engine.compiler.code.arithmetic import Num, Raw
from native_engine.compiler.code.emitter import Code, bare, times
from native_engine.compiler.expressions.loops import loop
from native_engine.compiler.passes import NotCompiled
from native_engine.compiler.state.context import Context, Scope, Unspecialised
from native_engine.compiler.state.frames import Field


def field_of(c: Context, name: str) -> str:
    """A user's name becomes part of a variable's only as far as it is plain ASCII."""
    names = c.lessons.quantity_fields
    return names.setdefault(name, f"q{len(names)}_{re.sub(r'[^A-Za-z0-9_]', '', name)[:30]}")


def declare_quantities(c: Context) -> None:
    facts = c.facts
    for _, directive in facts.plan.child:
        for part in directive.walk():
            if isinstance(part, m.Definition):
                _declare(c, part.name, bool(part.indexing.levels), part.value.type)
            elif isinstance(part, m.Let):
                _declare(c, part.target.name, bool(part.target.subscripts), part.target.type)


def _declare(c: Context, name: str, indexed: bool, kind: n.Type) -> None:
    field, entries = field_of(c, name), c.facts.root.quantities.get(name, {})
    if field not in c.layout.fields:
        as_set = "raw" if c.facts.ordered_sets else "mask"
        held = as_set if kind.kind == "set" else "scaled"
        c.shapes.declare(name, indexed, held, entries)
        c.layout.fields[field] = Field(lambda: c.shapes[name].encode(entries), lambda parent, _: parent.fetch(field))


def held(c: Context, name: str) -> Code:
    """The variable that holds a quantity here."""
    if c.fresh and name in c.facts.volatile:
        return c.code.recall(("fresh", c.frame, name))
    return c.frame.fetch(field_of(c, name))


def key_of(c: Context, subscripts: Iterable[n.Expr], scope: Scope) -> str:
    parts = [c.compile.raw(subscript, scope) for subscript in subscripts]
    return parts[0] if len(parts) == 1 else "(" + "".join(f"{part}, " for part in parts) + ")"


def read_quantity(c: Context, node: n.Ref, scope: Scope) -> Code:
    variable = held(c, node.name)
    if node.subscripts:
        return c.code.assign(f"{variable}[{key_of(c, node.subscripts, scope)}]", raises=True)
    if c.shapes[node.name].optional and not c.code.recall(("defined", variable)):
        c.code.fail_if(f"{variable} is None")
        c.code.remember(("defined", variable), True, frozenset([node.name]))
    return variable


def read_scalar(c: Context, node: n.Ref, scope: Scope) -> Num | Raw:
    shape, value = c.shapes[node.name], read_quantity(c, node, scope)
    if shape.kind == "ratio":
        return Num(f"{value}[0]", f"{value}[1]", shape.up, shape.down)
    return Num(value, shape.bottom, shape.up, shape.down) if shape.kind == "scaled" else Raw(str(value))


def _stored(c: Context, name: str, value: n.Expr, scope: Scope) -> Code:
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


def _loop(c: Context, owner: m.Definition | m.Let | m.For, scope: Scope, body: object, ordered: bool = False) -> None:
    try:
        loop(c, owner, n.conjuncts(owner.indexing.condition), scope, body, ordered=ordered)  # type: ignore[arg-type]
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
        code.catching(lambda: code.line(f"{entries}[{key}] = {bare(_stored(c, name, definition.value, inner))}"), tuple)

    def whole() -> None:
        if definition.indexing.levels:
            code.line(f"{entries} = {{}}")
            _loop(c, definition, {}, entry)
        code.line(
            f"{target} = {entries if definition.indexing.levels else bare(_stored(c, name, definition.value, {}))}"
        )

    entries = code.temporary("entries")
    code.catching(whole, undefined)


def define(c: Context, definition: m.Definition) -> None:
    name, field = definition.name, field_of(c, definition.name)
    compute(c, definition, c.frame.variable(field))
    c.code.forget(name)
    variable = c.frame.own(field, keep_value=False)
    c.code.remember(("fresh", c.frame, name), variable, frozenset(c.facts.volatile) | {m.free_name(c.facts.slot.name)})


def refresh(c: Context, node: n.Node) -> None:
    """Recompute the derived quantities that a selection or a `parent` directive is about to read (rule 7.7)."""
    for name in sorted(node.names(n.Kind.QUANTITY) & c.facts.volatile.keys()):
        if c.code.recall(("fresh", c.frame, name)) is None:
            definition, target = c.facts.volatile[name], c.code.temporary("fresh")
            refresh(c, definition)
            is_kept = name in c.facts.plan.rooted and c.frame.parent is None
            if is_kept:
                c.code.line(f"{target} = {c.frame.fetch(field_of(c, name))}")
            with c.code.nested(f"if {c.frame.fetch('depth')}:" if is_kept else ""):
                compute(c, definition, target)
            c.code.remember(("fresh", c.frame, name), target, frozenset([m.free_name(c.facts.slot.name)]))


def run_procedure(c: Context, procedure: m.Procedure) -> None:
    code, names = c.code, sorted(m.assigned(procedure))
    variables = {name: c.frame.own(field_of(c, name)) for name in names}
    for name in names:
        if c.shapes[name].indexed:
            code.line(f"{variables[name]} = {variables[name]}.copy()")

    def undefined() -> None:
        for name in names:
            c.shapes.may_be_undefined(name)
            code.line(f"{variables[name]} = {'{}' if c.shapes[name].indexed else None}")

    code.forget(*names)
    if any(isinstance(part, m.Repeat) for part in procedure.walk()):
        code.line("turns = 0")
    code.catching(lambda: _statements(c, procedure.body, {}, names), undefined)
    code.forget(*names)


def _statements(c: Context, statements: Iterable[n.Node], scope: Scope, names: list[str]) -> None:
    code = c.code
    for statement in statements:
        code.forget(*names)
        match statement:
            case m.Let():
                _let(c, statement, scope)
            case m.Jump(word):
                code.line(word)
            case m.Branch(condition, then, otherwise):
                for header, body in (
                    (f"if {bare(c.compile.condition(condition, scope))}:", then),
                    ("else:", otherwise),
                ):
                    with code.nested(header):
                        _statements(c, body, scope, names)
            case m.Repeat():
                _repeat(c, statement, scope, names)
            case m.For():
                _for(c, statement, scope, names)


def _let(c: Context, let: m.Let, scope: Scope) -> None:
    code, target = c.code, let.target
    variable = c.frame.fetch(field_of(c, target.name))
    if not let.indexing.binders:
        place = f"[{key_of(c, target.subscripts, scope)}]" if target.subscripts else ""
        code.line(f"{variable}{place} = {bare(_stored(c, target.name, let.value, scope))}")
        return
    new = code.assign("{}", "entries")  # every value is computed before any is assigned

    def entry(inner: Scope) -> None:
        code.line(f"{new}[{key_of(c, target.subscripts, inner)}] = {bare(_stored(c, target.name, let.value, inner))}")

    _loop(c, let, scope, entry, ordered=True)
    code.line(f"{variable}.update({new})" if target.subscripts else f"{variable} = {new}.get((), {variable})")


def _repeat(c: Context, repeat: m.Repeat, scope: Scope, names: list[str]) -> None:
    code, again = c.code, c.code.assign("False", "again")
    with code.loop("while True:"):
        for header, test in ((f"if {again}:", repeat.after), ("", repeat.before)):
            if test is not None:
                with code.nested(header):
                    code.line(f"if not {c.compile.condition(test, scope)}: break")
        code.line(f"{again}, turns = True, turns + 1")
        span = c.lookups.name(repeat.span, "a place in the source")
        code.line(f"if turns > {limit('loop_steps')}: enforce('loop_steps', turns, 'this loop', {span})")
        _statements(c, repeat.body, scope, names)


def _for(c: Context, statement: m.For, scope: Scope, names: list[str]) -> None:
    """The bindings are listed first, as the body may change what they were computed from."""
    code, turns, found = c.code, c.code.assign("[]", "turns"), list[tuple[Scope, str]]()

    def collect(inner: Scope) -> None:
        new = dict.fromkeys(atom.code for key, atom in inner.items() if scope.get(key) is not atom)
        found.append((inner, "(" + "".join(f"{variable}, " for variable in new) + ")"))
        code.line(f"{turns}.append({found[0][1]})")

    _loop(c, statement, scope, collect, ordered=True)
    with code.loop(f"for {found[0][1]} in {turns}:"):
        _statements(c, statement.body, found[0][0], names)
