"""Looks for solutions that a cut should not have given up: by exhaustion where that is cheap, and else with CP-SAT."""

from __future__ import annotations

from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass, replace
from itertools import product

from dsref.language import nodes as n
from dsref.oracle.regions import Part, Region
from dsref.semantics.instance import Instance, Point
from dsref.semantics.judge import TOLERANCE, judge
from dsref.semantics.numbers import Number, is_infinite
from dsref.solving.processes import Pool
from dsref.solving.protocol import PROOFS, Monitor, Sets, Settings
from dsref.solving.running import run_engines
from dsref.solving.verdict import checked

_WHOLE = 3_000  # values; a problem with no more is exhausted once, for all its cuts
_SMALL = 40  # values; a region with no more is exhausted
_BATCH = 60  # regions in one question to CP-SAT
_LISTED = 8  # witnesses that are turned down one by one, before CP-SAT is asked for them all


class OutOfTime(Exception):
    pass


@dataclass(eq=False)
class Claim:
    """No solution in the region that beats the threshold is a loss."""

    region: Region
    threshold: Number  # or None
    is_loss: Callable[[Sets], bool]
    is_moot: Callable[[], bool]  # enough has been found against its directive
    settled: bool = False


Witness = tuple[Claim, Point, Number]


class WitnessSearch:
    def __init__(self, instance: Instance, pool: Pool, monitor: Monitor, seed: int = 0) -> None:
        self.instance, self.pool, self.monitor, self.seed = instance, pool, monitor, seed
        self._values: dict[Sets, Number | None] = {}
        self.interrupted = False

    def _value(self, sets: Sets) -> Number:
        if sets not in self._values:
            self._values[sets] = judge(self.instance, sets).value
        return self._values[sets]

    def _beats(self, value: Number, claim: Claim) -> bool:
        return claim.threshold is None or self.instance.sign * value > self.instance.sign * self._threshold(claim)

    def _threshold(self, claim: Claim) -> Number:
        """A floating-point witness must win by more than its tolerance."""
        is_exact = not self.instance.continuous or is_infinite(claim.threshold)
        return claim.threshold + (0 if is_exact else self.instance.sign * 10 * TOLERANCE * max(1, abs(claim.threshold)))

    def _is_witness(self, claim: Claim, point: Point, value: Number | None) -> bool:
        sets = point[: len(self.instance.sets)]
        return value is not None and self._beats(value, claim) and claim.region.holds(sets) and claim.is_loss(sets)

    def refute(self, claims: Sequence[Claim], progress: Callable[[int, int], None] | None) -> Iterator[Witness]:
        """Marks each claim as it is settled. Raises OutOfTime at the limit."""
        instance, solutions = self.instance, None
        if not instance.variables and 10 ** min(30, sum(slot.magnitude() for slot in instance.sets)) <= _WHOLE:
            solutions = [x for x in product(*(slot.values() for slot in instance.sets)) if self._value(x) is not None]
            solutions.sort(key=lambda sets: -instance.sign * self._value(sets))
        large = []
        for claim in claims:
            if self.monitor.stopped():
                raise OutOfTime
            if claim.is_moot():
                claim.settled = True
            elif solutions is not None or (not instance.variables and claim.region.size() <= _SMALL):
                candidates = claim.region.values() if solutions is None else solutions
                if found := next((x for x in candidates if self._is_witness(claim, x, self._value(x))), None):
                    yield claim, found, self._value(found)
                claim.settled = True
            else:
                large.append(claim)
        for start in range(0, len(large), _BATCH):
            if progress:
                progress(len(claims) - len(large) + start, len(claims))
            yield from self._ask(large[start : start + _BATCH])

    def _ask(self, claims: list[Claim]) -> Iterator[Witness]:
        instance, harmless = self.instance, list[Sets]()
        while waiting := [claim for claim in claims if not claim.settled and not claim.is_moot()]:
            lists_all = len(harmless) >= _LISTED and not instance.variables
            points = self._solutions(waiting, harmless, lists_all)
            for point in points:
                value = judge(instance, point).value
                refuted = [claim for claim in waiting if not claim.settled and self._is_witness(claim, point, value)]
                for claim in refuted:
                    claim.settled = True
                    yield claim, point, value
                if not refuted:
                    harmless.append(point[: len(instance.sets)])
            if lists_all or not points:
                break
        for claim in claims:
            claim.settled = True

    def _solutions(self, claims: list[Claim], harmless: list[Sets], lists_all: bool) -> list[Point]:
        instance, objective, options = self.instance, self.instance.objective, []
        for claim in claims:
            tests = [claim.region.condition()]
            if objective and claim.threshold is not None:
                tests.append(
                    n.comparison(">" if objective.sign > 0 else "<", objective.body, n.Const(self._threshold(claim)))
                )
            options.append(n.junction("and", tests))
        seen = Region([tuple(Part(slot, own, ()) for slot, own in zip(instance.sets, sets)) for sets in harmless])
        wanted = [n.Junction("or", (*options, n.negation(n.TRUE)), type=n.LOGICAL), n.negation(seen.condition())]
        if objective:
            ends = (("<", float("inf")), (">", float("-inf")))
            wanted += [n.comparison(operator, objective.body, n.Const(end)) for operator, end in ends]
        question = instance.with_programme(
            None, (*instance.constraints, *(n.Constraint("", n.Indexing(), w) for w in wanted))
        )
        question = replace(question, model=replace(question.model, directives=()))
        settings = Settings("feasible" if lists_all else None, self.monitor.remaining(), workers=1, seed=self.seed)
        run = run_engines(self.pool, ["cpsat"], question, settings)
        answer = checked(question, settings, run.answers["cpsat"])
        self.interrupted = run.interrupted
        if answer.status not in PROOFS:
            raise OutOfTime(answer.message)
        return answer.points or ([] if answer.point is None else [answer.point])
