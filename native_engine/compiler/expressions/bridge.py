"""Calls routines from the special loop: a node's fields are decoded for them, and what they return is remembered."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Iterator, Mapping
from functools import partial
from operator import getitem
from typing import Any

from dsref.language import model as m
from dsref.language import nodes as n
from dsref.semantics.members import Members
from native_engine.compiler.code.arithmetic import Num, Raw
from native_engine.compiler.code.emitter import Code
from native_engine.compiler.code.runtime import Memory, Space
from native_engine.compiler.expressions.atoms import slot_numbers
from native_engine.compiler.state.context import Context, Scope, Unspecialised
from native_engine.compiler.state.frames import Field
from native_engine.compiler.state.shapes import Shape
from native_engine.routines.kinds import Kind
from native_engine.routines.library import Form
from native_engine.routines.runtime import State, lifted_entries, lowered, lowered_entries
from native_engine.routines.statements import KNOWN

Decoder = Callable[[Any], Any]

_COST = 3  # loops
_MOST_BITS = 3_000  # members; past that, a bit for each takes too much room


def _as_it_is(held: Any) -> Any:
    return held


def _is_as_held(shape: Shape, form: Form) -> bool:
    return not form.is_set and shape.is_plain


def _members_decoder(c: Context) -> Decoder:
    """The members of a mask in ground-set order, whatever their numbers."""
    ground: Space = c.lookups.ground
    if len(ground) > _MOST_BITS:
        return lambda mask: dict.fromkeys(sorted(ground.decode(mask), key=c.facts.ground.positions.__getitem__))
    bits = [(member, ground.bit(member)) for member in c.facts.ground]
    return lambda mask: {member: None for member, bit in bits if mask & bit}


def _for_each_slot(c: Context, ref: n.Ref, part: Callable[[Any, int], Any], decode: Decoder) -> Decoder:
    """The decoder of a field that has a part for each of several slots."""
    if not c.facts.several:
        return decode
    numbers = slot_numbers(c, ref)
    if () in numbers:
        return lambda held: decode(part(held, numbers[()]))
    return lambda held: {key: decode(part(held, k)) for key, k in numbers.items()}


def _branch_input(c: Context, ref: n.Ref) -> tuple[Code, Decoder, bool]:
    members = c.lookups.ground.members
    if not c.facts.several:
        return c.frame.fetch("member"), members.__getitem__, True
    keys = {k: key for key, k in slot_numbers(c, ref).items()}

    def decode(held: tuple[int, int]) -> Any:
        slot, number = held
        found = {keys[slot]: members[number]} if slot in keys and number else {}
        return found.get(()) if () in keys.values() else found

    return f"({c.frame.fetch('opened')}, {c.frame.fetch('member')})", decode, True


class _Decoded(Mapping[Any, Any]):
    """An indexed quantity, for a routine that is called in a loop and reads little of it each time."""

    def __init__(self, shape: Shape, held: dict[Any, Any]) -> None:
        self._shape, self._held = shape, held

    def __getitem__(self, key: Any) -> Any:
        return lowered(self._shape.decode_one(self._held[key]))

    def __iter__(self) -> Iterator[Any]:
        return iter(self._held)

    def __len__(self) -> int:
        return len(self._held)


def _input(c: Context, kind: n.Kind, name: str, owner: n.Node) -> tuple[Code, Decoder, bool]:
    """The code of a field, its decoder, and whether the field can be a key."""
    ref, members = n.Ref(kind, name), c.lookups.ground.members
    if kind is n.Kind.DECISION and not _sees_order(c, owner):
        decode = _members_decoder(c)
        return c.frame.fetch("inside"), _for_each_slot(c, ref, c.joint.part, lambda mask: tuple(decode(mask))), True
    if kind is n.Kind.DECISION:
        decoder = _for_each_slot(c, ref, getitem, lambda path: tuple([members[k] for k in path[1:]]))
        return c.frame.fetch("path"), decoder, False
    if kind is n.Kind.FREE:
        return c.free_mask(), _for_each_slot(c, ref, c.joint.part, _members_decoder(c)), True
    if kind is n.Kind.BRANCH:
        return _branch_input(c, ref)
    if name in c.facts.by_steps:
        return c.compile.raw(n.Ref(kind, name), {}), _as_it_is, True
    shape, form = c.shapes[name], c.routines.forms[name]
    if _is_as_held(shape, form):
        return c.held(name), _as_it_is, not form.is_indexed
    if form.is_indexed and owner.dummies and isinstance(owner, n.Expr):
        return c.held(name), partial(_Decoded, shape), False
    return c.held(name), lambda found: lowered_entries(shape.decode(found), form.is_indexed), not form.is_indexed


def _sees_order(c: Context, owner: n.Node) -> bool:
    sensitive = (n.Member, n.Ord, n.Sort, n.UserCall, n.Solved, n.Running, m.Procedure)
    is_set = isinstance(owner, n.Expr) and owner.type.kind == "set"
    has_repeats = any(slot.order == "sequence" for slot in c.facts.slots)
    return is_set or has_repeats or any(isinstance(part, sensitive) for part in owner.walk())


def is_costly(node: n.Node) -> bool:
    return any(isinstance(part, n.Binder | m.Repeat | n.UserCall) for part in node.walk())


def _call(c: Context, owner: n.Node, skipped: Iterable[str], routine: Callable[..., Any], more: list[str]) -> str:
    """The code that calls `routine(state, *more)`."""
    kinds = (n.Kind.DECISION, n.Kind.FREE, n.Kind.BRANCH, n.Kind.QUANTITY)
    reads = sorted((name, kind.value, kind) for kind, name in owner.reads if kind in kinds)
    inputs = {
        name: _input(c, kind, name, owner)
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

    can_remember = is_costly(owner) and all(is_key for _, _, is_key in inputs.values())
    c.code.block.own_cost += _COST
    name = c.lookups.name(_remembering(call) if can_remember else call, owner.span.brief(), "routine")
    return f"{name}({', '.join([*(str(code) for code, _, _ in inputs.values()), *more])})"


def _remembering(call: Callable[..., Any]) -> Callable[..., Any]:
    memory = Memory()

    def remembered(*fields: Any) -> Any:
        if fields in memory:
            memory.uses += 1
            return memory[fields]
        memory.offer(fields, found := call(*fields))
        return found

    return remembered


def evaluated(c: Context, node: n.Expr, scope: Scope) -> str:
    """The variable that holds the node's value, in the evaluator's form."""
    if c.in_block:
        raise Unspecialised
    levels = sorted(node.dummies)
    along = {level: scope[~level].rows[0] for level in levels if ~level in scope}
    carried = [level for level, row in along.items() if row and row["set"].type.order == "sequence"]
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
    targets = "".join(f"{c.frame.own(c.lessons.field_of(name), keep_value=False)}, " for name in outputs)
    c.code.line(f"{targets}= {call}" if outputs else call)
    c.code.forget(*m.assigned(procedure))


def _encoder(shape: Shape, form: Form) -> Decoder:
    return _as_it_is if _is_as_held(shape, form) else lambda value: shape.encode(lifted_entries(value, *form))
