"""Searches over several decision sets, and `do` blocks, against the same written by hand."""

import random
from fractions import Fraction

import dsref
from benchmarks.common import FAMILIES, ROOT, example, heading, random_distances, random_knapsack
from benchmarks.native import compared, summary

INF = float("inf")
BLOCKS = ROOT / "benchmarks" / "blocks"


def routing(distance, vans, most):
    best, nodes, stops = INF, 1, range(1, len(distance))

    def extend(van, ends, lengths, left, driven):
        nonlocal best, nodes
        for v in range(van, vans):
            row = distance[ends[v]]
            for stop in sorted(left, key=row.__getitem__) if lengths[v] < most else ():
                nodes += 1
                now, rest = driven + row[stop], [s for s in left if s != stop]
                new_ends = (*ends[:v], stop, *ends[v + 1 :])
                if not rest:
                    best = min(best, now + sum(distance[end][0] for end in new_ends))
                elif now < best:
                    extend(v, new_ends, (*lengths[:v], lengths[v] + 1, *lengths[v + 1 :]), rest, now)

    extend(0, (0,) * vans, (0,) * vans, list(stops), 0)
    return best, nodes


def bin_packing(size, boxes, room):
    best, nodes, fewest = INF, 1, -(-sum(size) // room)
    size = sorted(size, reverse=True)

    def fill(box, used, spare, fitting, loose):
        """`fitting` may still go into this box. The later boxes are empty, so every loose parcel may go into them."""
        nonlocal best, nodes
        for b in range(box, boxes):
            if b > box:
                spare, fitting = room, loose
            now = used + (spare == room)
            for place, parcel in enumerate(fitting):
                if b == boxes - 1 and len(fitting) - place < len(loose):
                    return
                nodes += 1
                rest, left = [p for p in loose if p != parcel], spare - size[parcel]
                if not rest:
                    best = min(best, now)
                elif max(now, fewest) < best:
                    fill(b, now, left, [p for p in fitting[place + 1 :] if size[p] <= left], rest)

    fill(0, 0, room, list(range(len(size))), list(range(len(size))))
    return best, nodes


def greedy_knapsack(value, weight, capacity):
    items = sorted(zip(value, weight), key=lambda item: Fraction(-item[0], item[1]))
    best, nodes, size, stack = 0, 1, len(items), [(0, 0, capacity)]
    while stack:
        k, total, room = stack.pop()
        while k < size:
            nodes += 1
            gained, left = total + items[k][0], room - items[k][1]
            k += 1
            if left < 0:
                continue
            best, most, spare, is_open = max(best, gained), gained, left, None
            for worth, load in items[k:]:
                if load > spare:
                    is_open = (most - best) * load + spare * worth > 0
                    break
                most, spare = most + worth, spare - load
            if most > best if is_open is None else is_open:
                stack.append((k, total, room))
                total, room = gained, left
    return best, nodes


def spanning_tree(cost):
    best, nodes, trees = INF, 1, {}

    def tree(cities):
        rest = cities[1:]
        near, total = [cost[cities[0]][c] for c in rest], min([cost[c][0] for c in cities])
        while rest:
            k = near.index(min(near))
            total, row = total + near.pop(k), cost[rest.pop(k)]
            near = [x if x < row[c] else row[c] for x, c in zip(near, rest)]
        return total

    def extend(here, so_far, cities, mask):
        nonlocal best, nodes
        for city in sorted(cities, key=cost[here].__getitem__):
            nodes += 1
            length, rest, left = so_far + cost[here][city], [c for c in cities if c != city], mask ^ 1 << city
            if not rest:
                best = min(best, length + cost[city][0])
                continue
            if left not in trees:
                trees[left] = tree(rest)
            if length + trees[left] + min(map(cost[city].__getitem__, rest)) < best:
                extend(city, length, rest, left)

    extend(0, 0, list(range(1, len(cost))), (1 << len(cost)) - 2)
    return best, nodes


def colouring(size, edges):
    neighbours = [set() for _ in range(size + 1)]
    for a, b in edges:
        neighbours[a].add(b)
        neighbours[b].add(a)
    order = sorted(range(1, size + 1), key=lambda v: -len(neighbours[v]))  # the highest bit is coloured first
    bit = {v: 1 << k for k, v in enumerate(reversed(order))}
    vertex, bits = [0, *reversed(order)], [0, *bit.values()]
    joined = [sum(bit[w] for w in neighbours[v]) for v in vertex]
    best, nodes = 0, 1

    def extend(chosen, left):
        nonlocal best, nodes
        blank, colours, coloured = left, 0, []
        while blank:
            colours, able = colours + 1, blank
            while able:
                k = able.bit_length()
                coloured.append((-colours, vertex[k], k))
                blank ^= bits[k]
                able = (able ^ bits[k]) & ~joined[k]
        for colour, _, k in sorted(coloured):
            if chosen - colour <= best:
                return
            nodes += 1
            best, left = max(best, chosen + 1), left ^ bits[k]
            if left & joined[k]:
                extend(chosen + 1, left & joined[k])

    extend(0, (1 << size) - 1)
    return best, nodes


def ascent(cost, rounds):
    size, best = len(cost), 0
    toll = [0] * size
    for k in range(1, rounds + 1):
        degree, city, apart, total = [0] * size, 1, list(range(2, size)), -2 * sum(toll)
        reach, tail = [INF] * len(apart), [0] * len(apart)
        while apart:
            row, own = cost[city], toll[city]
            for place, c in enumerate(apart):
                if (price := row[c] + own + toll[c]) < reach[place]:
                    reach[place], tail[place] = price, city
            place = reach.index(min(reach))
            city, total = apart.pop(place), total + reach.pop(place)
            degree[city] += 1
            degree[tail.pop(place)] += 1
        for c in sorted(range(1, size), key=lambda c: cost[0][c] + toll[c])[:2]:
            total += cost[0][c] + toll[c]
            degree[c] += 1
        best = max(best, total)
        toll[1:] = [toll[c] + (rounds - k) * (degree[c] - 2) for c in range(1, size)]
    return best, 1


def salesman(directives, cost, **more):
    data = {"CITIES": range(len(cost)), "Home": 0, "cost": cost}
    return dsref.load(BLOCKS / "salesman.mod", BLOCKS / directives, data=data | more)


def routing_case(stops):
    distance = random_distances(1, stops)
    problem = example("vehicle-routing", STOPS=range(stops), Depot=0, vans=3, most=4, distance=distance)
    return problem, routing, (distance, 3, 4)


def bin_packing_case(parcels):
    size = random.Random(1).sample(range(30, 75), parcels)
    boxes = sum(size) // 100 + 2
    problem = example("bin-packing", PARCELS=range(parcels), boxes=boxes, size=size, room=100)
    return problem, bin_packing, (size, boxes, 100)


def greedy_case(items):
    value, weight, capacity = arguments = random_knapsack(1, items)
    problem = example("greedy-bound", GEAR=range(items), worth=value, weight=weight, capacity=capacity)
    return problem, greedy_knapsack, arguments


def spanning_tree_case(cities):
    cost = random_distances(1, cities)
    return salesman("spanning-tree.dir", cost), spanning_tree, (cost,)


def colouring_case(size):
    r = random.Random(1)
    edges = [(a, b) for b in range(1, size + 1) for a in range(1, b) if r.random() < 0.7]
    problem = dsref.load(FAMILIES / "clique.mod", FAMILIES / "clique.dir", data={"n": size, "EDGES": edges})
    return problem, colouring, (size, edges)


def ascent_case(cities, rounds=300):
    cost = [[1000 * x for x in row] for row in random_distances(1, cities)]
    return salesman("ascent.dir", cost, rounds=rounds), ascent, (cost, rounds)


def procedures():
    columns = ("instance", "nodes", "dsref, s", "by hand, s", "ratio")
    heading("Several decision sets", *columns)
    summary([compared("vehicle-routing 8", *routing_case(8)), compared("bin-packing 8", *bin_packing_case(8))])
    heading("Do blocks", *columns)
    ratios = [
        compared("a greedy fill, 200 items", *greedy_case(200)),
        compared("a spanning tree, 22 cities", *spanning_tree_case(22)),
        compared("a colouring, 180 vertices", *colouring_case(180)),
        compared("an ascent at the root, 120 cities", *ascent_case(120), node_limit=1),
    ]
    summary(ratios)
