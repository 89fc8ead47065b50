"""The engines against exhaustion by independent code, on the classic problems and on hard numbers."""

import math
import random
from fractions import Fraction
from itertools import combinations, permutations, product
from unittest import mock

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import dsref
from dsref.loading.load import load_instance
from dsref.oracle.examples import example_files, example_names
from dsref.solving.protocol import Settings, find_engine
from tests.agreement.properties import check_engines
from tests.support import ENGINES, SHARED, example, exhaust, instance_of, needs_shared, run

SET = "set S := 1..4; param w {i in S} := i; var_set T %s within S;"


def subsets(items):
    return (chosen for size in range(len(items) + 1) for chosen in combinations(items, size))


def assert_optimum(instance, expected):
    for engine in ENGINES:
        answer = run(engine, instance)
        assert (answer.status, answer.objective) == ("infeasible" if expected is None else "optimal", expected), engine


@pytest.mark.parametrize(
    "text",
    [
        SET % "sequence maxlen 3" + "maximize Z: sum {p in T} ord(p) * nextw(p) - prevw(first(T));",
        SET % "circular" + "maximize Z: sum {p in T} w[p] * next(p, T, 2) - ord(last(T));",
        SET % "circular" + "maximize Z: sum {p in T} next(p);",
        SET % "" + "minimize Z: max {i in T} (sum {j in T: j <> i} (10^20 + j) - (10^16 - 1) * i);",
        SET % "sequence maxlen 3" + "minimize Z: (10^20 * first(T) + 7) mod (3 less card(T));",
        SET % "circular" + "minimize Z: prod {i in T, j in S} next(first(T));",
        SET % "sequence maxlen 2" + "maximize Z: prod {i in T} sum {k in 1..i} card(T);",
        SET % "sequence maxlen 3" + "maximize Z: sum {i in T} prod {j in T, k in T} card(T);",
        SET % "sequence maxlen 3" + "maximize Z: prod {i in T, j in T} sum {k in 1..i} card(T);",
        SET % "sequence maxlen 3" + "minimize Z: atan(sum {i in T: i < last(T)} sum {j in T} (10^20 + first(T)));",
        SET % "sequence maxlen 3" + "maximize Z: prod {(first(T)) in T} 2;",
        SET % "" + "maximize Z: exp(10^9 * (card(T) - sum {i in T} (if i in T then 1)) + card(T));",
        SET % "ordered" + "maximize Z: sum {p in T} (6 - ord(p)) * sum {q in T: q < p} w[q]^3;",
        SET % "circular" + "maximize Z: (sum {i in T} 10^16 * next(i) + 1) mod prod {i in T} (10^16 + first(T) - i);",
        SET % "circular" + "maximize Z: 0.9^exp(ord(last(T))) + 0.9^exp(sum {p in T} ord(p) - 4);",
        SET % "" + "maximize Z: 0.9^exp(3 * (sum {i in T, j in S diff T} 1) - 9);",
        SET % "" + "maximize Z: count {i in T: 1 / (sum {j in T} j - 4) > 0} (i = 2);",
        SET % "" + "maximize Z: count {i in S: 1 / (sum {j in T} j - 4) > 0} (i in T diff {1, 3, 4} and i > 2);",
        SET % "ordered" + "maximize Z: sum {p in T} nextw(p, T, -3) * ord(p);",
        SET % "" + "maximize Z: (sum {i in T} 1000 * w[i]^2) / (1 + sum {i in T} 37^i);",
        SET % "" + "minimize Z: floor((sum {i in T} 10^20 * i + 7) / (sum {i in T} 101^i - 102));",
        SET % "" + "maximize Z: (sum {i in T} sqrt(i + 1)) * (sum {i in S diff T} log(i + 1));",
        SET % "" + "maximize Z: card(T); s.t. K: sum {i in T} (10^30 + i) < 2 * 10^30 + 5;",
        SET % "" + "maximize Z: max {i in T} (sum {j in T: j < i} 1e17 * j - i); s.t. K: sum {i in T} i / 7 in {1, 0};",
        SET % "" + "var x {S} integer >= 0 <= 1; maximize Z: sum {i in T} x[i] * i - x[1 + x[1]];"
        "s.t. K: alldiff {i in T} x[i];",
    ],
)
def test_an_awkward_model(text):
    instance = instance_of(text)
    check_engines(instance, exhaust(instance))


@pytest.mark.parametrize("form", ["floor(%s / (3 + sum {i in T} 11^i))", "%s mod 1000003", "round(%s / 7e9)"])
def test_a_quotient_of_many_digits_is_exact_without_a_table(form):
    above = "(sum {i in T, j in T: i <= j} (10^15 * i - 7^(i * j)))"
    instance = instance_of(SET % "" + f"maximize Z: {form % above};")
    with mock.patch("cp_backend.expressions.scalars._long_division", return_value=None):
        check_engines(instance, exhaust(instance))


@pytest.mark.parametrize("engine", ENGINES)
def test_a_power_that_passes_the_limit_names_its_place(engine):
    instance = instance_of(SET % "" + "\nmaximize Z: 2^(sum {i in T} 2000 * i);")
    with pytest.raises(dsref.InputError, match=r"test.mod:2:13: .*4,000 digits"):
        run(engine, instance)


