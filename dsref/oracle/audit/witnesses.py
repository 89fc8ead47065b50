"""Looks for solutions that refute claims: by exhaustion where that is cheap, and else with CP-SAT."""

from __future__ import annotations

from collections import Counter
from collections.abc import Callable, Iterable, Iterator, Sequence
from dataclasses import replace
from typing import NamedTuple

from dsref.language import nodes as n
from dsref.oracle.audit.census import Census, take_census
from dsref.oracle.audit.claims import Claim, DominanceClaim, RulingClaim
from dsref.oracle.audit.regions import exactly
from dsref.semantics.instance import Instance, Point
from dsref.semantics.judge import TOLERANCE, judge
from dsref.semantics.numbers import INFINITY, Number, Rational, finite, is_infinite
from dsref.solving.processes import Pool
from dsref.solving.protocol import Monitor, NoCertificate, Screening, Sets, Settings, find_engine
from dsref.solving.running import run_engines
from dsref.solving.verdict import checked

_SMALL = 40  # values; a region with no more is exhausted
_BATCH = 60  # regions in one question to CP-SAT
_MANY = 5 * _BATCH  # claims; then linear programmes are tried first
_LISTED = 8  # witnesses that are turned down one by one, before CP-SAT is asked for them all
_PER_DIRECTIVE = 3  # witnesses; after these, the directive's other claims are not tested


class OutOfTime(Exception):
    pass


class Witness(NamedTuple):
    """A solution that refutes a claim."""

    claim: Claim
    point: Point
    value: Rational


