"""The Python interface, as a user meets it."""

import multiprocessing
import sys
from concurrent.futures import ThreadPoolExecutor

import pytest

import dsref
from tests.support import ROOT, cli, example

PACK = """set GEAR; param worth {GEAR}; param weight {GEAR}; param room;
var_set Pack within GEAR; maximize Worth: sum {g in Pack} worth[g];
subject to Load: sum {g in Pack} weight[g] <= room;"""
DATA = {"GEAR": ["tent", "stove"], "worth": [6, 4], "weight": [3, 2], "room": 4}


def best(room):
    return dsref.solve(dsref.loads(PACK, data=DATA | {"room": room})).objective


def test_text_data_and_slacks():
    problem = dsref.loads(PACK, data=DATA)
    result = dsref.solve(problem)
    assert (result.objective, result.slacks, result.confirmed_by) == (6, {"Load": 1}, "both engines")
    assert problem.values["worth"] == {"tent": 6, "stove": 4}
    assert dsref.verify(problem, result).ok


def test_a_frame_is_read_as_a_sheet_is():
    pandas = pytest.importorskip("pandas")
    frame = pandas.DataFrame({"GEAR": ["tent", "stove"], "worth": [6, 4], "weight": [3, 2]})
    assert dsref.solve(dsref.loads(PACK, "let room := 5;", data=frame), "native").objective == 10


@pytest.mark.parametrize(("given", "words"), [(PACK, "dsref.loads"), (3, "a path"), (DATA, "a path")])
def test_a_wrong_argument_says_what_was_wanted(given, words):
    with pytest.raises(dsref.InputError, match=words):
        dsref.solve(given)


def test_warm_engines_serve_several_threads():
    with ThreadPoolExecutor(3) as threads:
        assert list(threads.map(best, range(1, 7))) == [0, 4, 6, 6, 10, 10]


@pytest.mark.skipif(sys.platform != "linux", reason="it forks")
def test_a_fork_gets_engines_of_its_own():
    assert best(4) == 6
    with multiprocessing.get_context("fork").Pool(1) as pool:
        assert pool.map(best, [2, 5]) == [4, 10]
    assert best(2) == 4


def test_a_conflict_is_minimal():
    text = """var_set T within 1..5; s.t. Few: card(T) <= 1; s.t. Has {i in 2..3}: i in T; s.t. Never: 5 not in T;"""
    result = dsref.solve(dsref.loads(text))
    assert (sorted(result.conflict), result.conflict_minimal) == (["Few", "Has[2]", "Has[3]"], True)


@pytest.mark.parametrize(
    ("text", "hint"),
    [
        ("enumerate Pack: build_set B, free_set F; select child node: max {g in F} worth[g];", "arg max"),
        ("subject to Camp: tent in Pack;", "'tent'"),
        ("subject to Light: sum(g in Pack) weight[g] <= 3;", "braces"),
        ("var Spare within GEAR;", "var_set"),
        ("fathom at child node: card(Inside) > 1;", "enumerate"),
    ],
)
def test_a_common_slip_gets_its_hint(text, hint):
    with pytest.raises(dsref.InputError) as caught:
        dsref.loads(PACK, text, data=DATA)
    assert hint in caught.value.hint


def test_quiet_prints_the_verdict_and_the_solution():
    lines = cli("solve", *example("knapsack"), "--quiet").stdout.strip().splitlines()
    assert len(lines) <= 6
    assert any("OPTIMAL" in line for line in lines)


@pytest.mark.parametrize("path", sorted(ROOT.glob("dsref/data/families/models/2/*.dir")), ids=lambda path: path.stem)
def test_the_directives_of_a_family_pass_fuzz(path):
    found = dsref.fuzz(path.with_suffix(".mod"), path, examples=40, seed=0, allow_dominance=True)
    assert found.status == "passed", str(found)
    assert found.feasible
