"""The compiled search against hand-written ones, over the same trees; and its memory."""

import tracemalloc

import dsref
from benchmarks import handwritten
from benchmarks.common import (
    baseline,
    example,
    geometric_mean,
    heading,
    paper_knapsack,
    paper_loading,
    paper_tour,
    row,
    solved,
    timed,
)

REPEATS = 5
_SUBSETS = "var_set T within 1..60; maximize Z: sum {i in T} i; enumerate T: build_set B, free_set F;"
KNAPSACKS = ((1, 36, "updating"), (3, 44, "plain"), (1, 50, "updating"), (1, 56, "plain"))  # seed, objects
TOURS = ((1, 13, 1.0), (3, 14, 0.7), (5, 15, 0.6))  # seed, cities, density
LOADINGS = ((2, 20, 5), (4, 17, 5))  # seed, compartments, products


def compared(name, problem, by_hand, arguments, **options):
    """The two take turns, and each keeps its best time. A search that is stopped early must have the same bound."""
    ours, theirs = [], []
    for _ in range(REPEATS):
        answer, seconds = solved("native", problem, **options)
        ours.append(seconds)
        expected, seconds = timed(by_hand, *arguments)
        theirs.append(seconds)
        found = answer.bound if "node_limit" in options else answer.objective
        assert (found, answer.stats["nodes"]) == expected, f"{name}: the trees differ"
    row(name, f"{expected[1]:,}", min(ours), min(theirs), min(ours) / min(theirs))
    return min(ours) / min(theirs)


def summary(ratios):
    row("geometric mean, and worst", "", "", "", f"{geometric_mean(ratios):.2f}, {max(ratios):.2f}")


def paper():
    trees, instances, ratios = baseline("trees"), baseline("instances"), []
    heading("The paper's searches", "instance", "nodes", "dsref, s", "by hand, s", "ratio")
    for seed, size, directives in KNAPSACKS:
        data = instances.knapsack(seed, size)
        problem = paper_knapsack(*data, f"knapsack-{directives}.dir")
        ratios.append(compared(f"knapsack {size}, {directives}", problem, trees.knapsack, data))
    for seed, size, density in TOURS:
        data = instances.tour(seed, size, density)
        ratios.append(compared(f"tour {size}", paper_tour(*data), trees.tour, data))
    for seed, size, products in LOADINGS:
        data = instances.loading(seed, size, products)
        ratios.append(compared(f"loading {size} by {products}", paper_loading(*data), trees.loading, data))
    summary(ratios)


def others():
    heading("Three other problems", "instance", "nodes", "dsref, s", "by hand, s", "ratio")
    ratios = []
    for name, size in (("independent-set", 100), ("tardiness", 12), ("covering", 30)):
        stem = name.replace("-", "_")
        arguments, data = getattr(handwritten, f"{stem}_instance")(1, size)
        ratios.append(compared(f"{name} {size}", example(name, **data), getattr(handwritten, stem), arguments))
    summary(ratios)


def peak(problem, nodes):
    tracemalloc.start()
    answer, _ = solved("native", problem, node_limit=nodes)
    size = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    return size, answer.stats["open_nodes"]


def memory():
    heading("Memory", "search", "nodes", "open nodes", "peak, kB", "bytes for each further open node")
    for name, problem in (
        ("depth first", dsref.loads(f"{_SUBSETS} select parent node: largest card(B);")),
        ("best first", dsref.loads(f"{_SUBSETS} select parent node: smallest Z;")),
    ):
        peak(problem, 100)
        (small, few), (large, many) = peak(problem, 20_000), peak(problem, 400_000)
        row(name, "20,000", f"{few:,}", f"{small // 1000:,}", "")
        row(
            name,
            "400,000",
            f"{many:,}",
            f"{large // 1000:,}",
            (large - small) // (many - few) if many > few + 1000 else "",
        )
