"""From the engines' answers to one verdict: check every solution, then see whether one answer refutes another."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import dataclass, replace
from typing import Any, Literal

from dsref.data.facts import show, sort_key
from dsref.errors import plural
from dsref.semantics.instance import Instance, Point, SetSlot, Solution, VariableSlot, label, show_members
from dsref.semantics.judge import TOLERANCE, close, judge
from dsref.semantics.numbers import Rational
from dsref.solving.protocol import PROOFS, Answer, Conflict, Settings, Status, status_of
from dsref.solving.running import CERTIFIER, Run

Agreement = Literal["agree", "disagree", "unconfirmed"]
Confirmation = Literal["both engines", "a certificate"]

_INVALID = "returned a wrong answer"


def agreement_of(is_refuted: bool, proofs: int) -> Agreement:
    if is_refuted:
        return "disagree"
    return "agree" if proofs > 1 else "unconfirmed"


@dataclass(frozen=True)
class Verdict:
    """All that a solve has shown, with its instance. Reports draw it, and `Result` is its public face."""

    instance: Instance
    status: Status
    point: Point | None  # the best solution that the evaluator accepts
    objective: Rational | None  # None also if the model has none, here and in the answers
    bound: Rational | None
    points: list[Point] | None  # when enumerating
    answers: dict[str, Answer]  # by engine, each checked
    refuted: dict[str, str]  # the engines that a checked solution proves wrong, with the reason
    tolerance: float | None
    warnings: list[str]
    interrupted: bool
    settings: Settings
    certification: Answer | None  # the certifier's, if it was asked
    conflict: Conflict | None = None

    @property
    def solution(self) -> Solution | None:
        return None if self.point is None else self.instance.solution(self.point)

    @property
    def provers(self) -> list[str]:
        """The engines whose proofs stand."""
        return [name for name, answer in self.answers.items() if answer.status in PROOFS and name not in self.refuted]

    @property
    def agreement(self) -> Agreement:
        return agreement_of(bool(self.refuted), len(self.provers))

    @property
    def certificate(self) -> str | None:
        """One that the checker has accepted, of this very answer."""
        found = self.certification
        if not found or self.has_wrong_answer or found.status != self.status:
            return None
        return found.certificate if not self.instance.objective or found.objective == self.objective else None

    @property
    def confirmed_by(self) -> Confirmation | None:
        """A certificate speaks of the optimum, and not of a list of solutions."""
        if self.agreement == "agree" and not self.has_wrong_answer:
            return "both engines"
        return "a certificate" if self.certificate and self.points is None else None

    @property
    def has_wrong_answer(self) -> bool:
        """An engine is refuted, or returned something that is no solution."""
        return bool(self.refuted) or any(answer.message.startswith(_INVALID) for answer in self.answers.values())

    @property
    def has_failed(self) -> bool:
        return all(answer.status == "error" for answer in self.answers.values())

    @property
    def exit_status(self) -> int:
        if self.interrupted:
            return 130
        if self.has_wrong_answer or self.has_failed:
            return 1
        lacks_confirmation = self.settings.confirm and not self.confirmed_by
        lacks_certificate = self.settings.certify and not self.certificate
        return 0 if self.status in PROOFS and not lacks_confirmation and not lacks_certificate else 3


def describe(instance: Instance, point: Point, width: int = 200) -> str:
    def shown(slot: SetSlot | VariableSlot, value: Any) -> str:
        return show_members(value, slot.order, width // 8) if isinstance(slot, SetSlot) else show(value)

    text = "; ".join(f"{label(slot)} = {shown(slot, value)}" for slot, value in zip(instance.slots, point))
    return text if len(text) <= width else text[: width - 3] + "..."


def checked(instance: Instance, settings: Settings, answer: Answer) -> Answer:
    """The answer with the evaluator's own objective, or an error if the evaluator rejects any part of it."""

    def rejected(reason: str) -> Answer:
        return Answer("error", stats=answer.stats, seconds=answer.seconds, message=f"{_INVALID}: {reason}")

    if answer.point is None:
        if answer.status in ("optimal", "feasible") or answer.points:
            return rejected(f"the status is {answer.status}, but there is no solution")
        return answer
    value, violations, exact = judge(instance, answer.point)
    if value is None or answer.status == "infeasible":
        return rejected(f"{describe(instance, answer.point)} fails {violations[0]}" if violations else "not infeasible")
    tolerance = answer.tolerance or (None if exact else float(TOLERANCE))
    if not close(answer.objective, value, TOLERANCE if tolerance else 0):
        return rejected(f"it claims the objective {show(answer.objective)}, but its solution gives {show(value)}")
    if answer.points is not None and len(set(answer.points)) < len(answer.points):
        return rejected("it lists a solution twice")
    for point in answer.points or ():
        other = judge(instance, point).value
        if other is None or instance.is_better(other, value) or (other != value and settings.enumerate == "optimal"):
            return rejected(f"it lists {describe(instance, point)}, which does not belong")
    status = "feasible" if answer.status == "unknown" else answer.status
    bound = value if status == "optimal" else answer.bound
    return replace(answer, status=status, objective=value, bound=bound, tolerance=tolerance)


