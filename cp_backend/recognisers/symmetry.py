"""Of the ways to number sets that are alike, keep one."""

from __future__ import annotations

from collections import Counter
from itertools import pairwise

from cp_backend.flat import integers, usage
from cp_backend.flat.linear import Linear, Literal, variable_of
from cp_backend.flat.model import Flat
from cp_backend.recognisers.draft import Draft
from cp_backend.recognisers.likeness import are_alike
from cp_backend.recognisers.partitions import shared_out


def symmetry(draft: Draft) -> None:
    """If members are shared out, number the sets by their heaviest members. Otherwise number them by their sizes.

    Only one declaration is numbered, since another may have had to move along with it.
    """
    flat = draft.flat
    for name, entries in draft.families():
        if not are_alike(draft, name):
            continue
        family = [draft.sets[entry] for entry in entries]
        shared, weights = shared_out(flat, family), Counter[int]()
        for row in flat.rows:
            weights.update({v: abs(c) for v, c in row.terms.items()})
        if shared:
            in_use = [flat.any_of(encoding.members.values()) for encoding in family]
            is_counted = len(shared) == len(family[0].members) and variable_of(in_use[0]) in usage.in_use(
                flat, draft.goal
            )
            if is_counted:
                _use_in_turn(flat, in_use)
            for rank, member in enumerate(sorted(shared, key=lambda x: -weights[family[0].members[x]])):
                for encoding in family[rank + 1 :]:
                    flat.forbid(encoding.members[member])
        else:
            for larger, smaller in pairwise(family):
                integers.require_nonnegative(flat, larger.size() - smaller.size())
        flat.note("symmetry", name)
        draft.tidy()
        return


def _use_in_turn(flat: Flat, in_use: list[Literal]) -> None:
    """The empty sets come last, so as many of the first are in use as must be."""
    count = Linear.weighted((literal, 1) for literal in in_use)
    least = max(
        (row.low + count.constant for row in flat.rows if row.terms == count.terms and not row.guards), default=0
    )
    for literal in in_use[: max(0, least)]:
        flat.forbid(~literal)
    for earlier, later in pairwise(in_use):
        flat.forbid(later, ~earlier)
