"""Several decision sets and `do` blocks in the special loop, and the lists of routines."""

from unittest import mock

import pytest

from benchmarks import procedures
from native_engine import engine
from tests.agreement.properties import check_compiler
from tests.support import cli, instance_of, run

BINS = """
set S := 1..4; param room {b in 1..4} := %s;
var_set T {1..4} within S;
minimize Z: card {b in 1..4: card(T[b]) > 0};
subject to Once {i in S}: exactly 1 {b in 1..4} (i in T[b]);
subject to Fits {b in 1..4}: sum {i in T[b]} i <= room[b];
enumerate T {b in 1..4}: build_set B, free_set F;
fathom at parent node {i in S}: forall {c in 1..4} i not in B[c] union F[c];
"""
SUBSET = """
set S := %s; param w {i in S} := 3 * i mod 5;
var_set T within S;
maximize Z: sum {i in T} w[i];
enumerate T: build_set B, free_set F;
"""


@pytest.mark.parametrize(
    ("case", "size"),
    [
        (procedures.routing_case, 6),
        (procedures.bin_packing_case, 6),
        (procedures.greedy_case, 40),
        (procedures.spanning_tree_case, 10),
        (procedures.colouring_case, 40),
        (procedures.ascent_case, 15),
    ],
)
def test_the_special_loop_makes_the_tree_of_a_search_by_hand(case, size):
    problem, by_hand, arguments = case(size)
    expected = by_hand(*arguments)
    with mock.patch.object(engine, "GeneralSearch", side_effect=AssertionError("no special loop")):
        answer = run("native", problem._instance, node_limit=expected[1] if expected[1] == 1 else None)
    assert (answer.bound, answer.stats["nodes"], answer.stats["compiled"]) == (*expected, True)


@pytest.mark.parametrize("room", ["5", "b + 2", "if b = 3 then 2 else 5"])
@pytest.mark.parametrize("earlier", ["", "prune at child node: {i in F[b]: i = b};"])
def test_only_sets_that_are_alike_share_a_prune(room, earlier):
    prune = "prune at child node: {i in F[b]: i > Fits[b].slack or exists {c in 1..4} i in B[c]};"
    assert check_compiler(instance_of(BINS % room + earlier + prune), None)


def test_a_sequence_among_several_counts_its_repeats():
    model = "var_set T {1..2} sequence maxlen 3 within {1}; maximize Z: card(T[max {k in 1..2: card(T[k]) > 0} k]);"
    assert run("native", instance_of(model)).objective == 3


@pytest.mark.parametrize("members", ["1..4", "0..3", "{-1, 1, 2, 3}"])
@pytest.mark.parametrize(
    "statements",
    [
        "let {i in S: i <> 2} r[i] := w[i]; for {i in F} let q := r[i];",  # a missing entry is only copied
        "let {i in S: i <> 2} r[i] := w[i]; for {i in F: r[i] = 3} let q := q + 1;",
        "let {i in S} r[i] := i; for {i in F: r[i] >= r[3]} { let r[i] := 9; let q := q + i; }",
        "let {i in S} r[i] := i; for {i in F: r[i] < 3} { let r[i] := 9; let q := q + r[1]; }",
        "let {i in S} r[i] := i; for {1..2} let {i in F} r[i] := r[i] + r[1]; let q := r[3];",
        "let {i in S} r[i] := Infinity; for {1..1} let q := first(arg min {i in F} r[i]);",
        "let {i in S} r[i] := i; for {i in F: r[i] < r[7]} let q := 5; for {i in {}: r[7] > 0} let q := 6;",
        "for {i in {j in S: j > 9}} for {k in F} let q := card {j in S: j in {i, k}};",
    ],
)
def test_a_block_means_the_same_in_plain_loops_over_lists(members, statements):
    directives = f"do at child node {{ let q := 0; {statements} }} select parent node: largest q;"
    assert check_compiler(instance_of(SUBSET % members + directives), None)


def test_a_set_that_is_always_empty_is_not_numbered_like_the_pairs():
    model = """
        set S := {'a'};
        var_set T within S cross S;
        maximize Z: card(T);
        enumerate T: build_set B, free_set F;
        do at child node { let Q := S diff {'a'}; let c := first(S); for {i in Q: c >= i} let c := i; }
    """
    assert check_compiler(instance_of(model), None)


@pytest.mark.parametrize(("passing", "is_refused"), [(100, False), (101, True)])
def test_the_members_that_pass_the_test_of_a_loop_count_toward_the_limit(passing, is_refused, write):
    block = f"do at root node {{ let q := 0; for {{i in 1..200: i <= {passing} + card(B)}} let q := q + 1; }}"
    ended = cli("solve", write("m.mod", SUBSET % "1..3" + block), "--engine", "native", "--limit", "loop_steps=100")
    assert ("this loop passes the limit" in ended.stderr, ended.returncode != 0) == (is_refused, is_refused)


def test_a_block_finds_the_entry_that_an_earlier_node_left():
    directives = """
        do at child node { let r[card(B)] := Z / 2; let q := if card(B) > 0 then r[card(B) - 1]; }
        fathom at child node: q > 1;
    """
    instance = instance_of(SUBSET % "1..4" + directives)
    assert check_compiler(instance, None)
    assert run("native", instance).stats["directives"][0]["cuts"] > 0


def test_a_value_from_the_root_is_not_taken_for_that_of_a_constant_assigned_later():
    directives = """
        do at root node { let step := -1; let place := step; let step := 2; }
        do at child node {
            let {i in S} r[i] := i;
            let q := sum {i in F} r[i] + r[place];
            let place := place;
        }
        fathom at child node: q > 0;
    """
    assert check_compiler(instance_of(SUBSET % "0..3" + directives), None)
