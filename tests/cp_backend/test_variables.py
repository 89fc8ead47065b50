"""Numeric variables that are continuous or have no bounds, which the CP engine hands to floating-point solvers."""

import math
from fractions import Fraction
from unittest import mock

import pytest

from cp_backend.mip import solve, solvers
from dsref.solving.protocol import Monitor, Settings, find_engine
from tests.support import ENGINES, instance_of, run

SET = "set S := 1..4; param w {i in S} := i; var_set T %s within S;"
WHOLE = "var x integer >= 0; var y integer >= 0;"
FAR = "var x >= 0, <= 1e9; var y >= 0, <= 1e9; minimize Z: x + 2 * y; s.t. K: x + y / 9 >= 7 or y >= 3;"


@pytest.fixture
def one_search(monkeypatch):
    """The second search, without presolve, would hide the loss of another precaution."""
    monkeypatch.setattr(solve, "_CHALLENGED_ROWS", 0)


@pytest.mark.usefixtures("one_search")
@pytest.mark.parametrize(
    ("text", "status", "objective"),
    [
        ("var x integer >= 0; var y integer >= 0; minimize Z: 3*x + 5*y; s.t. K: 2*x + 7*y >= 31;", "optimal", 25),
        ("var x >= 0; minimize Z: abs(x - 2.5) + max(x, 1); s.t. K: x <= 9;", "optimal", Fraction(5, 2)),
        ("var x >= 0; var b binary; maximize Z: b * x - x / 2; s.t. K: x <= 4 ==> b = 1 else b = 0;", "optimal", 2),
        ("var x; var y; minimize Z: x; s.t. K: x + y >= 1; s.t. L: x + y <= 0;", "infeasible", None),
        ("var x integer; maximize Z: x; s.t. K: x <= 3 or x >= 7;", "unbounded", None),
        (SET % "ordered" + "var t {S} >= 0; minimize Z: max {i in S} t[i]; s.t. A: card(T) = 3;"
         "s.t. K {i in T: i <> last(T)}: t[next(i)] >= t[i] + w[i] / 2;", "optimal", Fraction(3, 2)),
        # SCIP's dual reductions lose the optima of these: at x[1] = 7 with T empty, and at x[3] = 2000 with 3 in T.
        ("var_set T within 1..3; var x {1..3} <= 7; maximize Z: 300 * x[1] - card(T) * x[1] + max(x[1], 3 - x[1]);"
         "s.t. A: atmost1 {i in 1..3} (x[i] > 0); s.t. B: x[3] = 0 or x[3] >= 4;"
         "s.t. C: card(T) * x[1] + min(x[1], x[3] + 300) >= 2;", "optimal", 2107),
        ("set S := 1..3; param w {i in S} := if i < 3 then 4000 else 2000; var_set T within S; var x {S} >= 0;"
         "minimize Z: 4000 * x[1] - sum {i in T} x[i] + max {i in S} (x[i] + w[i]);"
         "s.t. A: forall {i in S} (x[i] <= w[i] or abs(x[i] - 8) <= 1); s.t. B: atmost1 {i in S} (x[i] > 0);",
         "optimal", 2000),
        # These have relaxations that are unbounded.
        (SET % "" + "var x {S} >= 0; minimize Z: (if x[1] > 0 then 1) - (x[1] less 2) + (x[2] less 4);"
         "s.t. A: x[3] = 0 or x[3] >= 4; s.t. B: atmost1 {i in S} (x[i] > 0);"
         "s.t. C: 2 * x[3] + max(x[2], 1 - x[1]) >= 1; s.t. D: max(x[3], 1 - x[1]) + (x[3] less 4) <= 4;",
         "optimal", 0),
        (SET % "" + "var x {S} <= 7; minimize Z: max(x[3], 2 - x[2]) + card(T) * x[2];"
         "s.t. K: atmost1 {i in S} (x[i] > 0);", "unbounded", None),
        ("var x >= 0; maximize Z: x; s.t. K: x <= 1 or (x >= 70000 and x <= 70001);", "optimal", 70001),
        ("var x >= 0; maximize Z: x; s.t. K: x <= 1 or x >= 70000;", "unbounded", None),
        ("var x; var y; maximize Z: x; s.t. K: x <= 1 and y >= 2 or y >= 3; s.t. L: y < 2;", "infeasible", None),
        ("var x; var y; var z; maximize Z: z; s.t. K: x = 1e6 * y; s.t. L: y = 1e6 * z;", "unbounded", None),
    ],
)  # fmt: skip
def test_numeric_variables(text, status, objective):
    for engine in ENGINES:
        answer = run(engine, instance_of(text))
        assert (answer.status, answer.objective) == (status, objective), engine


