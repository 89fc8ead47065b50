"""What each ruling commits its directive to, with a class for each rule of docs/debugging-directives.md.

A claim says: no solution in this region that beats this threshold is lost. One that is lost is a witness.
"""

from __future__ import annotations

from dataclasses import dataclass, field

from dsref.oracle.audit.history import History
from dsref.oracle.audit.regions import Region, below, exactly, outside_prefix
from dsref.semantics.numbers import Number
from dsref.solving.protocol import Answer, Ruling, Sets


@dataclass(eq=False)
class Claim:
    region: Region
    threshold: Number | None  # None: a solution of any value counts
    settled: bool = field(default=False, kw_only=True)

    def is_lost(self, value: Sets) -> bool:
        """Would a solution in the region that beats the threshold refute this?"""
        return True


@dataclass(eq=False)
class PrefixClaim(Claim):
    """Every solution begins with the fixed start of an ordered set."""

    slot: int


@dataclass(eq=False)
class RulingClaim(Claim):
    ruling: Ruling
    history: History


class BoundClaim(RulingClaim):
    """No solution below the node beats the bound, whether or not it cut."""


class CutClaim(RulingClaim):
    """A `fathom`, `prune` or `free` removes no solution that the tree reaches nowhere else."""

    def is_lost(self, value: Sets) -> bool:
        return value not in self.history.visited


class ReshapedCutClaim(RulingClaim):
    """The same in a tree that `free` reshapes, where the region is all that could lie below, by any way."""

    def is_lost(self, value: Sets) -> bool:
        if value in self.history.visited:
            return False
        cuts = self.history.cuts_above(value)
        if not cuts:  # no cut lay on its way, so whatever gave it up last answers for it
            return below(self.history.instance, self.ruling, widened=False).holds(value)
        if any(cut.bound is not None for cut in cuts):  # it lies under a bound, which answers for it
            return False
        return any(cut is self.ruling for cut in cuts)


class ReshapedBoundClaim(ReshapedCutClaim):
    """There, a bound answers for what the search would reach from its node, and like any cut for what it gives up."""

    def is_lost(self, value: Sets) -> bool:
        if self.ruling.reaches(value):
            return True
        return self.ruling.closes and self.history.is_finished and super().is_lost(value)


class DominanceClaim(RulingClaim):
    """No solution below the loser beats all that are at or below the winner, and not below the loser (rule 8.6).

    The best of those is its threshold, which is found when the claim is tested.
    """

    @property
    def winner(self) -> Ruling:
        assert self.ruling.winner
        return self.ruling.winner

    def is_lost(self, value: Sets) -> bool:
        return not self.history.is_reshaped or self.ruling.reaches(value)

    def rivals(self) -> Region:
        instance = self.history.instance
        under = below(instance, self.winner, widened=self.history.is_reshaped)
        return Region([*exactly(instance, [self.winner.builds]).boxes, *under.boxes])

    def is_rival(self, value: Sets) -> bool:
        """For a value in the region of `rivals`."""
        if self.region.holds(value) and self.is_lost(value):
            return False
        is_own = exactly(self.history.instance, [self.winner.builds]).holds(value)
        return is_own or not self.history.is_reshaped or self.winner.reaches(value)


@dataclass
class Claims:
    testable: list[Claim] = field(default_factory=list)
    undecidable: int = 0  # the cuts that only the rest of a stopped search could justify


def strict_claims(history: History) -> Claims:
    """Every solution counts."""
    return _claims(history, history.rulings, kept=None, is_lenient=False)


def lenient_claims(history: History, answer: Answer) -> Claims:
    """With --allow-dominance, only a solution counts that is better than the one which the search ends with."""
    if not history.is_finished:
        return Claims(undecidable=history.cuts.total())
    if answer.status == "unbounded":
        return Claims()
    if history.instance.objective is None and answer.point is not None:  # one solution is as good as any other
        return Claims()
    cuts = [ruling for ruling in history.rulings if ruling.closes or ruling.removed]
    return _claims(history, cuts, kept=answer.objective, is_lenient=True)


def _claims(history: History, rulings: list[Ruling], kept: Number | None, is_lenient: bool) -> Claims:
    instance, claims = history.instance, Claims()
    for k, slot in enumerate(instance.sets):
        if slot.order and slot.start:
            claims.testable.append(PrefixClaim(outside_prefix(instance, k), kept, k))
    for ruling in rulings:
        word = history.action(ruling).word
        if history.is_reshaped and not history.is_finished and word not in ("bound", "dominate"):
            claims.undecidable += 1
            continue
        region = below(instance, ruling, widened=history.is_reshaped and word != "free")
        threshold = ruling.bound if kept is None else kept
        kind = DominanceClaim if ruling.winner and not is_lenient else _kind_of_claim(history, word)
        claims.testable.append(kind(region, threshold, ruling, history))
    return claims


def _kind_of_claim(history: History, word: str) -> type[RulingClaim]:
    if history.is_reshaped:
        return ReshapedBoundClaim if word == "bound" else ReshapedCutClaim
    return BoundClaim if word == "bound" else CutClaim
