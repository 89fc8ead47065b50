"""The tools that a user would otherwise pick, each with the model that its own manual suggests."""

import importlib.util
import re
import shutil
import subprocess
import tempfile
from pathlib import Path

from benchmarks.common import (
    bundled_knapsack,
    example_tour,
    heading,
    random_knapsack,
    random_tour,
    row,
    solved,
    timed,
)

LIMIT = 10  # seconds


def _by_density(value, weight):
    order = sorted(range(len(value)), key=lambda i: -value[i] / weight[i])
    return [value[i] for i in order], [weight[i] for i in order]


def _pybnb(root, objective, bound, children):
    import pybnb

    class Problem(pybnb.Problem):
        state = root

        def sense(self):
            return pybnb.maximize

        def objective(self):
            return objective(*self.state)

        def bound(self):
            return bound(*self.state)

        def save_state(self, node):
            node.state = self.state

        def load_state(self, node):
            self.state = node.state

        def branch(self):
            for state in children(*self.state):
                node = pybnb.Node()
                node.state = state
                yield node

    found = pybnb.solve(Problem(), comm=None, log=None, queue_strategy="depth", time_limit=LIMIT)
    return round(found.objective) if found.solution_status == "optimal" else None


def pybnb_knapsack(value, weight, capacity):
    value, weight = _by_density(value, weight)

    def children(k, total, room):
        return [
            (j + 1, total + value[j], room - weight[j]) for j in reversed(range(k, len(value))) if weight[j] <= room
        ]

    def bound(k, total, room):
        return total + room * value[k] // weight[k] if k < len(value) else total

    return _pybnb((0, 0, capacity), lambda k, total, room: total, bound, children)


def pybnb_tour(size, cost, budget):
    def bound(path, spent):
        room, count = budget - spent, len(path)
        for way_in in sorted(cheapest[j] for j in range(size) if j not in path):
            room -= way_in
            count += room >= cheapest[0]
        return count

    def children(path, spent):
        steps = sorted(((cost[path[-1], j], j) for j in range(size) if j not in path), reverse=True)
        return [((*path, j), spent + c) for c, j in steps if spent + c + cheapest[0] <= budget]

    def objective(path, spent):
        return len(path) if spent + cost.get((path[-1], 0), budget + 1) <= budget else float("-inf")

    cheapest = [min(c for (_, b), c in cost.items() if b == j) for j in range(size)]
    return _pybnb(((0,), 0), objective, bound, children)


def _didp(model):
    import didppy

    found = didppy.CABS(model, time_limit=LIMIT, quiet=True).search()
    return found.cost if found.is_optimal else None


