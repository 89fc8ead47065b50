"""An order whose arcs only keep tasks apart needs no circuit.

If each arc from i to j enforces `x[j] >= x[i] + after[i] + lead[j]`, then the same holds wherever i comes before j, and
task i takes up the time from `x[i] - lead[i]` to `x[i] + after[i]`. One order may sequence several such layers of
variables, as the jobs of a flow shop pass every machine in one order.
"""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass
from functools import partial
from itertools import permutations

from cp_backend.encodings.order import MOST_FOR_TRIPLES, Order
from cp_backend.flat import integers, usage
from cp_backend.flat.linear import Linear, Literal
from cp_backend.flat.model import Flat, Interval, Row
from cp_backend.recognisers.draft import Draft


@dataclass
class Layer:
    """By the index of a member."""

    variables: list[int]
    after: list[int]
    lead: list[int]
    rows: list[Row]  # those of the arcs

    def gap(self, i: int, j: int) -> int:
        return self.after[i] + self.lead[j]

    def intervals(self) -> list[Interval]:
        return [Interval(v, -self.lead[i], self.gap(i, i)) for i, v in enumerate(self.variables)]


def sequencing(draft: Draft) -> None:
    flat = draft.flat
    for order in draft.permutations():
        if "arcs" not in order.made():
            _from_precedences(flat, order)
            continue
        if not (layers := _layers(flat, order)):
            continue
        for layer in layers:
            _free_of_ends(flat, order, layer)
        taken = {id(row) for layer in layers for row in layer.rows}
        others = [row for row in flat.rows if id(row) not in taken]
        read = order.read_parts(usage.in_use(flat, draft.goal, others))
        if read <= {"first", "final", "pairs"}:
            flat.rows = others
            if len(layers) == 1 and _as_sums(draft, order, layers[0]):
                continue
            _without_arcs(flat, order, layers, needs_pairs=bool(read) or len(layers) > 1)
        flat.no_overlaps += [layer.intervals() for layer in layers]
        flat.note("no overlap", order.name)


def _from_precedences(flat: Flat, order: Order) -> None:
    """Rows for every earlier and later task stay as they are. That no two tasks overlap follows from them."""
    has_all_pairs = 2 * len(order.pairs) == len(order.nodes) * (len(order.nodes) - 1)
    if has_all_pairs and (layers := _layers(flat, order, by_arcs=False)):
        flat.no_overlaps += [layer.intervals() for layer in layers]
        flat.note("no overlap", order.name)


def _layers(flat: Flat, order: Order, by_arcs: bool = True) -> list[Layer]:
    pairs = {order.arcs[i][j] if by_arcs else order.before(i, j): (i, j) for i, j in permutations(order.nodes, 2)}
    steps: dict[tuple[int, int], list[tuple[int, int, Row]]] = {}  # from a variable and its member, to others
    for row in flat.rows:
        if (
            len(row.guards) == 1
            and row.guards[0] in pairs
            and row.high is None
            and sorted(row.terms.values()) == [-1, 1]
        ):
            (i, j), (earlier, later) = pairs[row.guards[0]], sorted(row.terms, key=row.terms.__getitem__)
            steps.setdefault((earlier, i), []).append((later, j, row))
    found = (_layer(order, steps, variable) for variable, member in steps if member == 0)
    return [layer for layer in found if layer]


def _layer(order: Order, steps: dict[tuple[int, int], list[tuple[int, int, Row]]], start: int) -> Layer | None:
    owned = {0: start} | {j: later for later, j, _ in steps[start, 0]}
    if len(set(owned.values())) < len(order.nodes):
        return None
    variables, gaps, rows = [owned[i] for i in order.nodes], dict[tuple[int, int], int](), []
    for i in order.nodes:
        for later, j, row in steps.get((variables[i], i), ()):
            if later == variables[j]:
                gaps[i, j] = max(gaps[i, j], row.low) if (i, j) in gaps else row.low
                rows.append(row)
    if len(gaps) < len(order.nodes) * (len(order.nodes) - 1):
        return None
    lead = [gaps[1, 0] - gaps[1, 2] + gaps[0, 2], *(gaps[0, j] for j in order.nodes[1:])]
    after = [0, *(gaps[i, 0] - lead[0] for i in order.nodes[1:])]
    layer = Layer(variables, after, lead, rows)
    is_separable = all(gap == layer.gap(*pair) for pair, gap in gaps.items())
    return layer if is_separable and all(layer.gap(i, i) >= 0 for i in order.nodes) else None


