"""The fields that hold a node's sets. A step leaves the member that it branches on in `chosen`."""

from __future__ import annotations

from functools import partial
from typing import Any

from dsref.semantics.members import Members
from native_engine.compiler.code.emitter import Code
from native_engine.compiler.passes.facts import Facts
from native_engine.compiler.state.frames import Field, Frame
from native_engine.compiler.state.joint import Joint
from native_engine.compiler.state.lookups import Lookups

_COUNTS = {
    "depth": Field(lambda: 0, lambda p, _: f"{p.fetch('depth')} + 1", excluding=True),
    "steps": Field(lambda: 0, lambda p, _: f"{p.fetch('steps')} + 1"),
    "number": Field(lambda: 1, lambda *_: "nodes", excluding=True),
    "member": Field(lambda: 0, lambda *_: "chosen", excluding=True),
}


def single_fields(facts: Facts, lookups: Lookups) -> dict[str, Field]:
    slot, ground, root = facts.slot, lookups.ground, facts.root
    start = [ground.numbers[member] for member in slot.start]
    full = lookups.integer(ground.full, "the ground set")

    def bit() -> str:
        return f"{lookups.bits(ground)}[chosen]"

    def link() -> Any:
        chain: Any = None
        for member in start:
            chain = (member, chain)
        return chain

    def free(parent: Frame, child: Frame) -> Code:
        """Rule 7.2."""
        if slot.order == "sequence":
            return f"({full} if {child.fetch('depth')} < {slot.longest - len(start)} else 0)"
        return f"({full} ^ {child.fetch('inside')})" if slot.order else parent.fetch("free")

    def before(parent: Frame, _: Frame) -> Code:
        return f"({parent.fetch('last')} or chosen)" if slot.order == "circular" and not start else parent.fetch("last")

    def path(_: Frame, frame: Frame) -> Code:
        return (
            f"toggled(unwind({frame.fetch('link')}), {len(start)})" if facts.drops else f"unwind({frame.fetch('link')})"
        )

    def root_before() -> int:
        if len(start) > 1:
            return start[-2]
        return start[0] if start and slot.order == "circular" else 0

    root_free = len(root.frees[0]) if facts.counted else ground.mask(root.frees[0])
    return _COUNTS | {
        "free": Field(lambda: root_free, free, excluding=True),
        "link": Field(link, lambda p, _: f"(chosen, {p.fetch('link')})"),
        "path": Field(list, path, excluding=True),
        "inside": Field(
            lambda: ground.mask(slot.start), lambda p, _: f"{p.fetch('inside')} {'|^'[facts.drops]} {bit()}"
        ),
        "branched": Field(lambda: 0, lambda p, _: f"{p.fetch('branched')} | {bit()}", excluding=True),
        "last": Field(lambda: start[-1] if start else 0, lambda *_: "chosen"),
        "before": Field(root_before, before),
        "first": Field(lambda: start[0] if start else 0, lambda p, _: f"{p.fetch('first')} or chosen"),
    }


def _default_free(joint: Joint, parent: Frame, child: Frame) -> Code:
    """Rules 7.2 and 8.1."""
    parts = []
    plain = joint.grounds(lambda slot: not slot.order)
    ordered = joint.grounds(lambda slot: slot.order in ("ordered", "circular"))
    repeating = joint.grounds(lambda slot: slot.order == "sequence" and len(slot.start) < slot.longest)
    if plain and not ordered and not repeating:
        return parent.fetch("free")
    if plain:
        parts.append(f"{parent.fetch('free')} & {joint.lookups.integer(plain, 'the plain sets')}")
    if ordered:
        onward = joint.table("the ordered sets from each on", "slot", lambda k: joint.onward(ordered, k))
        parts.append(f"{onward} & ~{child.fetch('inside')}")
    if repeating:
        onward = joint.table("the sequences from each on", "slot", lambda k: joint.onward(repeating, k))
        later = joint.table("the sequences after each", "slot", lambda k: joint.onward(repeating, k + 1))
        longest = joint.longest("slot")
        parts.append(f"({onward} if len({child.fetch('link')}[slot]) <= {longest} else {later})")
    return " | ".join(parts) or 0


def several_fields(facts: Facts, joint: Joint) -> dict[str, Field]:
    """The masks are joint, and `link` has a path for each slot. A step also leaves its `slot` and its `bit`."""
    starts = [slot.start for slot in facts.slots]

    def paths() -> list[tuple[int, ...]]:
        return [(0, *map(joint.ground.numbers.__getitem__, start)) for start in (Members(), *starts)]

    return _COUNTS | {
        "free": Field(lambda: joint.mask(facts.root.frees), partial(_default_free, joint), excluding=True),
        "opened": Field(lambda: 1, lambda *_: "slot", excluding=True),
        "link": Field(paths, lambda _, child: child.bump_own_slot("link", "(chosen,)")),
        "path": Field(list, lambda _, frame: frame.fetch("link"), excluding=True),
        "inside": Field(lambda: joint.mask(starts), lambda p, _: f"{p.fetch('inside')} | bit"),
        "branched": Field(lambda: 0, lambda p, _: f"{p.fetch('branched')} | bit", excluding=True),
    }