def didp_knapsack(value, weight, capacity):
    import didppy as dp

    value, weight = _by_density(value, weight)
    model = dp.Model(maximize=True)
    k = model.add_element_var(object_type=model.add_object_type(number=len(value) + 1), target=0)
    room = model.add_int_resource_var(target=capacity, less_is_better=False)
    v, w, rest = model.add_int_table([*value, 0]), model.add_int_table([*weight, 1]), dp.IntExpr.state_cost()
    model.add_transition(dp.Transition("take", v[k] + rest, [w[k] <= room], [(k, k + 1), (room, room - w[k])]))
    model.add_transition(dp.Transition("leave", rest, [], [(k, k + 1)]))
    model.add_base_case([k == len(value)])
    model.add_dual_bound(room * v[k] // w[k])
    return _didp(model)


def didp_tour(size, cost, budget):
    import didppy as dp

    model = dp.Model(maximize=True)
    city = model.add_object_type(number=size)
    left, here = model.add_set_var(object_type=city, target=list(range(1, size))), model.add_element_var(city, 0)
    spent, done = model.add_int_resource_var(target=0, less_is_better=True), model.add_int_var(target=0)
    leg = model.add_int_table([[cost.get((a, b), budget + 1) for b in range(size)] for a in range(size)])
    rest = dp.IntExpr.state_cost()
    for j in range(1, size):
        effects = [(left, left.remove(j)), (here, j), (spent, spent + leg[here, j])]
        model.add_transition(
            dp.Transition(f"to {j}", 1 + rest, [left.contains(j), spent + leg[here, j] <= budget], effects)
        )
    model.add_transition(dp.Transition("home", 1 + rest, [spent + leg[here, 0] <= budget], [(done, 1)]))
    model.add_base_case([done == 1])
    model.add_dual_bound((done == 1).if_then_else(0, 1 + dp.min(left.len(), (budget - spent) // min(cost.values()))))
    return _didp(model)


def _program(command, name, text, proof):
    with tempfile.TemporaryDirectory() as folder:
        Path(folder, name).write_text(text)
        output = subprocess.run([*command, name], cwd=folder, capture_output=True, text=True, check=False).stdout
    return int(re.findall(r"best (\d+)", output)[-1]) if proof in output else None


def _minizinc(solver, text):
    command = ["minizinc", "--solver", solver, "--time-limit", str(1000 * LIMIT)]
    return _program(command, "model.mzn", text + '\noutput ["best \\(best)\\n"];', "==========")


def minizinc_knapsack(value, weight, capacity):
    value, weight = _by_density(value, weight)
    text = f"""array[int] of int: v = {value}; array[int] of int: w = {weight};
        array[index_set(v)] of var 0..1: x;
        constraint sum(i in index_set(v))(w[i] * x[i]) <= {capacity};
        var int: best = sum(i in index_set(v))(v[i] * x[i]);
        solve :: int_search(x, input_order, indomain_max) maximize best;"""
    return _minizinc("gecode", text)


def minizinc_tour(size, cost, budget):
    legs = [cost.get((a, b), 0) for a in range(size) for b in range(size)]
    text = f"""include "subcircuit.mzn"; set of int: C = 1..{size}; array[C, C] of int: d = array2d(C, C, {legs});
        array[C] of var C: next; constraint subcircuit(next) /\\ next[1] != 1;
        array[C] of var int: leg = [d[c, next[c]] | c in C]; constraint sum(leg) <= {budget};
        var int: best = sum(c in C)(next[c] != c);
        solve :: int_search(leg, max_regret, indomain_min) maximize best;"""
    return _minizinc("gecode", text)


def _glpsol(model, data):
    text = f'{model}\nsolve; printf "best %d\\n", best;\ndata;\n{data}\nend;'
    return _program(
        ["glpsol", "--cuts", "--tmlim", str(LIMIT), "--math"], "model.mod", text, "INTEGER OPTIMAL SOLUTION"
    )


def glpsol_knapsack(value, weight, capacity):
    model = f"""set I; param v {{I}}; param w {{I}}; var x {{I}} binary; maximize best: sum {{i in I}} v[i] * x[i];
        s.t. fits: sum {{i in I}} w[i] * x[i] <= {capacity};"""
    return _glpsol(
        model, "param: I: v w := " + " ".join(f"{i} {v} {w}" for i, (v, w) in enumerate(zip(value, weight))) + ";"
    )


def glpsol_tour(size, cost, budget):
    """With a flow from home in place of the weaker constraints of Miller, Tucker and Zemlin."""
    model = f"""set L dimen 2; param d {{L}}; var x {{L}} binary; var f {{L}} >= 0; set C := 0..{size - 1};
        maximize best: sum {{(i, j) in L}} x[i, j]; s.t. spend: sum {{(i, j) in L}} d[i, j] * x[i, j] <= {budget};
        s.t. even {{c in C}}: sum {{(i, c) in L}} x[i, c] = sum {{(c, j) in L}} x[c, j];
        s.t. once {{c in C}}: sum {{(c, j) in L}} x[c, j] <= 1; s.t. carry {{(i, j) in L}}: f[i, j] <= {size} * x[i, j];
        s.t. drop {{c in C: c > 0}}:
            sum {{(i, c) in L}} f[i, c] - sum {{(c, j) in L}} f[c, j] = sum {{(c, j) in L}} x[c, j];"""
    return _glpsol(model, "param: L: d := " + " ".join(f"{a} {b} {c}" for (a, b), c in cost.items()) + ";")


PEERS = {
    "pybnb": (importlib.util.find_spec("pybnb"), pybnb_knapsack, pybnb_tour),
    "DIDPPy": (importlib.util.find_spec("didppy"), didp_knapsack, didp_tour),
    "MiniZinc, Gecode": (shutil.which("minizinc"), minizinc_knapsack, minizinc_tour),
    "glpsol": (shutil.which("glpsol"), glpsol_knapsack, glpsol_tour),
}


def against_peers():
    problems = [(f"knapsack {size}", 1, random_knapsack(1, size), bundled_knapsack) for size in (50, 1000)]
    problems += [(f"tour {size}", 2, random_tour(1, size, each), example_tour) for size, each in ((13, 14), (30, 7))]
    heading("Peers, in seconds to a proof", "instance", "dsref native", "dsref cpsat", *PEERS)
    for name, column, data, load in problems:
        runs = [solved(engine, load(*data), LIMIT) for engine in ("native", "cpsat")]
        runs = [(answer.objective if answer.status == "optimal" else None, seconds) for answer, seconds in runs]
        runs += [timed(peer[column], *data) if peer[0] else None for peer in PEERS.values()]
        assert len({run[0] for run in runs if run} - {None}) == 1, f"{name}: the optima differ: {runs}"
        row(name, *("not installed" if not run else f"over {LIMIT}" if run[0] is None else run[1] for run in runs))
