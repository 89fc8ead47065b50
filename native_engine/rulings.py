"""Tells `audit` what each directive decided, and which values lay beyond it."""

from __future__ import annotations

from collections.abc import Callable
from functools import partial
from typing import Any

from dsref.language.plan import Plan, Steps
from dsref.semantics.numbers import Number
from dsref.solving.protocol import Ruling, Sets
from native_engine.ledger import Ledger
from native_engine.tree import Removal, SearchNode, Tree


class RulingReporter:
    def __init__(self, ledger: Ledger, plan: Plan, on_ruling: Callable[[Ruling], None]) -> None:
        self._uncut = Tree(ledger, plan, cutting=False)
        self._on_ruling = on_ruling
        self._recorded: dict[tuple[int, int], Ruling] = {}  # by the directive and the node

    def ruled(
        self, index: int, node: SearchNode, rest: Steps, removed: Removal | None, bound: Number | None, closes: bool
    ) -> None:
        winner = self._recorded[index, node.by] if node.by else None
        self._on_ruling(self._ruling(index, node, rest, removed, bound, closes)._replace(winner=winner))

    def recorded(self, index: int, node: SearchNode, rest: Steps) -> None:
        self._recorded[index, node.number] = self._ruling(index, node, rest, None, None, False)

    def _ruling(
        self, index: int, node: SearchNode, rest: Steps, removed: Removal | None, bound: Number | None, closes: bool
    ) -> Ruling:
        node = node.copy()
        at_parent = self._uncut.instance.model.directives[index].when == "parent"
        evaluator = partial(self._uncut.fresh if at_parent else self._uncut.evaluator, node)
        sets = (node.builds, tuple(node.frees), node.first_open, node.branched)
        reaches = partial(self._lay_beyond, node, rest, removed)
        return Ruling(index, node.number, *sets, removed, bound, closes, evaluator, reaches)

    def _lay_beyond(
        self, node: SearchNode, rest: Steps, removed: tuple[int, tuple[Any, ...]] | None, target: Sets
    ) -> bool:
        if not self._reaches(node.copy(), rest, target):
            return False
        if removed is None:
            return True
        after = node.copy()
        after.frees[removed[0]] = tuple(member for member in node.frees[removed[0]] if member not in removed[1])
        return not self._reaches(after, rest, target)

    def _leads_to(self, node: SearchNode, k: int, member: Any, target: Sets) -> bool:
        slots = self._uncut.slots
        if any(slots[j].canonical(node.builds[j]) != target[j] for j in range(k)):
            return False
        if slots[k].order:
            return (*node.builds[k], member) == target[k][: len(node.builds[k]) + 1]
        return (member in target[k]) != (member in slots[k].start)

    def _reaches(self, start: SearchNode, steps: Steps, target: Sets) -> bool:
        """Follow the search below a node, with no cuts, along the branches that lead to the target."""
        tree, seen = self._uncut, set[Any]()
        stack = [(start, steps)]
        while stack:
            node, steps = stack.pop()
            tree.run(node, steps)
            mark = (node.builds, tuple(node.frees), node.branched)
            while node.is_open and mark not in seen:
                k, member = tree.take(node)
                is_on_the_way = self._leads_to(node, k, member, target)
                for second, (child, its_steps) in enumerate(tree.children(node, k, member)):
                    if is_on_the_way != bool(second):
                        if all(s.canonical(b) == t for s, b, t in zip(tree.slots, child.builds, target)):
                            return True
                        stack.append((child, its_steps))
            seen.add(mark)
        return False