numbers = st.fractions(Fraction(1, 4), 9, max_denominator=4)


@settings(max_examples=30)
@given(st.lists(st.tuples(numbers, numbers), max_size=7), numbers)
def test_knapsacks(items, capacity):
    data = {
        "GEAR": range(len(items)),
        "worth": [v for v, _ in items],
        "weight": [w for _, w in items],
        "capacity": capacity,
    }
    best = max(sum(v for v, _ in chosen) for chosen in subsets(items) if sum(w for _, w in chosen) <= capacity)
    assert_optimum(load_instance(example("knapsack")[:2], data), best)


@settings(max_examples=30)
@given(st.dictionaries(st.sampled_from(list(permutations(range(5), 2))), st.integers(1, 5)), st.integers(1, 16))
def test_tours(hours, day):
    data = {"TOWNS": range(5), "Start": 0, "ROADS": list(hours), "hours": hours, "day": day}
    trips = [(0, *rest) for size in range(1, 5) for rest in permutations(range(1, 5), size)]
    fits = [trip for trip in trips if sum(hours.get(leg, math.inf) for leg in zip(trip, (*trip[1:], 0))) <= day]
    assert_optimum(load_instance(example("tour")[:2], data), max(map(len, fits), default=None))


@settings(max_examples=30)
@given(
    st.lists(st.integers(1, 5), min_size=1, max_size=4),
    st.lists(st.tuples(st.integers(0, 4), st.integers(0, 6)), max_size=3),
)
def test_loadings(sizes, orders):
    products, fits = range(len(orders)), lambda tank, p: (tank + p) % 4 != 3
    data = {"tanks": len(sizes), "PRODUCTS": products, "size": sizes, "least": [low for low, _ in orders]}
    data |= {
        "most": [sum(order) for order in orders],
        "FITS": [(t + 1, p) for t in range(len(sizes)) for p in products if fits(t, p)],
    }
    totals = [
        sum(sizes[: len(plan)])
        for length in range(len(sizes) + 1)
        for plan in product(products, repeat=length)
        if all(map(fits, range(length), plan))
        if all(0 <= sum(s for s, q in zip(sizes, plan) if q == p) - low <= more for p, (low, more) in enumerate(orders))
    ]
    assert_optimum(load_instance(example("loading")[:2], data), max(totals, default=None))


@pytest.mark.parametrize("base", [10**16, 10**25])
def test_weights_that_no_double_tells_apart(base):
    r = random.Random(1)
    items = [(base + r.randint(0, 50), base + r.randint(0, 50)) for _ in range(12)]
    capacity = 6 * base + 120
    data = {"GEAR": range(12), "worth": [v for v, _ in items], "weight": [w for _, w in items], "capacity": capacity}
    best = max(sum(v for v, _ in chosen) for chosen in subsets(items) if sum(w for _, w in chosen) <= capacity)
    assert_optimum(load_instance(example("knapsack")[:2], data), best)


def test_a_tour_with_irrational_distances():
    model = """set C := 1..7; param x {c in C} := c * c mod 11; param y {c in C} := c * c * c mod 13;
        param d {a in C, b in C} := 100 * sqrt((x[a] - x[b])^2 + (y[a] - y[b])^2);
        var_set T circular within C; minimize Z: sum {c in T} d[c, next(c)]; s.t. K: C within T;"""
    instance = instance_of(model)
    d = instance.data.whole("d")
    assert_optimum(instance, min(sum(d[leg] for leg in zip((1, *p), (*p, 1))) for p in permutations(range(2, 8))))


@pytest.mark.parametrize("name", sorted(set(example_names()) - {"lost-tour"}))
def test_an_example_is_solved_alike_by_both_engines(name):
    files = example_files(name)
    instance = load_instance(files[:3], functions=files[3] if files[3:] else None)
    native, cpsat = (run(engine, instance) for engine in ENGINES)
    assert native.status == cpsat.status == "optimal"
    assert native.objective == cpsat.objective


def test_a_model_may_call_a_function_of_a_decision_set():
    model = "function spread; var_set T ordered within 1..3; maximize Z: spread(T) + spread(T union {});"
    instance = instance_of(model, functions={"spread": lambda x: x[0] - x[-1] if x else None})
    assert_optimum(instance, 0)


def test_members_never_become_code():
    name = "'); raise SystemExit #\\"
    instance = instance_of(
        "set S; param p symbolic; var_set T within S; maximize Z: card {i in T: i <> p};", {"S": [name, "b"], "p": name}
    )
    assert "SystemExit" not in find_engine("native").code(instance, Settings())
    assert_optimum(instance, 1)


@needs_shared
@pytest.mark.parametrize(("data", "wrong", "right"), [("ring", None, 4), ("complete", 4, 5)])
def test_the_printed_tour_directives_are_caught(data, wrong, right):
    paper = SHARED / "paper"
    result = dsref.solve(
        dsref.load(paper / "tour.mod", paper / "tour-printed.dir", SHARED / f"cases/errata/{data}.dat")
    )
    assert (result.agreement, result.exit_status, result.engines["native"].objective) == ("disagree", 1, wrong)
    assert result.objective == len(result.solution["Tour"]) == right
