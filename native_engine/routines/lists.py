"""The tables that the hasty text of a block holds in lists, which are read twice as fast as dicts.

None stands for a missing entry. Arithmetic or an ordering then raises TypeError, and the hasty text gives up.
"""

from __future__ import annotations

import math
from collections.abc import Container, Iterator, Mapping, Sequence
from typing import Any

from dsref.language import model as m
from dsref.language import nodes as n
from native_engine.routines.kinds import Ceilings, Kind, Kinds

_LONGEST = 2**13
_EMPTIEST = 32  # places for each entry of a table of data


def _uses(ceilings: Ceilings, node: n.Node, dummies: Mapping[int, int]) -> Iterator[tuple[n.Ref | n.Whole, list[int]]]:
    """Each use of a table, with the ceilings of its subscripts."""
    if isinstance(node, n.Whole):
        yield node, [-1]
    if isinstance(node, n.Ref) and node.subscripts:
        yield node, [ceilings.of(part, dummies) for part in node.subscripts]
    inner = ceilings.inside(node, dummies)
    for child in node.children:
        yield from _uses(ceilings, child, inner)


def list_sizes(block: m.Procedure, kinds: Kinds, ceilings: Ceilings, own: Container[str]) -> dict[str, tuple[int, ...]]:
    """The length along each subscript, for the tables of data and those of the block's `own` that can be lists."""
    highest: dict[str, list[int]] = {}
    uses: dict[str, n.Ref | n.Whole] = {}
    for use, found in _uses(ceilings, block, {}):
        uses[use.name] = use
        highest[use.name] = [a | b for a, b in zip(found, highest.get(use.name, found))]

    def fits(use: n.Ref | n.Whole, lengths: Sequence[int]) -> bool:
        if not isinstance(use, n.Ref) or not all(0 < length <= _LONGEST for length in lengths):
            return False
        if use.type.kind not in ("number", "symbol") or kinds.of(use, {}) & (Kind.TEXT | Kind.FRACTION):
            return False
        if kinds.is_constant(use):
            return math.prod(lengths) <= _EMPTIEST * len(kinds.table(use) or ())
        return use.name in own and len(lengths) == 1

    sizes = {name: tuple(ceiling + 1 for ceiling in found) for name, found in highest.items()}
    return {name: lengths for name, lengths in sizes.items() if fits(uses[name], lengths)}


def as_lists(table: Mapping[Any, Any], sizes: Sequence[int]) -> list[Any]:
    """From a dict for each subscript."""
    if len(sizes) == 1:
        return list(map(table.get, range(sizes[0])))
    return [as_lists(table[k], sizes[1:]) if k in table else () for k in range(sizes[0])]
