"""Nodes, and what the directives do to them: section 7, rule by rule, with the plain evaluator."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import dataclass, field, replace
from typing import Any, Protocol

from dsref.data.facts import Key
from dsref.language import nodes as n
from dsref.language.model import Action, Definition, Directive, Let, Procedure, assigned, branch_name, free_name
from dsref.language.plan import Plan, Steps, free_remains
from dsref.semantics.commands import Runner
from dsref.semantics.evaluator import Evaluator
from dsref.semantics.members import Members
from dsref.semantics.numbers import INFINITY, Number, Undefined
from dsref.semantics.store import Missing
from dsref.solving.protocol import Sets
from native_engine.ledger import Ledger
from native_engine.numeric.branching import NodeEvaluator
from native_engine.records import Record, Records

Quantities = dict[str, dict[Key, Any]]
Removal = tuple[int, tuple[Any, ...]]  # a decision set, and the free members that it loses


@dataclass
class SearchNode:
    number: int
    depth: int
    builds: Sets  # one entry for each decision set, here and below
    frees: list[tuple[Any, ...]]
    branched: tuple[frozenset[Any], ...]
    quantities: Quantities
    first_open: int = 0  # the decision set that was branched on last; those before it are settled
    member: Any = None
    bounds: dict[int, Number] = field(default_factory=dict)  # the latest value of each `bound` on the way here
    computed: set[str] = field(default_factory=set)
    records: dict[int, Record] = field(default_factory=dict)  # by the index of each `dominate`
    by: int | None = None  # the node that dominates it

    @property
    def is_open(self) -> bool:
        return any(self.frees)

    def copy(self) -> SearchNode:
        return replace(
            self,
            frees=list(self.frees),
            quantities=dict(self.quantities),
            computed=set(),
            records={},
            bounds=dict(self.bounds),
        )


class Watcher(Protocol):
    """Each call has the index of a directive, the node as it was, and the steps that were still to come."""

    def ruled(
        self, index: int, node: SearchNode, rest: Steps, removed: Removal | None, bound: Number | None, closes: bool
    ) -> None: ...
    def recorded(self, index: int, node: SearchNode, rest: Steps) -> None: ...


class Tree:
    def __init__(self, ledger: Ledger, plan: Plan, watcher: Watcher | None = None, cutting: bool = True) -> None:
        self.ledger, self.plan, self.watcher = ledger, plan, watcher
        self.instance, self.slots = ledger.instance, ledger.instance.sets
        self.cutting = cutting  # if not, only definitions and `free` act, and nothing is counted or warned of
        self.define = define
        self.records = {index: Records() for index in plan.dominations}
        binary = {name for name, found in self.instance.model.enumerations.items() if found.binary}
        self.binary = [slot.name in binary for slot in self.slots]

    def root(self) -> SearchNode:
        """Rule 7.1."""
        builds = tuple(slot.start.items for slot in self.slots)
        frees = [self.default_free(k, builds[k], slot.ground.items) for k, slot in enumerate(self.slots)]
        return SearchNode(1, 0, builds, frees, (frozenset(),) * len(builds), {})

    def default_free(self, k: int, build: tuple[Any, ...], left: tuple[Any, ...]) -> tuple[Any, ...]:
        """Rule 7.2."""
        slot = self.slots[k]
        if not slot.order:
            return left
        if slot.order == "sequence":
            return slot.ground.items if len(build) < slot.longest else ()
        taken = set(build)
        return tuple([member for member in slot.ground.items if member not in taken])

    def child(self, parent: SearchNode, k: int, member: Any, excluded: bool = False) -> SearchNode:
        """The parent's free set has already lost the member."""
        build = parent.builds[k]
        if not excluded:
            is_drop = not self.slots[k].order and member in self.slots[k].start
            build = tuple(x for x in build if x != member) if is_drop else (*build, member)
        builds = (*parent.builds[:k], build, *parent.builds[k + 1 :])
        frees = [self.default_free(j, builds[j], left) if j >= k else () for j, left in enumerate(parent.frees)]
        branched = (*parent.branched[:k], parent.branched[k] | {member}, *parent.branched[k + 1 :])
        quantities, bounds = dict(parent.quantities), dict(parent.bounds)
        return SearchNode(0, parent.depth + 1, builds, frees, branched, quantities, k, member, bounds)

    def evaluator(self, node: SearchNode, quantities: Quantities | None = None) -> Evaluator:
        state: Quantities = dict(node.quantities if quantities is None else quantities)
        for k, slot in enumerate(self.slots):
            state.setdefault(slot.name, {})[slot.key] = Members(node.builds[k])
            state.setdefault(free_name(slot.name), {})[slot.key] = Members(node.frees[k])
        if node.member is not None:
            slot = self.slots[node.first_open]
            state[branch_name(slot.name)] = {slot.key: node.member}
        return NodeEvaluator(self.instance.data, state, self.ledger.poll)

    def fresh(self, node: SearchNode) -> Evaluator:
        """The node as selections and `parent` directives see it (rule 7.7)."""
        evaluator = self.evaluator(node)
        for definition in self.plan.derived:
            if node.depth or definition.name not in self.plan.rooted:
                define(definition, evaluator)
        return evaluator

    def _value(self, index: int, action: Action, node: SearchNode, evaluator: Evaluator, k: int = 0) -> Any:
        """Rule 7.8: None if it is undefined."""
        if self.ledger.settings.profile:
            self.ledger.lap(index)
        env = dict(zip(action.subscripts, self.slots[k].key)) if action.subscripts else {}
        try:
            is_number = action.word in ("bound", "select parent")
            return evaluator.number(action.value, env) if is_number else evaluator.value(action.value, env)
        except Undefined as error:
            if self.cutting and (node.depth or action.word == "free"):
                self.ledger.undefined(index, f"{error.span.brief(40)}: {error.reason}")
            return None

    def run(self, node: SearchNode, steps: Steps, as_parent: bool = False) -> int | None:
        """Run directives in order (rules 7.3 and 7.6). Returns the index of the one that cuts the node."""
        evaluator = None
        for position, (index, directive) in enumerate(steps):
            if not node.is_open and not free_remains(steps, position):
                break
            evaluator = evaluator or (self.fresh(node) if as_parent else self.evaluator(node))
            if not isinstance(directive, Action):
                if self.ledger.settings.profile:
                    self.ledger.lap(index)
                node.quantities |= self.define(directive, evaluator)
                node.computed |= assigned(directive)
            elif not self.cutting and directive.word != "free":
                continue
            elif directive.word in ("free", "prune"):
                self._change_free_sets(index, directive, node, evaluator, steps[position + 1 :])
                evaluator = None
            elif self._cuts(index, directive, node, evaluator, steps[position + 1 :]):
                self.ledger.cuts[index] += 1
                return index
            elif self.plan.dominations[-1:] == (index,):
                self._record(node, steps[position + 1 :])
        return None

    def _record(self, node: SearchNode, rest: Steps) -> None:
        """Rule 8.6: the node has passed the last `dominate`."""
        for index, record in node.records.items():
            self.records[index].add(*record, node.number)
            if self.watcher:
                self.watcher.recorded(index, node, rest)

    def outdone(self, node: SearchNode) -> int | None:
        """The index of a `dominate` by whose records a later node has outdone this one (rule 8.6)."""
        for index, record in node.records.items():
            if by := self.records[index].outdone_by(*record, node.number):
                node.by = by
                self.ledger.cuts[index] += 1
                if self.watcher:
                    self.watcher.ruled(index, node, (), None, None, True)
                return index
        return None

    def _cuts(self, index: int, action: Action, node: SearchNode, evaluator: Evaluator, rest: Steps) -> bool:
        """Rule 7.5."""
        value, bound = self._value(index, action, node, evaluator), None
        if value is None:
            return False
        if action.word == "bound":
            bound, node.bounds[index] = value, self.instance.sign * value
            cuts = not self.ledger.wants(node.bounds[index])
        elif action.word == "dominate":
            same, ranks = value
            node.records[index] = ((node.first_open, same), ranks)
            node.by = self.records[index].better(*node.records[index]) or None
            cuts = node.by is not None
        else:
            cuts = bool(value)
        if self.watcher and (cuts or bound is not None):
            self.watcher.ruled(index, node, rest, None, bound, cuts)
        return cuts

    def _change_free_sets(
        self, index: int, action: Action, node: SearchNode, evaluator: Evaluator, rest: Steps
    ) -> None:
        for k, slot in list(enumerate(self.slots))[node.first_open :]:
            if slot.name != action.decision or (action.word == "prune" and not node.frees[k]):
                continue
            if (members := self._value(index, action, node, evaluator, k)) is None:
                continue
            if action.word == "prune":
                kept = tuple(member for member in node.frees[k] if member not in members)
            else:
                allowed = self.default_free(k, node.builds[k], slot.ground.items)
                barred = () if slot.order == "sequence" else node.branched[k]
                kept = tuple(member for member in allowed if member in members and member not in barred)
            staying = set(kept)
            if self.cutting and (removed := tuple(member for member in node.frees[k] if member not in staying)):
                self.ledger.cuts[index] += action.word == "prune"
                if self.watcher:
                    self.watcher.ruled(index, node, rest, (k, removed), None, False)
            node.frees[k] = kept

    def rank(self, node: SearchNode) -> list[Any]:
        """The least rank is the next parent (rule 7.6). An undefined key comes after every other."""
        evaluator, ranks = self.fresh(node) if self.plan.keys else None, list[Any]()
        for index, action in self.plan.keys:
            assert evaluator
            key = self._value(index, action, node, evaluator)
            ranks += (1, 0) if key is None else (0, -action.sign * key)
        return [*ranks, -node.number]

    def take(self, node: SearchNode) -> tuple[int, Any]:
        """Choose the member to branch on, and remove it from the free set (rule 7.6)."""
        k = next(k for k, free in enumerate(node.frees) if free)
        candidates, evaluator = node.frees[k], None
        for index, action in self.plan.selections:
            if action.decision == self.slots[k].name:
                evaluator = evaluator or self.fresh(node)
                chosen = self._value(index, action, node, evaluator, k) or ()
                narrowed = tuple(member for member in candidates if member in chosen) or candidates
                if len(candidates) > 1:
                    self.ledger.narrowing[index] = self.ledger.narrowing.get(index) or narrowed != candidates
                candidates = narrowed
        place = node.frees[k].index(candidates[0])
        node.frees[k] = node.frees[k][:place] + node.frees[k][place + 1 :]
        return k, candidates[0]

    def children(self, parent: SearchNode, k: int, member: Any) -> Iterator[tuple[SearchNode, Steps]]:
        """The one child of a step, or the two of a binary one (rule 7.11), each with the directives that it runs."""
        yield self.child(parent, k, member), self.plan.child
        if self.binary[k]:
            second = self.child(parent, k, member, excluded=True)
            parent.frees = [() for _ in parent.frees]
            yield second, self.plan.excluding


