"""What a search did: the values that it visited, and each ruling of its directives."""

from __future__ import annotations

from collections import Counter
from functools import cached_property

from dsref.language.model import Action
from dsref.oracle.audit.regions import Region, below
from dsref.semantics.instance import Instance
from dsref.solving.protocol import Ruling, Sets
from dsref.solving.trace import Event


class History:
    def __init__(self, instance: Instance) -> None:
        self.instance = instance
        self.nodes = 0
        self.rulings: list[Ruling] = []
        self.visited: set[Sets] = set()
        self.repeated: list[Sets] = []
        self.is_finished = False
        self._cuts_above: dict[Sets, list[Ruling]] = {}

    def see(self, event: Event) -> None:
        if event.kind == "node":
            self.nodes = event.node
            value = tuple(slot.canonical(build) for slot, build in zip(self.instance.sets, event.builds))
            if value in self.visited and not event.excluded:
                self.repeated.append(value)
            self.visited.add(value)

    def action(self, ruling: Ruling) -> Action:
        directive = self.instance.model.directives[ruling.directive]
        assert isinstance(directive, Action)
        return directive

    @cached_property
    def is_reshaped(self) -> bool:
        """With a `free` at child nodes, a value can be reached by several ways, or by none that free sets foretell."""
        actions = (d for d in self.instance.model.directives if isinstance(d, Action))
        return any(action.word == "free" and action.when == "child" for action in actions)

    @property
    def cuts(self) -> Counter[int]:
        """How often each directive gave something up."""
        return Counter(ruling.directive for ruling in self.rulings if ruling.closes or ruling.removed)

    @cached_property
    def _regions_cut(self) -> list[tuple[Ruling, Region]]:
        cuts = (ruling for ruling in self.rulings if ruling.closes or self.action(ruling).word == "prune")
        return [(cut, below(self.instance, cut, widened=True)) for cut in cuts]

    def cuts_above(self, value: Sets) -> list[Ruling]:
        """The cuts without which the search would have come to this value."""
        if value not in self._cuts_above:
            near = (cut for cut, region in self._regions_cut if region.holds(value))
            self._cuts_above[value] = [cut for cut in near if cut.reaches(value)]
        return self._cuts_above[value]
