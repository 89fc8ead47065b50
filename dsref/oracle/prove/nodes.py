"""A node of the search in a world, and what the directives do to it (rules 7.3 to 7.8).

The members that were branched on are known. What is free, and every quantity, depends on the data.
"""

from __future__ import annotations

from dataclasses import dataclass, field, replace
from typing import Any, NamedTuple

from dsref.data.facts import Key
from dsref.language import nodes as n
from dsref.language.model import Action, Definition, Directive, Procedure, assigned, branch_name, free_name
from dsref.language.plan import Plan, Steps
from dsref.oracle.prove.slots import Slot
from dsref.oracle.prove.symbolic import arithmetic
from dsref.oracle.prove.symbolic.commands import Runner
from dsref.oracle.prove.symbolic.evaluator import Evaluator, State
from dsref.oracle.prove.symbolic.logic import Beyond, Formula, any_of, both, depending, flag, negated
from dsref.oracle.prove.symbolic.polynomials import Real
from dsref.oracle.prove.symbolic.sets import SymbolicSet
from dsref.oracle.prove.symbolic.tables import UNDEFINED, Maybe, Table, merged
from dsref.oracle.prove.worlds import NoValue, World

Free = dict[Any, Formula]  # is this member free? One that is left out is not


@dataclass(frozen=True)
class Node:
    builds: tuple[SymbolicSet, ...]
    frees: tuple[Free, ...]
    branched: tuple[tuple[Any, ...], ...]
    quantities: State = field(default_factory=dict)
    reached: Formula = True  # the search makes it, and has not cut it so far
    first_open: int = 0
    member: Any = None

    @property
    def is_open(self) -> Formula:
        return any_of(guard for free in self.frees for guard in free.values())

    def with_free(self, k: int, free: Free) -> Node:
        kept: Free = {member: guard for member, guard in free.items() if guard is not False}
        return replace(self, frees=(*self.frees[:k], kept, *self.frees[k + 1 :]))


class Ruling(NamedTuple):
    """One directive at one node."""

    directive: int
    action: Action
    before: Node
    after: Node
    value: Maybe | Beyond
    slot: int = 0  # whose free set it changes


