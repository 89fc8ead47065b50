"""Calls routines from the special loop: a node's fields are decoded for them, and what they return is remembered."""

from __future__ import annotations

from collections.abc import Callable, Iterable
from typing import Any

from dsref.language import model as m
from dsref.language import nodes as n
from dsref.semantics.members import Members
from native_engine.compiler.code.arithmetic import Num, Raw
from native_engine.compiler.code.emitter import Code
from native_engine.compiler.code.runtime import Space
from native_engine.compiler.expressions.quantities import field_of, held
from native_engine.compiler.state.context import Context, Scope
from native_engine.compiler.state.frames import Field
from native_engine.compiler.state.shapes import Shape
from native_engine.routines.kinds import Kind
from native_engine.routines.library import Form
from native_engine.routines.runtime import State, lifted_entries, lowered_entries
from native_engine.routines.statements import KNOWN

Decoder = Callable[[Any], Any]

_COST = 3  # loops
_MOST_BITS = 3_000  # members; past that, a bit for each takes too much room
_TRIAL, _MOST_REMEMBERED = 4_000, 2_000_000  # calls


def _as_it_is(held: Any) -> Any:
    return held


def _is_as_held(shape: Shape, form: Form) -> bool:
    return not form.is_set and (shape.kind == "raw" or (shape.kind, shape.bottom) == ("scaled", 1))


def _free_decoder(c: Context) -> Decoder:
    """The members in ground-set order, whatever their numbers."""
    ground: Space = c.lookups.ground
    if len(ground) > _MOST_BITS:
        return lambda mask: dict.fromkeys(sorted(ground.decode(mask), key=c.facts.slot.ground.positions.__getitem__))
    bits = [(member, ground.bit(member)) for member in c.facts.slot.ground]
    return lambda mask: {member: None for member, bit in bits if mask & bit}


def _input(c: Context, kind: n.Kind, name: str, is_ordered: bool) -> tuple[Code, Decoder, bool]:
    """The code of a field, its decoder, and whether the field can be a key."""
    members = c.lookups.ground.members
    if kind is n.Kind.DECISION and not is_ordered:
        decode = _free_decoder(c)
        return c.frame.fetch("inside"), lambda mask: tuple(decode(mask)), True
    if kind is n.Kind.DECISION:
        return c.frame.fetch("path"), lambda path: tuple([members[k] for k in path[1:]]), False
    if kind is n.Kind.FREE:
        return c.free_mask(), _free_decoder(c), True
    if kind is n.Kind.BRANCH:
        return c.frame.fetch("member"), members.__getitem__, True
    if name in c.facts.by_steps:
        return c.compile.raw(n.Ref(kind, name), {}), _as_it_is, True
    shape, form = c.shapes[name], c.routines.forms[name]
    if _is_as_held(shape, form):
        return held(c, name), _as_it_is, not form.is_indexed
    return held(c, name), lambda found: lowered_entries(shape.decode(found), form.is_indexed), not form.is_indexed


def _sees_order(c: Context, owner: n.Node) -> bool:
    sensitive = (n.Member, n.Ord, n.Sort, n.UserCall, n.Solved, n.Running, m.Procedure)
    is_set = isinstance(owner, n.Expr) and owner.type.kind == "set"
    return is_set or c.facts.slot.order == "sequence" or any(isinstance(part, sensitive) for part in owner.walk())


