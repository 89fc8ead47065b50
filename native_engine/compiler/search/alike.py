"""A `prune` is run for each set that is not settled. The sets after the open one are mostly alike, and share a turn."""

from __future__ import annotations

from collections.abc import Callable
from typing import NamedTuple

from dsref.language import nodes as n
from dsref.language.model import Action
from dsref.language.nodes import substitute
from native_engine.compiler.state.context import Context


class Turn(NamedTuple):
    slot: int
    alike: int  # the number of slots that it stands for
    spread: int  # their lowest bits: to multiply by it copies a mask into each


def _is_blind_to_the_slot(c: Context, action: Action) -> bool:
    """Does it know its slot by that slot's sets alone, as with bins of one size? And do all start the same?"""
    own = tuple(action.subscripts)

    def without_own_sets(part: n.Node) -> n.Node | None:
        if not (c.facts.is_build(part) or c.facts.is_free(part)) or c.facts.decision_of(part) != action.decision:
            return None
        return n.EMPTY if tuple(getattr(x, "level", None) for x in part.subscripts) == own else None

    starts = {slot.start.items for slot in c.facts.slots_of(action.decision).values()}
    return len(starts) == 1 and not substitute(action.value, without_own_sets).dummies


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
