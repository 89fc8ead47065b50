"""The passes that number the members, so that the highest bit of a free set is the one to branch on."""

from __future__ import annotations

from graphlib import CycleError, TopologicalSorter
from itertools import pairwise
from typing import Any

from dsref.language import nodes as n
from dsref.language.model import Action, free_name, word_of
from dsref.language.plan import Steps
from dsref.semantics.members import Members
from native_engine.compiler.passes.facts import Facts, NotCompiled, levels_of

_MOST_BITS = 200_000  # in the one mask of several decision sets


def _merged(grounds: list[Members]) -> Members:
    """All the members, in an order that keeps that of each ground set."""
    if len(grounds) == 1:
        return grounds[0]
    sorter = TopologicalSorter({member: () for ground in grounds for member in ground})
    for earlier, later in (pair for ground in grounds for pair in pairwise(ground)):
        sorter.add(later, earlier)
    try:
        return Members(sorter.static_order())
    except CycleError:
        raise NotCompiled("two ground sets have the same members in different orders") from None


def join_grounds(facts: Facts) -> None:
    """One numbering serves all the decision sets. Those that are too unlike for that get no special loop."""
    decisions = facts.tree.instance.model.decisions
    if not facts.slots or decisions.keys() != {slot.name for slot in facts.slots}:
        raise NotCompiled("a declaration has no decision set, or there is none")
    if len({decision.ground.type.dimension for decision in decisions.values()}) > 1:
        raise NotCompiled("the members of the decision sets differ in dimension")
    if facts.several and (facts.drops or len(set(facts.tree.binary)) > 1):
        raise NotCompiled("of several decision sets, one has members to drop, or only some are binary")
    facts.ground = _merged(list(dict.fromkeys(slot.ground for slot in facts.slots)))
    if facts.several and len(facts.slots) * len(facts.ground) > _MOST_BITS:
        raise NotCompiled("the decision sets are too many for one mask")


def _is_own_free_set(facts: Facts, action: Action, members: n.Expr) -> bool:
    if not facts.is_free(members) or members.name != free_name(action.decision):
        return False
    return levels_of(members) == action.subscripts


def _preference(facts: Facts, action: Action) -> list[Any] | None:
    """A rank for each member, if the selection takes the free members of least rank whatever the node."""
    choice = action.value
    if len(facts.slots_of(action.decision)) < len(facts.slots):
        return None
    if facts.is_fixed(choice) and not choice.dummies:
        members = facts.value(choice, {})
        return None if members is None else [member not in members for member in facts.ground]
    if not isinstance(choice, n.Arg) or len(choice.indexing.binders) > 1 or choice.indexing.condition:
        return None
    (binder,) = choice.indexing.binders
    if binder.fixed or not _is_own_free_set(facts, action, binder.set):
        return None
    if not facts.is_fixed(choice.key) or choice.key.dummies.difference(choice.indexing.levels):
        return None
    keys = facts.over(facts.ground, binder, choice.key, {})
    if any(key is None or isinstance(key, str) for key in keys):
        return None
    return keys if choice.operator == "min" else [-key for key in keys]


def _changes_free(steps: Steps) -> bool:
    return any(word_of(directive) in ("free", "prune") for _, directive in steps)


def order_members(facts: Facts) -> None:
    """Number the members so that the next one to branch on is the highest bit, where the selections allow that."""
    found = [_preference(facts, action) for _, action in facts.plan.selections]
    ranks = [rank for rank in found if rank is not None]
    # A later selection sees the whole free set, so only one that is a fixed set refines the earlier ones.
    later = (action.value for _, action in facts.plan.selections[1:])
    facts.fixed_choice = len(ranks) == len(found) and all(map(facts.is_fixed, later))
    ground, free = facts.ground.items, set(facts.root.frees[0])
    if facts.fixed_choice and len(free) > 1:
        narrowing = ((index, len(set(rank)) > 1) for (index, _), rank in zip(facts.plan.selections, ranks))
        facts.tree.ledger.narrowing.update(narrowing)
    is_untouched = not _changes_free(facts.plan.child) and not _changes_free(facts.plan.parent)
    facts.counted = facts.fixed_choice and is_untouched and not facts.several and not facts.slot.order
    places = sorted(range(len(ground)), key=lambda k: [rank[k] for rank in ranks] if facts.fixed_choice else [])
    if facts.counted:
        places.sort(key=lambda k: ground[k] in free)
    facts.order = [ground[k] for k in reversed(places)]
