"""A set that depends on decisions, by each of the values that it can take as a whole."""

from __future__ import annotations

from itertools import combinations
from typing import Any

from cp_backend.encodings.base import Positional
from cp_backend.expressions.context import Encoder
from cp_backend.expressions.positions import holders
from cp_backend.flat.linear import FALSE, TRUE, Literal
from cp_backend.flat.model import Flat
from cp_backend.values.forms import Cases, constant
from dsref.language import nodes as n
from dsref.limits import enforce
from dsref.semantics.evaluator import Env
from dsref.semantics.members import Members

Options = list[tuple[Literal, Members]]


def _check_size(flat: Flat, size: int) -> None:
    enforce("table_size", size, f"tabulating {flat.growing.brief(40)}", flat.growing)


def lists(flat: Flat, holder: Positional, order: str, guard: Literal = TRUE) -> Options:
    options, growing = [], [(guard, tuple[Any, ...]())]
    for literal, prefix in growing:
        _check_size(flat, len(growing))
        following = holder.at(len(prefix) + 1)
        options.append((flat.all_of(literal, ~following.exists), Members(prefix)))
        new = (v for v in following.visits if v.member not in prefix or order == "sequence")
        growing += [(flat.all_of(literal, v.literal), (*prefix, v.member)) for v in new]
    return [option for option in options if option[0] != FALSE]


def subsets(flat: Flat, members: dict[Any, Literal]) -> Options:
    unsure = [member for member, literal in members.items() if literal != TRUE]
    _check_size(flat, 2 ** len(unsure))
    options = (
        (flat.all_of(*(~members[x] if x in absent else members[x] for x in unsure)), absent)
        for size in range(len(unsure) + 1)
        for absent in combinations(unsure, size)
    )
    return [(lit, Members(x for x in members if x not in absent)) for lit, absent in options if lit != FALSE]


def set_values(encoder: Encoder, node: n.Expr, env: Env) -> Cases:
    """For a Python function of a set, which can only be tabulated."""
    if node.static:
        return constant(encoder.data(node, env))
    if isinstance(node, n.Ref) and (node.type.order or node.kind is n.Kind.DATA):
        where, faults = encoder.once(holders, node, env)
        return Cases(
            [x for guard, holder in where for x in lists(encoder.flat, holder, node.type.order, guard)], faults
        )
    members, faults = encoder.subset(node, env)
    return Cases(subsets(encoder.flat, members), faults)
