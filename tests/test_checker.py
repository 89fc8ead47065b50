"""The checker against forgeries. Each forgery is a false claim that one planted fault would let through."""

import copy
import json
import random
from itertools import product

import pytest

import dsref
from dsref import checker
from tests.support import ROOT


def infeasible(proof, rows=(), upper=(1, 1), circuits=()):
    """Says that a model has no solution. All of these have one."""
    model = {"lower": [0] * len(upper), "upper": list(upper), "rows": list(rows), "circuits": list(circuits)}
    return {
        "format": 1,
        "status": "infeasible",
        "solution": None,
        "objective_exact": None,
        "model": model,
        "proof": proof,
    }


def optimal(values, claimed, proof, rows=(), circuits=(), sets=(), solution=None):
    """Maximizes x1, with x0 as the divisor."""
    found = infeasible(proof, rows, [1] * len(values), circuits)
    found["model"] |= {"sets": list(sets), "variables": [], "lower": [1] + [0] * (len(values) - 1)}
    found["model"]["objective"] = {"sense": "maximize", "terms": [[1], [1], 0], "divisor": 0}
    return found | {"status": "optimal", "values": values, "objective_exact": claimed, "solution": solution or {}}


def refute(*rows):
    return ["refute", list(rows), [1] * len(rows)]


def circuit(nodes, arcs, rooms=None):
    return {"nodes": nodes, "depot": rooms is not None, "arcs": arcs, "rooms": rooms or []}


X0, NOT_X0, NOT_X1 = [[0], [1], 1], [[0], [-1], 0], [[1], [-1], 0]
TWO_LOOPS = circuit(2, [[0, 1, 0], [1, 0, 0], [0, 0, 1], [1, 1, 1]])
STAR = circuit(2, [[0, 1, 0], [1, 0, 0], [1, 1, 1]], [[2, [0, 1]]])
PAIRS = circuit(4, [[0, 1, 0], [1, 0, 0], [2, 3, 0], [3, 2, 0]])
HEAVY = circuit(2, [[0, 1, 0], [1, 0, 0]], [[1, [0, 2]]])
A_SET = {"names": ["T"], "order": "", "ground": ["a"], "facts": [[1, "has", 0]]}

# What is replaced, by what, and the forgery that then passes.
FAULTS = {
    "a tie refutes": ("*arguments)) < 0", "*arguments)) <= 0", infeasible([refute(0)], [X0])),
    "a negative multiplier": (
        "whole(multiplier, 0)",
        "whole(multiplier)",
        infeasible([["refute", [0], [-1]]], [[[0], [1], -1]]),
    ),
    "an early end": ('need(is_complete, "the proof ends early")', "pass", infeasible([])),
    "an open assumption": ("= not self.assumptions\n", "= True\n", infeasible([["assume", [0], [1], 2], refute(0)])),
    "rows outlive their assumption": (
        "while number in self.rows:",
        "while False:",
        infeasible([["assume", [0], [1], 2], refute(0), refute(0)]),
    ),
    "bounds outlive their assumption": (
        "while len(self.trail) > length:",
        "while False:",
        infeasible([["assume", *X0], refute(0), refute(0)], [NOT_X0]),
    ),
    "the opposite is too strong": (
        "1 - least",
        "2 - least",
        infeasible([["assume", [0], [1], 2], refute(1), refute(0)], [X0]),
    ),
    "tightening goes too far": (
        "slack = max(0, self.slack(row))",
        "slack = max(0, self.slack(row) - 1)",
        infeasible([["tighten", [0], [1]], refute(1)], [[[0, 1], [1, 1], 1], NOT_X0]),
    ),
    "simplifying under an assumption": (
        " and not self.assumptions:",
        ":",
        infeasible([["assume", *X0], ["simplify"], refute(0), refute(0)], [NOT_X0]),
    ),
    "a subtour row with both nodes inside": (
        "one in inside and other not in inside",
        "True",
        infeasible([["subtour", 0, [0, 1], 0, 1], ["refute", [0, 1], [2, 1]]], [NOT_X1], circuits=[TWO_LOOPS]),
    ),
    "a subtour row forgets skipped nodes": (
        "if tail == head and tail in rest]",
        "if False]",
        infeasible([["subtour", 0, [0], 0, 1], refute(0, 1)], [NOT_X0], circuits=[TWO_LOOPS]),
    ),
    "a capacity row counts skipped nodes": (
        "inside - optional",
        "inside",
        infeasible([["capacity", 0, [1], 0], refute(0, 1)], [NOT_X0], circuits=[STAR]),
    ),
    "a capacity row holds the depot": (
        " and 0 not in inside",
        "",
        infeasible(
            [["capacity", 0, [0, 1], 0], refute(0)], circuits=[circuit(2, [[0, 1, 0], [1, 0, 0]], [[2, [0, 1]]])]
        ),
    ),
    "a row is broken": ("total(terms, values) >= least for", "True for", optimal([1, 1], "1", [refute(1)], [NOT_X1])),
    "a value is not the solution's": ("* q == p * values[divisor]", "* q <= p", optimal([1, 0], "1", [refute(0)])),
    "better by two": ("    return better, 1", "    return better, 2", optimal([1, 0], "0", [refute(0)])),
    "a subtour": ("set(following) <= {home}", "True", optimal([1, 1], "1", [refute(0)], circuits=[PAIRS])),
    "an overloaded round": (
        "<= room for room",
        "<= room + 1 for room",
        optimal([1, 1], "1", [refute(0)], circuits=[HEAVY]),
    ),
    "another solution": (
        "holds(literal, values) == is_true",
        "True",
        optimal([1, 1], "1", [refute(0)], sets=[A_SET], solution={"T": []}),
    ),
}


