"""A `prune` is run for each set that is not settled. The sets after the open one are mostly alike, and share a turn."""

from __future__ import annotations

from collections.abc import Callable
from typing import NamedTuple

from dsref.language import nodes as n
from dsref.language.model import Action
from dsref.language.nodes import substitute
from native_engine.compiler.passes.facts import levels_of
from native_engine.compiler.state.context import Context


class Turn(NamedTuple):
    slot: int
    alike: int  # the number of slots that it stands for
    spread: int  # their lowest bits: to multiply by it copies a mask into each


def _is_blind_to_the_slot(c: Context, action: Action) -> bool:
    """Do the slots start the same, and does it read no data in which they differ, such as the size of a bin?"""
    facts, own = c.facts, action.subscripts
    slots = facts.slots_of(action.decision).values()

    def is_own_set(part: n.Node) -> bool:
        if not (facts.is_build(part) or facts.is_free(part)) or facts.decision_of(part) != action.decision:
            return False
        return levels_of(part) == own

    def is_shared_data(part: n.Node) -> bool:
        if not isinstance(part, n.Expr) or not facts.is_fixed(part) or not part.dummies or part.dummies - {*own}:
            return False
        if part.type.kind == "set" or any(isinstance(inner, n.UserCall) for inner in part.walk()):
            return False
        return len({facts.value(part, dict(zip(own, slot.key))) for slot in slots}) == 1

    rest = substitute(action.value, lambda part: n.EMPTY if is_own_set(part) or is_shared_data(part) else None)
    return not rest.dummies and len({slot.start.items for slot in slots}) == 1


def turns(c: Context, action: Action, free: str) -> str:
    """The code for the list of turns. Whether the later slots have one free set is seen when it runs."""
    joint, own = c.joint, list(c.facts.slots_of(action.decision))

    def later(opened: int) -> list[int]:
        return [k for k in own if k > opened]

    def spread(opened: int) -> int:
        return sum(1 << joint.shifts[k] for k in later(opened))

    def singly(opened: int) -> list[Turn]:
        return [Turn(k, 1, 1 << joint.shifts[k]) for k in own if k >= opened]

    def together(opened: int) -> list[Turn]:
        shared = [Turn(own[-1], len(later(opened)), spread(opened))] if later(opened) else []
        return [turn for turn in singly(opened) if turn.slot == opened] + shared

    def table(note: str, entry: Callable[[int], object]) -> str:
        return joint.table(f"{note} of the sets from {own[0]} to {own[-1]}", c.frame.fetch("opened"), entry)

    if len(own) < 3 or not _is_blind_to_the_slot(c, action):
        return table("the turns", singly)
    onward = table("the later bits", lambda opened: spread(opened) * joint.ground.full)
    are_alike = f"{free} & {onward} == {joint.stretch(free, own[-1])} * {table('the spread', spread)}"
    return f"{table('the shared turns', together)} if {are_alike} else {table('the turns', singly)}"
