"""The build and free sets as masks. With several decision sets, each is a stretch of a joint mask."""

from __future__ import annotations

from dsref.language import nodes as n
from dsref.language.model import Action
from native_engine.compiler.code.emitter import Code
from native_engine.compiler.expressions.atoms import has_known_slot, slot_numbers, slot_of
from native_engine.compiler.passes.facts import levels_of
from native_engine.compiler.state.context import Context, Scope
from native_engine.compiler.state.lookups import Atom, Row


def existing_slot(c: Context, ref: n.Ref, scope: Scope) -> Code:
    """The slot that a reference means. It is undefined if the subscripts name none."""
    if not has_known_slot(c, ref, scope):
        numbers = c.lookups.name(slot_numbers(c, ref), f"the sets of {ref.span.brief()}")
        return c.code.assign(f"{numbers}[{c.compile.raw(n.tuple_of(ref.subscripts), scope)}]", raises=True)
    slot, exists = slot_of(c, ref, scope)
    if not exists:
        slot = c.code.named(slot)
        c.code.fail_if(f"not {slot}")
    return slot


def joint_mask(c: Context, ref: n.Ref) -> Code:
    return c.free_mask() if c.facts.is_free(ref) else c.frame.fetch("inside")


def own_mask(c: Context, ref: n.Ref, scope: Scope) -> Code:
    """A build or free set, in the numbering of the ground set."""
    if not c.facts.several:
        return joint_mask(c, ref)
    slot = existing_slot(c, ref, scope)
    return c.code.recall((ref.kind, c.frame, slot)) or c.joint.stretch(joint_mask(c, ref), slot)


def at_slot(c: Context, variable: str, decision: str, levels: tuple[int | None, ...]) -> Scope:
    """The scope in which dummies of these levels are the subscripts of the slot that a variable numbers."""

    def make() -> list[Row | None]:
        rows: list[Row | None] = [None] * (len(c.facts.slots) + 1)
        for k, slot in c.facts.slots_of(decision).items():
            rows[k] = {level: part for level, part in zip(levels, slot.key) if level is not None}
        return rows

    atom = Atom(variable, c.lookups.cached(("slot rows", decision, levels), make))
    return {level: atom for level in levels if level is not None}


def at_own_slot(c: Context, variable: str, ref: n.Ref) -> Scope:
    """As `at_slot`, for those subscripts of a build set that are plain dummies."""
    return at_slot(c, variable, ref.name, levels_of(ref))


def at_slot_of_action(c: Context, variable: str, action: Action) -> Scope:
    return at_slot(c, variable, action.decision, action.subscripts)


def if_declared_as(c: Context, variable: str, decision: str) -> str:
    """The header of a block for the slots of one declaration. It is empty if there is no other."""
    own = c.facts.slots_of(decision)
    return "" if len(own) == len(c.facts.slots) else f"if {min(own)} <= {variable} <= {max(own)}:"
