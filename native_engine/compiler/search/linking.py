"""Joins the generated source to the ledger: limits, statistics, solutions and the trace."""

from __future__ import annotations

import re
from collections.abc import Iterable
from fractions import Fraction
from itertools import chain
from typing import Any

from dsref.semantics.numbers import INFINITY, Number, is_infinite, simplest
from dsref.solving.protocol import Sets
from dsref.solving.trace import Event, revisit
from native_engine.compiler.code.runtime import toggled, unwind
from native_engine.compiler.expressions.compiler import in_ground_order
from native_engine.compiler.passes import NotCompiled
from native_engine.compiler.search.loop import SearchWriter
from native_engine.ledger import Stopped

_SLICE = 0.02  # seconds of search between two checkpoints


class CompiledSearch:
    def __init__(self, writer: SearchWriter) -> None:
        self._writer, self._c, self._ledger = writer, writer.c, writer.ledger
        body = "\n".join(writer.code.root.lines())
        used = dict.fromkeys(re.findall(r"\b[A-Za-z]+\d+\b", re.sub(r"#.*", "", body)))
        notes = self._c.lookups.notes
        self.source = "".join(f"# {name}: {notes[name]}\n" for name in used if notes.get(name)) + f"\n{body}\n"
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
        fields, columns = self._writer.fields, []
        for index, bottom in self._c.lessons.denominators.items():
            if (name := f"bound{index}") not in fields:
                continue
            place = fields.index(name) - len(fields)
            pairs = ((entry[place], bottom) if bottom else entry[place] for entry in entries)
            columns.append(map(_quotient, pairs))
        return map(min, zip(*columns)) if columns else [INFINITY]

    def _builds(self, path: list[int]) -> Sets:
        return (tuple(self._c.lookups.ground.members[k] for k in path[1:]),)

    def _path(self, link: Any) -> list[int]:
        facts = self._c.facts
        return toggled(unwind(link), len(facts.slot.start)) if facts.drops else unwind(link)

    def keep(self, path: list[int], value: Number, nodes: int) -> Number:
        self._ledger.nodes = nodes
        self._ledger.keep(self._builds(path), value)
        return self._ledger.instance.sign * value

    def complete(self, path: list[int], nodes: int) -> Number | None:
        self._ledger.nodes = nodes
        return self._ledger.attempt(self._builds(path))

    def undefined(self, index: int, nodes: int) -> None:
        self._ledger.nodes = nodes
        self._ledger.undefined(index)

    def trace(self, node: int, parent: int, chosen: int, excluded: bool, link: Any, free: int, *outcome: Any) -> None:
        self._ledger.nodes, sets = node, (self._builds(self._path(link)), (in_ground_order(self._c, free),))
        if self._ledger.on_event:
            self._ledger.on_event(
                Event("node", node, parent, 0, self._c.lookups.ground.members[chosen], excluded, *sets, *outcome)
            )

    def revisit(self, node: int, link: Any, free: int, *reasons: Any) -> None:
        if self._ledger.on_event:
            sets = (self._builds(self._path(link)), (in_ground_order(self._c, free),))
            self._ledger.on_event(revisit(node, *sets, *reasons))


def _quotient(pair: tuple[Any, Any]) -> Number:
    return pair[0] if pair[1] == 1 or is_infinite(pair[0]) else simplest(Fraction(*pair))
