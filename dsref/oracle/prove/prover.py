"""Goes from size to size, and keeps for each directive how far it has come."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Iterator, Mapping
from contextlib import suppress
from dataclasses import dataclass
from typing import Literal

from dsref.language.model import CUTTING, word_of
from dsref.language.plan import make_plan
from dsref.oracle.fuzz.trials import Trial
from dsref.oracle.prove.counterexamples import Replay
from dsref.oracle.prove.nodes import Rules
from dsref.oracle.prove.questions import Questions, Subject
from dsref.oracle.prove.slots import slots_of
from dsref.oracle.prove.smt import Reply, Solver
from dsref.oracle.prove.symbolic.logic import Beyond, Formula, all_of, both
from dsref.oracle.prove.worlds import NoData, Setting, World, worlds
from dsref.oracle.random_data.instances import Template
from dsref.solving.protocol import Monitor

Outcome = Literal["no", "yes", "undecided"]

_QUICK = 1.0  # seconds, for a question that a narrower one will follow
_SHARE = 0.3  # of the time that is left, for the last form of a question
_EARLY_REPLAYS = 6  # at each size, of answers to questions that are too wide to be trusted
_DOUBTS = 12  # counterexamples that `audit` does not confirm, before a directive is given up


class OutOfTime(Exception):
    pass


class Refuted(Exception):
    def __init__(self, trial: Trial) -> None:
        self.trial = trial


@dataclass
class Standing:
    size: int = 0  # up to which it is proved
    reason: str = ""  # why it got no further, unless time ran out
    is_doubtful: bool = False  # the reason is not just that the questions grew hard
    doubts: int = 0


class Prover:
    def __init__(self, template: Template, replay: Replay, monitor: Monitor, allow_dominance: bool) -> None:
        self.replay, self.monitor, self.allow_dominance = replay, monitor, allow_dominance
        self.solver, model = Solver(), template.model
        self.setting = Setting.of(template, self._tick, lambda found: self._ask(found, _QUICK).status != "unsat")
        self.plan = make_plan(model, uses_bounds=model.programme.objective is not None, uses_dominance=True)
        starts = [name for name, found in model.enumerations.items() if found.start and model.decisions[name].order]
        cutting = [k for k, d in enumerate(model.directives) if word_of(d) in (*CUTTING, "free")]
        subjects: list[Subject] = [*starts, *cutting]
        self.standings = {subject: Standing() for subject in subjects}
        self.has_data = False  # has some shape had data that meets the declarations?
        self._pursued = set(self.standings)
        self._replays = 0

    def run(self, sizes: Iterable[int], most: Mapping[str, int], progress: Callable[[int], None]) -> None:
        """Raises Refuted, or OutOfTime."""
        for size in sizes:
            if not self._pursued:
                return
            progress(size)
            self._replays = 0
            for shape in self.setting.dimensions.shapes(size, most):
                for world in worlds(self.setting, shape):
                    with suppress(NoData):
                        self._prove_in(world, size)
            for standing in self.standings.values():
                standing.size = standing.size if standing.reason else size

    def _tick(self) -> None:
        if self.monitor.stopped():
            raise OutOfTime

    def _ask(self, condition: Formula, seconds: float | None = None, relaxing: bool = True) -> Reply:
        self._tick()
        left = self.monitor.remaining() or 0.0
        reply = self.solver.ask(condition, min(left, seconds or max(_QUICK, _SHARE * left)), relaxing)
        if reply.status == "unknown":
            self._tick()
        return reply

    def _give_up(self, subjects: Iterable[Subject], reason: str, is_doubtful: bool = True) -> None:
        for subject in list(subjects):
            standing = self.standings[subject]
            if not standing.is_doubtful:
                standing.reason, standing.is_doubtful = reason, is_doubtful
            self._pursued.discard(subject)

    def _prove_in(self, world: World, size: int) -> None:
        wanted, lossy = set(self._pursued), list[Subject]()
        try:
            questions = Questions(Rules(world, list(slots_of(world)), self.plan), wanted)
            self.has_data = self.has_data or world.is_possible(True)
            cleared: set[Formula] = {False}
            for subject, conditions in questions:
                may_lose = self.allow_dominance and subject not in self.plan.dominations
                has_second_way = may_lose and not self.plan.dominations
                outcome = self._settle([subject], world, conditions, cleared, in_full=not has_second_way)
                is_lossy = outcome == "yes" or (outcome == "undecided" and has_second_way)
                if is_lossy and may_lose and subject in self._pursued:
                    lossy.append(subject)
                elif outcome != "no":
                    self._note([subject], outcome, size, questions.witnesses.vagueness)
                wanted &= self._pursued.difference(lossy)
                if not wanted:
                    break
        except Beyond as reason:
            self._give_up(self._pursued, _beyond(reason))
            return
        if lossy:
            whole = (ask() for ask in [questions.is_optimum_lost])
            self._note(lossy, self._settle(lossy, world, whole, cleared, in_full=True), size, "")

    def _settle(
        self, subjects: list[Subject], world: World, conditions: Iterator[Formula], cleared: set[Formula], in_full: bool
    ) -> Outcome:
        """Can they hold? Linear relaxations come first, and only their no counts. Raises Refuted."""
        asked: dict[Formula, Reply] = {}
        try:
            for found in conditions:
                condition = both(found, all_of(world.assumed))
                if condition not in cleared and condition not in asked:
                    asked[condition] = self._ask(condition, _QUICK)
                if condition in cleared or asked[condition].status == "unsat":
                    cleared.add(condition)
                    return "no"
                if asked[condition].status == "sat" and self._replays < _EARLY_REPLAYS:
                    self._replays += 1
                    self._replay(world, asked[condition], varying=False)
        except Beyond as reason:
            self._give_up(subjects, _beyond(reason))
            return "undecided"
        return self._settle_exactly(world, asked) if in_full else "undecided"

    def _settle_exactly(self, world: World, asked: dict[Formula, Reply]) -> Outcome:
        widest, *_, narrowest = [*asked, *asked]
        reply = asked[narrowest]
        for condition in dict.fromkeys((widest, narrowest)):
            if asked[condition].status == "unknown" and self._ask(condition).status == "unsat":
                return "no"
        if reply.is_relaxed and widest is not narrowest and self._ask(widest, _QUICK, relaxing=False).status == "unsat":
            return "no"
        if reply.is_relaxed or reply.status == "unknown":
            reply = self._ask(narrowest, relaxing=False)
        if reply.status == "sat":
            self._replay(world, reply, varying=True)
        return _OUTCOMES[reply.status]

    def _replay(self, world: World, reply: Reply, varying: bool) -> None:
        if trial := self.replay.confirmed(world, reply.values, varying):
            raise Refuted(trial)

    def _note(self, subjects: list[Subject], outcome: Outcome, size: int, vagueness: str) -> None:
        """A doubt ends the proof of a directive, but not the search for a counterexample that can be confirmed."""
        for subject in (subject for subject in subjects if subject in self._pursued):
            standing = self.standings[subject]
            if outcome == "undecided":
                self._give_up([subject], f"z3 could not decide a question at size {size}", is_doubtful=False)
            elif outcome == "yes":
                doubt = f"at size {size} it seems to lose a solution, but audit could not confirm that"
                standing.reason = standing.reason or (_beyond(vagueness) if vagueness else doubt)
                standing.is_doubtful, standing.doubts = True, standing.doubts + 1
                if standing.doubts >= _DOUBTS or size > standing.size + 3:
                    self._pursued.discard(subject)


_OUTCOMES: dict[str, Outcome] = {"unsat": "no", "sat": "yes", "unknown": "undecided"}


def _beyond(what: Beyond | str) -> str:
    return f"the prover cannot express {what}"
