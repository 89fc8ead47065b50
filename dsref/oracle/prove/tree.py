"""The nodes of a world's search, each known by the path to it (rules 7.1, 7.2, 7.6 and 7.11).

In the loose tree a parent may have lost any of its free members by the time that it is taken. In the exact one it has
lost those that the selections and the `parent` directives took. What holds of the loose tree holds of the exact one.
"""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import replace
from typing import Any, NamedTuple

from dsref.oracle.prove.nodes import Free, Node, Rules, Ruling, holds
from dsref.oracle.prove.symbolic.logic import Formula, all_of, any_of, both, depending, flag, negated
from dsref.oracle.prove.symbolic.polynomials import equals
from dsref.oracle.prove.symbolic.scalars import equal
from dsref.oracle.prove.symbolic.sets import SymbolicSet
from dsref.oracle.prove.symbolic.tables import merged
from dsref.oracle.prove.symmetry import Symmetry


class Step(NamedTuple):
    slot: int
    member: Any
    excluded: bool = False  # the second child of a binary step


class Path(NamedTuple):
    prefixes: tuple[tuple[Any, ...], ...]  # with which the ordered sets start
    steps: tuple[Step, ...] = ()

    @property
    def parent(self) -> Path:
        return Path(self.prefixes, self.steps[:-1])

    def leads_to(self, other: Path) -> bool:
        return other.steps[: len(self.steps)] == self.steps


class Turn(NamedTuple):
    """A time at which a node is the parent."""

    node: Node  # after its `parent` directives
    rulings: list[Ruling]
    taken: dict[tuple[int, Any], Formula]  # is this the member that it branches on?


