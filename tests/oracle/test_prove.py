"""`prove`: what it proves, what it refutes, and that it never claims too much."""

import json
import random

import pytest

import dsref
from dsref.cli import run as command
from tests.agreement.properties import loaded
from tests.agreement.proving import check_proof, check_relaxations, check_symbolic
from tests.generators.models import write_case
from tests.support import EXAMPLES, SHARED

KNAPSACK = """
set GEAR; param worth {GEAR} > 0; param weight {GEAR} > 0; param room > 0;
var_set Pack within GEAR;
maximize Worth: sum {g in Pack} worth[g];
subject to Load: sum {g in Pack} weight[g] <= room;
enumerate Pack: build_set In, free_set Out;
"""
TOUR = """
set STOPS; param Home symbolic in STOPS; param far {STOPS, STOPS} >= 0;
var_set Tour circular within STOPS;
minimize Length: sum {s in Tour} far[s, next(s)];
subject to All: STOPS within Tour;
subject to Start: first(Tour) = Home;
enumerate Tour: build_set Path := {Home}, free_set Left;
param at child node: gone := sum {s in Path: s <> last(Path)} far[s, next(s)];
"""
RANGE = """
param n integer >= 0; param cost {1..n};
var_set T within 1..n;
minimize Cost: sum {i in T} cost[i];
enumerate T: build_set B, free_set F;
"""
GREEDY = """
do at child node {
    let left := Load.slack; let more := 0;
    for {g in sort {h in Out} (-worth[h] / weight[h])} {
        if weight[g] > left then { let more := more + %s; break; }
        let left := left - weight[g]; let more := more + worth[g];
    }
}
bound at child node: Worth + more;
fathom at child node: Load.slack < 0;
"""
REPEAT = """
do at child node {
    let Rest := Out; let more := 0;
    repeat while card(Rest) > %d { let more := more + worth[first(Rest)]; let Rest := Rest diff {first(Rest)}; }
}
bound at child node: Worth + more;
"""

# Each is sound as it first stands, and unsound with the other text; the last number is the least size that shows it.
PAIRS = {
    "a ratio": (
        KNAPSACK,
        "bound at child node: Worth + max(0, Load.slack) * %s {g in Out} worth[g] / weight[g];",
        "max",
        "min",
        2,
    ),
    "an exact fit": (KNAPSACK, "prune at child node: {g in Out: weight[g] %s Load.slack};", ">", ">=", 1),
    "a big number": (KNAPSACK, "bound at root node: %s;", "Infinity", "9999", 1),
    "a greedy fill": (KNAPSACK, GREEDY, "left * worth[g] / weight[g]", "0", 2),
    "a repeat": (KNAPSACK, REPEAT, 0, 1, 1),
    "a member's name": (KNAPSACK, "prune at child node: {g in Out: g = 'tent' and weight[g] > %s};", "room", "1", 1),
    "the order of names": (KNAPSACK, "fathom at child node: exists {g in In, h in In} g < h and h %s g;", "<", ">", 3),
    "the order of the data": (
        KNAPSACK,
        "prune at child node: {g in Out: ord(g, GEAR) < ord(last(In), GEAR)}; select child node: %s;",
        "{first(Out)}",
        "{last(Out)}",
        2,
    ),
    "the order of selection": (
        KNAPSACK,
        "select child node: arg %s {g in Out} worth[g]; bound at child node: Worth + card(Out) * worth[last(In)];",
        "max",
        "min",
        2,
    ),
    "a parent": (KNAPSACK, "bound at parent node: Worth + %s {g in Out} worth[g];", "sum", "max", 2),
    "dominance in a subset": (
        KNAPSACK,
        "dominate at child node: same Out, larger Worth%s;",
        ", larger Load.slack",
        "",
        3,
    ),
    "dominance in a tour": (TOUR, "dominate at child node: same Left, %s smaller gone;", "same last(Path),", "", 4),
    "a way home": (TOUR, "bound at child node: gone + %s;", "min {s in Left} far[s, Home]", "far[last(Path), Home]", 3),
    "costs below 0": (RANGE, "bound at child node: Cost + %s;", "sum {i in F} min(0, cost[i])", "0", 1),
    "a free": (RANGE, "free at child node: %s;", "1..n", "1..n-1", 1),
}


@pytest.mark.parametrize(("model", "directives", "sound", "unsound", "size"), PAIRS.values(), ids=PAIRS)
def test_the_sound_is_proved_and_its_twin_refuted(write, model, directives, sound, unsound, size):
    proof = dsref.prove(write("sound.mod", model + directives % sound), size=size, time_limit=200)
    assert (proof.status, proof.size, proof.ok) == ("proved", size, True), str(proof)

    path = write("unsound.mod", model + directives % unsound)
    proof = dsref.prove(path, size=size, time_limit=200, out=path.with_suffix(".dat"))
    assert (proof.status, proof.exit_status) == ("refuted", 1), str(proof)
    assert "refuted" in [found["status"] for found in proof.directives]
    assert dsref.audit([path, proof.out]).status == "unsound"


