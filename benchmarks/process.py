"""Whole processes: the time to start, and how reading grows with the data."""

import os
import random
import subprocess
import sys
import tempfile
import time
from pathlib import Path

from benchmarks.common import EXAMPLES, heading, row

DSREF = [sys.executable, "-m", "dsref"]


def measured(command):
    """Seconds, and the peak of memory in MB."""
    began = time.perf_counter()
    process = subprocess.Popen(command, stdout=subprocess.DEVNULL)
    _, status, usage = os.wait4(process.pid, 0)
    assert status == 0, command
    return time.perf_counter() - began, usage.ru_maxrss / (2**20 if sys.platform == "darwin" else 2**10)


def start_up():
    tiny = [*DSREF, "solve", "--engine", "native", *sorted((EXAMPLES / "knapsack").glob("knapsack.*"))]
    importing = [sys.executable, "-c", "from ortools.sat.python import cp_model"]
    ours, theirs = map(min, zip(*((measured(tiny)[0], measured(importing)[0]) for _ in range(9))))
    heading("Start-up", "solve --engine native, s", "importing cp_model, s", "ratio")
    row(ours, theirs, ours / theirs)


_TWENTY = """import dsref
problem = dsref.loads("var_set T within 1..6; maximize Z: sum {i in T} i; s.t. Few: card(T) <= 3;")
assert all(dsref.solve(problem).confirmed for _ in range(20))"""


def warmth():
    commands = ([sys.executable, "-c", code] for code in (_TWENTY, "from ortools.sat.python import cp_model"))
    ours, theirs = (min(measured(command)[0] for _ in range(3)) for command in commands)
    heading("Warm engines", "a program of twenty solves, s", "importing cp_model, s", "ratio")
    row(ours, theirs, ours / theirs)


def reading():
    heading("Reading", "links", "check, s", "peak, MB")
    found = []
    with tempfile.TemporaryDirectory() as folder:
        for size in (201, 633):
            towns, data = [f"t{k}" for k in range(size)], Path(folder, "links.dat")
            roads = "\n".join(
                f"{a} {b} {1 + (i * j) % 97}" for i, a in enumerate(towns) for j, b in enumerate(towns) if i != j
            )
            data.write_text(
                f"set TOWNS := {' '.join(towns)};\nparam Start := t0;\nparam day := 9;\n"
                f"param: ROADS: hours :=\n{roads};\n"
            )
            found.append(measured([*DSREF, "check", EXAMPLES / "tour/tour.mod", data]))
            row(f"{size * (size - 1):,}", *found[-1])
    row("ratio", found[1][0] / found[0][0], found[1][1] / found[0][1])


_HOLDING = """import sys, numpy as np
xy = np.loadtxt(sys.argv[1], skiprows=5)[:, 1:]
rows = (np.hypot(*(xy[:, None] - xy).T) + 0.5).astype(int).tolist()
cost = {(i, j): x for i, row in enumerate(rows, 1) for j, x in enumerate(row, 1) if i != j}"""


def loading():
    heading("A TSPLIB file of 1,000 cities", "check, s", "NumPy and a dict, s", "ratio")
    source = random.Random(1)
    places = "".join(f"{k} {source.randrange(10**4)} {source.randrange(10**4)}\n" for k in range(1, 1001))
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder, "random.tsp")
        path.write_text(
            f"NAME: random\nTYPE: TSP\nDIMENSION: 1000\nEDGE_WEIGHT_TYPE: EUC_2D\nNODE_COORD_SECTION\n{places}"
        )
        commands = ([*DSREF, "check", path], [sys.executable, "-c", _HOLDING, path])
        ours, theirs = map(min, zip(*([measured(command)[0] for command in commands] for _ in range(3))))
    row(ours, theirs, ours / theirs)
