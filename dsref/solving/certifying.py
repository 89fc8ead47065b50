"""The certifier as an engine: it answers with a certificate that the checker has accepted, or says why it has none."""

from __future__ import annotations

import json
from typing import Any

from dsref import checker
from dsref.semantics.instance import Instance
from dsref.semantics.judge import judge
from dsref.solving.protocol import Answer, Certifier, Evidence, Monitor, NoCertificate, Settings, find_engine, status_of
from dsref.version import VERSION

CERTIFICATE_FORMAT = 1


def as_text(content: Any) -> str:
    """As in a result, a member that is a fraction becomes the nearest double."""
    return json.dumps(content, separators=(",", ":"), default=float)


def certifier() -> Certifier:
    return find_engine("cpsat").certifier


def _certificate(instance: Instance, answer: Answer, evidence: Evidence) -> str:
    has_value = instance.objective is not None and answer.point is not None
    return as_text(
        {
            "format": CERTIFICATE_FORMAT,
            "release": VERSION,
            "status": answer.status,
            "objective_exact": str(answer.objective) if has_value else None,
            "solution": None if answer.point is None else instance.solution(answer.point),
            "encoding": "plain" if evidence.is_plain else "structured",
            "assumed": evidence.assumed,
            "model": evidence.model,
            "values": evidence.values,
            "proof": evidence.proof,
        }
    )


class CertifyingEngine:
    def solve(self, instance: Instance, settings: Settings, monitor: Monitor) -> Answer:
        assert settings.claim
        certifier().warm_up()
        try:
            evidence = certifier().prove(instance, settings.claim, monitor)
        except NoCertificate as reason:
            if reason.better is None:
                return Answer(bound=reason.bound, message=str(reason))
            return Answer("feasible", reason.better, judge(instance, reason.better).value, message=str(reason))
        point = evidence.point
        answer = Answer(
            status_of(True, point is not None), point, None if point is None else judge(instance, point).value
        )
        text = _certificate(instance, answer, evidence)
        try:
            checker.check(text.encode())
        except checker.Rejected as reason:
            return Answer(message=f"the checker rejected its proof ({reason}); please report this")
        answer.certificate = text
        answer.stats = {"nodes": evidence.nodes, "bytes": len(text), "assumed": evidence.assumed}
        return answer
