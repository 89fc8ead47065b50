"""Bin packing (BPPLIB), and OR-Library's multidimensional knapsacks and set covering."""

from __future__ import annotations

from typing import Any

from dsref.data.families.numerals import Data, Numerals, matrix, vector
from dsref.errors import Source


def _first_fit_decreasing(sizes: list[Any], room: Any) -> int:
    spare: list[Any] = []
    for size in sorted(sizes, reverse=True):
        k = next((k for k, left in enumerate(spare) if size <= left), len(spare))
        if k == len(spare):
            spare.append(room)
        spare[k] -= size
    return len(spare)


def bin_packing(source: Source) -> list[Data]:
    """The count, the capacity, the sizes. As many bins are on offer as first fit decreasing uses."""
    numerals = Numerals.of(source, "binpacking")
    count, (room,) = numerals.whole("the number of items"), numerals.amounts(1, "the capacity")
    sizes = numerals.amounts(count, "the sizes")
    numerals.finish(f"the sizes of its {count:,} items")
    return [{"n": count, "room": room, "bins": _first_fit_decreasing(sizes, room), "size": vector(sizes)}]


def _one_knapsack(numerals: Numerals) -> Data:
    items, resources = numerals.whole("the number of items"), numerals.whole("the number of constraints")
    numerals.take(1, "the best known value")
    return {
        "n": items,
        "m": resources,
        "worth": vector(numerals.amounts(items, "the profits")),
        "uses": matrix(numerals.amounts(items * resources, "the weights"), resources, items),
        "room": vector(numerals.amounts(resources, "the capacities")),
    }


def multiple_knapsack(source: Source) -> list[Data]:
    """The number of problems, unless there is just one. Then for each: n, m, optimum, profits, m rows, capacities."""
    numerals = Numerals.of(source, "mknap")
    is_counted = len(source.text.lstrip().partition("\n")[0].split()) != 3
    count = numerals.whole("the number of problems") if is_counted else 1
    found = [_one_knapsack(numerals) for _ in range(count)]
    numerals.finish("its last problem")
    return found


def set_cover(source: Source) -> list[Data]:
    """The numbers of rows and columns, each column's cost, then for each row how many columns cover it, and which."""
    numerals = Numerals.of(source, "setcover")
    rows, columns = numerals.whole("the number of rows"), numerals.whole("the number of columns")
    prices, covers = numerals.amounts(columns, "the costs"), {}
    for row in range(1, rows + 1):
        count = numerals.whole(f"the number of columns that cover row {row}", 0, columns)
        listed = [numerals.whole(f"a column that covers row {row}", 1, columns) for _ in range(count)]
        covers[row] = list(dict.fromkeys(listed))
    numerals.finish(f"its {rows:,} rows")
    return [{"m": rows, "n": columns, "price": vector(prices), "COVERS": covers}]
