"""Certificates as files: writing one, and tying one to a problem. No solver runs here."""

from __future__ import annotations

import gzip
import json
from dataclasses import dataclass
from fractions import Fraction
from pathlib import Path
from typing import Literal

from dsref import checker
from dsref.errors import InputError
from dsref.language.text import PathLike, read_bytes, unpacked, write_bytes
from dsref.oracle.points import read_point
from dsref.report.parts import BAD, GOOD, Parts, number, text
from dsref.report.records import Check
from dsref.report.verdicts import TRUSTED, assumptions
from dsref.semantics.instance import Instance
from dsref.semantics.judge import judge
from dsref.semantics.numbers import Rational
from dsref.solving.certifying import as_text, certifier
from dsref.solving.protocol import NoCertificate
from dsref.version import VERSION


@dataclass(frozen=True, repr=False)
class CertificateCheck(Check):
    """Whether a certificate proves the answer of a problem.

    Attributes:
        valid: Whether it does.
        status: What it proves; None if it is not valid.
        objective: The optimum; None if there is none, or the certificate is not valid.
        assumed: What its linear model does that keeps the optimum, but perhaps not every solution.
        reason: Why it is not valid; None if it is.
    """

    valid: bool
    status: Literal["optimal", "infeasible"] | None
    objective: Rational | None
    assumed: list[str]
    reason: str | None

    @property
    def exit_status(self) -> int:
        return 0 if self.valid else 1

    def _parts(self) -> Parts:
        if not self.valid:
            yield text(f"REJECTED  {self.reason}", BAD)
            return
        claim = "there is no solution" if self.status == "infeasible" else "there is a solution"
        yield text(
            f"CERTIFIED  {claim if self.objective is None else f'the optimum is {number(self.objective)}'}", GOOD
        )
        yield text("The checker accepts the proof, and these files give its linear model.")
        yield from map(text, (TRUSTED, *assumptions(self.assumed)))


def rejected(reason: str) -> CertificateCheck:
    return CertificateCheck(False, None, None, [], reason)


def checker_source() -> str:
    """The checker: one Python file that needs only the standard library."""
    return Path(checker.__file__).read_text(encoding="utf-8")


def write_certificate(path: PathLike, certificate: str) -> None:
    content = certificate.encode() + b"\n"
    write_bytes(path, gzip.compress(content, 6, mtime=0) if str(path).lower().endswith(".gz") else content)


def check_certificate(instance: Instance, path: PathLike) -> CertificateCheck:
    content = read_bytes(path)
    try:
        checker.check(content)
    except checker.Rejected as reason:
        return rejected(str(reason))
    stored = json.loads(unpacked(str(path), content))
    try:
        model, assumed = certifier().linear_model(instance, is_plain=stored.get("encoding") != "structured")
    except NoCertificate as reason:
        return rejected(f"this problem can have no certificate: {reason}")
    if json.loads(as_text(model)) != stored["model"]:
        release = stored.get("release")
        note = "" if release == VERSION else f", or release {release!s:.20} encoded it otherwise"
        return rejected(f"its proof holds, but of another problem than these files give{note}")
    if stored["status"] == "infeasible":
        return CertificateCheck(True, "infeasible", None, assumed, None)
    try:
        value = judge(instance, read_point(instance, stored["solution"])).value
    except InputError as error:
        return rejected(error.message)
    if value is None or (instance.objective and value != Fraction(stored["objective_exact"])):
        return rejected("its solution is not one of this problem, or has another value")
    return CertificateCheck(True, "optimal", value if instance.objective else None, assumed, None)
