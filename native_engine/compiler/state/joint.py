"""Several decision sets in one mask."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Sequence
from typing import Any

from dsref.semantics.instance import SetSlot
from native_engine.compiler.code.emitter import Code
from native_engine.compiler.state.lookups import Lookups


class Joint:
    """Each set, or slot, has a stretch of bits, and the first slot the highest. Slots are numbered from 1.

    So the highest bit of a node's free mask lies in the set that is branched on next. With the ground set {a, b}, the
    sets {a}, {} and {a, b} are `010 000 011`. The spare bit of each stretch lets `first_in` be a single division.
    """

    def __init__(self, slots: Sequence[SetSlot], lookups: Lookups) -> None:
        self.slots, self.lookups, self.ground = slots, lookups, lookups.ground
        self.width = len(self.ground) + 1
        self.shifts = [self.width * later for later in range(len(slots), -1, -1)]  # slot 0 lies beyond the mask

    def mask(self, sets: Iterable[Iterable[Any]]) -> int:
        return sum(self.ground.mask(members) << shift for members, shift in zip(sets, self.shifts[1:]))

    def part(self, mask: int, slot: int) -> int:
        return mask >> self.shifts[slot] & self.ground.full

    def split(self, mask: int) -> list[int]:
        return [self.part(mask, slot) for slot in range(1, len(self.slots) + 1)]

    def grounds(self, wanted: Callable[[SetSlot], object]) -> int:
        """The mask of the whole ground sets of some slots."""
        return self.mask(slot.ground if wanted(slot) else () for slot in self.slots)

    def table(self, note: str, slot: Code, entry: Callable[[int], Any]) -> str:
        """The code that reads something of a slot. The note tells one table from another."""
        entries = self.lookups.cached(("by slot", note), lambda: [None, *map(entry, range(1, len(self.slots) + 1))])
        return f"{self.lookups.name(entries, note)}[{slot}]"

    def longest(self, slot: Code) -> str:
        """The code for the most members that a slot can have."""
        return self.table("greatest lengths", slot, lambda k: self.slots[k - 1].longest)

    def onward(self, mask: int, slot: int) -> int:
        """What a mask has in this slot and the later ones."""
        return mask & ((1 << self.shifts[slot - 1]) - 1)

    def shift(self, slot: Code) -> Code:
        if isinstance(slot, int):
            return self.shifts[slot]
        return f"{self.lookups.name(self.shifts, 'where each set begins', 'SHIFT')}[{slot}]"

    def stretch(self, mask: Code, slot: Code) -> str:
        """The code for one slot's part of a mask."""
        return f"({mask} >> {self.shift(slot)} & {self.lookups.integer(self.ground.full, 'the ground set')})"

    def first_in(self, mask: Code) -> str:
        """The code for the first slot in which a mask has a member."""
        return f"{len(self.slots)} - ({mask}).bit_length() // {self.width}"
