"""The encodings against hand-written CP-SAT models. One run is noise, so each tour is taken in several city orders."""

import random
import tempfile
from fractions import Fraction
from pathlib import Path
from unittest import mock

import dsref
from benchmarks.common import (
    baseline,
    geometric_mean,
    given,
    heading,
    paper_knapsack,
    paper_tour,
    row,
    solved,
)
from cp_backend.cpsat import tuning
from dsref.data.families import routing
from dsref.language.text import read_text

TOURS = ("att48", "gr48", "eil51", "berlin52")
ORDERS = 4
UNTUNED_LIMIT = 15  # seconds; a run that stops there counts as that, which flatters the baseline


def _tours():
    for name in TOURS:
        data = routing.orienteering(read_text(given(f"public/oplib/{name}-gen1-50.oplib")))[0]
        instances = []
        for seed in range(ORDERS):
            others = random.Random(seed).sample(data["CITIES"][1:], len(data["CITIES"]) - 1)
            number = {city: k for k, city in enumerate([1, *others])}
            cost = dict(sorted(((number[a], number[b]), c) for (a, b), c in data["cost"].items()))
            instances.append((len(number), cost, data["budget"]))
        yield name, instances


def _compare(name, instances, load, by_hand):
    ours, tuned = [], []
    for data in instances:
        answer, seconds = solved("cpsat", load(*data))
        expected, reference = by_hand(*data, tuned=True)
        assert (answer.status, answer.objective) == ("optimal", expected), name
        ours.append(seconds)
        tuned.append(reference)
    untuned = by_hand(*instances[0], tuned=False, limit=UNTUNED_LIMIT)[1]
    times = geometric_mean(ours), geometric_mean(tuned)
    row(name, *times, times[0] / times[1], untuned, untuned / times[0])
    return times[0] / times[1], untuned / times[0]


def against_tailored():
    models, instances = baseline("cpsat"), baseline("instances")
    heading("CP-SAT", "instance", "dsref, s", "tuned, s", "ratio", "untuned, s", "times as fast")
    ratios = [_compare(name, orders, paper_tour, models.tour) for name, orders in _tours()]
    row("tours, geometric mean", "", "", geometric_mean(r for r, _ in ratios), "", geometric_mean(r for _, r in ratios))
    _compare(
        "knapsack 10,000", [instances.knapsack(seed, 10_000) for seed in range(6)], paper_knapsack, models.knapsack
    )


NONLINEAR = {
    "reliability 16": (16, "", "maximize Z: 1 - prod {i in T} p[i]; s.t. K: sum {i in T} c[i] <= 150;"),
    "exchanges 7": (7, "circular", "maximize Z: prod {i in T} (0.5 + d[i, next(i)] / 60);"),
    "inspections 7": (7, "ordered", "minimize Z: sum {i in T} c[i] * prod {j in T: ord(j) < ord(i)} p[j];"),
    "latency 9": (9, "ordered", "minimize Z: sum {i in T: ord(i) > 1} (n + 1 - ord(i)) * d[prev(i), i];"),
}


def _nonlinear(size, kind, goal, seed):
    r = random.Random(seed)
    c, *d = ([r.randint(5, 60) for _ in range(size)] for _ in range(size + 1))
    data = {"n": size, "c": c, "d": d, "p": [Fraction(r.randint(30, 95), 100) for _ in c]}
    text = f"param n; set S := 1..n; param c {{S}}; param p {{S}}; param d {{S, S}}; var_set T {kind} within S; {goal}"
    with tempfile.TemporaryDirectory() as folder:
        (path := Path(folder, "model.mod")).write_text(text + "s.t. All: card(T) = n;" * (kind == "ordered"))
        return dsref.load(path, data=data)


def guidance():
    """Branching on the decisions, against the settings that a model of more values would get."""
    heading("Branching on the decisions", "problem", "with, s", "without, s", "times as fast")
    for name, shape in NONLINEAR.items():
        problems = [_nonlinear(*shape, seed) for seed in range(3)]
        guided = geometric_mean(solved("cpsat", problem, 15)[1] for problem in problems)
        with mock.patch.multiple(tuning, _FEW_VALUES=-1, _SOME_VALUES=-1):
            plain = geometric_mean(solved("cpsat", problem, 15)[1] for problem in problems)
        row(name, guided, plain, plain / guided)
