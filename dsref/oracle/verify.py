"""`verify`: is this a solution, and of what value?"""

from __future__ import annotations

import os
from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any, overload

from dsref.data.objects import parse_json
from dsref.errors import InputError, plural, wrong_argument
from dsref.language.text import PathLike, read_text
from dsref.loading.problem import Given, instance_of
from dsref.oracle.certificates import CertificateCheck, check_certificate, rejected
from dsref.oracle.points import read_point
from dsref.report.parts import BAD, GOOD, Parts, number, place, section, table, text
from dsref.report.records import Check, Report
from dsref.report.solution import slack_section, solution_parts
from dsref.semantics.instance import Instance, Point, label
from dsref.semantics.judge import TOLERANCE, judge
from dsref.semantics.numbers import Rational


@dataclass(frozen=True, repr=False)
class Verification(Check):
    """Whether a value of the decisions is a solution.

    Attributes:
        valid: Whether it is.
        objective: Its value; None if it is no solution, or the model has no objective.
        violations: For each, its `constraint`, `index`, `file`, `line`, `detail` and `message`.
        tolerance: Set if it holds only within this.
    """

    valid: bool
    objective: Rational | None
    violations: list[dict[str, Any]]
    tolerance: float | None
    _instance: Instance
    _point: Point

    _optional = ("tolerance",)

    @property
    def exit_status(self) -> int:
        return 0 if self.valid else 1

    def _parts(self) -> Parts:
        if not self.valid:
            yield text(f"NOT A SOLUTION  {plural(len(self.violations), 'violation')}", BAD)
            rows = [(place(v["file"], v["line"]) if v["file"] else "", v["message"]) for v in self.violations]
            yield section("Violations", table(["", ""], rows))
            return
        instance, objective = self._instance, self._instance.objective
        yield text("A SOLUTION" + (f"  {objective.name} = {number(self.objective)}" if objective else ""), GOOD)
        if self.tolerance:
            yield text(f"It holds within a tolerance of {self.tolerance:g}, and not exactly.")
        yield section("Solution", *solution_parts(instance, self._point))
        yield from slack_section(instance, self._point)


GivenSolution = Mapping[str, Any] | Report | PathLike


@overload
def verify(problem: Given, solution: GivenSolution) -> Verification: ...
@overload
def verify(problem: Given, solution: GivenSolution | None = None, *, certificate: PathLike) -> CertificateCheck: ...


def verify(
    problem: Given, solution: GivenSolution | None = None, *, certificate: PathLike | None = None
) -> Verification | CertificateCheck:
    """Judge a solution: a dict as in a result, a whole result, or the path of a JSON file of either.

    With `certificate`, check that this file proves the problem's answer, and that the solution, if any, is optimal.
    """
    instance = instance_of(problem)
    if certificate is None:
        return _verified(instance, solution)
    if not isinstance(certificate, str | os.PathLike):
        raise wrong_argument("the path of a certificate", certificate)
    found = check_certificate(instance, certificate)
    if found.valid and solution is not None:
        given = _verified(instance, solution)
        if not given.valid or given.objective != found.objective:
            return rejected("the certificate holds, but the solution that is given is not optimal")
    return found


def _content(solution: GivenSolution | None) -> Any:
    if isinstance(solution, Report) and hasattr(solution, "solution"):
        if solution.solution is None:
            raise InputError("this result holds no solution to verify")
        return solution.solution
    if not isinstance(solution, Mapping | str | os.PathLike):
        raise wrong_argument('a solution such as {"Bag": ["a"]}, a result, or the path of a JSON file', solution)
    return solution if isinstance(solution, Mapping) else parse_json(read_text(solution))


def _verified(instance: Instance, solution: GivenSolution | None) -> Verification:
    content = _content(solution)
    if isinstance(content, Mapping) and "solution" in content and "solution" not in map(label, instance.slots):
        content = content["solution"]
    point = read_point(instance, content)
    value, violations, is_exact = judge(instance, point)
    return Verification(
        valid=value is not None,
        objective=value if instance.objective else None,
        violations=[
            {
                "constraint": found.name,
                "index": list(found.key),
                "file": found.span.file or None,
                "line": found.span.line if found.span.file else None,
                "detail": found.detail,
                "message": str(found),
            }
            for found in violations
        ],
        tolerance=None if is_exact else float(TOLERANCE),
        _instance=instance,
        _point=point,
    )
