"""The compiled search: the interpreter's tree, at any depth and within limits."""

from itertools import product
from unittest import mock

import pytest

from dsref.loading.load import load_instance
from native_engine.compiler.state.lookups import Lookups
from tests.agreement.properties import check_compiler
from tests.support import SHARED, example, exhaust, instance_of, needs_shared, run

SET = "set S := 1..4; param w {i in S} := i; var_set T %s within S;"


def test_a_power_that_is_never_needed_does_not_stop_the_search():
    text = "maximize Z: 2^(10^(2 * card(T) - 2)); prune at root node: {4};"
    assert run("native", instance_of(SET % "" + text)).objective == 2**10000


@pytest.mark.parametrize(
    "directives",
    [
        "prune at child node: {i in F: w[i] <= card(B) + q};",
        "prune at parent node: {i in F: q - 1 < w[i] / 2 < q};",
        "fathom at child node: (min {i in B diff {1}} w[i]) - (min {i in B inter {4}} w[i]) <> 7 and card(B) > 0;",
        "select parent node: smallest card(B);",
        "fathom at child node: card(B) > 1 and B within {i in S: w[i] <> ord(first(F), B)};",
        "fathom at child node: card(B) > 1 and B within {i in S: w[i] <> member(card(F), B)};",
        "select parent node: largest sum {i in B} w[i]; bound at child node: Z + sum {i in F} w[i] / 3;",
        "set at child node: G := arg max {i in F} w[i] mod 3; fathom at child node: first(G) = 3;",
    ],
)
@pytest.mark.parametrize("start", ["{}", "{2, 3}", "{}, binary"])
def test_an_awkward_search_compiles_to_the_same_trace(directives, start):
    head = f"maximize Z: sum {{i in T}} w[i]; enumerate T: free_set F, build_set B := {start};"
    check_compiler(instance_of(SET % "" + head + "param at child node: q := card(B inter {1, 4});" + directives), None)


def test_compiling_does_not_tabulate_every_combination_of_many_members():
    ends = "first(T) + last(T) + next(first(T)) + prev(last(T)) + member(3, T) + nextw(last(T)) + card(T)"
    instance = instance_of(SET % "ordered" + f"maximize Z: ({ends}) mod 7;")
    with mock.patch.object(Lookups, "at", autospec=True, side_effect=Lookups.at) as cell:
        answer = run("native", instance)
    assert (answer.objective, answer.stats["compiled"]) == (max(exhaust(instance).values()), True)
    assert cell.call_count < 5**5


def test_depth_needs_no_recursion():
    instance = instance_of("var_set T within 1..3000; maximize Z: card(T); bound at parent node: 3000;")
    assert run("native", instance).stats["depth"] == 3000


def test_a_limit_leaves_a_valid_bound():
    instance = load_instance(example("knapsack"))
    best = max(exhaust(instance).values())
    for nodes, interpret in product(range(1, 80, 7), (False, True)):
        answer = run("native", instance, node_limit=nodes, interpret=interpret)
        assert (answer.status, answer.stats["nodes"]) == ("feasible", nodes)
        assert answer.objective <= best <= answer.bound


@pytest.mark.parametrize(
    "directives",
    [
        "bound at child node: Z + sum {i in F} w[i]; select parent node: smallest Z / 1000;",
        "bound at child node: Z + sum {i in F} w[i]; bound at child node: 11 + card(B) / 1000;",
        "bound at child node: Z + sum {i in F} w[i] + 1 / (1 + card(F)); dominate at child node: same F, larger Z;",
        "bound at root node: 10;",
    ],
)
def test_the_bound_at_a_limit_is_not_scaled_by_another_directive(directives):
    instance = instance_of(
        SET % "" + "maximize Z: sum {i in T} w[i]; enumerate T: build_set B, free_set F;" + directives
    )
    answer = run("native", instance, node_limit=3)
    assert (answer.status, answer.stats["compiled"]) == ("feasible", True)
    assert 1 + 2 + 3 + 4 <= answer.bound < 11


@needs_shared
@pytest.mark.parametrize("seed", range(8))
def test_the_same_trees_as_the_handwritten_searches(seed, monkeypatch):
    from benchmarks.common import baseline, material, paper_knapsack, paper_loading, paper_tour

    monkeypatch.setattr(material, "folder", SHARED)
    trees, instances = baseline("trees"), baseline("instances")
    for data, load, by_hand in (
        (instances.knapsack(seed, 18), paper_knapsack, trees.knapsack),
        (instances.tour(seed, 9, 0.5 + seed / 16), paper_tour, trees.tour),
        (instances.loading(seed, 9, 3), paper_loading, trees.loading),
    ):
        answer = run("native", load(*data)._instance)
        assert (answer.objective, answer.stats["nodes"]) == by_hand(*data)
