"""verify, audit, fuzz, conform, compare and trace diff."""

import json
import sys
from xml.etree import ElementTree

import pytest
from hypothesis import given, settings

import dsref
from dsref.oracle.audit import witnesses
from dsref.oracle.examples import example_files, example_names
from tests.support import SHARED, cli, example, needs_shared, validate

SMALL = """var_set T %s within 1..3; maximize Z: sum {i in T} i; s.t. K: card(T) <= 2;
enumerate T: build_set B%s, free_set F;"""


def test_verify_names_the_constraint_its_index_and_its_numbers():
    problem = dsref.load(*example("loading"))
    found = dsref.verify(problem, {"Plan": [[1, "petrol"], [2, "diesel"]]})
    assert not found.valid
    assert found.violations[0]["message"] == "Order[petrol]: 70 <= 40 is false"
    assert dsref.verify(problem, dsref.solve(problem, "native").to_json()).valid


@pytest.mark.parametrize("by_cpsat", [False, True])
@pytest.mark.parametrize(
    ("kind", "start", "directives", "findings", "with_dominance"),
    [
        ("", "", "fathom at child node: card(B) >= 2;", set(), set()),
        ("", "", "bound at child node: 5;", set(), set()),
        ("", "", "fathom at child node: 1 in B;", {"fathom"}, set()),
        ("", "", "prune at child node: {3};", {"prune"}, {"prune"}),
        ("", "", "bound at parent node: Z + 1;", {"bound"}, {"bound"}),
        ("", "", "free at child node: {i in 1..3: i < min {j in B} j};", set(), set()),
        ("", "", "free at child node: 1..3; fathom at child node: card(B) = 1 and 1 in B;", set(), set()),
        ("", "", "free at child node: {i in 1..3: card(B) = 0 or i - 1 in B};", {"free"}, set()),
        ("", ":= {1, 2}", "fathom at child node: card(B) > 2;", set(), set()),
        ("", ":= {1, 2, 3}", "fathom at child node: card(B) > 2;", {"fathom"}, {"fathom"}),
        ("ordered", ":= {3}", "", {"prefix"}, set()),
        ("sequence", "", "prune at child node: B;", {"prune"}, {"prune"}),
    ],
)
def test_audit(write, monkeypatch, by_cpsat, kind, start, directives, findings, with_dominance):
    if by_cpsat:
        monkeypatch.setattr(witnesses, "take_census", lambda *_: None)
        monkeypatch.setattr(witnesses, "_SMALL", 0)
    problem = dsref.load(write("a.mod", SMALL % (kind, start) + directives))
    found = dsref.audit(problem)
    assert ({finding.kind for finding in found.findings}, found.unchecked) == (findings, 0)
    assert all(dsref.verify(problem, finding.witness).valid for finding in found.findings)
    assert {finding.kind for finding in dsref.audit(problem, allow_dominance=True).findings} == with_dominance


def test_audit_warns_of_a_repeat_and_owns_up_to_a_limit(write):
    assert (
        "twice" in dsref.audit(dsref.load(write("a.mod", SMALL % ("", "") + "free at child node: 1..3;"))).warnings[0]
    )
    assert dsref.audit(dsref.load(*example("knapsack")), node_limit=5).exit_status == 3


@pytest.mark.parametrize("name", sorted(set(example_names()) - {"lost-tour"}))
def test_the_directives_of_an_example_are_sound(name):
    files = example_files(name)
    found = dsref.fuzz(
        *files[:2],
        examples=25,
        seed=1,
        size=4 if name not in ("loading", "assignment", "bin-packing", "vehicle-routing") else 2,
        functions=files[3] if files[3:] else None,
    )
    assert (found.status, found.findings) == ("passed", [])


def test_fuzz_shrinks_to_a_file_that_shows_the_fault(tmp_path):
    found = dsref.fuzz(*example("lost-tour")[:2], seed=0, out=tmp_path / "small.dat")
    problem = dsref.load(*example("lost-tour")[:2], tmp_path / "small.dat")
    assert found.exit_status == 1
    assert dsref.check(problem).sets["TOWNS"] <= 4
    assert dsref.audit(problem).findings[0].line == found.findings[0].line


