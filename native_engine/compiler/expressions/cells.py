"""Fills a large lookup of two axes by a routine, which is several times as fast as the evaluator."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from itertools import count
from typing import Any

from dsref.errors import InputError
from dsref.language import nodes as n
from dsref.language.nodes import substitute
from dsref.semantics.members import Members
from native_engine.compiler.passes.facts import NotCompiled
from native_engine.compiler.state.context import Context
from native_engine.compiler.state.lookups import PAST_A_LIMIT, Atom, Row

FEWEST = 400  # cells; with fewer, writing the routine takes longer than it saves
_SPARE_LEVEL = 30_000  # no model reaches it


def is_worth_a_routine(node: n.Node, atoms: Sequence[Atom]) -> bool:
    """A routine leaves a loop over data to the evaluator in any case, and takes no set as an argument."""
    if len(atoms) != 2 or len(atoms[0].rows) * len(atoms[1].rows) < FEWEST:
        return False
    return not any(isinstance(part, n.Binder) for part in node.walk()) and not any(
        isinstance(value, Members) for atom in atoms for row in atom.rows if row for value in row.values()
    )


def by_routine(c: Context, node: n.Expr, atoms: Sequence[Atom], evaluate: Callable[[Row], Any]) -> dict[Any, Any]:
    """The values of a row are the routine's arguments. A row that lacks one, being undefined, is evaluated."""
    first_keys, second_keys = (list({key: None for row in atom.rows if row for key in row}) for atom in atoms)
    levels = dict(zip([*first_keys, *second_keys], count(_SPARE_LEVEL)))

    def as_argument(part: n.Node) -> n.Node | None:
        match part:
            case n.Dummy(key) | n.Ref(n.Kind.QUANTITY, key) if key in levels:
                return n.Dummy(levels[key], type=part.type, span=part.span)
        return None

    def axis(atom: Atom, keys: list[int | str]) -> list[tuple[int, Row, list[Any]]]:
        rows = ((k, row) for k, row in enumerate(atom.rows) if row is not None)
        return [(k, row, [row[key] for key in keys] if len(row) == len(keys) else []) for k, row in rows]

    shown = dict(c.routines.sources)
    routine, columns = c.routines.expression(substitute(node, as_argument)), axis(atoms[1], second_keys)
    c.routines.sources = shown  # this one is no part of the search

    def compute(*values: Any) -> Any:
        found = routine({}, *values)
        return Members(found) if found is not None and node.type.kind == "set" else found

    cells = {}
    try:
        for j, row, left in axis(atoms[0], first_keys):
            c.facts.poll()
            for k, column, right in columns:
                cells[j, k] = compute(*left, *right) if left and right else evaluate({**row, **column})
    except InputError:
        raise NotCompiled(PAST_A_LIMIT) from None
    return cells