@dataclass
class Rules:
    """With a `threshold`, a bound cuts if it is worse than that. With none, bounds do not cut, as with no incumbent."""

    world: World
    slots: list[Slot]
    plan: Plan
    threshold: Real | None = None

    def default_free(self, k: int, build: SymbolicSet, left: Free) -> Free:
        """Rule 7.2."""
        slot = self.slots[k]
        if build.items is None or not slot.order:
            return left
        if slot.order == "sequence":
            return dict(slot.ground.guards) if len(build.items) < slot.longest else {}
        return {member: guard for member, guard in slot.ground.guards.items() if member not in build.items}

    def evaluator(self, node: Node) -> Evaluator:
        entries: dict[str, dict[Key, Maybe]] = {}
        for slot, build, free in zip(self.slots, node.builds, node.frees):
            entries.setdefault(slot.name, {})[slot.key] = Maybe(build)
            entries.setdefault(free_name(slot.name), {})[slot.key] = Maybe(SymbolicSet(free, slot.ground.before))
        if node.member is not None:
            slot = self.slots[node.first_open]
            entries[branch_name(slot.name)] = {slot.key: Maybe(node.member)}
        return Evaluator(self.world, node.quantities | {name: Table(found) for name, found in entries.items()})

    def fresh(self, node: Node) -> Evaluator:
        """The node as selections and `parent` directives see it (rule 7.7)."""
        evaluator = self.evaluator(node)
        for definition in self.plan.derived:
            if node.member is not None or definition.name not in self.plan.rooted:
                self._define(definition, evaluator)
        return evaluator

    def value(self, action: Action, evaluator: Evaluator, k: int = 0) -> Maybe | Beyond:
        env = dict(zip(action.subscripts, self.slots[k].key)) if action.subscripts else {}
        try:
            return evaluator.attempt(evaluator.number if action.word == "bound" else evaluator.value, action.value, env)
        except Beyond as reason:
            return reason

    def run(self, node: Node, steps: Steps, as_parent: bool = False) -> tuple[Node, list[Ruling]]:
        """It goes on where the search would stop for an empty free set, since nothing lies below such a node."""
        rulings: list[Ruling] = []
        evaluator = None
        for index, directive in steps:
            self.world.tick()
            evaluator = evaluator or (self.fresh(node) if as_parent else self.evaluator(node))
            if not isinstance(directive, Action):
                node = replace(node, quantities=node.quantities | self._define(directive, evaluator))
            elif directive.word in ("free", "prune"):
                for k in range(node.first_open, len(self.slots)):
                    if self.slots[k].name == directive.decision:
                        value = self.value(directive, evaluator, k)
                        rulings.append(
                            Ruling(index, directive, node, self._changed(node, directive, value, k), value, k)
                        )
                        node = rulings[-1].after
                evaluator = None
            else:
                value = self.value(directive, evaluator)
                after = replace(node, reached=both(node.reached, negated(self._cuts(directive, value))))
                rulings.append(Ruling(index, directive, node, after, value))
                node = after
        return node, rulings

    def _cuts(self, action: Action, value: Maybe | Beyond) -> Formula:
        """Rule 7.5. What is beyond the prover may cut or not."""
        if action.word == "dominate" or (action.word == "bound" and self.threshold is None):
            return False
        if isinstance(value, Beyond):
            return flag()
        if value.defined is False or action.word == "fathom":
            return value.defined is not False and both(value.defined, value.value)
        assert self.threshold is not None
        return both(value.defined, arithmetic.less(self.as_gain(value.value), self.threshold))

    def as_gain(self, value: Any) -> Any:
        """A bound or an objective, turned so that the larger is the better."""
        objective = self.world.model.programme.objective
        return arithmetic.negative(value) if objective and objective.sign < 0 else value

    def _changed(self, node: Node, action: Action, value: Maybe | Beyond, k: int) -> Node:
        slot = self.slots[k]
        if action.word == "prune":
            return node.with_free(k, {x: both(own, negated(holds(value, x))) for x, own in node.frees[k].items()})
        allowed = self.default_free(k, node.builds[k], dict(slot.ground.guards))
        barred = () if slot.order == "sequence" else node.branched[k]
        defined = True if isinstance(value, Beyond) else value.defined
        free = {x: both(guard, holds(value, x)) for x, guard in allowed.items() if x not in barred}
        return node.with_free(k, {x: depending(defined, new, node.frees[k].get(x, False)) for x, new in free.items()})

    def _define(self, directive: Directive, evaluator: Evaluator) -> State:
        """Run a definition or a `do` block. The new values go into the evaluator's state, and are returned."""
        names = assigned(directive)
        try:
            if isinstance(directive, Procedure):
                self._run_block(directive, evaluator)
            elif isinstance(directive, Definition):
                entries, defined = evaluator.attempt(_entries, directive, evaluator)
                evaluator.state[directive.name] = Table(entries).only_if(defined)
        except Beyond as reason:
            evaluator.state |= dict.fromkeys(names, reason)
        return {name: evaluator.state[name] for name in names}

    def _run_block(self, block: Procedure, evaluator: Evaluator) -> None:
        def assign(guard: Formula, name: str, key: Key, value: Any) -> None:
            is_replaced = guard is True and not key
            evaluator.state[name] = (Table() if is_replaced else evaluator.table(name)).assigned(guard, key, value)

        defined = evaluator.attempt(Runner(evaluator, assign, self.world.is_possible).run, block.body, {}).defined
        evaluator.state |= {name: evaluator.table(name).only_if(defined) for name in assigned(block)}


def holds(members: Maybe | Beyond, member: Any) -> Formula:
    """Is it in the set that a directive gave? An undefined set holds nothing (rule 7.8)."""
    if isinstance(members, Beyond):
        return flag()
    return members.defined is not False and both(members.defined, members.value.holds(member))


def _entries(definition: Definition, evaluator: Evaluator) -> dict[Key, Maybe]:
    entries: dict[Key, Maybe] = {}
    for guard, env, _ in evaluator.bindings(definition.indexing, {}):
        try:
            value, defined = evaluator.maybe(definition.value, env)
        except NoValue:
            if not (definition.optional and isinstance(definition.value, n.Ref)):
                raise
            value, defined = UNDEFINED
        key = tuple(env[level] for level in definition.indexing.levels)
        earlier = entries.get(key, UNDEFINED)  # a sequence may come to a member again
        entries[key] = Maybe(merged(guard, value, earlier.value), depending(guard, defined, earlier.defined))
    return entries
