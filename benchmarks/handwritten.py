"""Some of the bundled examples, searched by hand over the same trees. Each returns the optimum and the node count."""

import random

INF = float("inf")


def independent_set(fun, quarrels):
    order = sorted(range(len(fun)), key=lambda g: (fun[g], -g))  # the highest bit is branched on first
    bit, worth = {g: 1 << k for k, g in enumerate(order)}, [0] + [fun[g] for g in order]
    foes = [0] * (len(fun) + 1)
    for a, b in quarrels:
        foes[bit[a].bit_length()] |= bit[b]
        foes[bit[b].bit_length()] |= bit[a]
    bits = [0] + [1 << k for k in range(len(fun))]
    best, nodes, stack = 0, 1, [((1 << len(fun)) - 1, 0, sum(fun))]
    while stack:
        free, total, spare = stack.pop()
        while free and total + spare > best:
            k = free.bit_length()
            free ^= bits[k]
            spare -= worth[k]
            nodes += 1
            gained = total + worth[k]
            if gained > best:
                best = gained
            lost = free & foes[k]
            if free != lost:
                stack.append((free, total, spare))
                free, total = free ^ lost, gained
                while lost:
                    k = lost.bit_length()
                    lost ^= bits[k]
                    spare -= worth[k]
    return best, nodes


def tardiness(duration, due, penalty):
    best, nodes = INF, 1

    def extend(waiting, clock, paid):
        nonlocal best, nodes
        for place, (length, deadline, rate) in enumerate(waiting):
            nodes += 1
            now = clock + length
            bound = cost = paid + rate * (now - deadline) if now > deadline else paid
            rest = waiting[:place] + waiting[place + 1 :]
            if not rest:
                best = min(best, cost)
                continue
            for length, deadline, rate in rest:
                if (late := now + length - deadline) > 0:
                    bound += rate * late
            if bound < best:
                extend(rest, now, cost)

    extend(sorted(zip(duration, due, penalty), key=lambda job: job[1]), 0, 0)
    return best, nodes


def covering(price, reach, districts):
    order = sorted(range(len(price)), key=lambda s: (price[s] / max(1, len(reach[s])), s))
    cost, covers = [price[s] for s in order], [sum(1 << d for d in reach[s]) for s in order]
    # The cheapest station for each district among those from the k-th on.
    cheapest = [
        [min((c for c, m in zip(cost[k:], covers[k:]) if m >> d & 1), default=INF) for d in range(districts)]
        for k in range(len(cost) + 1)
    ]
    dearest_first = [sorted(((c, 1 << d) for d, c in enumerate(row)), reverse=True) for row in cheapest]
    best, nodes, size = INF, 1, len(cost)
    stack = [(0, 0, (1 << districts) - 1)]
    while stack:
        k, spent, unserved = stack.pop()
        while k < size:
            nodes += 1
            total, left = spent + cost[k], unserved & ~covers[k]
            k += 1
            if not left and total < best:
                best = total
            if k < size:
                extra = 0
                for least, district in dearest_first[k]:
                    if left & district:
                        extra = least
                        break
                if total + extra < best:
                    stack.append((k, spent, unserved))
                    spent, unserved = total, left
    return best, nodes


def independent_set_instance(seed, size):
    r = random.Random(seed)
    fun, quarrels = (
        [r.randint(1, 30) for _ in range(size)],
        [(a, b) for a in range(size) for b in range(a) if r.random() < 0.2],
    )
    return (fun, quarrels), {"GUESTS": range(size), "QUARRELS": quarrels, "fun": fun}


def tardiness_instance(seed, size):
    r = random.Random(seed)
    duration, penalty = [r.randint(2, 20) for _ in range(size)], [r.randint(1, 5) for _ in range(size)]
    due = [r.randint(0, sum(duration) // 2) for _ in range(size)]
    return (duration, due, penalty), {"JOBS": range(size), "duration": duration, "due": due, "penalty": penalty}


def covering_instance(seed, size):
    r = random.Random(seed)
    price, reach = (
        [r.randint(5, 20) for _ in range(size)],
        [sorted({s, *r.sample(range(size), 4)}) for s in range(size)],
    )
    return (price, reach, size), {
        "SITES": range(size),
        "DISTRICTS": range(size),
        "REACH": dict(enumerate(reach)),
        "price": price,
    }
