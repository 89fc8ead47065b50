"""Joins the generated source to the ledger: limits, statistics, solutions and the trace."""

from __future__ import annotations

import re
from collections.abc import Iterable
from fractions import Fraction
from itertools import chain, repeat
from operator import itemgetter
from typing import Any

from dsref.semantics.numbers import INFINITY, Number, is_infinite, simplest
from dsref.solving.protocol import Sets
from dsref.solving.trace import Event, revisit
from native_engine.compiler.code.runtime import toggled, unwind
from native_engine.compiler.passes.facts import NotCompiled
from native_engine.compiler.search.loop import SearchWriter
from native_engine.ledger import Stopped

_SLICE = 0.02  # seconds of search between two checkpoints


class CompiledSearch:
    def __init__(self, writer: SearchWriter) -> None:
        self._writer, self._c, self._ledger = writer, writer.c, writer.ledger
        notes, body = self._c.lookups.notes, "".join(f"    {line}\n" for line in writer.code.root.lines())
        used = [x for x in dict.fromkeys(re.findall(r"\b[A-Za-z]+\d+\b", re.sub(r"#.*", "", body))) if x in notes]
        arguments = ", ".join(["ledger", "root", *(f"{name}={name}" for name in used)])  # locals are read fastest
        legend = "".join(f"# {name}: {notes[name]}\n" for name in used if notes[name])
        self.source = f"{legend}\ndef search({arguments}):\n{body}"
        routines = "".join(f"\n# {words}\n{text}\n" for words, text in self._c.routines.sources.items())
        try:
            self._program = compile(self.source, "<compiled search>", "exec")
        except (SyntaxError, RecursionError, MemoryError) as error:
            if isinstance(error, SyntaxError) and "too many" not in str(error):
                raise
            raise NotCompiled("its expressions nest deeper than Python allows") from None
        self.source += routines
        self._root_cuts = list(self._ledger.cuts)
        self._batch, self._checked = 16, 0.0

    def run(self) -> None:
        callbacks: Any = (
            self.checkpoint,
            self.record,
            self.keep,
            self.complete,
            self.undefined,
            self.trace,
            self.revisit,
        )
        namespace: dict[str, Any] = self._c.lookups.namespace | {call.__name__: call for call in callbacks}
        namespace["narrowing"] = self._ledger.narrowing
        exec(self._program, namespace)
        self._ledger.open_bounds = lambda: [INFINITY]
        namespace["search"](self._ledger, [self._c.layout.fields[name].at_root() for name in self._writer.fields])

    def record(self, nodes: int, most_open: int, cuts: list[int], by_depth: list[int], *open_nodes: list[Any]) -> None:
        ledger = self._ledger
        ledger.nodes, ledger.most_open, ledger.by_depth = nodes, most_open, list(by_depth)
        for index, count in zip(self._writer.cutters, cuts):
            ledger.cuts[index] = self._root_cuts[index] + count
        for free, depth, *_ in chain(*open_nodes) if self._writer.counts_ahead else ():
            ledger.by_depth[depth + 1] -= free  # counted, but not yet created

    def checkpoint(self, nodes: int, *books: Any) -> int | None:
        """The node at which to come back, or None if the search is over."""
        ledger, most = self._ledger, self._ledger.settings.node_limit
        self.record(nodes, *books)
        waiting, current = books[-2:]
        if not waiting and not current:
            return None
        ledger.open_bounds = lambda: self._bounds([*waiting, *current])
        if nodes == most:
            raise Stopped
        ledger.poll()
        ledger.open_bounds = lambda: [INFINITY]  # between checkpoints a node may be half made
        now = ledger.monitor.elapsed()
        self._batch = self._batch * 2 if now - self._checked < _SLICE else max(1, self._batch // 2)
        self._checked = now
        return min(nodes + self._batch, most or nodes + self._batch)

    def _bounds(self, entries: list[Any]) -> Iterable[Number]:
        """Of each open node: the least of the latest values of the `bound` directives on the way to it."""
        fields, denominators = self._writer.fields, self._c.lessons.denominators
        of_root = (value for index, value in self._c.facts.root.bounds.items() if f"bound{index}" not in fields)
        columns: list[Iterable[Number]] = [repeat(min(of_root, default=INFINITY), len(entries))]
        for index, bottom in denominators.items():
            if (name := f"bound{index}") in fields:
                held = map(itemgetter(fields.index(name) - len(fields)), entries)
                columns.append(map(_quotient, zip(held, repeat(bottom)) if bottom else held))
        return map(min, zip(*columns))

    def _builds(self, path: Any) -> Sets:
        members = self._c.lookups.ground.members
        return tuple(tuple(members[k] for k in own[1:]) for own in (path[1:] if self._c.facts.several else [path]))

    def _sets(self, link: Any, free: int) -> tuple[Sets, Sets]:
        """A node's build sets and free sets."""
        facts, ground = self._c.facts, self._c.lookups.ground
        path = link if facts.several else unwind(link)
        if facts.drops:
            path = toggled(path, len(facts.slot.start))
        frees = (
            sorted(ground.decode(own), key=facts.ground.positions.__getitem__) for own in self._c.joint.split(free)
        )
        return self._builds(path), tuple(map(tuple, frees))

    def keep(self, path: Any, value: Number, nodes: int) -> Number:
        self._ledger.nodes = nodes
        self._ledger.keep(self._builds(path), value)
        return self._ledger.instance.sign * value

    def complete(self, path: Any, nodes: int) -> Number | None:
        self._ledger.nodes = nodes
        return self._ledger.attempt(self._builds(path))

    def undefined(self, index: int, nodes: int) -> None:
        self._ledger.nodes = nodes
        self._ledger.undefined(index)

    def trace(self, node: int, parent: int, step: tuple[int, int, bool], link: Any, free: int, *outcome: Any) -> None:
        self._ledger.nodes, (slot, chosen, excluded) = node, step
        place = (node, parent, slot - 1, self._c.lookups.ground.members[chosen], excluded)
        if self._ledger.on_event:
            self._ledger.on_event(Event("node", *place, *self._sets(link, free), *outcome))

    def revisit(self, node: int, link: Any, free: int, *reasons: Any) -> None:
        if self._ledger.on_event:
            self._ledger.on_event(revisit(node, *self._sets(link, free), *reasons))


def _quotient(pair: tuple[Any, Any]) -> Number:
    return pair[0] if pair[1] == 1 or is_infinite(pair[0]) else simplest(Fraction(*pair))