@pytest.mark.parametrize("name", [name for name in PAIRS if name != "a repeat"])
def test_a_relaxation_only_adds_behaviours(name):
    model, directives, _, unsound, size = PAIRS[name]
    assert check_relaxations(model + directives % unsound, size) > 0


def test_a_default_may_be_infinite(write):
    model = KNAPSACK + "param most default Infinity; prune at root node: if most - most = 0 or most > 0 then {};"
    model += "fathom at root node: 1 / most = 0;"
    proof = dsref.prove(write("m.mod", model), size=1)
    assert proof.status == "refuted"
    assert "most" not in proof.counterexample


def test_two_open_sets_may_share_a_member(write):
    model = """set A; set B; var_set T within A union B; maximize Z: card(T);
        enumerate T: build_set In, free_set Out; fathom at root node: card(A inter B) > 0;"""
    assert dsref.prove(write("m.mod", model), size=1).status == "refuted"


def test_a_lost_rotation_needs_dominance(write):
    path = write("m.mod", TOUR.replace("subject to Start: first(Tour) = Home;", ""))
    assert dsref.prove(path, size=3).findings[0].kind == "prefix"
    assert dsref.prove(path, size=3, allow_dominance=True, time_limit=200).status == "proved"
    path = write("n.mod", TOUR + "prune at child node: if card(Path) = 1 then {first(Left)};")
    assert dsref.prove(path, size=3, allow_dominance=True).status == "refuted"


@pytest.mark.parametrize(
    ("directive", "reason"),
    [
        ("function guess; bound at child node: guess(In);", "a Python function"),
        ("bound at child node: sqrt(room);", "the irrational function sqrt"),
        (
            "do at child node { let k := room; repeat while k > 1 { let k := k - 1; } } bound at child node: k;",
            "a loop",
        ),
        (
            "subproblem Relaxed { var x >= 0, <= 1; maximize R: x; } bound at child node: Relaxed.objective;",
            "a subproblem",
        ),
    ],
)
def test_what_is_beyond_it_leaves_the_rest_proved(write, directive, reason):
    proof = dsref.prove(write("m.mod", f"{KNAPSACK}{directive}\nfathom at child node: Load.slack < 0;"), size=2)
    assert (proof.status, proof.exit_status) == ("unknown", 3)
    assert [found["status"] for found in proof.directives] == ["unknown", "proved"]
    assert reason in proof.directives[0]["reason"]
    assert "dsref fuzz" in str(proof)


def test_fixed_data_stays_and_is_named(write):
    files = [write("m.mod", KNAPSACK + "fathom at child node: card(In) >= 2;"), write("m.dat", "set GEAR := a b;")]
    proof = dsref.prove(*files)
    assert proof.status == "proved"
    assert "As the files give them: GEAR." in proof.assumptions
    assert dsref.prove(files[0]).status == "refuted"
    assert dsref.fuzz(*files, examples=200).ok


def test_a_size_that_is_not_reached_is_unknown(write):
    proof = dsref.prove(write("m.mod", KNAPSACK + "fathom at child node: Load.slack < 0;"), size=40, time_limit=0)
    assert (proof.status, proof.size) == ("unknown", 0)


def test_a_proof_about_no_data_says_so(write):
    model = KNAPSACK + "check: card(GEAR) > 5; fathom at child node: card(In) > 0;"
    assert "says nothing" in dsref.prove(write("m.mod", model), size=2).warnings[0]


def test_the_command(capsys):
    files = [str(EXAMPLES / "loading" / f"loading.{kind}") for kind in ("mod", "dir")]
    assert command(["prove", *files, "--size", "2", "--size", "PRODUCTS=1", "--json"]) == 0
    found = json.loads(capsys.readouterr().out)
    assert (found["status"], found["size"], found["sizes"]["PRODUCTS"]) == ("proved", 2, 1)
    assert command(["prove", *files, "--size", "PRODUCT=1"]) == 2
    assert "did you mean PRODUCTS" in capsys.readouterr().err


def _with_a_solution(seed, with_directives):
    source = random.Random(seed)
    while not (found := loaded(case := write_case(source, with_directives, may_have_several=False))) or not found[1]:
        pass
    return case, *found


def test_the_symbolic_evaluator_agrees_with_the_plain_one():
    outcomes = [check_symbolic(*_with_a_solution(seed, False)) for seed in range(40)]
    assert outcomes.count("agrees") >= 25


def test_nothing_is_proved_that_fuzz_refutes():
    outcomes = [check_proof(_with_a_solution(seed, True)[0], seed, seconds=1) for seed in range(12)]
    assert {"proved", "refuted"} <= set(outcomes)


SOUNDNESS = [
    pytest.param([path.parent / name for name in case["files"]], case, id=case["files"][-1])
    for path in sorted(SHARED.glob("cases/*/soundness.json"))
    for case in json.loads(path.read_text())["cases"]
]


@pytest.mark.parametrize(("files", "case"), SOUNDNESS)
def test_a_shared_set_of_directives(files, case):
    size, status = (2, "proved") if case["sound"] else (8, "refuted")
    assert (
        dsref.prove(*files, size=size, time_limit=200, allow_dominance=case.get("allow_dominance", False)).status
        == status
    )
