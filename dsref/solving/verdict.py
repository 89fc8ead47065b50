"""From the engines' answers to one result: check every solution, then see whether one answer refutes another."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import replace

from dsref.data.facts import show, sort_key
from dsref.errors import plural
from dsref.semantics.instance import Instance, Point, label
from dsref.semantics.judge import TOLERANCE, close, judge
from dsref.semantics.numbers import Number, is_infinite
from dsref.solving.protocol import PROOFS, Answer, Settings
from dsref.solving.result import EngineResult, Result, solution_of
from dsref.solving.running import Run

_INVALID = "returned a wrong answer"


def describe(instance: Instance, point: Point, width: int = 200) -> str:
    parts = (f"{label(s)} = {show(list(v) if isinstance(v, tuple) else v)}" for s, v in zip(instance.slots, point))
    text = "; ".join(parts)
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
        other: Number = judge(instance, point).value
        is_wrong = other is None or (other != value and settings.enumerate == "optimal")
        if is_wrong or instance.sign * other > instance.sign * value:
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


def _beats(instance: Instance, value: Number, bound: Number, margin: Number) -> bool:
    is_better = value > bound if instance.sign > 0 else value < bound
    return is_better and not close(value, bound, margin)


def _tightest(instance: Instance, answers: list[Answer]) -> Number | None:
    bounds = [answer.bound for answer in answers if answer.bound is not None and not is_infinite(answer.bound)]
    return (min if instance.sign > 0 else max)(bounds, default=None)


def conclude(instance: Instance, settings: Settings, run: Run) -> Result:
    answers = {name: checked(instance, settings, answer) for name, answer in run.answers.items()}
    refuted = dict(_refutations(instance, settings, answers))
    standing = [answer for name, answer in answers.items() if name not in refuted]
    proofs = [answer for answer in standing if answer.status in PROOFS]
    holders = [answer for answer in answers.values() if answer.point is not None]
    exact = [answer for answer in proofs if answer.point is not None and not answer.tolerance]
    best = max(exact or holders, key=lambda answer: instance.sign * answer.objective, default=None)
    status = proofs[0].status if proofs else "feasible" if best else "unknown"
    if status == "unbounded":
        best = None
    points = None
    if settings.enumerate:
        listing = [a for a in holders if settings.enumerate == "feasible" or (best and a.objective == best.objective)]
        points = sorted({point for answer in listing for point in answer.points or ()}, key=sort_key)
    tolerances = [] if exact else [answer.tolerance for answer in (*proofs, best) if answer and answer.tolerance]
    has_objective = instance.objective is not None

    def engine_result(answer: Answer) -> EngineResult:
        shown = answer.point is not None and answer.status != "unbounded"
        return EngineResult(
            status=answer.status,
            objective=answer.objective if has_objective and shown else None,
            bound=_tightest(instance, [answer]) if has_objective else None,
            solution=solution_of(instance, answer.point) if shown and answer.point is not None else None,
            seconds=round(answer.seconds, 6),
            stats=answer.stats,
            solution_count=len(answer.points or ()) if settings.enumerate else None,
            tolerance=answer.tolerance,
            error=answer.message or None,
            _answer=answer,
        )

    warnings = [w.summary() for w in (*instance.warnings, *(w for answer in answers.values() for w in answer.warnings))]
    for name, answer in answers.items():
        if answer.status == "error":
            cause = run.refusals[name]._diagnostics[0].summary() if name in run.refusals else answer.message
            warnings.append(f"the {name} engine failed: {cause}")
    objective = best.objective if best and has_objective else None
    return Result(
        status=status,
        objective=objective,
        bound=objective if status in PROOFS or not has_objective else _tightest(instance, standing),
        solution=solution_of(instance, best.point) if best and best.point is not None else None,
        agreement="disagree" if refuted else "agree" if len(proofs) > 1 else "unconfirmed",
        engines={name: engine_result(answer) for name, answer in answers.items()},
        warnings=warnings,
        solutions=None if points is None else [solution_of(instance, point) for point in points],
        solution_count=None if points is None else len(points),
        refutations=list(refuted.values()) or None,
        tolerance=max(tolerances, default=None),
        interrupted=run.interrupted,
        _instance=instance,
        _point=best.point if best else None,
        _refuted=tuple(refuted),
        _invalid=any(answer.message.startswith(_INVALID) for answer in answers.values()),
    )