class WitnessSearch:
    def __init__(self, instance: Instance, pool: Pool, monitor: Monitor, seed: int = 0) -> None:
        self.instance, self.pool, self.monitor, self.seed = instance, pool, monitor, seed
        self.interrupted = False
        self._values: dict[Point, Rational | None] = {}
        self._refuted: Counter[int] = Counter()  # by directive
        self.census: Census | None = None
        self.margins: dict[tuple[int, int], Number] = {}  # by which each bound held at the least, at each depth

    def refute(self, claims: Sequence[Claim], progress: Callable[[int, int], None] | None) -> Iterator[Witness]:
        """Marks each claim as it is settled. Raises OutOfTime at the limit."""
        self.census, large = take_census(self.instance, self.monitor), []
        if self.census is None and len(claims) > _MANY:
            self._screen([claim for claim in claims if not isinstance(claim, DominanceClaim)])
        for claim in claims:
            if self.monitor.stopped():
                raise OutOfTime
            if claim.settled or self._is_moot(claim):
                claim.settled = True
            elif self.census is not None:
                yield from self._look_up(claim, self.census)
            elif isinstance(claim, DominanceClaim):
                yield from self._ask_of_dominance(claim)
            elif not self.instance.variables and claim.region.size() <= _SMALL:
                yield from self._exhaust(claim, claim.region.values())
            else:
                large.append(claim)
        for start in range(0, len(large), _BATCH):
            if progress:
                progress(len(claims) - len(large) + start, len(claims))
            yield from self._ask(large[start : start + _BATCH])

    def _screen(self, claims: list[Claim]) -> None:
        """Settle those that a linear programme proves, for as long as that pays."""
        try:
            screen: Screening = find_engine("cpsat").certifier.screen(self.instance, self.monitor)
        except NoCertificate:
            return
        failures = 0
        for count, claim in enumerate(claims):
            if self.monitor.stopped() or failures > _BATCH + count // 2:
                break
            threshold = None if claim.threshold is None else finite(claim.threshold)
            boxes = ([(k, *x) for k, part in enumerate(box) for x in part.settled()] for box in claim.region.boxes)
            claim.settled = all(screen.is_barren(held, threshold) for held in boxes)
            failures += not claim.settled

    def _value(self, point: Point) -> Rational | None:
        if point not in self._values:
            self._values[point] = judge(self.instance, point).value
        return self._values[point]

    def _sets(self, point: Point) -> Sets:
        return point[: len(self.instance.sets)]

    def _look_up(self, claim: Claim, census: Census) -> Iterator[Witness]:
        if isinstance(claim, DominanceClaim):
            region = claim.rivals()
            rivals = ((self._sets(point), value) for point, value in census.within(region))
            claim.threshold = next((x for sets, x in rivals if region.holds(sets) and claim.is_rival(sets)), None)
        for point, value in census.within(claim.region):
            if claim.threshold is not None and not self.instance.is_better(value, claim.threshold):
                self._note_margin(claim, self.instance.sign * (claim.threshold - value))
                break
            if witness := self._witness(claim, point):
                yield witness
                break
        claim.settled = True

    def _note_margin(self, claim: Claim, margin: Number) -> None:
        if isinstance(claim, RulingClaim):
            key = (claim.ruling.directive, sum(map(len, claim.ruling.frees)))
            self.margins[key] = min(margin, self.margins.get(key, margin))

    def _ask_of_dominance(self, claim: DominanceClaim) -> Iterator[Witness]:
        """Two questions: the loser's best, and then a rival that is as good."""
        if claim.history.is_reshaped:  # regions are then too wide to say who the rivals are
            return
        losers, objective = claim.region.condition(), self.instance.objective
        for point in self._solve([losers], objective):
            value = self._value(point)
            rivals = [claim.rivals().condition(), n.negation(losers)]
            claim.threshold = next(map(self._value, self._solve(rivals, objective)), None)
            if value is not None and (witness := self._witness(claim, point)):
                yield witness
        claim.settled = True

    def _is_moot(self, claim: Claim) -> bool:
        return isinstance(claim, RulingClaim) and self._refuted[claim.ruling.directive] >= _PER_DIRECTIVE

    def _to_beat(self, threshold: Number) -> Number:
        """A floating-point witness must win by more than its tolerance."""
        if not self.instance.continuous or is_infinite(threshold):
            return threshold
        return threshold + self.instance.sign * 10 * TOLERANCE * max(1, threshold, -threshold)

    def _witness(self, claim: Claim, point: Point) -> Witness | None:
        """Settles the claim if this point refutes it."""
        sets, value = self._sets(point), self._value(point)
        if value is None:
            return None
        if claim.threshold is not None and not self.instance.is_better(value, self._to_beat(claim.threshold)):
            return None
        if not claim.region.holds(sets) or not claim.is_lost(sets):
            return None
        claim.settled = True
        if isinstance(claim, RulingClaim):
            self._refuted[claim.ruling.directive] += 1
        return Witness(claim, point, value)

    def _exhaust(self, claim: Claim, candidates: Iterable[Sets]) -> Iterator[Witness]:
        for candidate in candidates:
            if witness := self._witness(claim, candidate):
                yield witness
                break
        claim.settled = True

    def _ask(self, claims: list[Claim]) -> Iterator[Witness]:
        harmless: list[Sets] = []
        while waiting := [claim for claim in claims if not claim.settled and not self._is_moot(claim)]:
            lists_all = len(harmless) >= _LISTED and not self.instance.variables
            points = self._solutions(waiting, harmless, lists_all)
            for point in points:
                found = [witness for c in waiting if not c.settled and (witness := self._witness(c, point))]
                yield from found
                if not found:
                    harmless.append(self._sets(point))
            if lists_all or not points:
                break
        for claim in claims:
            claim.settled = True

    def _refuting(self, claim: Claim) -> n.Expr:
        tests, objective = [claim.region.condition()], self.instance.objective
        if objective and claim.threshold is not None:
            operator = ">" if objective.sign > 0 else "<"
            tests.append(n.comparison(operator, objective.body, n.Const(self._to_beat(claim.threshold))))
        return n.junction("and", tests)

    def _solutions(self, claims: list[Claim], harmless: list[Sets], lists_all: bool) -> list[Point]:
        any_refuted = n.Junction("or", (*map(self._refuting, claims), n.negation(n.TRUE)), type=n.LOGICAL)
        wanted = [any_refuted, n.negation(exactly(self.instance, harmless).condition())]
        if objective := self.instance.objective:
            ends = (("<", INFINITY), (">", -INFINITY))
            wanted += [n.comparison(operator, objective.body, n.Const(end)) for operator, end in ends]
        return self._solve(wanted, None, lists_all)

    def _solve(self, wanted: list[n.Expr], objective: n.Objective | None, lists_all: bool = False) -> list[Point]:
        instance = self.instance
        constraints = (*instance.constraints, *(n.Constraint("", n.Indexing(), condition) for condition in wanted))
        question = instance.with_programme(objective, constraints)
        question = replace(question, model=replace(question.model, directives=()))
        settings = Settings(
            "feasible" if lists_all else None, self.monitor.remaining(), workers=1, seed=self.seed, plain=True
        )
        run = run_engines(self.pool, ["cpsat"], question, settings)
        answer = checked(question, settings, run.answers["cpsat"])
        self.interrupted = run.interrupted
        if answer.status not in ("optimal", "infeasible"):
            raise OutOfTime(answer.message)
        return answer.points or ([] if answer.point is None else [answer.point])
