"""The two promises: what a release offered keeps working, and what it stored still opens.

`released/0.1.0` was written by that release, with the commands in its README.
"""

import inspect
import json
import shutil
import subprocess
import sys

import pytest

import dsref
from tests.support import ROOT, example, validate

STORED = ROOT / "tests" / "released" / "0.1.0"
USERS_PROGRAM = """import dsref
result = dsref.solve(dsref.load("a.mod"))
assert result.objective is not None and result.objective + 1 > 0 and result.status == "optimal"
result.objective.upper()
print(result.status == "Optimal")
print(dsref.audit(dsref.load("a.mod")).findings[0].kind == "fathoms")
dsref.slove
"""


def public(name):
    found = dsref
    for part in name.split("."):
        found = getattr(found, part)
    return found


@pytest.mark.parametrize(("name", "parts"), json.loads((STORED / "surface.json").read_text()).items())
def test_the_released_surface_stands(name, parts):
    found = public(name)
    if inspect.isclass(found):
        assert set(parts) <= {*dir(found), *getattr(found, "__dataclass_fields__", ())}
        return
    parameters = inspect.signature(found).parameters
    assert set(parts) <= parameters.keys()
    positional = [key for key in parameters if parameters[key].kind != inspect.Parameter.KEYWORD_ONLY]
    released = [key for key, is_positional in parts.items() if is_positional]
    assert positional[: len(released)] == released


def test_a_stored_result_still_verifies():
    validate("result", json.loads((STORED / "result.json").read_text()))
    assert dsref.verify(dsref.load(*example("tour")), STORED / "result.json").objective == 6


def test_a_stored_trace_is_that_of_today(tmp_path):
    dsref.solve(dsref.load(*example("knapsack")), "native", trace=tmp_path / "now.jsonl")
    found = dsref.trace_diff(STORED / "trace.jsonl", tmp_path / "now.jsonl")
    assert (found.same, found.events > 20) == (True, True)


@pytest.mark.parametrize("name", ["corpus", "benchmarks"])
def test_a_stored_corpus_is_checked_and_reused_as_it_is(tmp_path, name):
    folder = shutil.copytree(STORED / name, tmp_path / name)
    assert dsref.corpus.check(folder).ok
    assert dsref.corpus.build(folder).counts == {"solved": 0, "reused": 2, "confirmed": 2}
    assert (folder / "expected.json").read_text() == (STORED / name / "expected.json").read_text()
    command = [sys.executable, "-m", "dsref", "solve", "--engine", "native", "--json"]
    assert dsref.conform(folder, command=command, level="search").passed == 2


def test_a_type_checker_finds_a_users_slips(write, tmp_path):
    command = [sys.executable, "-m", "mypy", "--strict", "--follow-imports=silent", write("user.py", USERS_PROGRAM)]
    output = subprocess.run(command, cwd=ROOT, capture_output=True, text=True, check=False).stdout
    assert {line.split("user.py:")[1][0] for line in output.splitlines() if ": error:" in line} == set("4567")


def test_each_public_class_says_what_its_fields_hold():
    for found in [*map(public, dsref.__all__), dsref.corpus.CorpusReport]:
        for name in getattr(found, "__dataclass_fields__", ()):
            assert name.startswith("_") or f"        {name}: " in found.__doc__ or f"\n    {name}: " in found.__doc__