def test_fuzz_warns_of_a_directive_that_never_cuts(write):
    model = write("a.mod", "set S; var_set T within S; maximize Z: card(T); fathom at child node: card(T) > 99;")
    assert "never cut" in dsref.fuzz(model, examples=5).warnings[0]


@needs_shared
def test_the_shared_directives():
    folder = SHARED / "cases/directives"
    for case in json.loads((folder / "soundness.json").read_text())["cases"]:
        found = dsref.fuzz(*(folder / name for name in case["files"]), seed=0, examples=100 if case["sound"] else 1000)
        assert found.status == ("passed" if case["sound"] else "failed")


@settings(max_examples=10)
@given(dsref.strategies.instances(example("knapsack")[0]))
def test_the_strategy_keeps_to_the_declarations(problem):
    assert min([problem.data["capacity"], *problem.data["weight"].values()]) > 0


RIGHT = {"status": "optimal", "objective": 5, "solution": {"T": [3, 2]}, "engines": {"native": {"stats": {"nodes": 8}}}}


def printing(**changes):
    return f"print({json.dumps(RIGHT | changes)!r})"


@pytest.mark.parametrize(
    ("program", "kind"),
    [
        (printing(), None),
        (printing(objective=6), "objective"),
        (printing(objective=4, solution={"T": [1, 3]}), "objective"),
        (printing(solution={"T": [1, 2, 3]}), "solution"),
        (printing(solution={"T": 5}), "solution"),
        (printing(status="infeasible"), "status"),
        (printing(status="feasible"), "unproved"),
        (printing(engines={}), "nodes"),
        ("import time; time.sleep(60)", "timeout"),
        ("raise SystemExit(7)", "crash"),
        ("print('<\\x00&')", "output"),
        ("while True: print('x' * 10**6)", "output"),
    ],
)
def test_conform(write, tmp_path, program, kind):
    write("a.mod", SMALL % ("", ""))
    write(
        "expected.json",
        '{"format": 1, "cases": [{"files": ["a.mod"], "status": "optimal", "objective": 5, "nodes": 8}]}',
    )
    found = dsref.conform(
        tmp_path, command=[sys.executable, "-c", program], level="search", timeout=1 if kind == "timeout" else 30
    )
    assert (found.cases[0].kind, found.exit_status) == (kind, int(bool(kind)))
    assert len(ElementTree.fromstring(found.to_junit().encode()).findall(".//failure")) == bool(kind)


def test_fuzz_grades_another_engine():
    assert (
        dsref.fuzz(
            example("knapsack")[0],
            command=[sys.executable, "-m", "dsref", "solve", "--json", "--engine", "native"],
            examples=2,
        ).status
        == "passed"
    )
    found = dsref.fuzz(
        example("knapsack")[0], command=[sys.executable, "-c", printing(status="infeasible")], examples=2
    )
    assert found.findings[0].kind == "engine"


def test_compare_and_ablate(write):
    model, sound, unsound = (
        write("a.mod", SMALL % ("", "")),
        write("a.dir", "fathom at child node: card(B) >= 2;"),
        write("b.dir", "prune at child node: {3};"),
    )
    done = cli("compare", model, "--directives", sound, unsound, "--ablate", "--json")
    assert [(run["nodes"], run["refuted"]) for run in json.loads(done.stdout)["runs"]] == [
        (7, False),
        (8, False),
        (4, True),
        (8, False),
    ]
    assert done.returncode == 1


def test_traces_part_where_the_searches_do(write, tmp_path):
    for name, directive in (("a", ""), ("b", "select child node: if card(B) = 1 then {3}; bound at parent node: 5;")):
        dsref.solve(dsref.load(write("m.mod", SMALL % ("", "") + directive)), "native", trace=tmp_path / name)
        for line in (tmp_path / name).read_text().splitlines():
            validate("trace", json.loads(line))
    found = dsref.trace_diff(tmp_path / "a", tmp_path / "b")
    assert (found.events, found.field, found.rule, found.exit_status) == (2, "member", "7.6", 1)
    assert dsref.trace_diff(tmp_path / "a", tmp_path / "a").same
