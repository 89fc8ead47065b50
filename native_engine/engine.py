"""The native engine: plan, compile, search."""

from __future__ import annotations

from collections.abc import Callable, Iterator
from contextlib import ExitStack, suppress
from dataclasses import replace
from functools import partial
from itertools import product
from typing import Any, Protocol

from dsref.errors import InputError
from dsref.language.plan import make_plan
from dsref.language.text import writing
from dsref.semantics.instance import Instance, Point
from dsref.semantics.members import Members
from dsref.semantics.numbers import Rational
from dsref.solving.protocol import Answer, Monitor, Ruling, Settings
from dsref.solving.trace import Event, TraceWriter
from native_engine.compiler import NotCompiled, compile_search
from native_engine.general import GeneralSearch
from native_engine.interpreter import Interpreter
from native_engine.ledger import Finished, Ledger, Stopped
from native_engine.numeric.branching import Unbounded
from native_engine.race import Race
from native_engine.routines.library import define_at_root
from native_engine.routines.runtime import NeedsHistory
from native_engine.rulings import RulingReporter
from native_engine.tree import SearchNode, Tree

_FEW_VALUES = 3  # as a power of ten; a special loop takes longer to write than these take to try


class Search(Protocol):
    @property
    def source(self) -> str: ...
    def run(self) -> None: ...


class NativeEngine:
    def solve(self, instance: Instance, settings: Settings, monitor: Monitor) -> Answer:
        try:
            try:
                return self._solve(
                    instance, settings, monitor, keeps_history=bool(settings.trace or settings.tree_nodes)
                )
            except NeedsHistory:
                return self._solve(instance, settings, monitor, keeps_history=True)
        except OverflowError:  # compiled code adds infinities to integers as Python does, which fails past 10^308
            if settings.interpret:
                raise
            return self.solve(instance, replace(settings, interpret=True), monitor)

    def _solve(self, instance: Instance, settings: Settings, monitor: Monitor, keeps_history: bool) -> Answer:
        ledger, events = Ledger(instance, settings, monitor), list[Event]()
        with ExitStack() as stack:
            writer = TraceWriter(stack.enter_context(writing(settings.trace)), instance) if settings.trace else None

            def on_event(event: Event) -> None:
                if writer:
                    writer.write(event)
                if ledger.nodes <= settings.tree_nodes:
                    events.append(event)
                elif not writer:
                    ledger.on_event = None

            ledger.on_event = on_event if writer or settings.tree_nodes else None
            tree = Tree(ledger, ledger.plan())
            answer = _search(
                tree,
                None
                if settings.interpret
                else lambda root: _compiled(tree, root, Race(ledger, root).poll, keeps_history),
            )
            if writer:
                writer.finish(answer.status, ledger.nodes)
        return replace(answer, events=events, warnings=[*answer.warnings, *ledger.idle_selections()])

    def exhaust(self, instance: Instance, monitor: Monitor) -> dict[Point, Rational] | None:
        model = replace(instance.model, directives=(), enumerations={})
        plain = replace(instance, model=model, sets=tuple(slot._replace(start=Members()) for slot in instance.sets))
        try:
            if instance.variables:
                return dict(_best_for_each_value(plain, monitor))
            ledger = Ledger(plain, Settings("feasible"), monitor)
            tree = Tree(ledger, ledger.plan())
            is_small = sum(slot.magnitude() for slot in plain.sets) < _FEW_VALUES

            def search(root: SearchNode) -> Search:
                return GeneralSearch(tree, root, False) if is_small else _compiled(tree, root, ledger.poll, False)

            is_finished = _search(tree, search).is_finished
        except (Stopped, Unbounded, OverflowError, InputError):
            return None
        return ledger.points if is_finished else None

    def explore(
        self,
        instance: Instance,
        settings: Settings,
        monitor: Monitor,
        on_event: Callable[[Event], None],
        on_ruling: Callable[[Ruling], None] | None,
    ) -> Answer:
        ledger = Ledger(instance, settings, monitor)
        ledger.on_event = on_event
        plan = make_plan(instance.model, ledger.uses_bounds, uses_dominance=True)
        return _search(Tree(ledger, plan, RulingReporter(ledger, plan, on_ruling) if on_ruling else None), None)

    def code(self, instance: Instance, settings: Settings) -> str:
        ledger = Ledger(instance, settings, Monitor())
        tree = Tree(ledger, ledger.plan())
        tree.define = partial(define_at_root, instance, ledger.poll)
        root = tree.root()
        tree.run(root, tree.plan.root)
        return _compiled(tree, root, ledger.poll, keeps_history=False).source


def _best_for_each_value(instance: Instance, monitor: Monitor) -> Iterator[tuple[Point, Rational]]:
    for builds in product(*(slot.values() for slot in instance.sets)):
        ledger = Ledger(instance, Settings(), monitor)
        value: Any = ledger.attempt(builds)
        if ledger.point is not None:
            yield ledger.point, value


def _compiled(tree: Tree, root: SearchNode, poll: Callable[[], None], keeps_history: bool) -> Search:
    with suppress(NotCompiled):
        return compile_search(tree, root, poll, keeps_history)
    return GeneralSearch(tree, root, keeps_history)


def _search(tree: Tree, compiled: Callable[[SearchNode], Search] | None) -> Answer:
    ledger, interpreter = tree.ledger, Interpreter(tree)
    if compiled:
        tree.define = partial(define_at_root, tree.instance, ledger.poll)
    try:
        with suppress(Finished):
            if root := interpreter.start():
                ledger.compiled = compiled is not None
                compiled(root).run() if compiled else interpreter.run(root)
        answer = ledger.answer(True)
    except Stopped:
        answer = ledger.answer(False)
    except Unbounded:
        return Answer("unbounded", stats=ledger.stats() | {"finished": True})
    return replace(answer, points=list(ledger.points)) if ledger.settings.enumerate else answer