def _call(c: Context, owner: n.Node, skipped: Iterable[str], routine: Callable[..., Any], more: list[str]) -> str:
    """The code that calls `routine(state, *more)`."""
    kinds = (n.Kind.DECISION, n.Kind.FREE, n.Kind.BRANCH, n.Kind.QUANTITY)
    reads = sorted((name, kind.value, kind) for kind, name in owner.reads if kind in kinds)
    inputs = {
        name: _input(c, kind, name, _sees_order(c, owner))
        for name, _, kind in reads
        if name not in c.facts.constants and name not in skipped
    }
    if owner.names(n.Kind.RUNNING):
        c.layout.fields.setdefault("running", Field(dict, lambda parent, _: f"{parent.fetch('running')}.copy()"))
        inputs[KNOWN] = (c.frame.fetch("running"), _as_it_is, False)
    decoders, count = [(name, decode) for name, (_, decode, _) in inputs.items()], len(inputs)

    def call(*fields: Any) -> Any:
        state: State = {name: value for (name, decode), x in zip(decoders, fields) if (value := decode(x)) is not None}
        return routine(state, *fields[count:])

    is_costly = any(isinstance(part, n.Binder | m.Repeat | n.UserCall) for part in owner.walk())
    can_remember = is_costly and all(is_key for _, _, is_key in inputs.values())
    c.code.block.own_cost += _COST
    name = c.lookups.name(_remembering(call) if can_remember else call, owner.span.brief(), "routine")
    return f"{name}({', '.join([*(str(code) for code, _, _ in inputs.values()), *more])})"


def _remembering(call: Callable[..., Any]) -> Callable[..., Any]:
    """It stops remembering if its first calls show that the same values hardly come twice."""
    results: dict[tuple[Any, ...], Any] = {}
    calls = 0

    def remembered(*fields: Any) -> Any:
        nonlocal calls
        calls += 1
        if fields in results:
            return results[fields]
        found = call(*fields)
        if len(results) < _TRIAL or (len(results) < 0.98 * calls and len(results) < _MOST_REMEMBERED):
            results[fields] = found
        else:
            calls -= 1
        return found

    return remembered


def evaluated(c: Context, node: n.Expr, scope: Scope) -> str:
    """The variable that holds the node's value, in the evaluator's form."""
    levels = sorted(node.dummies)
    carried = [level for level in levels if ~level in scope and c.facts.slot.order == "sequence"]
    more = [
        *(c.compile.raw(n.Dummy(level, type=n.SYMBOL), scope) for level in levels),
        *(scope[~k].code for k in carried),
    ]
    compute = c.lookups.cached(("routine", node, *carried), lambda: c.routines.expression(node, carried))
    routine = (
        (lambda *values: None if (found := compute(*values)) is None else Members(found))
        if node.type.kind == "set"
        else compute
    )
    value = c.code.assign(_call(c, node, (), routine, more))
    c.code.fail_if(f"{value} is None")
    return value


def as_scalar(c: Context, node: n.Expr, code: str) -> Num | Raw:
    """A routine's value as a number of the special loop, where it is known to be whole."""
    return _of_kind(c.routines.kinds.of(node, {}), code) if node.type.kind != "tuple" else Raw(code)


def _of_kind(kind: Kind, code: str) -> Num | Raw:
    return (
        Raw(code) if kind & (Kind.FRACTION | Kind.TEXT) else Num(code, 1, Kind.INFINITE in kind, Kind.INFINITE in kind)
    )


def run_procedure(c: Context, procedure: m.Procedure) -> None:
    scratch, outputs = c.facts.blocks[procedure.span]
    compute = c.lookups.cached(("block", procedure), lambda: c.routines.definition(procedure, scratch, outputs))
    types = {part.target.name: part.target.type for part in procedure.walk() if isinstance(part, m.Let)}
    for name in outputs:
        c.shapes.may_be_undefined(name)
        if types[name].kind == "set":
            c.shapes.admit_members(name, None)
        else:
            c.shapes.admit(
                name, Raw("") if types[name].kind == "tuple" else _of_kind(c.routines.kinds.named(name), "whole")
            )
    encoders = [_encoder(c.shapes[name], c.routines.forms[name]) for name in outputs]

    def encoded(state: State) -> list[Any]:
        return [encode(value) for encode, value in zip(encoders, compute(state))]

    call = _call(c, procedure, scratch, compute if set(encoders) <= {_as_it_is} else encoded, [])
    targets = "".join(f"{c.frame.own(field_of(c, name), keep_value=False)}, " for name in outputs)
    c.code.line(f"{targets}= {call}" if outputs else call)
    c.code.forget(*m.assigned(procedure))


def _encoder(shape: Shape, form: Form) -> Decoder:
    return _as_it_is if _is_as_held(shape, form) else lambda value: shape.encode(lifted_entries(value, *form))
