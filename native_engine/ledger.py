"""What a search has found and counted so far. The interpreted and the compiled search keep the same books."""

from __future__ import annotations

import time
from collections.abc import Callable, Iterable, Iterator, Mapping
from dataclasses import replace
from typing import Any

from dsref.errors import Diagnostic, InputError
from dsref.language import nodes as n
from dsref.language.model import CUTTING, Action, title, word_of
from dsref.language.plan import Plan, make_plan
from dsref.limits import enforce
from dsref.semantics.evaluator import Evaluator
from dsref.semantics.instance import Instance, Point
from dsref.semantics.judge import value_of
from dsref.semantics.numbers import INFINITY, Number, finite
from dsref.solving.protocol import Answer, Moment, Monitor, Sets, Settings, status_of
from dsref.solving.trace import Event
from native_engine.numeric.branching import VariableSearch

IDLE_SELECTION = "this select child never narrowed the choice"

_REPORT_EVERY = 0.2  # seconds
_HISTORY = 400  # points; past that, every other one is dropped


class Stopped(Exception):
    """A limit was reached."""


class Finished(Exception):
    """With no objective, the first solution ends the search."""


class Ledger:
    def __init__(self, instance: Instance, settings: Settings, monitor: Monitor) -> None:
        self.instance, self.settings, self.monitor = instance, settings, monitor
        self.on_event: Callable[[Event], None] | None = None
        self.open_bounds: Callable[[], Iterable[Number]] = lambda: [INFINITY]
        self.best: Number = -INFINITY  # objectives and bounds are held as if they were maximized
        self.point: Point | None = None
        self.points: dict[Point, Any] = {}  # with their values
        self.nodes = self.most_open = 0
        self.by_depth = [0] * (sum(slot.longest for slot in instance.sets) + 2)
        self.cuts = [0] * len(instance.model.directives)
        self.seconds = [0.0] * (len(instance.model.directives) + 1)  # the last is for all but the directives
        self.incumbents: list[dict[str, Any]] = []
        self.history: list[Moment] = []
        self.warnings: dict[int, Diagnostic] = {}
        self.narrowing: dict[int, bool] = {}  # for each `select child` that had a choice: did it ever narrow it?
        self.compiled = False
        self.uses_bounds = instance.objective is not None and settings.enumerate != "feasible"
        conditions = (
            replace(rule, body=part).condition for rule in instance.constraints for part in n.conjuncts(rule.body)
        )
        self.on_sets_alone = [condition for condition in conditions if not condition.names(n.Kind.VARIABLE)]
        self._next_report = _REPORT_EVERY
        self._lap = (-1, time.perf_counter())

    def plan(self) -> Plan:
        return make_plan(self.instance.model, self.uses_bounds, uses_dominance=not self.settings.enumerate)

    def wants(self, value: Number) -> bool:
        """Would a solution of this value be kept? Rules 7.5 and 7.10: a bound cuts unless its value would be."""
        if self.settings.enumerate == "feasible":
            return True
        return value > self.best or (self.settings.enumerate == "optimal" and value == self.best != -INFINITY)

    def keep(self, builds: Sets, value: Number, values: tuple[Number, ...] = ()) -> None:
        point = (*(slot.canonical(build) for slot, build in zip(self.instance.sets, builds)), *values)
        if value > self.best:
            self.best, self.point = value, point
            objective = finite(self.instance.sign * value)
            seconds = round(self.monitor.elapsed(), 6)
            shown = objective if self.instance.objective else None
            self.incumbents.append({"objective": shown, "node": self.nodes, "seconds": seconds})
            self.history.append((seconds, objective, None))
            if self.settings.enumerate == "optimal":
                self.points.clear()
        if self.settings.enumerate:
            self.points[point] = self.instance.sign * value
            enforce("solutions", len(self.points), "the list of solutions")

    @property
    def satisfied(self) -> bool:
        return self.point is not None and self.instance.objective is None and not self.settings.enumerate

    def attempt(self, builds: Sets) -> Number | None:
        """Try the build sets as a solution, with the best values of any variables. Returns the objective if kept."""
        instance, kept = self.instance, None
        evaluator, programme = Evaluator(instance.data, instance.state(builds)), instance.model.programme
        if instance.variables:
            if not all(evaluator.maybe(condition, {}) for condition in self.on_sets_alone):
                return None
            search = VariableSearch(programme, instance.variables, evaluator, self.poll, bool(self.settings.enumerate))
            for kept, values in search.solutions(self.wants):
                self.keep(builds, instance.sign * kept, values)
        elif (value := value_of(programme, evaluator)) is not None and self.wants(instance.sign * value):
            kept = value
            self.keep(builds, instance.sign * value)
        return kept

    def cutting_bound(self, cut: int | None, bounds: Mapping[int, Number]) -> Number | None:
        """For an event: the value of the directive that cut a node, if that is a `bound`."""
        return self.instance.sign * bounds[cut] if cut in bounds and cut is not None else None

    def undefined(self, index: int, reason: str = "") -> None:
        """Rule 7.8."""
        if index not in self.warnings:
            directive = self.instance.model.directives[index]
            message = f"this {title(directive)} is undefined at node {self.nodes}" + (f": {reason}" if reason else "")
            if self.settings.strict or word_of(directive) == "free":
                raise InputError(message, directive.span)
            effect = "ranks last" if word_of(directive) == "select parent" else "does nothing"
            self.warnings[index] = Diagnostic(f"{message}; there it {effect}", directive.span)

    def idle_selections(self) -> Iterator[Diagnostic]:
        for index, has_narrowed in sorted(self.narrowing.items()):
            if not has_narrowed and index not in self.warnings:
                span = self.instance.model.directives[index].span
                yield Diagnostic(IDLE_SELECTION, span, "it should give some members of the free set, and not all")

    def lap(self, index: int) -> None:
        """Charge the time since the last lap to the directive that was running, and start on another."""
        now = time.perf_counter()
        self.seconds[self._lap[0]] += now - self._lap[1]
        self._lap = (index, now)

    def poll(self) -> None:
        if self.monitor.stopped():
            raise Stopped
        if (began := self.monitor.elapsed()) >= self._next_report:
            self.monitor.report(self.answer(False))
            now = self.monitor.elapsed()
            self._next_report = now + max(_REPORT_EVERY, 50 * (now - began))  # many open nodes make a bound dear

    def stats(self) -> dict[str, Any]:
        by_depth = list(self.by_depth)
        while by_depth and not by_depth[-1]:
            by_depth.pop()
        directives = [
            {"directive": title(d), "file": d.span.file, "line": d.span.line, "cuts": self.cuts[k]}
            | ({"seconds": round(self.seconds[k], 6)} if self.settings.profile else {})
            for k, d in enumerate(self.instance.model.directives)
            if self.settings.profile or (isinstance(d, Action) and d.word in CUTTING)
        ]
        return {
            "nodes": self.nodes,
            "depth": max(0, len(by_depth) - 1),
            "open_nodes": self.most_open,
            "nodes_by_depth": by_depth,
            "directives": directives,
            "incumbents": self.incumbents[-_HISTORY:],
            "compiled": self.compiled,
        } | ({"solutions": len(self.points)} if self.settings.enumerate else {})

    def answer(self, complete: bool) -> Answer:
        sign, found = self.instance.sign, self.point is not None
        bound = self.best if complete else max(self.best, max(self.open_bounds(), default=self.best))
        shown = finite(sign * bound) if self.uses_bounds or complete else None
        objective = finite(sign * self.best)
        if len(self.history) > _HISTORY:
            del self.history[1:-1:2]
        self.history.append((self.monitor.elapsed(), objective, shown))
        is_proved = complete or (found and self.uses_bounds and bound == self.best and not self.settings.enumerate)
        return Answer(
            status=status_of(is_proved, found),
            point=self.point,
            objective=objective,
            bound=shown,
            stats=self.stats() | {"finished": complete},
            history=list(self.history),
            warnings=[self.warnings[index] for index in sorted(self.warnings)],
            seconds=self.monitor.elapsed(),
        )
