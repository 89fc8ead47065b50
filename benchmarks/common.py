"""Timing, and the instances that the measurements share."""

import importlib.util
import math
import time
from pathlib import Path

import dsref
from dsref.solving.protocol import Monitor, Settings, find_engine

ROOT = Path(__file__).parent.parent
SHARED = ROOT.parent / "shared"
EXAMPLES = ROOT / "corpora" / "examples"


def baseline(name):
    spec = importlib.util.spec_from_file_location(name, SHARED / "baselines" / f"{name}.py")
    module = importlib.util.module_from_spec(spec)
    spec.loader.exec_module(module)
    return module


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
    return dsref.load(SHARED / "paper/knapsack.mod", SHARED / "paper" / directives, data=data)


def paper_tour(size, cost, budget):
    data = {"CITIES": range(size), "Home": 0, "LINKS": list(cost), "cost": cost, "budget": budget}
    return dsref.load(SHARED / "paper/tour.mod", SHARED / "paper/tour-sound.dir", data=data)


def paper_loading(vol, low, high, ok):
    pairs = [(c + 1, p) for c, products in enumerate(ok) for p in products]
    data = {"number_compart": len(vol), "PROD": range(len(low)), "vol": vol, "min_ship": low, "max_ship": high}
    return dsref.load(SHARED / "paper/loading.mod", SHARED / "paper/loading.dir", data=data | {"OK": pairs})


def example(name, **data):
    return dsref.load(EXAMPLES / name / f"{name}.mod", EXAMPLES / name / f"{name}.dir", data=data)
