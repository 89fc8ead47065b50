"""The native engine: plan, compile, search."""

from __future__ import annotations

from collections.abc import Callable
from contextlib import ExitStack, suppress
from dataclasses import replace

from dsref.language.text import writing
from dsref.semantics.instance import Instance
from dsref.solving.protocol import Answer, Monitor, Ruling, Settings
from dsref.solving.trace import Event, TraceWriter
from native_engine.compiler import NotCompiled, compile_search
from native_engine.interpreter import Interpreter
from native_engine.ledger import Finished, Ledger, Stopped
from native_engine.numeric.branching import Unbounded
from native_engine.plan import make_plan
from native_engine.race import Race
from native_engine.rulings import RulingReporter
from native_engine.tree import Tree


class NativeEngine:
    def solve(self, instance: Instance, settings: Settings, monitor: Monitor) -> Answer:
        try:
            return self._solve(instance, settings, monitor)
        except OverflowError:  # compiled code adds infinities to integers as Python does, which fails past 10^308
            if settings.interpret:
                raise
            return self.solve(instance, replace(settings, interpret=True), monitor)

    def _solve(self, instance: Instance, settings: Settings, monitor: Monitor) -> Answer:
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
            answer = _search(Tree(ledger, make_plan(instance, ledger.uses_bounds)), not settings.interpret)
            if writer:
                writer.finish(answer.status, ledger.nodes)
        return replace(answer, events=events, warnings=[*answer.warnings, *ledger.idle_selections()])

    def explore(
        self,
        instance: Instance,
        settings: Settings,
        monitor: Monitor,
        on_event: Callable[[Event], None],
        on_ruling: Callable[[Ruling], None],
    ) -> Answer:
        ledger = Ledger(instance, settings, monitor)
        ledger.on_event = on_event
        plan = make_plan(instance, ledger.uses_bounds)
        return _search(Tree(ledger, plan, RulingReporter(ledger, plan, on_ruling)), compiled=False)

    def code(self, instance: Instance, settings: Settings) -> str:
        ledger = Ledger(instance, settings, Monitor())
        tree = Tree(ledger, make_plan(instance, ledger.uses_bounds))
        root = tree.root()
        tree.run(root, tree.plan.root)
        try:
            return compile_search(tree, root, ledger.poll).source
        except NotCompiled as reason:
            return f"# This search is interpreted, since {reason}.\n"


def _search(tree: Tree, compiled: bool) -> Answer:
    ledger, interpreter = tree.ledger, Interpreter(tree)
    try:
        with suppress(Finished):
            if root := interpreter.start():
                search = None
                with suppress(NotCompiled):
                    search = compile_search(tree, root, Race(ledger).poll) if compiled else None
                ledger.compiled = search is not None
                search.run() if search else interpreter.run(root)
        answer = ledger.answer(True)
    except Stopped:
        answer = ledger.answer(False)
    except Unbounded:
        return Answer("unbounded", stats=ledger.stats())
    return replace(answer, points=list(ledger.points)) if ledger.settings.enumerate else answer
