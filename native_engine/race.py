"""Keeps the cost of compiling in proportion to the search, by letting the interpreter try the search meanwhile."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import replace

from dsref.errors import InputError
from dsref.solving.protocol import Monitor
from native_engine.compiler import NotCompiled
from native_engine.interpreter import Interpreter
from native_engine.ledger import Finished, Ledger, Stopped
from native_engine.numeric.branching import Unbounded
from native_engine.tree import SearchNode, Tree

HEAD_START = 0.25  # seconds; most searches are compiled by then
_SHARE = 0.25  # of the compiler's time, which the interpreter gets too
_MOST = 1 / 3  # of the time that is left, which compiling may take


class Race:
    """The compiler calls `poll` as it works. A search that the interpreter gets through needs no special loop."""

    def __init__(self, ledger: Ledger, root: SearchNode) -> None:
        self._ledger, self._monitor = ledger, ledger.monitor
        self._began, remaining = self._monitor.elapsed(), self._monitor.remaining()
        self._allowed = float("inf") if remaining is None else max(HEAD_START, _MOST * remaining)
        self._steps = self._trial(root)
        self._interpreted = 0.0  # seconds

    def _trial(self, root: SearchNode) -> Iterator[None]:
        """The search, with books of its own that nobody reads."""
        clock = Monitor(min(self._allowed, self._monitor.remaining() or float("inf")))
        ledger = Ledger(self._ledger.instance, replace(self._ledger.settings, profile=False), clock)
        ledger.nodes, ledger.best = 1, self._ledger.best
        yield from Interpreter(Tree(ledger, ledger.plan())).steps(root.copy())

    def poll(self) -> None:
        self._ledger.poll()
        now = self._monitor.elapsed()
        if now - self._began > self._allowed:
            raise NotCompiled("compiling would take too much of the time limit")
        while self._interpreted < _SHARE * (now - self._began - HEAD_START):
            before = self._monitor.elapsed()
            try:
                next(self._steps)
            except (StopIteration, Finished, Stopped, Unbounded, InputError):
                raise NotCompiled("the interpreter is done sooner") from None
            self._interpreted += self._monitor.elapsed() - before
