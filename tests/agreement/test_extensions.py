"""Generated models with continuous variables, subproblems and Python functions."""

from collections import Counter
from random import Random

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from tests.agreement.properties import check_compiler, check_engines
from tests.generators.mixed import check_proofs, data, write_model
from tests.generators.ties import check_tie, write_tie
from tests.support import exhaust, instance_of, optimum, run

randoms = st.randoms(use_true_random=True)
HEAD = "set S := 1..3; param w {S}; param v {S}; var_set T within S;"


@pytest.mark.parametrize("bounds", ["near", "missing"])
def test_the_exact_simplex_and_the_mip_solver_agree(bounds):
    outcomes = Counter(check_proofs(*write_model(Random(seed), bounds), limit=10) for seed in range(60))
    assert outcomes["optimal"] > 20
    assert outcomes["unproved"] < 3


def test_no_proof_denies_a_planted_tie():
    assert Counter(check_tie(*write_tie(Random(seed)), limit=10) for seed in range(150))["optimal"] > 145


@settings(max_examples=30)
@given(randoms)
def test_a_relaxation_as_a_bound_keeps_the_optimum(random):
    text = f"""maximize Z: sum {{i in T}} v[i]; subject to K: sum {{i in T}} w[i] <= {random.randint(0, 12)};
    enumerate T: build_set B, free_set F {random.choice(["", ", binary"])};
    subproblem R {{ var y {{F}} {random.choice(["binary", ">= 0, <= 1"])}; maximize V: sum {{i in F}} v[i] * y[i];
        subject to Room: sum {{i in F}} w[i] * y[i] <= K.slack; }}
    bound at {random.choice(["child", "parent"])} node: Z + R.objective;
    select child node: arg max {{i in F}} R.y[i];"""
    instance = instance_of(HEAD + text, data(random))
    check_compiler(instance, None)
    assert run("native", instance).objective == optimum(instance, exhaust(instance))


@settings(max_examples=20)
@given(randoms)
def test_a_function_of_the_decisions(random):
    modulus = random.randint(2, 5)
    functions = {"f": lambda members, table, k: (sum(table[i] for i in members) + k) % modulus or None}
    text = "function f; maximize Z: sum {i in T} f(T diff {i}, w, v[i]); subject to K: f(T, v, card(T)) <= 3;"
    instance = instance_of(HEAD + text + "select parent node: largest f(T, w, 1);", data(random), functions=functions)
    check_engines(instance, exhaust(instance))
    check_compiler(instance, None)