def best_bound(node: SearchNode) -> Number:
    return min(node.bounds.values(), default=INFINITY)


def define(directive: Directive, evaluator: Evaluator) -> Quantities:
    """Run a definition or a `do` block. The new values go into the evaluator's state, and are returned."""
    state: Any = evaluator.state
    if isinstance(directive, Procedure):
        names = assigned(directive)
        state.update({name: dict(state.get(name, ())) for name in names})

        def assign(command: Let, key: Key, value: Any) -> None:
            state[command.target.name][key] = value

        try:
            Runner(evaluator, assign).run(directive.body, {})
        except Undefined:
            state.update({name: {} for name in names})  # half a computation must not pass for a whole one
        return {name: state[name] for name in names}
    assert isinstance(directive, Definition)
    entries = {}
    try:
        for key, env in evaluator.keys(directive.indexing, {}):
            entries[key] = _entry(directive, evaluator, env)
    except Undefined:
        entries = {}
    state[directive.name] = {key: value for key, value in entries.items() if value is not None}
    return {directive.name: state[directive.name]}


def _entry(definition: Definition, evaluator: Evaluator, env: dict[int, Any]) -> Any:
    try:
        return evaluator.maybe(definition.value, env)
    except Missing:
        if definition.optional and isinstance(definition.value, n.Ref):
            return None
        raise