def accepts(module, certificate):
    try:
        return bool(module["check"](json.dumps(certificate).encode()))
    except module["Rejected"]:
        return False


@pytest.mark.parametrize(("old", "new", "forgery"), FAULTS.values(), ids=FAULTS)
def test_a_forgery_passes_only_a_faulty_checker(old, new, forgery):
    source, faulty = dsref.checker_source(), {"__name__": "faulty"}
    assert source.count(old) == 1
    exec(source.replace(old, new), faulty)
    assert (accepts(vars(checker), forgery), accepts(faulty, forgery)) == (False, True)


def _mutated(certificate, source):
    found = copy.deepcopy(certificate)
    parent, key = found, source.choice(["model", "model", "proof", "values", "objective_exact"])
    while isinstance(parent[key], list | dict) and parent[key] and source.random() < 0.97:
        parent = parent[key]
        key = source.choice(list(parent) if isinstance(parent, dict) else range(len(parent)))
    old = parent[key]
    nearby = [old + step for step in (-9, -2, -1, 1, 2, 9)] if type(old) is int else ["31", "0"]
    parent[key] = source.choice([*nearby, *nearby, None, 0.5, True, [], {}, 10**400])
    return found


def _optimum(model):
    """Of a model with no circuit, by exhaustion."""
    points = product(*(range(low, high + 1) for low, high in zip(model["lower"], model["upper"])))

    def total(row, x):
        return sum(c * x[v] for v, c in zip(row[0], row[1]))

    goal = model["objective"]
    solutions = (x for x in points if all(total(row, x) >= row[2] for row in model["rows"]))
    return max(total(goal["terms"], x) / x[goal["divisor"]] for x in solutions)


def test_a_mutated_certificate_is_rejected_or_still_true(tmp_path):
    text = """param w {i in 1..7} := 3 + i * 7 mod 11; var_set T within 1..7;
    maximize Z: sum {i in T} (w[i] + i mod 3); s.t. Room: sum {i in T} w[i] <= 25;"""
    dsref.solve(dsref.loads(text), "cpsat", certificate=tmp_path / "c.json")
    certificate, source = json.loads((tmp_path / "c.json").read_text()), random.Random(0)
    accepted = [found for _ in range(1500) if accepts(vars(checker), found := _mutated(certificate, source))]
    assert 50 < len(accepted) < 750
    assert all(_optimum(found["model"]) == int(found["objective_exact"]) for found in accepted)


@pytest.mark.parametrize("data", [b"", b"[" * 100_000, b"\x1f\x8b\x08", b'{"format": 1.0}', b"\xff"], ids=range(5))
def test_what_is_no_certificate_is_rejected(data):
    with pytest.raises(checker.Rejected):
        checker.check(data)


def test_a_stored_certificate_is_still_checked():
    assert checker.check((ROOT / "tests/released/0.2.0/tour.certificate.json.gz").read_bytes()).endswith(" is 6")
