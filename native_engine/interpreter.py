"""The plain search. It creates every root, serves `audit`, and is the oracle against which the compiler is tested."""

from __future__ import annotations

import heapq
from collections.abc import Iterator
from typing import Any

from dsref.language.model import word_of
from dsref.semantics.numbers import INFINITY, Number
from dsref.solving.trace import Event
from native_engine.ledger import Finished, Ledger, Stopped
from native_engine.plan import Steps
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
            ledger.on_event(Event("node", *place, *sets, quantities, kept, cut, *self._reasons(node, cut)))
        if ledger.satisfied:
            raise Finished
        return cut is None and node.is_open

    def _reasons(self, node: SearchNode, cut: int | None) -> tuple[Any, ...]:
        """The last three fields of an event."""
        is_bound = cut is not None and word_of(self.tree.instance.model.directives[cut]) == "bound"
        bound = self.tree.instance.sign * node.bounds[cut] if is_bound and cut is not None else None
        return node.by, bound, tuple(node.pruned.get(k, ()) for k in range(len(node.frees)))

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
            before, parent.pruned = list(parent.frees), {}
            if (cut := tree.outdone(parent)) is None:
                cut = tree.run(parent, tree.plan.parent, as_parent=True)
            self._current = [best_bound(parent)]
            if ledger.on_event and (cut is not None or parent.frees != before):
                sets = (parent.builds, tuple(parent.frees))
                ledger.on_event(
                    Event(
                        "revisit",
                        parent.number,
                        None,
                        None,
                        None,
                        False,
                        *sets,
                        {},
                        None,
                        cut,
                        *self._reasons(parent, cut),
                    )
                )
            if cut is not None or not parent.is_open:
                continue
            for second, (child, steps) in enumerate(tree.children(parent, *tree.take(parent))):
                if self._create(child, parent, steps, excluded=bool(second)):
                    self._push(child)
            if parent.is_open:
                self._push(parent)