class Tree:
    def __init__(self, rules: Rules, is_exact: bool) -> None:
        self.rules, self.slots, self.plan, self.is_exact = rules, rules.slots, rules.plan, is_exact
        self._created: dict[Path, tuple[Node, list[Ruling]]] = {}
        self._turns: dict[Path, list[Turn]] = {}
        self._own_turns: dict[Path, Turn] = {}

    def node(self, path: Path) -> Node:
        """After its `child` directives."""
        return self._create(path)[0]

    def rulings(self, path: Path, directive: int) -> list[Ruling]:
        is_parental = any(index == directive for index, _ in self.plan.parent)
        found = [r for turn in self.turns(path) for r in turn.rulings] if is_parental else self._create(path)[1]
        return [ruling for ruling in found if ruling.directive == directive]

    # Which paths there are

    def roots(self, symmetry: Symmetry, so_far: tuple[tuple[Any, ...], ...] = ()) -> Iterator[tuple[Path, Symmetry]]:
        """There are several where the data decides how an ordered set starts."""
        if len(so_far) == len(self.slots):
            yield Path(so_far), symmetry
            return
        slot = self.slots[len(so_far)]
        for prefix, after in self._prefixes(len(so_far), (), symmetry) if slot.order else [((), symmetry)]:
            yield from self.roots(after, (*so_far, prefix))

    def _prefixes(self, k: int, prefix: tuple[Any, ...], symmetry: Symmetry) -> Iterator[tuple[Any, Symmetry]]:
        slot = self.slots[k]
        if equals(slot.start.size, len(prefix)) is not False:
            yield prefix, symmetry
        following = (
            x for x in slot.ground.guards if x not in prefix and _stands_at(slot.start, x, len(prefix) + 1) is not False
        )
        for member in symmetry.representatives(following):
            yield from self._prefixes(k, (*prefix, member), symmetry.after(member))

    def paths(self, path: Path, symmetry: Symmetry) -> Iterator[tuple[Path, Symmetry]]:
        """This one and all that go on from it, but only one of each class under renaming."""
        node = self.node(path)
        yield path, symmetry
        for k, free in enumerate(node.frees if node.reached is not False else ()):
            for member in symmetry.representatives(free):
                for excluded in (False, True)[: 1 + self.slots[k].is_binary]:
                    step = Step(k, member, excluded)
                    yield from self.paths(Path(path.prefixes, (*path.steps, step)), symmetry.after(member))

    # Creating a node

    def _create(self, path: Path) -> tuple[Node, list[Ruling]]:
        if path not in self._created:
            steps = self.plan.excluding if path.steps and path.steps[-1].excluded else self.plan.child
            self._created[path] = self.rules.run(self.arrival(path), steps if path.steps else self.plan.root)
        return self._created[path]

    def starts_so(self, path: Path) -> Formula:
        """Are its prefixes those with which the ordered sets start?"""
        conditions = []
        for slot, prefix in zip(self.slots, path.prefixes):
            if slot.order:
                conditions += [_stands_at(slot.start, x, position) for position, x in enumerate(prefix, 1)]
                conditions += [equals(slot.start.size, len(prefix)), *(slot.ground.guards[x] for x in prefix)]
        return all_of(conditions)

    def _root(self, path: Path) -> Node:
        builds = [SymbolicSet.listed(own) if slot.order else slot.start for slot, own in zip(self.slots, path.prefixes)]
        frees = [self.rules.default_free(k, builds[k], dict(slot.ground.guards)) for k, slot in enumerate(self.slots)]
        return Node(tuple(builds), tuple(frees), ((),) * len(builds), reached=self.starts_so(path))

    def arrival(self, path: Path) -> Node:
        """A node before its directives."""
        if not path.steps:
            return self._root(path)
        k, member, excluded = path.steps[-1]
        parent = self.left_behind(path)
        builds = list(parent.builds)
        builds[k] = builds[k] if excluded else self._stepped(k, builds[k], member)
        frees = [self.rules.default_free(j, builds[j], left) if j >= k else {} for j, left in enumerate(parent.frees)]
        branched = (*parent.branched[:k], (*parent.branched[k], member), *parent.branched[k + 1 :])
        return Node(tuple(builds), tuple(frees), branched, parent.quantities, parent.reached, k, member)

    def _stepped(self, k: int, build: SymbolicSet, member: Any) -> SymbolicSet:
        slot = self.slots[k]
        is_drop = not slot.order and slot.start.holds(member)
        if is_drop is False and build.items is not None:
            return SymbolicSet.listed((*build.items, member))
        return merged(
            is_drop, build.where(lambda x: negated(equal(x, member))), build.then(SymbolicSet.listed([member]))
        )

    def left_behind(self, path: Path) -> Node:
        """The parent, just after it has given up the member that leads here."""
        k, member, _ = path.steps[-1]
        parent = self.node(path.parent)
        has_order_of_turns = self.plan.parent or any(not slot.order for slot in self.slots)
        if not has_order_of_turns and not self.plan.dominations:  # each free member has its turn, and all see the same
            return replace(parent, reached=both(parent.reached, parent.frees[k].get(member, False)))
        turns = [(turn.taken.get((k, member), False), turn.node) for turn in self._turns_toward(path)]
        frees = tuple(
            {x: any_of(both(taken, node.frees[j].get(x, False)) for taken, node in turns) for x in free}
            for j, free in enumerate(parent.frees)
        )
        reached = any_of(both(taken, node.reached) for taken, node in turns)
        return replace(parent, frees=frees, reached=reached).with_free(k, frees[k] | {member: False})

    # A node as the parent

    def turns(self, path: Path) -> list[Turn]:
        if path not in self._turns:
            node = self.node(path)
            self._turns[path] = list(self._exact_turns(node)) if self.is_exact else [self._any_turn(node)]
        return self._turns[path]

    def _turns_toward(self, child: Path) -> list[Turn]:
        """In the loose tree each child has a turn of its own, since its siblings are made at other times."""
        if self.is_exact:
            return self.turns(child.parent)
        if child not in self._own_turns:
            self._own_turns[child] = self._any_turn(self.node(child.parent))
        return [self._own_turns[child]]

    def _any_turn(self, node: Node) -> Turn:
        """A binary set is branched on at once, and so has lost nothing, unless an earlier set has had turns."""
        is_first = len(self.slots) == 1 and self.slots[0].is_binary
        frees = tuple({x: both(guard, is_first or flag()) for x, guard in free.items()} for free in node.frees)
        node, rulings = self.rules.run(replace(node, frees=frees), self.plan.parent, as_parent=True)
        return Turn(node, rulings, {(k, x): guard for k, free in enumerate(node.frees) for x, guard in free.items()})

    def _exact_turns(self, node: Node) -> Iterator[Turn]:
        for _ in range(sum(map(len, node.frees))):
            node = replace(node, reached=both(node.reached, node.is_open))
            if node.reached is False:
                return
            node, rulings = self.rules.run(node, self.plan.parent, as_parent=True)
            taken = self._taken(node)
            yield Turn(node, rulings, taken)
            for k, free in enumerate(node.frees):
                node = node.with_free(k, {x: both(guard, negated(taken[k, x])) for x, guard in free.items()})
            closes = any_of(guard for (k, _), guard in taken.items() if self.slots[k].is_binary)
            node = replace(node, reached=both(node.reached, negated(closes)))

    def _taken(self, node: Node) -> dict[tuple[int, Any], Formula]:
        """Rule 7.6: the first candidate of the first set that has a free member."""
        taken: dict[tuple[int, Any], Formula] = {}
        is_its_turn: Formula = True
        for k, free in enumerate(node.frees):
            candidates = SymbolicSet(
                self._candidates(node, k) if is_its_turn is not False else {}, self.slots[k].ground.before
            )
            firsts = {member: guard for guard, member in candidates.at(1)}
            taken |= {(k, member): both(is_its_turn, firsts.get(member, False)) for member in free}
            is_its_turn = both(is_its_turn, negated(any_of(free.values())))
        return taken

    def _candidates(self, node: Node, k: int) -> Free:
        candidates = node.frees[k]
        actions = [action for _, action in self.plan.selections if action.decision == self.slots[k].name]
        evaluator = self.rules.fresh(node) if actions and len(candidates) > 1 else None
        for action in actions:
            if evaluator:
                chosen = self.rules.value(action, evaluator, k)
                narrowed = {x: both(guard, holds(chosen, x)) for x, guard in candidates.items()}
                is_some = any_of(narrowed.values())
                candidates = {x: depending(is_some, narrowed[x], guard) for x, guard in candidates.items()}
        return candidates


def _stands_at(members: SymbolicSet, member: Any, position: int) -> Formula:
    return any_of(both(guard, equal(member, x)) for guard, x in members.at(position))
