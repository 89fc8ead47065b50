"""DIDPPy beside the native engine. Each model has the dominance and the dual bounds that are usual for its family."""

from benchmarks.common import heading, row, timed
from benchmarks.library import SHORT, entries, seconds_to_prove


def _path(dp, size, cost, float_cost=False):
    """A model of a path from stop 0, with the cheapest way into each stop that is left as its bound."""
    model = dp.Model(float_cost=float_cost)
    stop = model.add_object_type(number=size)
    left, here = model.add_set_var(object_type=stop, target=list(range(1, size))), model.add_element_var(stop, 0)
    table = model.add_float_table if float_cost else model.add_int_table
    ways_in = [min((cost[i][j] for i in range(size) if i != j and cost[i][j] >= 0), default=0) for j in range(size)]
    model.add_dual_bound(table(ways_in)[left])
    return model, stop, left, here, table(cost)


def tsptw(dp, n, travel, opens, closes, **_):
    cost = [[float(travel[a, b]) for b in range(1, n + 1)] for a in range(1, n + 1)]
    model, _, left, here, leg = _path(dp, n, cost, float_cost=True)
    clock = model.add_float_resource_var(target=float(opens[1]), less_is_better=True)
    shortest = [list(line) for line in cost]
    for k in range(n):
        shortest = [[min(x, line[k] + y) for x, y in zip(line, shortest[k])] for line in shortest]
    quickest = model.add_float_table(shortest)
    for j in range(1, n):
        arrival, last = clock + leg[here, j], float(closes[j + 1])
        effects = [(left, left.remove(j)), (here, j), (clock, dp.max(arrival, float(opens[j + 1])))]
        step = leg[here, j] + dp.FloatExpr.state_cost()
        model.add_transition(dp.Transition(f"to {j}", step, [left.contains(j), arrival <= last], effects))
        model.add_state_constr(~left.contains(j) | (clock + quickest[here, j] <= last))
    model.add_base_case([left.is_empty(), clock + leg[here, 0] <= float(closes[1])], cost=leg[here, 0])
    return model


def sop(dp, n, cost, **_):
    matrix = [[cost[a, b] for b in range(1, n + 1)] for a in range(1, n + 1)]
    model, stop, left, here, leg = _path(dp, n, matrix)
    for j in range(1, n):
        earlier = [i for i in range(n) if i != j and (matrix[j][i] == -1 or j == n - 1)]
        is_ready = (left & model.create_set_const(stop, earlier)).is_empty()
        step, effects = leg[here, j] + dp.IntExpr.state_cost(), [(left, left.remove(j)), (here, j)]
        model.add_transition(dp.Transition(f"to {j}", step, [left.contains(j), is_ready], effects))
    model.add_base_case([left.is_empty()])
    return model


def tardiness(dp, n, duration, penalty, due, **_):
    """With Emmons's first rule as precedences."""
    model = dp.Model()
    job = model.add_object_type(number=n)
    done, jobs = (
        model.add_set_var(object_type=job, target=[]),
        [(duration[j], -penalty[j], due[j]) for j in sorted(due)],
    )
    clock = model.add_int_table([length for length, _, _ in jobs])[done]
    for j, own in enumerate(jobs):
        earlier = [i for i, other in enumerate(jobs) if all(map(int.__le__, other, own)) and (other, i) < (own, j)]
        is_ready = model.create_set_const(job, earlier).issubset(done)
        step = -own[1] * dp.max(0, clock + own[0] - own[2]) + dp.IntExpr.state_cost()
        model.add_transition(dp.Transition(f"do {j}", step, [~done.contains(j), is_ready], [(done, done.add(j))]))
    model.add_base_case([done.len() == n])
    model.add_dual_bound(0)
    return model


def binpacking(dp, n, size, room, **_):
    """A bin is opened for the largest item that is left, once nothing more fits."""
    model, sizes = dp.Model(), sorted(size.values(), reverse=True)
    left = model.add_set_var(object_type=model.add_object_type(number=n), target=list(range(n)))
    spare, table = model.add_int_resource_var(target=0, less_is_better=False), model.add_int_table(sizes)
    rest = dp.IntExpr.state_cost()
    for i, own in enumerate(sizes):
        gone = (left, left.remove(i))
        model.add_transition(
            dp.Transition(f"{i}", rest, [left.contains(i), spare >= own], [gone, (spare, spare - own)])
        )
        is_full = [left.contains(i), table.min(left) > spare]
        opening = dp.Transition(f"open for {i}", 1 + rest, [~left.is_empty(), *is_full], [gone, (spare, room - own)])
        model.add_transition(opening, forced=True)
    model.add_base_case([left.is_empty()])
    model.add_dual_bound((table[left] - spare + room - 1) // room)
    halves = model.add_int_table([2 if 2 * x > room else int(2 * x == room) for x in sizes])
    model.add_dual_bound((halves[left] + 1) // 2 - (2 * spare >= room).if_then_else(1, 0))
    return model


def _seconds(entry, write):
    import didppy

    values = entry.load().values
    found, seconds = timed(lambda: didppy.CABS(write(didppy, **values), time_limit=SHORT, quiet=True).search())
    assert not found.is_optimal or abs(found.cost - entry.optimum) < 0.006, f"{entry.name}: {found.cost}"
    return seconds if found.is_optimal else f"over {SHORT}"


def against_didppy():
    models = {write.__name__: write for write in (tsptw, sop, tardiness, binpacking)}
    heading("DIDPPy, in seconds to a proof", "instance", "dsref native", "DIDPPy")
    for entry in (entry for entry in entries() if entry.family in models):
        row(entry.name, seconds_to_prove("native", entry, limit=SHORT), _seconds(entry, models[entry.family]))
