"""Products, ratios and roots as modellers write them, at sizes past the generated models', against plain Python."""

import math
import operator
import random
from fractions import Fraction
from itertools import combinations, pairwise, permutations, product

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import dsref
from tests.support import instance_of, run

HEAD = "param n; set S := 0..n-1; param c {S}; param p {S}; param q {S, S};"
COMPARISONS = {"<": operator.lt, "<=": operator.le, "=": operator.eq, ">=": operator.ge, ">": operator.gt}


def solved(model, size):
    """CP-SAT's optimum on seeded data, and that data."""
    r = random.Random(size)
    c = [r.randint(5, 60) for _ in range(size)]
    p, *q = ([Fraction(r.randint(11, 97), 100) for _ in range(size)] for _ in range(size + 1))
    answer = run("cpsat", instance_of(HEAD + model, {"n": size, "c": c, "p": p, "q": q}))
    assert answer.status == "optimal"
    return answer.objective, c, p, q


def subsets(size, least=0):
    return (chosen for count in range(least, size + 1) for chosen in combinations(range(size), count))


def test_the_cheapest_spares_that_are_reliable_enough():
    model = "var_set T within S; minimize Z: sum {i in T} c[i]; s.t. K: prod {i in T} p[i] <= 0.002;"
    found, c, p, _ = solved(model, 15)
    enough = (t for t in subsets(15) if math.prod(p[i] for i in t) <= Fraction(2, 1000))
    assert found == min(sum(c[i] for i in t) for t in enough)


def test_the_likeliest_path():
    model = """var_set T sequence within S; s.t. K: card(T) = 6;
        maximize Z: p[first(T)] * prod {k in T: ord(k) > 1} q[prev(k), k];"""
    found, _, p, q = solved(model, 5)
    assert found == max(p[t[0]] * math.prod(q[a][b] for a, b in pairwise(t)) for t in product(range(5), repeat=6))


def test_the_best_round_of_exchanges():
    found, _, _, q = solved("var_set T circular within S; maximize Z: prod {i in T} (0.5 + q[i, next(i)]);", 6)
    rounds = (t for size in range(7) for t in permutations(range(6), size))
    assert found == max(math.prod(Fraction(1, 2) + q[a][b] for a, b in pairwise(t + t[:1])) for t in rounds)


def test_the_cheapest_order_of_inspections():
    model = """var_set T ordered within S; s.t. K: card(T) = n;
        minimize Z: sum {i in T} c[i] * prod {j in T: ord(j) < ord(i)} p[j];"""
    found, c, p, _ = solved(model, 7)
    order = sorted(range(7), key=lambda i: c[i] / (1 - p[i]))  # an exchange of neighbours shows that this is best
    assert found == sum(c[i] * math.prod(p[j] for j in order[:k]) for k, i in enumerate(order))


def test_the_least_standard_deviation():
    model = """var_set T within S; s.t. K: card(T) >= 4;
        minimize Z: sqrt(sum {i in T} (c[i] - sum {j in T} c[j] / card(T))^2 / card(T));"""
    found, c, _, _ = solved(model, 8)
    spreads = (sum((c[i] - sum(c[j] for j in t) / len(t)) ** 2 for i in t) / len(t) for t in subsets(8, 4))
    assert float(found) == pytest.approx(math.sqrt(min(spreads)), rel=1e-12)


def test_a_product_of_forty_factors_is_within_reach():
    model = "var_set T within S; minimize Z: prod {i in T} p[i]; s.t. K: card(T) <= 12;"
    found, _, p, _ = solved(model, 40)
    assert found == math.prod(sorted(p)[:12])


@settings(max_examples=40)
@given(st.randoms(use_true_random=True))
def test_a_rounded_logarithm_loses_no_product_that_ties_with_its_limit(r):
    p = [Fraction(r.randint(10**8, 4 * 10**9), 10**9) for _ in range(7)]
    limit, symbol = math.prod(r.sample(p, 4)), r.choice(list(COMPARISONS))
    side = r.choice(["prod {i in T} p[i] %s limit", "0 - 3 * limit %s -3 * prod {i in T} p[i]"]) % symbol
    escape = r.choice(["", " or 0 in T"])
    model = f"set S := 0..6; param p {{S}}; param limit; var_set T within S; s.t. K: {side}{escape};"
    answer = run("cpsat", instance_of(model, {"p": p, "limit": limit}), enumerate="feasible")
    holds = COMPARISONS[symbol]
    expected = {t for t in subsets(7) if holds(math.prod(p[i] for i in t), limit) or (escape and 0 in t)}
    assert {chosen for (chosen,) in answer.points} == expected


@pytest.mark.parametrize("either", ["%s or 6 in T", "6 in T or %s"])
def test_a_logarithm_says_nothing_where_the_product_is_undefined(either):
    rule = either % "prod {k in 1..6} p[member(1 + k mod 2, T)] <= 0.5"
    model = f"""set S := 1..6; param p {{i in 1..5}} := 1 + i / 7^9; var_set T ordered within S;
        s.t. K: card(T) = 2; s.t. L: {rule};"""
    answer = run("cpsat", instance_of(model), enumerate="feasible")
    assert {pair for (pair,) in answer.points} == {pair for pair in permutations(range(1, 7), 2) if 6 in pair}


def test_a_product_that_is_too_long_is_refused_before_it_is_built():
    with pytest.raises(dsref.InputError, match=r"prod \{i in T, j in S\}.*limit"):
        solved("var_set T within S; maximize Z: prod {i in T, j in S} q[i, j];", 100)


def test_a_table_that_is_too_large_names_its_expression():
    model = "var_set T within S; maximize Z: sqrt(sum {i in T} (c[i] + 1 / (1 + i)));"
    with pytest.raises(dsref.InputError, match=r"sum \{i in T\}.*limit of 200,000 values"):
        solved(model, 40)