@pytest.mark.parametrize("objective", ["1e-10 * x", "b + 1e-8 * x"])
@pytest.mark.usefixtures("one_search")
def test_a_small_coefficient_counts(objective):
    text = f"var x >= 0; var b binary; maximize Z: {objective}; s.t. K: x <= 1 or x >= 70000;"
    assert run("cpsat", instance_of(text)).status == "unbounded"
    assert run("cpsat", instance_of(text + "s.t. L: x <= 2 or x = 1e6;")).point[0] == 10**6


@pytest.mark.usefixtures("one_search")
def test_long_decimals_in_a_row_of_integers():
    text = """var x {1..3} integer >= 0; minimize Z: max(x[1], 2 - x[3]) + max {i in 1..3} (x[i] + sqrt(i + 1));
    s.t. K: x[3] = 0 or x[3] >= 3; s.t. L: sqrt(2) * x[1] - sqrt(2) * x[3] >= sqrt(150);"""
    for engine in ENGINES:  # x[1] is 9, and the others are 0
        assert float(run(engine, instance_of(text)).objective) == pytest.approx(18 + math.sqrt(2))


@pytest.mark.usefixtures("one_search")
def test_two_equations_of_long_decimals():
    text = """var x {1..3} integer >= 0; var b binary; var z >= 0; minimize Z: z + b + sum {i in 1..3} x[i];
    s.t. K: 1645.7786307679938 * x[1] + 2583.3712099073492 * x[2] - 100 * x[3] + 331.7763852288223 * b
        = 6514.8909083007975;
    s.t. L: 12.087150370294 * x[1] - 18.097164288321 * x[2] - 5.815040770486 * x[3] + 16.955150986893 * b
        = 42.043589386125;"""
    assert run("cpsat", instance_of(text)).objective == 9  # at (4, 0, 4, 1)


def test_a_tie_of_long_decimals_is_not_taken_for_a_strict_inequality():
    text = """var_set T within 2..5; var x >= 0; minimize Z: x; s.t. K: x >= sum {i in T} sqrt(i);
    s.t. L: sum {i in T} sqrt(i) > sqrt(2) + sqrt(3);"""
    assert run("cpsat", instance_of(text)).point[0] == (2, 4)


@pytest.mark.parametrize(
    ("variables", "rule", "objective"),
    [
        (WHOLE, "3 * x - 16.2578949 * y = 12 - 4 * 16.2578949", 8),
        (WHOLE, "10.6599 * x - 8.2021 * y = 10.6599", 1),
        (WHOLE + "var u >= 0, <= 0;", "15.373802106193 * y - 9.54326309844 * x - 3 * u = 5.830539007753", 2),
        ("var x binary; var y binary;", "22.8201877 * x - y >= 22.8201877 or z >= 1000", 1),
        ("var x binary; var y binary; var u >= 0, <= 0;", "23.521 * x + 25.1169 * y + u = 48.6379 or z >= 1000", 2),
        ("var x >= 0; var y >= 0;", "abs(222081.8 * y - 30000 * x - 768327.2) <= z", 768327.2 / 222081.8),
        (WHOLE, "1.0000001 * x + 1.0000003 * y > 3.0000009", 4),
    ],
)
@pytest.mark.usefixtures("one_search")
def test_one_search_tells_the_sides_of_a_boundary_apart(variables, rule, objective):
    text = f"""{variables} var z >= 0; minimize Z: x + y + z; s.t. K: {rule};
    s.t. L: x <= 5 or abs(x - 8) <= 1; s.t. M: y <= 5 or abs(y - 8) <= 1;"""
    answer = run("cpsat", instance_of(text))
    assert (answer.status, float(answer.objective)) == ("optimal", pytest.approx(objective))


