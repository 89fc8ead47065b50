"""Timing, and the instances that the measurements share."""

import importlib
import math
import random
import sys
import time
from pathlib import Path
from types import SimpleNamespace
from unittest import mock

import dsref
from dsref.solving.protocol import Monitor, Settings, find_engine

ROOT = Path(__file__).parent.parent
EXAMPLES = ROOT / "corpora" / "examples"
FAMILIES = ROOT / "dsref" / "data" / "families" / "models" / "2"

material = SimpleNamespace(folder=None)  # the one that --material names


def given(path):
    return material.folder / path


def baseline(name):
    with mock.patch.object(sys, "path", [str(given("baselines")), *sys.path]):
        return importlib.import_module(name)


def timed(function, *arguments, **options):
    began = time.perf_counter()
    return function(*arguments, **options), time.perf_counter() - began


def solved(engine, problem, limit=120, **options):
    """The answer, and all the time that the engine takes with a loaded instance, compiling or encoding included."""
    return timed(find_engine(engine).solve, problem._instance, Settings(**options), Monitor(limit))


def geometric_mean(values):
    values = list(values)
    return math.exp(sum(map(math.log, values)) / len(values))


def row(*cells):
    print(
        "| " + " | ".join(f"{cell:.2f}" if isinstance(cell, float) else str(cell) for cell in cells) + " |", flush=True
    )


def heading(title, *columns):
    print(f"\n### {title}\n")
    row(*columns)
    row(*["---"] * len(columns))


def paper_knapsack(value, weight, capacity, directives="knapsack-updating.dir"):
    data = {"OBJECTS": range(len(value)), "value": value, "weight": weight, "capacity": capacity}
    return dsref.load(given("paper/knapsack.mod"), given(f"paper/{directives}"), data=data)


def paper_tour(size, cost, budget):
    data = {"CITIES": range(size), "Home": 0, "LINKS": list(cost), "cost": cost, "budget": budget}
    return dsref.load(given("paper/tour.mod"), given("paper/tour-sound.dir"), data=data)


def paper_loading(vol, low, high, ok):
    pairs = [(c + 1, p) for c, products in enumerate(ok) for p in products]
    data = {"number_compart": len(vol), "PROD": range(len(low)), "vol": vol, "min_ship": low, "max_ship": high}
    return dsref.load(given("paper/loading.mod"), given("paper/loading.dir"), data=data | {"OK": pairs})


def example(name, **data):
    return dsref.load(EXAMPLES / name / f"{name}.mod", EXAMPLES / name / f"{name}.dir", data=data)


def random_knapsack(seed, size):
    """Values that lie near the weights, and room for half of them."""
    r = random.Random(seed)
    weight = [r.randint(10, 1000) for _ in range(size)]
    return [max(1, w + r.randint(-100, 100)) for w in weight], weight, sum(weight) // 2


def random_distances(seed, size):
    r = random.Random(seed)
    places = [complex(r.random(), r.random()) for _ in range(size)]
    return [[round(100 * abs(a - b)) + (a != b) for b in places] for a in places]


def random_tour(seed, size, per_city):
    distance = random_distances(seed, size)
    return size, {(a, b): distance[a][b] for a in range(size) for b in range(size) if a != b}, per_city * size


def bundled_knapsack(value, weight, capacity):
    """With the directives that a benchmark file gets."""
    data = {"OBJECTS": range(len(value)), "value": value, "weight": weight, "capacity": capacity}
    return dsref.load(FAMILIES / "knapsack.mod", FAMILIES / "knapsack.dir", data=data)


def example_tour(size, cost, budget):
    return example("tour", TOWNS=range(size), Start=0, ROADS=list(cost), hours=cost, day=budget)
