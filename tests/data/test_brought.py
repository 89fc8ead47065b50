"""Files as users bring them, each with its right result or its refusal."""

import json

import pytest

import dsref
from tests.support import SHARED, needs_shared

FOLDER = SHARED / "cases" / "brought"
CASES = json.loads((FOLDER / "cases.json").read_text())["cases"] if FOLDER.is_dir() else [None]


@needs_shared
@pytest.mark.parametrize("case", CASES, ids=lambda case: case and case["files"][0].partition("/")[0])
def test_a_brought_case(case):
    try:
        problem = dsref.load(*(FOLDER / name for name in case["files"]))
        result = dsref.solve(problem, case.get("engine", "both"), time_limit=30)
    except dsref.InputError as error:
        words = case.get("mentions") or case.get("or_refused_with")
        assert words and all(word.lower() in str(error).lower() for word in words), str(error)
        return
    assert "exit" not in case
    assert (result.status, float(result.objective)) == (case["status"], pytest.approx(case["objective"], rel=1e-6))
    assert result.solution == case.get("solution", result.solution)
    assert result.agreement == case.get("agreement", result.agreement) != "disagree"
    assert all(word in " ".join(result.warnings) for word in case.get("warns", ()))
    if "nodes" in case:
        assert result.engines["native"].stats["nodes"] == case["nodes"]
