"""The solutions that a node can lead to, and when one lies below it."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Hashable, Iterator
from itertools import product
from typing import Any, NamedTuple

from dsref.data.facts import Key
from dsref.language import nodes as n
from dsref.oracle.prove.nodes import Node, Rules
from dsref.oracle.prove.symbolic import arithmetic
from dsref.oracle.prove.symbolic.evaluator import Evaluator, State
from dsref.oracle.prove.symbolic.logic import Beyond, Formula, all_of, any_of, both, flag, iff, implies, negated
from dsref.oracle.prove.symbolic.polynomials import Real, variable
from dsref.oracle.prove.symbolic.sets import SymbolicSet
from dsref.oracle.prove.symbolic.tables import Maybe, Table
from dsref.oracle.prove.symmetry import Symmetry

# For each decision set, the members that are branched on from a node onward, each with whether it is.
# For an ordered set all are, and in this order.
Moves = tuple[tuple[tuple[Any, Formula], ...], ...]


class Solution(NamedTuple):
    holds: Formula  # is it one?
    gain: Real  # its objective, turned so that the larger is the better
    vagueness: str = ""  # what was left out, so that `holds` is true of more than the solutions


class Witnesses:
    def __init__(self, rules: Rules) -> None:
        self.rules, self.slots, self.world = rules, rules.slots, rules.world
        self.vagueness = ""  # of any solution so far
        self._flags: dict[tuple[int, Any], Formula] = defaultdict(flag)
        self._solutions: dict[Hashable, Solution] = {}
        self._variables: State = {}
        self._within_bounds = all_of([self._declare(found) for found in self.world.model.programme.variables])

    def _declare(self, declared: n.Variable) -> Formula:
        evaluator, entries, conditions = Evaluator(self.world), dict[Key, Maybe](), []
        for key, guard in self.world.granted(Evaluator.domain, declared.indexing, {}).items():
            entries[key] = Maybe(variable(is_whole=declared.integer), guard)
            x = n.Const(entries[key].value)
            limits = [n.comparison("<=", low, x) for low in declared.lower]
            limits += [n.comparison("<=", x, high) for high in declared.upper]
            limits += [n.In(x, declared.among)] if declared.among else []
            env = dict(zip(declared.indexing.levels, key))
            conditions += [implies(guard, evaluator.is_true(limit, env)) for limit in limits]
        self._variables[declared.name] = Table(entries)
        return all_of(conditions)

    def moves(self, node: Node, symmetry: Symmetry, k: int = 0, known: bool = False) -> Iterator[Moves]:
        """All ways on from a node, up to renaming, whatever its free sets are. With `known`, they have no flags."""
        if k == len(self.slots):
            yield ()
            return
        if k < node.first_open:
            ways: Any = [((), symmetry)]
        elif self.slots[k].order:
            ways = self._continuations(k, node.builds[k].items or (), (), symmetry)
        else:
            ways = ((subset, symmetry) for subset in self._subsets(node, k, symmetry, known))
        for way, after in ways:
            yield from ((way, *rest) for rest in self.moves(node, after, k + 1, known))

    def _continuations(self, k: int, build: tuple[Any, ...], way: Any, symmetry: Symmetry) -> Iterator[tuple[Any, Any]]:
        self.world.tick()
        yield way, symmetry
        for member in symmetry.representatives(self.rules.default_free(k, SymbolicSet.listed(build), {})):
            yield from self._continuations(k, (*build, member), (*way, (member, True)), symmetry.after(member))

    def _subsets(
        self, node: Node, k: int, symmetry: Symmetry, known: bool
    ) -> Iterator[tuple[tuple[Any, Formula], ...]]:
        """Of members that are alike, only how many are taken matters. Each other member has a flag."""
        members = [x for x in self.slots[k].ground.guards if x not in node.branched[k]]
        if known:
            for taken in product((False, True), repeat=len(members)):
                yield tuple((x, True) for x, is_taken in zip(members, taken) if is_taken)
            return
        families = [[x for x in family if x in members] for family in symmetry.alike if len(self.slots) == 1]
        flagged = [(x, self._flags[k, x]) for x in members if not any(x in family for family in families)]
        for counts in product(*(range(len(family) + 1) for family in families)):
            yield (*flagged, *((x, True) for family, count in zip(families, counts) for x in family[:count]))

    def sets_after(self, node: Node, moves: Moves) -> list[SymbolicSet]:
        found = []
        for slot, build, way in zip(self.slots, node.builds, moves):
            if slot.order:
                found.append(SymbolicSet.listed((*(build.items or ()), *(member for member, _ in way))))
            else:
                moved = dict(way)
                guards = {x: iff(build.holds(x), negated(moved.get(x, False))) for x in slot.ground.guards}
                found.append(SymbolicSet(guards, slot.ground.before))
        return found

    def solution(self, node: Node, moves: Moves) -> Solution:
        sets = self.sets_after(node, moves)
        key = tuple(own.items if own.items is not None else tuple(own.guards.items()) for own in sets)
        if key not in self._solutions:
            self._solutions[key] = self._judged(sets)
            self.vagueness = self.vagueness or self._solutions[key].vagueness
        return self._solutions[key]

    def _judged(self, sets: list[SymbolicSet]) -> Solution:
        """Rule 5.5."""
        entries: dict[str, dict[Key, Maybe]] = {}
        conditions, vagueness = [self._within_bounds], ""
        for slot, own in zip(self.slots, sets):
            entries.setdefault(slot.name, {})[slot.key] = Maybe(own)
            conditions += [implies(guard, slot.ground.guards[x]) for x, guard in own.guards.items()]
        evaluator = Evaluator(self.world, self._variables | {name: Table(found) for name, found in entries.items()})
        programme = self.world.model.programme
        for constraint in programme.constraints:
            try:
                conditions.append(evaluator.is_true(constraint.condition, {}))
            except Beyond as reason:
                vagueness = f"{reason}, in {constraint.name}"
            if conditions[-1] is False:
                return Solution(False, 0)
        try:
            gain, is_finite = evaluator.attempt(self._gain, evaluator, programme.objective)
        except Beyond as reason:
            gain, is_finite, vagueness = variable(), True, f"{reason}, in the objective"
        return Solution(both(is_finite, *conditions), gain or 0, vagueness)

    def _gain(self, evaluator: Evaluator, objective: n.Objective | None) -> Real:
        value = evaluator.number(objective.body, {}) if objective else 0
        return arithmetic.finite(evaluator.need, self.rules.as_gain(value))

    # Where a solution lies

    def begins_with(self, moves: Moves, k: int) -> Formula:
        """Is this the first decision set that changes?"""
        changes = [any_of(guard for _, guard in way) for way in moves[: k + 1]]
        return both(changes[k], *map(negated, changes[:k]))

    def can_step(self, node: Node, moves: Moves, k: int) -> Formula:
        """Is a move in this set free, with which the way can begin?"""
        firsts = moves[k][:1] if self.slots[k].order else moves[k]
        return any_of(both(guard, node.frees[k].get(member, False)) for member, guard in firsts)

    def lies_below(self, node: Node, moves: Moves, is_freed_later: bool = False) -> Formula:
        """A set that `free` reshapes can come to any value, once it has made a first step."""
        onward, starts = [], []
        for k, (slot, way) in enumerate(zip(self.slots, moves)):
            if not slot.order and not slot.is_reshaped:
                onward += [implies(guard, node.frees[k].get(member, False)) for member, guard in way]
            is_free = (slot.is_reshaped and is_freed_later) or self.can_step(node, moves, k)
            starts.append(both(self.begins_with(moves, k), is_free))
        return both(any_of(starts), *onward)

    def is_value_below(self, node: Node, sets: list[SymbolicSet]) -> Formula:
        """The same for a value of the decision sets."""
        moves: list[tuple[tuple[Any, Formula], ...]] = []
        for slot, build, own in zip(self.slots, node.builds, sets):
            prefix, whole = build.items or (), own.items or ()
            if not slot.order:
                moves.append(tuple((x, iff(build.holds(x), negated(own.holds(x)))) for x in slot.ground.guards))
            elif whole[: len(prefix)] == prefix:
                moves.append(tuple((member, True) for member in whole[len(prefix) :]))
            else:
                return False
        return self.lies_below(node, tuple(moves))
