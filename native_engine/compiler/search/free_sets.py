"""The code that changes a node's free sets: `prune`, `free`, and the choice of a member to branch on."""

from __future__ import annotations

from functools import partial

from dsref.language import nodes as n
from dsref.language.model import Action
from native_engine.compiler.code.emitter import Code, bare
from native_engine.compiler.expressions import slots
from native_engine.compiler.search.alike import turns
from native_engine.compiler.search.guards import announce, guarded
from native_engine.compiler.state.context import Context, Scope


def change(c: Context, index: int, action: Action, is_filled: bool) -> None:
    """Rule 7.5. `is_filled` says that something is known to be free."""
    free = c.frame.own("free")
    with c.code.nested(f"if {free}:" if action.word == "prune" and not is_filled else ""):
        if c.facts.several:
            (_prune_each if action.word == "prune" else _replace_each)(c, index, action, free)
        else:
            guarded(c, index, partial(_prune if action.word == "prune" else _replace, c, index, action, free))
    c.code.forget(*c.facts.free_names)


def _wanted(c: Context, action: Action, scope: Scope) -> Code:
    return c.compile.mask(action.value, scope, c.lookups.ground)


def _barred(c: Context) -> Code:
    return c.frame.fetch("branched" if c.facts.drops or c.facts.binary else "inside")


def _prune(c: Context, index: int, action: Action, free: str) -> None:
    with c.code.nested(f"if removed := {free} & {_wanted(c, action, {})}:"):
        c.code.line(f"cuts{index} += 1")
        c.code.line(f"{free} ^= removed")


def _replace(c: Context, _: int, action: Action, free: str) -> None:
    wanted, slot = _wanted(c, action, {}), c.facts.slot
    if slot.order == "sequence":
        c.code.line(f"{free} = {wanted} if {c.frame.fetch('depth')} < {slot.longest - len(slot.start)} else 0")
    else:
        c.code.line(f"{free} = {wanted} & ~{_barred(c)}")


def _prune_each(c: Context, index: int, action: Action, free: str) -> None:
    """Rule 8.1. Every turn sees the free sets as they were before the first."""
    code, slot = c.code, c.code.temporary("j")

    def prune() -> None:
        with code.nested(f"if lost := own & {_wanted(c, action, slots.at_slot_of_action(c, slot, action))}:"):
            code.line(f"cuts{index} += alike")
            code.line("removed |= lost * spread")

    code.line("removed = 0")
    with (
        code.loop(f"for {slot}, alike, spread in {turns(c, action, free)}:"),
        code.nested(f"if own := {bare(c.joint.stretch(free, slot))}:"),
    ):
        code.remember((n.Kind.FREE, c.frame, slot), "own")
        guarded(c, index, prune)
    code.line(f"{free} ^= removed")


def _replace_each(c: Context, index: int, action: Action, free: str) -> None:
    code, joint, slot, own = c.code, c.joint, c.code.temporary("j"), c.facts.slots_of(action.decision)
    scope, note = slots.at_slot_of_action(c, slot, action), f"the open sets from {min(own)} to {max(own)}"

    def replace() -> None:
        allowed = joint.table("ground sets", slot, lambda k: joint.ground.mask(joint.slots[k - 1].ground))
        code.line(f"own = {_wanted(c, action, scope)} & {allowed}")
        if own[min(own)].order == "sequence":
            longest = joint.longest(slot)
            code.line(f"if len({c.frame.fetch('link')}[{slot}]) > {longest}: own = 0")
        else:
            code.line(f"own &= ~{joint.stretch(_barred(c), slot)}")
        code.line(f"changed |= (own ^ {joint.stretch(free, slot)}) << {joint.shift(slot)}")

    code.line("changed = 0")
    numbers = joint.table(note, c.frame.fetch("opened"), lambda opened: [k for k in own if k >= opened])
    with code.loop(f"for {slot} in {numbers}:"):
        guarded(c, index, replace)
    code.line(f"{free} ^= changed")


def _narrow(c: Context, index: int, action: Action, scope: Scope) -> None:
    wanted = _wanted(c, action, scope)
    with c.code.nested(f"if 0 != (narrowed := candidates & {wanted}) != candidates:"):
        c.code.line(f"candidates, narrowing[{index}] = narrowed, True")
    c.code.line(f"elif {index} not in narrowing and candidates & candidates - 1: narrowing[{index}] = False")


def _select(c: Context, own: str) -> str:
    """The variable with the members of a free set that the selections leave."""
    if c.facts.fixed_choice:
        return own
    c.code.line(f"candidates = {own}")
    for index, action in c.facts.plan.selections:
        announce(c, index, action)
        with c.code.nested(slots.if_declared_as(c, "slot", action.decision)):
            guarded(c, index, partial(_narrow, c, index, action, slots.at_slot_of_action(c, "slot", action)))
    return "candidates"


def choose(c: Context) -> None:
    """Pick the member to branch on, and take it from the free set (rule 7.6)."""
    code = c.code
    code.remember("open", c.frame, c.facts.free_names)
    if c.facts.counted:
        code.line("chosen = free")
        code.line("free -= 1")
    elif c.facts.several:
        code.line(f"slot = {c.joint.first_in('free')}")
        code.line(f"shift = {c.joint.shift('slot')}")
        code.line("own = free >> shift")
        code.remember((n.Kind.FREE, c.frame, "slot"), "own", c.facts.free_names)
        code.line(f"chosen = {_select(c, 'own')}.bit_length()")
        code.line(f"bit = {c.lookups.bits(c.lookups.ground)}[chosen] << shift")
        code.line("free ^= bit")
    else:
        code.line(f"chosen = {_select(c, 'free')}.bit_length()")
        code.line(f"free ^= {c.lookups.bits(c.lookups.ground)}[chosen]")
    code.forget(*c.facts.free_names)
