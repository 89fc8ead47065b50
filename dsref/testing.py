"""For users' own tests: assertions that show the whole report when they fail, and the conformance cases."""

from __future__ import annotations

import tempfile as _tempfile
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any, TypeVar

import dsref as _dsref
from dsref.data.facts import exact as _exact
from dsref.language.text import PathLike as _PathLike
from dsref.loading.problem import Given as _Given
from dsref.loading.problem import instance_of as _instance_of
from dsref.oracle import outsiders as _outsiders
from dsref.oracle.conformance import conform as _conform
from dsref.oracle.conformance import selection as _selection
from dsref.oracle.conformance.grading import Grader as _Grader
from dsref.oracle.corpus import corpus_file as _corpus_file
from dsref.report.records import Report as _Report

__all__ = [
    "Case",
    "assert_infeasible",
    "assert_ok",
    "assert_optimal",
    "assert_solution",
    "assert_sound",
    "cases",
    "conformance_cases",
]

_R = TypeVar("_R", bound=_Report)


def _require(holds: bool, what: str, report: _R) -> _R:
    __tracebackhide__ = True  # pytest then points at the caller
    if not holds:
        raise AssertionError(f"{what}\n\n{report}")
    return report


def assert_ok(report: _R) -> _R:
    """Whatever a function of dsref returned is `ok`."""
    __tracebackhide__ = True
    return _require(report.ok, f"this {type(report).__name__} is not ok", report)


def _solved(problem: _Given | _dsref.Result, options: dict[str, Any]) -> _dsref.Result:
    return problem if isinstance(problem, _dsref.Result) else _dsref.solve(problem, **options)


def assert_optimal(problem: _Given | _dsref.Result, objective: Any = None, **options: Any) -> _dsref.Result:
    """The problem has a proved optimum, and of this value if one is given. The options are those of `solve`."""
    __tracebackhide__ = True
    result = _solved(problem, options)
    _require(result.ok and result.status == "optimal", "expected a proved optimum", result)
    return _require(
        objective is None or result.objective == _exact(objective), f"expected the optimum {objective}", result
    )


def assert_infeasible(problem: _Given | _dsref.Result, **options: Any) -> _dsref.Result:
    """The problem is proved to have no solution."""
    __tracebackhide__ = True
    result = _solved(problem, options)
    return _require(result.ok and result.status == "infeasible", "expected no solution", result)


def assert_solution(problem: _Given, solution: Any, objective: Any = None) -> _dsref.Verification:
    """This is a solution, and of this value if one is given."""
    __tracebackhide__ = True
    found = _dsref.verify(problem, solution)
    _require(found.ok, "expected a solution", found)
    return _require(objective is None or found.objective == _exact(objective), f"expected the value {objective}", found)


def assert_sound(problem: _Given, **options: Any) -> _dsref.Audit:
    """The directives lose nothing on this instance. The options are those of `audit`."""
    __tracebackhide__ = True
    found = _dsref.audit(problem, **options)
    return _require(found.ok, "expected sound directives", found)


@dataclass(frozen=True)
class Case:
    """A conformance case.

    Attributes:
        name: As `conform` calls it.
        files: The paths to give an engine.
        rules: Those that it tests.
        expected: Its entry in expected.json, with the `status`, the `objective` and any `nodes`.
    """

    name: str
    files: list[str]
    rules: list[str]
    expected: dict[str, Any] = field(repr=False)
    _folder: Path = field(repr=False)

    def assert_answer(self, answer: Mapping[str, Any], level: str = "answers") -> None:
        """Grade what an engine says: a dict as it would print it. With the level `search`, its nodes too."""
        __tracebackhide__ = True
        try:
            if self.expected["status"] == "refused":
                raise _outsiders.Fault("accepted", "it must be refused")
            expected = _corpus_file.expected_of(self.expected, with_nodes=level != "answers")
            _outsiders.grade(_instance_of(self.files), expected, dict(answer))
        except _outsiders.Fault as fault:
            raise AssertionError(f"{self.name} (rule {', '.join(self.rules)}): {fault.args[1]}") from None

    def assert_passes(self, command: _outsiders.Command, level: str = "answers", timeout: float = 60.0) -> None:
        """Run an engine on it, as `conform` does."""
        __tracebackhide__ = True
        with _tempfile.TemporaryDirectory() as scratch:
            grader = _Grader(_outsiders.command_words(command), timeout, level)
            result = grader.grade(self._folder, self.expected, Path(scratch))
        if result.verdict == "fail":
            raise AssertionError(f"{self.name} (rule {', '.join(self.rules)}): {result.reason}\n{result.command}")


def cases(*corpora: _PathLike, rules: str | Sequence[str] | None = None, level: str = "search") -> list[Case]:
    """The cases that `conform` runs with these arguments. Those that must be refused come with the level `complete`."""
    wanted, levels = _selection.Rules(rules), _selection.LEVELS
    if level not in levels:
        raise _dsref.InputError(f"the level is one of {', '.join(levels)}")
    return [
        Case(
            _corpus_file.name_of(case),
            [str(folder / name) for name in case["files"]],
            _selection.rules_of(case),
            case,
            folder,
        )
        for folder, case in _conform.cases_in(corpora)
        if wanted.admit(case) and levels.index(_selection.least_level(case)) <= levels.index(level)
    ]


def conformance_cases(
    *corpora: _PathLike, rules: str | Sequence[str] | None = None, level: str = "search"
) -> list[Any]:
    """The same, each under its name, for `pytest.mark.parametrize("case", ...)`."""
    import pytest

    return [pytest.param(case, id=case.name) for case in cases(*corpora, rules=rules, level=level)]
