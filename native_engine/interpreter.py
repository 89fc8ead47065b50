"""The plain search. It creates every root, serves `audit`, and is the oracle against which the compiler is tested."""

from __future__ import annotations

import heapq
from collections.abc import Iterator
from typing import Any

from dsref.language.plan import Steps
from dsref.semantics.numbers import INFINITY, Number
from dsref.solving.trace import Event, revisit
from native_engine.ledger import Finished, Ledger, Stopped
from native_engine.tree import SearchNode, Tree, best_bound


class Interpreter:
    def __init__(self, tree: Tree) -> None:
        self.tree, self.ledger = tree, tree.ledger
        self._open: list[tuple[list[Any], SearchNode]] = []
        self._current: list[Number] = [INFINITY]  # the bound of the node that is being worked on
        self.ledger.open_bounds = lambda: [*self._current, *(best_bound(node) for _, node in self._open)]

    def start(self) -> SearchNode | None:
        """Create the root, and return it if it is open."""
        root = self.tree.root()
        return root if self._create(root, None, self.tree.plan.root) else None

    def _create(self, node: SearchNode, parent: SearchNode | None, steps: Steps, excluded: bool = False) -> bool:
        """Rule 7.3. Returns whether the node is open."""
        ledger: Ledger = self.ledger
        if ledger.nodes == ledger.settings.node_limit:
            raise Stopped
        ledger.nodes += 1
        ledger.by_depth[node.depth] += 1
        node.number = ledger.nodes
        kept = None if excluded else ledger.attempt(node.builds)
        cut = None if ledger.satisfied else self.tree.run(node, steps)
        if ledger.settings.profile:
            ledger.lap(-1)
        if ledger.on_event:
            number, slot = (parent.number, node.first_open) if parent else (None, None)
            place, sets = (node.number, number, slot, node.member, excluded), (node.builds, tuple(node.frees))
            quantities = {name: node.quantities[name] for name in node.computed}
            bound = ledger.cutting_bound(cut, node.bounds)
            ledger.on_event(Event("node", *place, *sets, quantities, kept, cut, node.by, bound))
        if ledger.satisfied:
            raise Finished
        return cut is None and node.is_open

    def _push(self, node: SearchNode) -> None:
        heapq.heappush(self._open, (self.tree.rank(node), node))

    def run(self, root: SearchNode) -> None:
        for _ in self.steps(root):
            pass

    def steps(self, root: SearchNode) -> Iterator[None]:
        """Rule 7.6. It pauses before each step."""
        tree, ledger = self.tree, self.ledger
        self._push(root)
        while self._open:
            yield
            ledger.most_open = max(ledger.most_open, len(self._open))
            self._current = []
            if ledger.nodes == ledger.settings.node_limit:
                raise Stopped
            ledger.poll()
            parent = heapq.heappop(self._open)[1]
            before = list(parent.frees)
            if (cut := tree.outdone(parent)) is None:
                cut = tree.run(parent, tree.plan.parent, as_parent=True)
            self._current = [best_bound(parent)]
            if ledger.on_event and (cut is not None or parent.frees != before):
                bound = ledger.cutting_bound(cut, parent.bounds)
                ledger.on_event(revisit(parent.number, parent.builds, tuple(parent.frees), cut, parent.by, bound))
            if cut is not None or not parent.is_open:
                continue
            for second, (child, steps) in enumerate(tree.children(parent, *tree.take(parent))):
                if self._create(child, parent, steps, excluded=bool(second)):
                    self._push(child)
            if parent.is_open:
                self._push(parent)
