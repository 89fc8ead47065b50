"""Indexed plain sets that share out their members, as bins do."""

from __future__ import annotations

from collections import Counter
from collections.abc import Sequence
from typing import Any

from cp_backend.encodings.base import Encoding
from cp_backend.encodings.subset import Subsets
from cp_backend.flat import usage
from cp_backend.flat.linear import Linear, Literal, variable_of
from cp_backend.flat.model import Flat, Row
from cp_backend.recognisers.draft import Draft


def partitions(draft: Draft) -> None:
    for name, entries in draft.families():
        family = [draft.sets[entry] for entry in entries]
        if all(isinstance(found, Subsets) for found in family):
            _cover_once(draft, family, name)
            _tie_room_to_use(draft, family, name)


def homes(flat: Flat, family: Sequence[Encoding]) -> dict[Any, frozenset[Literal]]:
    """For each member, the literals that would put it in one of the sets."""
    found: dict[Any, list[Literal]] = {}
    for encoding in family:
        for member, literal in encoding.members.items():
            if flat.known(literal) == literal:
                found.setdefault(member, []).append(literal)
    return {member: frozenset(literals) for member, literals in found.items()}


def shared_out(flat: Flat, family: Sequence[Encoding]) -> dict[Any, bool]:
    """The members that can be in only one of the sets. True for those that must be in one."""
    exactly = set(map(frozenset, flat.choices))
    at_most = {frozenset(row.terms) for row in flat.rows if is_at_most_one(row)}
    return {
        x: own in exactly
        for x, own in homes(flat, family).items()
        if own in exactly
        or own in at_most
        or frozenset(~v for v in own) in map(frozenset, flat.clauses if len(own) == 2 else ())
    }


def is_at_most_one(row: Row) -> bool:
    return not row.guards and (row.low, row.high) == (-1, None) and set(row.terms.values()) == {-1}


def _cover_once(draft: Draft, family: Sequence[Encoding], name: str) -> None:
    """A member that must be in some set is in just one, if nothing else gains from its being in a second."""
    flat = draft.flat
    wanted = set(homes(flat, family).values())
    others = [clause for clause in flat.clauses if frozenset(clause) not in wanted]
    covers = wanted.intersection(map(frozenset, flat.clauses))
    wishes = usage.wishes(flat, draft.goal, clauses=others) if covers else set()
    if tight := [cover for cover in covers if cover.isdisjoint(wishes)]:
        cover_of = {literal: k for k, cover in enumerate(tight) for literal in cover}
        others = [c for c in others if len(c) != 2 or cover_of.get(~c[0], -1) != cover_of.get(~c[1])]
        flat.clauses = others + [tuple(sorted(cover)) for cover in covers.difference(tight)]
        flat.choices += sorted(tuple(sorted(cover)) for cover in tight)
        flat.note("partition", name)


def _tie_room_to_use(draft: Draft, family: Sequence[Encoding], name: str) -> None:
    """A set has its room only if it is in use, and so many sets are in use as the whole load needs."""
    flat, used = draft.flat, usage.in_use(draft.flat, draft.goal)
    in_use = [flat.any_of(encoding.members.values()) for encoding in family]
    if not all(variable_of(literal) in used and variable_of(literal) in flat.conjunctions for literal in in_use):
        return
    place = {literal: (k, member) for k, found in enumerate(family) for member, literal in found.members.items()}
    loads: Counter[tuple[Any, ...]] = Counter()
    for number, (guards, terms, low, high) in enumerate(flat.rows):
        sets = {place[v][0] if v in place else None for v in terms}
        if (
            not guards
            and high is None
            and len(sets) == 1
            and (k := sets.pop()) is not None
            and max(terms.values()) < 0 <= -low
        ):
            room = Linear(terms) - Linear.weighted([(in_use[k], low)])
            flat.rows[number] = Row((), room.terms, -room.constant, None)
            loads[-low, frozenset((place[v][1], -c) for v, c in terms.items()), k] = 1
            flat.note("room only if used", name)
    needed = shared_out(flat, family)
    for (room, sizes), count in Counter(key[:2] for key in loads).items():
        if count == len(family) and room:
            least = -(-sum(size for member, size in sizes if needed.get(member)) // room)
            total = Linear.weighted((literal, 1) for literal in in_use)
            flat.add_row((), total.terms, least - total.constant, None)
