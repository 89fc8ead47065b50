"""The encodings against hand-written CP-SAT models. One run is noise, so each tour is taken in several city orders."""

import random

import dsref
from benchmarks import handwritten
from benchmarks.common import (
    SHARED,
    baseline,
    example,
    geometric_mean,
    heading,
    paper_knapsack,
    paper_tour,
    row,
    solved,
)
from cp_backend import search
from dsref.data import tsplib
from dsref.language.text import read_text

TOURS = ("att48", "gr48", "eil51", "berlin52")
ORDERS = 4
UNTUNED_LIMIT = 15  # seconds; a run that stops there counts as that, which flatters the baseline


def _tours():
    for name in TOURS:
        data = tsplib.read(read_text(SHARED / f"public/oplib/{name}-gen1-50.oplib"))[1]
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


def against_experts():
    models, instances = baseline("cpsat"), baseline("instances")
    heading("CP-SAT", "instance", "dsref, s", "tuned, s", "ratio", "untuned, s", "times as fast")
    ratios = [_compare(name, orders, paper_tour, models.tour) for name, orders in _tours()]
    row("tours, geometric mean", "", "", geometric_mean(r for r, _ in ratios), "", geometric_mean(r for _, r in ratios))
    _compare(
        "knapsack 10,000", [instances.knapsack(seed, 10_000) for seed in range(6)], paper_knapsack, models.knapsack
    )


def _shapes(seed):
    r = random.Random(seed)
    places = [(r.random(), r.random()) for _ in range(40)]
    distance = [[round(100 * abs(complex(*a) - complex(*b))) for b in places] for a in places]
    yield "covering", example("covering", **handwritten.covering_instance(seed, 150)[1])
    yield "independent set", example("independent-set", **handwritten.independent_set_instance(seed, 90)[1])
    yield "median", example("median", PLACES=range(40), depots=5, distance=distance)
    yield "dispersion", example("dispersion", SITES=range(40), masts=6, gap=distance)
    yield "tardiness", example("tardiness", **handwritten.tardiness_instance(seed, 7)[1])
    yield "salesman", dsref.load(SHARED / "public/tsplib/att48.tsp")


def settings():
    """The choices that cp_backend/tuning.py makes among."""
    changes = {
        "1 worker": {"num_workers": 1, "linearization_level": 1},
        "1 worker, full LP": {"num_workers": 1, "linearization_level": 2},
        "2 workers": {"num_workers": 2, "linearization_level": 1},
        "8 workers": {"num_workers": 8, "linearization_level": 1},
    }
    heading("CP-SAT's settings, in seconds", "problem", *changes)
    chosen, times = search.parameters, {}
    for seed in range(3):
        for name, problem in _shapes(seed):
            for label, change in changes.items():
                search.parameters = lambda *arguments, change=change: chosen(*arguments) | change
                times.setdefault(name, {}).setdefault(label, []).append(solved("cpsat", problem, 6, seed=seed)[1])
    search.parameters = chosen
    for name, by_label in times.items():
        row(name, *map(geometric_mean, by_label.values()))