def test_a_solution_that_presolve_loses_is_found():
    text = """var x >= 0, <= 0; var y >= 0, <= 4; var z >= 0; minimize Z: x + y + z;
    s.t. K: x + 3 * y <= 12; s.t. L: 4 * x + 22 * y = 88 or z >= 1000;"""
    answer = run("cpsat", instance_of(text))
    assert (answer.status, answer.objective) == ("optimal", 4)


def test_a_ray_among_thousands_and_thousandths():
    text = """var_set T within 1..3; var x {1..3} <= 7; param w {i in 1..3} := if i = 1 then 1 else 0.001 * 4e6^(i - 2);
    minimize Z: sum {i in T} x[i] - w[2] * x[3] + max {i in 1..3} (x[i] + w[i]);
    s.t. K: 3 not in T ==> x[3] = 0; s.t. L: max(x[3], 2 - x[1]) + (x[2] less 1) <= 4;"""
    assert run("cpsat", instance_of(text)).status == "unbounded"  # x[2] may fall without end


def test_rows_that_are_nearly_parallel_are_no_ray():
    text = "var x >= 0; var y >= 0; maximize Z: x; s.t. K: x <= y; s.t. L: y <= 0.999999999 * x + 1;"
    assert run("native", instance_of(text)).objective == 10**9
    assert find_engine("cpsat").solve(instance_of(text), Settings(), Monitor()).status != "unbounded"


@pytest.mark.usefixtures("one_search")
def test_a_false_proof_among_far_bounds_is_overturned():
    def first_is_wrong(programme, monitor, seed=0):
        is_first = seed == 0 and any(row.guards for row in programme.rows)
        return solvers.Outcome(True, None, -math.inf) if is_first else solvers.run(programme, monitor, seed)

    with mock.patch.object(solve, "run", first_is_wrong):
        answer = run("cpsat", instance_of(FAR))
    assert (answer.status, answer.objective) == ("optimal", 6)


def test_a_solver_that_fails_is_tried_again():
    failures, real = [RuntimeError("LP error")], solvers.mathopt.solve

    def fails_once(*arguments, **options):
        if failures:
            raise failures.pop()
        return real(*arguments, **options)

    with mock.patch.object(solvers.mathopt, "solve", fails_once):
        answer = run("cpsat", instance_of(FAR))
    assert (answer.status, answer.objective, failures) == ("optimal", 6, [])


def test_a_solver_that_keeps_failing_claims_nothing():
    with mock.patch.object(solvers.mathopt, "solve", side_effect=RuntimeError("LP error")):
        answer = find_engine("cpsat").solve(instance_of(FAR), Settings(), Monitor())
    assert (answer.status, answer.point, answer.bound) == ("error", None, None)
    assert "tighter bounds" in answer.message


def test_a_large_value_does_not_swallow_a_small_one():
    """x[1] is 1e9, x[2] is 5, and x[3] is at most 4 but for the rounding of sums that hold x[1]."""
    text = """set S := 1..3; var_set T ordered within S; var x {S} >= -1e9, <= 1e9;
    maximize Z: sum {i in T} x[i] + (if x[3] > 0 then 300) + (x[3] less 1);
    s.t. A: abs(x[1] - x[2] - 1) - abs(x[2] - x[1] - 1) <= 300; s.t. B: abs(x[2] - x[3] - 1) + x[3] / 4 <= 1;
    s.t. C: card(T) >= 2 and forall {i in T: i <> last(T)} x[next(i)] >= x[i] + 150;
    s.t. D: (x[1] less 4) + 300 * x[2] >= 4;"""
    for engine in ENGINES:
        assert float(run(engine, instance_of(text)).objective) == pytest.approx(10**9 + 5 + 300 + 3, rel=1e-6)
