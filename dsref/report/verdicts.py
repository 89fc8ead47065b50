"""The verdict in words: what is claimed, and what it rests on."""

from __future__ import annotations

from collections.abc import Iterator
from typing import NamedTuple

from dsref.errors import plural
from dsref.report.parts import BAD, DOUBT, GOOD, gap, number
from dsref.solving.protocol import PROOFS
from dsref.solving.verdict import Verdict

TRUSTED = "Still trusted: the step from your model to the certificate's linear one."


class Headline(NamedTuple):
    words: str
    style: str
    grounds: list[str]


def assumptions(assumed: list[str]) -> Iterator[str]:
    if assumed:
        yield f"It assumes that these keep the optimum: {', '.join(entry.partition(':')[0] for entry in assumed)}."


def _at_a_limit(verdict: Verdict) -> str:
    if verdict.has_failed:
        return "Every engine failed before a proof."
    stop = f"{'Interrupted' if verdict.interrupted else 'Stopped at a limit'} before a proof."
    if verdict.bound is None:
        return stop
    distance = gap(verdict.objective, verdict.bound)
    return f"{stop} No solution beats {number(verdict.bound)}" + (f": a gap of {distance}." if distance else ".")


def _of_certificate(verdict: Verdict) -> Iterator[str]:
    found = verdict.certification
    if verdict.certificate and found:
        if verdict.confirmed_by == "a certificate":
            yield f"Confirmed by a certificate: a second proof, beside that of {verdict.provers[0]}."
        else:
            yield "The checker accepts a certificate of the optimum." if verdict.point else "It has a certificate too."
        yield TRUSTED
        yield from assumptions(found.stats["assumed"])
    elif verdict.settings.certify or (found and not verdict.confirmed_by):
        reason = (found and found.message) or "a limit came first"
        if verdict.status == "unbounded":
            reason = "none is made for an unbounded problem"
        bound = f" It did prove that nothing beats {number(found.bound)}." if found and found.bound is not None else ""
        yield f"There is no certificate: {reason}.{bound}"


def _grounds(verdict: Verdict) -> Iterator[str]:
    if verdict.confirmed_by == "both engines":
        yield "Confirmed. Both engines prove it, and they agree."
    elif not verdict.provers:
        yield _at_a_limit(verdict)
    elif not verdict.confirmed_by:
        advice = "" if verdict.settings.confirm or verdict.points is not None else " --confirm seeks a second proof."
        yield f"Proved by {verdict.provers[0]} alone: unconfirmed.{advice}"
    yield from _of_certificate(verdict)
    for name, answer in verdict.answers.items():
        if answer.tolerance:
            yield f"The answer of {name} rests on floating point, with a tolerance of {answer.tolerance:g}."
    if verdict.points is not None:
        yield f"{plural(len(verdict.points), 'solution')} listed" + ("." if verdict.status in PROOFS else " so far.")


def headline_of(verdict: Verdict) -> Headline:
    objective = verdict.instance.objective
    value = f"{objective.name} = {number(verdict.objective)}" if objective and verdict.objective is not None else ""
    if verdict.refuted:
        lines = [f"{reason}." for reason in verdict.refuted.values()]
        lines.append(f"The evaluator has checked that solution, so it refutes {' and '.join(verdict.refuted)}.")
        if "native" in verdict.refuted and verdict.instance.model.directives:
            lines.append("The directives lose it: dsref audit on the same files shows which, and where.")
        return Headline("THE ENGINES DISAGREE" + (f"  best: {value}" if value else ""), BAD, lines)
    if verdict.status == "optimal" and not value:
        value = "a solution exists"
    doubt = "  (unconfirmed)" if verdict.status in PROOFS and not verdict.confirmed_by else ""
    words = f"{verdict.status.upper()}  {value}".strip() + doubt
    return Headline(words, GOOD if verdict.confirmed_by else DOUBT, list(_grounds(verdict)))
