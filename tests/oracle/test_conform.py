"""`conform` against engines that are wrong in known ways, and its options."""

import json
import sys

import pytest

import dsref
from dsref.oracle.corpus.corpus_file import read_cases
from tests.support import ROOT, cli

CASES = {
    "sum.mod": ("var_set T within 1..3; maximize Z: card(T);", {"rules": ["4.1"], "objective": 3, "nodes": 8}),
    "count.mod": ("var_set T within 1..3; maximize Z: 3;", {"rules": ["7.10"], "objective": 3, "optimal_solutions": 8}),
    "newer.mod": ("var_set T within sort {i in 1..3} -i; maximize Z: card(T);", {"rules": ["8.7"], "objective": 3}),
    "bad.mod": ("var_set T within S;", {"rules": ["1.1"], "status": "refused"}),
}
ENGINE = """import json, sys
if sys.argv[1].endswith("bad.mod"):
    sys.exit(%d)
answer = {"status": "optimal", "objective": 3, "solution": {"T": [1, 2, 3]}}
print(json.dumps(answer | {"nodes": %d, "solution_count": %d}))
"""


@pytest.fixture
def grade(write, tmp_path):
    cases = [{"files": [write(name, text).name], "status": "optimal"} | case for name, (text, case) in CASES.items()]
    write("expected.json", json.dumps({"format": 1, "cases": cases}))

    def grade(behaviour, **options):
        command = [sys.executable, write("engine.py", ENGINE % behaviour)]
        return dsref.conform(tmp_path, command=command, **options)

    return grade


def failures(report):
    return {case.name: case.kind for case in report.cases if case.verdict == "fail"}


def test_each_level_asks_more(grade):
    assert grade((2, 8, 8), level="complete").ok
    assert grade((0, 7, 7)).ok
    assert failures(grade((0, 7, 7), level="search")) == {"sum.mod": "nodes"}
    assert failures(grade((0, 8, 7), level="complete")) == {"count.mod": "count", "bad.mod": "accepted"}


def test_newer_rules_are_graded_only_on_request(grade):
    def graded(**options):
        return {case.name for case in grade((2, 8, 8), level="complete", **options).cases}

    assert graded() == CASES.keys() - {"newer.mod"}
    assert graded(rules="all") == CASES.keys()
    assert graded(rules="1-4") == {"sum.mod", "bad.mod"}


def test_a_known_failure_does_not_fail_the_run(grade, write):
    assert grade((2, 7, 8), level="search", known=write("known.txt", "sum.mod\n")).ok


def test_it_can_stop_at_the_first_failure(grade):
    assert len(failures(grade((0, 7, 7), level="complete", fail_fast=True))) == 1


def test_a_random_failure_is_written_out(write, tmp_path):
    lazy = write("lazy.py", 'print(\'{"status": "infeasible", "objective": null, "solution": null}\')')
    write("none/expected.json", '{"format": 1, "cases": []}')
    report = dsref.conform(tmp_path / "none", command=[sys.executable, lazy], random=2, seed=1, out=tmp_path / "out")
    assert not report.ok
    assert dsref.solve(next((tmp_path / "out").glob("*.mod")), "native").status == "optimal"


def test_exported_cases_are_a_corpus(tmp_path):
    assert cli("conform", "--export", tmp_path / "cases", "--rules", "7.11").returncode == 0
    cases = read_cases(tmp_path / "cases")
    assert cases
    assert all("7.11" in case["rules"] and (tmp_path / "cases" / case["files"][0]).exists() for case in cases)


def test_no_case_of_the_default_level_is_passed_by_an_empty_set():
    folder = ROOT / "corpora" / "conformance"
    for case in read_cases(folder):
        if case["status"] == "optimal" and "level" not in case:
            problem = dsref.load([folder / name for name in case["files"]])
            if not problem._instance.variables:
                empty = dsref.verify(problem, problem._instance.solution(((),) * len(problem._instance.sets)))
                assert not empty.valid or empty.objective != case.get("objective") or empty.objective, case["files"]