def _refutations(instance: Instance, settings: Settings, answers: dict[str, Answer]) -> Iterator[tuple[str, str]]:
    """Each engine that a checked solution proves wrong, with the reason."""
    margin = TOLERANCE * 10 if instance.continuous or any(a.tolerance for a in answers.values()) else 0
    for name, own in answers.items():
        for other_name, other in answers.items():
            if other is own or own.status == "error":
                continue
            found = other.objective if other.point is not None else None
            if other.status == "unbounded" and own.status in ("optimal", "infeasible"):
                yield name, f"{name} says {own.status}, but {other_name} proves the problem unbounded"
            elif found is not None and own.status == "infeasible":
                value = f" of value {show(found)}" if instance.objective else ""
                yield name, f"{name} says infeasible, but {other_name} found a solution{value}"
            elif found is not None and own.bound is not None and _beats(instance, found, own.bound, margin):
                claim = "is optimal" if own.status == "optimal" else "cannot be beaten"
                yield name, f"{name} says {show(own.bound)} {claim}, but {other_name} found {show(found)}"
            elif own.status == "optimal" and own.points is not None and other.points:
                listed = set(own.points)
                is_comparable = found == own.objective or settings.enumerate == "feasible"
                if is_comparable and (missed := [point for point in other.points if point not in listed]):
                    count, example = plural(len(missed), "solution"), describe(instance, missed[0])
                    yield name, f"{name} misses {count} that {other_name} found, such as {example}"


def _beats(instance: Instance, value: Rational, bound: Rational, margin: Rational) -> bool:
    return instance.is_better(value, bound) and not close(value, bound, margin)


def _tightest(instance: Instance, answers: list[Answer]) -> Rational | None:
    bounds = [answer.bound for answer in answers if answer.bound is not None]
    return (min if instance.sign > 0 else max)(bounds, default=None)


def _as_shown(instance: Instance, answer: Answer) -> Answer:
    """Without the numbers that mean nothing: those of a model with no objective, and a solution with no end to it."""
    if instance.objective is None:
        answer = replace(answer, objective=None, bound=None)
    if answer.status == "unbounded" or answer.point is None:
        answer = replace(answer, point=None, objective=None)
    return answer


def _warnings(instance: Instance, run: Run, answers: dict[str, Answer]) -> Iterator[str]:
    yield from (warning.summary() for warning in instance.warnings)
    yield from (warning.summary() for answer in answers.values() for warning in answer.warnings)
    for name, answer in answers.items():
        if answer.status == "error":
            cause = run.refusals[name]._diagnostics[0].summary() if name in run.refusals else answer.message
            yield f"the {name} engine failed: {cause}"


def conclude(instance: Instance, settings: Settings, run: Run) -> Verdict:
    answers = {name: checked(instance, settings, answer) for name, answer in run.answers.items()}
    if run.certification and run.certification.status == "feasible":  # it met a better solution
        answers[CERTIFIER] = checked(instance, settings, replace(run.certification, message=""))
    refuted = dict(_refutations(instance, settings, answers))
    standing = [answer for name, answer in answers.items() if name not in refuted]
    proofs = [answer for answer in standing if answer.status in PROOFS]
    holders = [answer for answer in answers.values() if answer.point is not None]
    exact = [answer for answer in proofs if answer.point is not None and not answer.tolerance]
    best = max(exact or holders, key=lambda answer: instance.sign * (answer.objective or 0), default=None)
    status = next((proof for answer in proofs for proof in PROOFS if answer.status == proof), None)
    if status == "unbounded":
        best = None
    points = None
    if settings.enumerate:
        listing = [a for a in holders if settings.enumerate == "feasible" or (best and a.objective == best.objective)]
        points = sorted({point for answer in listing for point in answer.points or ()}, key=sort_key)
    tolerances = [] if exact else [answer.tolerance for answer in (*proofs, best) if answer and answer.tolerance]
    objective = best.objective if best and instance.objective else None
    return Verdict(
        instance=instance,
        status=status or status_of(is_complete=False, has_solution=best is not None),
        point=best.point if best else None,
        objective=objective,
        bound=objective if status or not instance.objective else _tightest(instance, standing),
        points=points,
        answers={name: _as_shown(instance, answer) for name, answer in answers.items()},
        refuted=refuted,
        tolerance=max(tolerances, default=None),
        warnings=list(_warnings(instance, run, answers)),
        interrupted=run.interrupted,
        settings=settings,
        certification=run.certification,
    )