def _free_of_ends(flat: Flat, order: Order, layer: Layer) -> None:
    """What bounds the first task from below, or the last from above, bounds every task."""
    for part, sign in (("first", 1), ("final", -1)):
        ends = {literal: i for i, literal in enumerate(order.made().get(part, ()))}
        groups: dict[
            frozenset[tuple[int, int]], dict[int, int]
        ] = {}  # under the rest of a row, its place for each member
        for number, (guards, terms, _, high) in enumerate(flat.rows):
            if (
                len(guards) == 1
                and high is None
                and guards[0] in ends
                and terms.get(own := layer.variables[ends[guards[0]]]) == sign
            ):
                rest = frozenset((v, c) for v, c in terms.items() if v != own)
                groups.setdefault(rest, {})[ends[guards[0]]] = number
        for rest, numbers in groups.items():
            lows = {i: flat.rows[number].low for i, number in numbers.items()}
            if not rest:
                bounds = (flat.lower[v] if sign > 0 else -flat.upper[v] for v in layer.variables)
                lows = {i: max(bound, lows.get(i, bound)) for i, bound in enumerate(bounds)}
            gaps = ((i, j, layer.gap(i, j) if sign > 0 else layer.gap(j, i)) for i, j in permutations(order.nodes, 2))
            if len(lows) == len(order.nodes) and all(lows[i] + gap >= lows[j] for i, j, gap in gaps):
                for number in numbers.values():
                    flat.rows[number] = flat.rows[number]._replace(guards=())


def _as_sums(draft: Draft, order: Order, layer: Layer) -> bool:
    """Where all tasks can begin at once and none gains by waiting, each starts when those before it are done."""
    flat, own = draft.flat, set(layer.variables)
    floors = {v: flat.lower[v] for v in own}
    rows = []
    for row in flat.rows:
        if (
            not row.guards
            and row.high is None
            and len(row.terms) == 1
            and row.terms.get(v := next(iter(row.terms))) == 1
            and v in own
        ):
            floors[v] = max(floors[v], row.low)
        else:
            rows.append(row)
    begins = {floors[v] - layer.lead[i] for i, v in enumerate(layer.variables)}
    in_tests = any(not own.isdisjoint(linear.terms) for linear in flat.tests.values())
    if (
        len(begins) > 1
        or in_tests
        or len(own) > MOST_FOR_TRIPLES
        or not own.isdisjoint(usage.wishes(flat, draft.goal, rows))
    ):
        return False
    if any(map(flat.is_boolean, own)) or (
        all(own.isdisjoint(row.terms) or len(row.terms) == 1 for row in rows) and own.isdisjoint(draft.goal.terms)
    ):
        return False
    starts = {
        v: Linear.weighted((order.before(i, j), layer.gap(i, i)) for i in order.nodes if i != j) + floors[v]
        for j, v in enumerate(layer.variables)
    }

    def substituted(linear: Linear) -> Linear:
        return Linear.total(
            [Linear({}, linear.constant), *(starts.get(v, Linear({v: 1})) * c for v, c in linear.terms.items())]
        )

    flat.rows = []
    for row in rows:
        linear = substituted(Linear(row.terms))
        ends = (None if end is None else end - linear.constant for end in (row.low, row.high))
        flat.rows.append(Row(row.guards, linear.terms, *ends))
    for variable, start in starts.items():
        integers.require_nonnegative(flat, start * -1 + flat.upper[variable])
        flat.derived.append((variable, start.at))
    draft.goal, order.keeps_pairs = substituted(draft.goal), True
    flat.note("times as sums", order.name)
    return True


def _without_arcs(flat: Flat, order: Order, layers: Sequence[Layer], needs_pairs: bool) -> None:
    timed = next((layer for layer in layers if all(layer.gap(i, i) > 0 for i in order.nodes)), None)
    if needs_pairs or timed is None:
        for i, j in permutations(order.nodes, 2):
            for layer in layers:
                flat.add_row(
                    (order.before(i, j),), {layer.variables[j]: 1, layer.variables[i]: -1}, layer.gap(i, j), None
                )
    if timed is not None:  # no circle of precedences could take time
        order.ranking = partial(_start, timed)


def _start(layer: Layer, i: int, values: Sequence[Literal]) -> int:
    return values[layer.variables[i]] - layer.lead[i]
