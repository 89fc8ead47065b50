"""Generated models with continuous variables, subproblems and Python functions."""

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from tests.generated.properties import check_compiler, check_engines
from tests.support import ENGINES, exhaust, instance_of, optimum, run

randoms = st.randoms(use_true_random=True)
HEAD = "set S := 1..3; param w {S}; param v {S}; var_set T within S;"


def data(random):
    return {name: [random.randint(1, 6) for _ in range(3)] for name in "wv"}


def term(random):
    i, j, k = random.randint(1, 3), random.randint(1, 3), random.randint(1, 4)
    return random.choice(
        [
            f"w[{i}] * x[{j}]",
            f"x[{i}] / {k}",
            "sum {i in T} x[i]",
            "sum {i in T} v[i]",
            f"card(T) * x[{i}]",
            f"abs(x[{i}] - x[{j}] - 1)",
            f"max(x[{i}], {k} - x[{j}])",
            f"(x[{i}] less {k})",
            f"(if x[{i}] > 0 then v[{j}])",
        ]
    )


def condition(random):
    i, k = random.randint(1, 3), random.randint(1, 4)
    return random.choice(
        [
            f"{term(random)} + {term(random)} {random.choice(['<=', '>='])} {k}",
            f"x[{i}] = 0 or x[{i}] >= {k}",
            f"{i} not in T ==> x[{i}] = 0",
            "atmost1 {i in S} (x[i] > 0)",
        ]
    )


@settings(max_examples=40)
@given(randoms)
def test_the_exact_simplex_and_the_mip_solver_agree(random):
    objective = f"{random.choice(['maximize', 'minimize'])} Z: {term(random)} - {term(random)} + {term(random)};"
    rules = "".join(f"subject to K{k}: {condition(random)};" for k in range(2))
    instance = instance_of(HEAD + "var x {i in S} >= 0, <= w[i];" + objective + rules, data(random))
    native, mip = (run(engine, instance) for engine in ENGINES)
    assert native.status == mip.status
    assert float(native.objective or 0) == pytest.approx(float(mip.objective or 0), abs=1e-4)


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
