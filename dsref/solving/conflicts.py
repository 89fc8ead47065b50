"""Why a problem is infeasible: a few of its constraints that cannot hold together. CP-SAT tests each selection."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from contextlib import suppress
from dataclasses import replace
from itertools import groupby
from typing import NamedTuple

from dsref.data.facts import Key
from dsref.errors import InputError
from dsref.language import nodes as n
from dsref.semantics.evaluator import Evaluator
from dsref.semantics.instance import Instance, keyed, set_slots
from dsref.semantics.judge import evaluator_at, judge
from dsref.semantics.numbers import INFINITY, Undefined
from dsref.solving.protocol import Answer, Conflict, Monitor, Settings, find_engine

_SHARE = 1 / 3  # of the time that is left, for one test
_LONGER = 2  # members, by which a sequence is let grow when nothing bounds its length


class _Entry(NamedTuple):
    constraint: n.Constraint
    key: Key | None  # None for all its subscripts


class _Share(Monitor):
    def __init__(self, whole: Monitor) -> None:
        left = whole.remaining()
        super().__init__(None if left is None else left * _SHARE)
        self._whole = whole

    def stopped(self) -> bool:
        return super().stopped() or self._whole.stopped()


def narrowed(items: Sequence[_Entry], conflicts: Callable[[list[_Entry]], bool]) -> list[_Entry]:
    """Junker's QuickXplain. The items conflict, and so does the result, even if some tests give up and say no."""

    def needed(given: list[_Entry], has_grown: bool, candidates: list[_Entry]) -> list[_Entry]:
        if has_grown and conflicts(given):
            return []
        if len(candidates) < 2:
            return candidates
        first, second = candidates[: len(candidates) // 2], candidates[len(candidates) // 2 :]
        of_second = needed(given + first, True, second)
        return needed(given + of_second, bool(of_second), first) + of_second

    kept = set(needed([], True, list(items)))
    return [item for item in items if item in kept]


def _restricted(constraint: n.Constraint, keys: list[Key | None]) -> n.Constraint:
    if None in keys:
        return constraint
    indexing = constraint.indexing
    members = tuple(n.tuple_of(tuple(n.Const(x, type=n.SYMBOL) for x in key)) for key in keys if key)
    chosen = n.SetLiteral(members, type=n.Type("set", len(indexing.levels)))
    is_chosen = n.In(n.tuple_of(indexing.subscripts), chosen, type=n.LOGICAL)
    condition = n.junction("and", [is_chosen, *n.conjuncts(indexing.condition)])
    return replace(constraint, indexing=replace(indexing, condition=condition))


def _has_value(objective: n.Objective) -> n.Constraint:
    """Rule 5.5: with an objective that is undefined or infinite there is no solution."""
    ends = [
        n.comparison(operator, objective.body, n.Const(end)) for operator, end in (("<", INFINITY), (">", -INFINITY))
    ]
    return n.Constraint(objective.name, n.Indexing(), n.junction("and", ends), span=objective.span)


class _Search:
    def __init__(self, instance: Instance, monitor: Monitor) -> None:
        self._instance, self._monitor = replace(instance, model=replace(instance.model, directives=())), monitor
        self.has_doubts = False  # a test gave up
        self.has_solution = False  # of the whole problem, which was then wrongly called infeasible

    def conflicts(self, entries: list[_Entry]) -> bool:
        if self._monitor.stopped():
            self.has_doubts = True
            return False
        ordered = sorted(entries, key=lambda entry: entry.constraint.name)
        groups = groupby(ordered, key=lambda entry: entry.constraint)
        question = self._instance.with_programme(None, tuple(_restricted(c, [e.key for e in own]) for c, own in groups))
        is_whole = True
        try:
            question = replace(question, sets=tuple(set_slots(question.model, Evaluator(question.data))))
        except InputError:  # what was left out bounded a sequence; a solution a little longer would still be an answer
            longer = (s._replace(longest=s.longest + _LONGER * (s.order == "sequence")) for s in question.sets)
            question, is_whole = replace(question, sets=tuple(longer)), False
        answer = Answer()
        with suppress(InputError):
            answer = find_engine("cpsat").solve(question, Settings(), _Share(self._monitor))
        if answer.point is not None:
            self.has_solution |= judge(self._instance, answer.point).value is not None
            return False
        is_proved = is_whole and answer.status == "infeasible"
        self.has_doubts |= not is_proved
        return is_proved

    def entries_of(self, constraint: n.Constraint) -> list[_Entry]:
        """A constraint that is indexed over decisions has the subscripts that it has where they are empty or full."""
        instance, keys = self._instance, dict[Key, None]()
        for sets in ([slot.ground.items for slot in instance.sets], [() for _ in instance.sets]):
            evaluator = evaluator_at(instance, (*sets, *(0 for _ in instance.variables)))
            with suppress(Undefined):
                keys |= {key: None for key, _ in evaluator.keys(n.Indexing(constraint.indexing.binders), {})}
        return [_Entry(constraint, key or None) for key in keys] or [_Entry(constraint, None)]


def _answer(entries: list[_Entry], is_minimal: bool) -> Answer:
    members = [(keyed(entry.constraint.name, entry.key or ()), entry.constraint.span) for entry in entries]
    return Answer(conflict=Conflict(members, is_minimal))


class ConflictEngine:
    """Narrows the whole constraints first, and then their subscripts."""

    def solve(self, instance: Instance, settings: Settings, monitor: Monitor) -> Answer:
        search = _Search(instance, monitor)
        kept = [_Entry(constraint, None) for constraint in instance.constraints]
        kept += [_Entry(_has_value(instance.objective), None)] if instance.objective else []
        monitor.report(_answer(kept, is_minimal=False))
        if not search.conflicts(kept) and search.has_solution:
            return Answer(message="CP-SAT finds that the constraints can all hold, so the directives lose a solution")
        kept = narrowed(kept, search.conflicts)
        monitor.report(_answer(kept, is_minimal=False))
        has_doubts = search.has_doubts
        entries = [entry for whole in kept for entry in search.entries_of(whole.constraint)]
        if entries != kept and search.conflicts(entries):
            search.has_doubts = False
            kept = narrowed(entries, search.conflicts)
            has_doubts = search.has_doubts
        else:
            has_doubts |= entries != kept
        return _answer(kept, is_minimal=not has_doubts)
