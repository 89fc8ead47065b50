"""The search of section 7 on routines. It takes any model, and serves where `compiler` has no special loop."""

from __future__ import annotations

from collections.abc import Callable, Iterable
from heapq import heappop, heappush
from typing import Any, NamedTuple

from dsref.language import nodes as n
from dsref.language.model import Action, Definition, Directive, Procedure, assigned, branch_name, free_name
from dsref.language.plan import Steps, free_remains
from dsref.semantics.members import member_of
from dsref.semantics.numbers import INFINITY, Number, is_infinite
from dsref.solving.trace import Event, revisit
from native_engine.ledger import Finished, Stopped
from native_engine.records import Record
from native_engine.routines.library import Routine, Routines
from native_engine.routines.runtime import NO_VALUE, State
from native_engine.routines.statements import KNOWN
from native_engine.tree import SearchNode, Tree

_POLL_EVERY = 16  # steps


class Node:
    """As a `SearchNode`. Its `state` holds its quantities, and its sets once more under their names."""

    __slots__ = ("bounds", "branched", "builds", "by", "depth", "first_open", "frees", "number", "records", "state")

    number: int
    depth: int
    builds: list[tuple[Any, ...]]
    frees: list[tuple[Any, ...]]
    branched: tuple[Any, ...]  # in the set that is open first
    first_open: int
    state: State
    bounds: dict[int, Number]
    records: dict[int, Record]
    by: int


class Step(NamedTuple):
    index: int  # type: ignore[assignment]
    directive: Directive
    run: Callable[[Node, State], bool]  # True if it cuts
    needs_free_member: bool  # no `free` is still to come


class GeneralSearch:
    def __init__(self, tree: Tree, root: SearchNode, keeps_history: bool) -> None:
        self.tree, self.ledger, self.slots, plan = tree, tree.ledger, tree.slots, tree.plan
        instance, self._keeps_history = tree.instance, keeps_history
        changed = {name for _, directive in plan.child for name in assigned(directive)}
        constants = {
            name: root.quantities.get(name, {}) for _, d in plan.root for name in assigned(d) if name not in changed
        }
        self.routines = routines = Routines(instance, constants, root.quantities, self.ledger.poll)
        self._root = self._node_of(root)
        self._untouched = [tree.default_free(k, slot.start.items, ()) for k, slot in enumerate(self.slots)]
        self._keys = [member_of(slot.key) for slot in self.slots]
        self._families = [
            (name, [k for k, slot in enumerate(self.slots) if slot.name == name]) for name in instance.model.decisions
        ]
        self._child, self._excluding, self._parent = map(self._steps, (plan.child, plan.excluding, plan.parent))
        self._ranks = [
            (index, action.sign, routines.expression(action.value, as_number=True)) for index, action in plan.keys
        ]
        self._selections = [(index, action, self._of_set(action)) for index, action in plan.selections]
        free_names = [free_name(name) for name in instance.model.decisions]
        volatile = plan.volatile(free_names)
        wanted = {name for _, d in (*plan.keys, *plan.selections, *plan.parent) for _, name in d.reads}
        self._volatile = [self._definition(d) for d in volatile] if any(d.name in wanted for d in volatile) else []
        self._at_root = [self._definition(d) for d in plan.derived if d.name not in plan.rooted]
        self._keys_change = any(name in free_names or self._volatile for _, key in plan.keys for _, name in key.reads)
        self._conditions = [self._test(condition) for condition in self.ledger.on_sets_alone]
        has_objective = instance.objective and not instance.variables
        self._objective = (
            routines.expression(instance.objective.body, as_number=True)
            if instance.objective and has_objective
            else lambda _: 0
        )
        self._waiting: list[tuple[list[Any], Node]] = []
        self._current: Node | None = None

    @property
    def source(self) -> str:
        return "".join(f"# {words}\n{text}\n\n" for words, text in self.routines.sources.items())

    def _test(self, condition: n.Expr) -> Routine:
        routine = self.routines.expression(condition)
        return getattr(routine, "hasty", routine) if _is_strict(condition) else routine

    def _node_of(self, root: SearchNode) -> Node:
        node = Node()
        node.number, node.depth, node.first_open, node.branched, node.by = 1, 0, 0, (), 0
        node.builds, node.frees, node.bounds = list(root.builds), list(root.frees), dict(root.bounds)
        node.state, node.records = self.routines.lowered(self.tree.evaluator(root).state), dict(root.records)
        return node

    # Directives

    def _steps(self, steps: Steps) -> list[Step]:
        return [
            Step(index, directive, self._step(index, directive), not free_remains(steps, k))
            for k, (index, directive) in enumerate(steps)
        ]

    def _step(self, index: int, directive: Directive) -> Callable[[Node, State], bool]:
        if not isinstance(directive, Action):
            return self._definition(directive)
        if directive.word in ("free", "prune"):
            return self._change_of_free_sets(index, directive)
        value_at, ledger, sign = (
            self.routines.expression(directive.value, as_number=directive.word == "bound"),
            self.ledger,
            self.tree.instance.sign,
        )
        records, is_last = self.tree.records, self.tree.plan.dominations[-1:] == (index,)

        def fathom(node: Node, state: State) -> bool:
            return self._undefined(index, node) if (value := value_at(state)) is None else value

        def bound(node: Node, state: State) -> bool:
            if (value := value_at(state)) is None:
                return self._undefined(index, node)
            node.bounds = node.bounds | {index: sign * value}
            return not ledger.wants(sign * value)

        def dominate(node: Node, state: State) -> bool:
            if (value := value_at(state)) is None:
                self._undefined(index, node)
            else:
                node.records[index] = ((node.first_open, value[0]), value[1])
                node.by = records[index].better(*node.records[index])
            for own, record in node.records.items() if is_last and not node.by else ():
                records[own].add(*record, node.number)
            return bool(node.by)

        return {"fathom": fathom, "bound": bound, "dominate": dominate}[directive.word]

    def _undefined(self, index: int, node: Node) -> bool:
        if node.depth:
            self.ledger.undefined(index)
        return False

    def _definition(self, directive: Directive) -> Callable[[Node, State], bool]:
        assert isinstance(directive, Definition | Procedure)
        scratch, names = frozenset[str](), sorted(assigned(directive))
        if isinstance(directive, Procedure) and not self._keeps_history:
            scratch, names = self.tree.plan.scratch(directive, self.routines.indexed)
        compute = self.routines.definition(directive, scratch, names)

        def define(_: Node, state: State) -> bool:
            for name, value in zip(names, compute(state)):
                if value is None:
                    state.pop(name, None)
                else:
                    state[name] = value
            return False

        return define

    def _of_set(self, action: Action) -> Callable[[State, int], Any]:
        """The directive's value for one decision set."""
        compute: Routine = self.routines.expression(action.value)
        places = [action.subscripts.index(level) for level in sorted(action.value.dummies)]
        arguments = [
            [slot.key[place] for place in places] if slot.name == action.decision else [] for slot in self.slots
        ]
        return lambda state, k: compute(state, *arguments[k])

    def _change_of_free_sets(self, index: int, action: Action) -> Callable[[Node, State], bool]:
        members_for, is_prune = self._of_set(action), action.word == "prune"
        own = [k for k, slot in enumerate(self.slots) if slot.name == action.decision]

        def change(node: Node, state: State) -> bool:
            frees, has_changed = node.frees, False
            for k in own:
                if k < node.first_open or (is_prune and not frees[k]):
                    continue
                if (members := members_for(state, k)) is None:
                    self._undefined(index, node)
                elif not is_prune:
                    barred = node.branched if k == node.first_open and self.slots[k].order != "sequence" else ()
                    allowed = self.tree.default_free(k, node.builds[k], self.slots[k].ground.items)
                    frees[k], has_changed = tuple([x for x in allowed if x in members and x not in barred]), True
                elif members and len(kept := tuple([x for x in frees[k] if x not in members])) < len(frees[k]):
                    self.ledger.cuts[index] += 1
                    frees[k], has_changed = kept, True
            if has_changed:
                self._show(node.state, frees, free_name)
                if state is not node.state:
                    state.update(self._fresh(node))
            return False

        return change

    def _show(self, state: State, sets: list[tuple[Any, ...]], name_of: Callable[[str], str]) -> None:
        """Put the build sets, or the free sets, in the state."""
        keys = self._keys
        for name, own in self._families:
            is_single = own and keys[own[0]] == ()
            state[name_of(name)] = sets[own[0]] if is_single else {keys[k]: sets[k] for k in own}

    def _fresh(self, node: Node) -> State:
        """The node as selections and `parent` directives see it (rule 7.7)."""
        definitions = self._volatile if node.depth else self._at_root
        state = node.state.copy() if definitions else node.state
        for define in definitions:
            define(node, state)
        return state

    def _run(self, node: Node, steps: list[Step], state: State, computed: set[str] | None = None) -> int | None:
        ledger, is_timed = self.ledger, self.ledger.settings.profile
        for index, directive, run, needs_free_member in steps:
            if needs_free_member and not any(node.frees):
                break
            if is_timed:
                ledger.lap(index)
            if computed is not None:
                computed |= assigned(directive)
            if run(node, state):
                ledger.cuts[index] += 1
                return index
        return None

    # The search

    def _attempt(self, node: Node) -> Number | None:
        """Rule 7.3. The constraint that failed last is tried first."""
        ledger, state, conditions = self.ledger, node.state, self._conditions
        for k, condition in enumerate(conditions):
            try:
                holds = condition(state)
            except NO_VALUE:
                holds = False
            if not holds:
                conditions[0], conditions[k] = condition, conditions[0]
                return None
        if ledger.instance.variables:
            return ledger.attempt(tuple(node.builds))
        value = self._objective(state)
        if value is None or is_infinite(value) or not ledger.wants(ledger.instance.sign * value):
            return None
        ledger.keep(tuple(node.builds), ledger.instance.sign * value)
        return value

    def _child_of(self, parent: Node, k: int, member: Any, excluded: bool) -> Node:
        """Rule 7.2. The parent's free set has already lost the member."""
        slot, node, untouched = self.slots[k], Node(), self._untouched
        node.builds, build = parent.builds.copy(), parent.builds[k]
        if not excluded:
            is_drop = slot.start and not slot.order and member in slot.start
            build = node.builds[k] = tuple(x for x in build if x != member) if is_drop else (*build, member)
        later = [untouched[j] if self.slots[j].order else parent.frees[j] for j in range(k + 1, len(untouched))]
        node.frees = [*[()] * k, self.tree.default_free(k, build, parent.frees[k]), *later]
        node.branched = (*parent.branched, member) if k == parent.first_open else (member,)
        node.depth, node.first_open, node.bounds, node.records, node.by = parent.depth + 1, k, parent.bounds, {}, 0
        state = node.state = parent.state.copy()
        self._show(state, node.frees, free_name)
        if k != parent.first_open:  # the member that was branched on last may be of another set
            before = self.slots[parent.first_open]
            state[branch_name(before.name)] = {}
            if not before.key:
                del state[branch_name(before.name)]
        key = self._keys[k]
        state[slot.name] = state[slot.name] | {key: build} if slot.key else build
        state[branch_name(slot.name)] = {key: member} if slot.key else member
        if KNOWN in state:
            state[KNOWN] = state[KNOWN].copy()
        return node

    def _create(self, parent: Node, k: int, member: Any, excluded: bool) -> None:
        ledger = self.ledger
        if ledger.nodes == ledger.settings.node_limit:
            raise Stopped
        node = self._child_of(parent, k, member, excluded)
        node.number = ledger.nodes = ledger.nodes + 1
        ledger.by_depth[node.depth] += 1
        kept = None if excluded else self._attempt(node)
        computed, is_over = set[str]() if ledger.on_event else None, kept is not None and ledger.satisfied
        cut = None if is_over else self._run(node, self._excluding if excluded else self._child, node.state, computed)
        if ledger.settings.profile:
            ledger.lap(-1)
        if ledger.on_event:
            place = (node.number, parent.number, k, member, excluded)
            sets, quantities = (tuple(node.builds), tuple(node.frees)), self.routines.lifted(node.state, computed or ())
            bound = ledger.cutting_bound(cut, node.bounds)
            ledger.on_event(Event("node", *place, *sets, quantities, kept, cut, node.by or None, bound))
        if is_over:
            raise Finished
        if cut is None and any(node.frees):
            heappush(self._waiting, (self._rank(node), node))

    def _rank(self, node: Node) -> list[Any]:
        state, ranks = self._fresh(node) if self._ranks else node.state, list[Any]()
        for index, sign, key_at in self._ranks:
            key = key_at(state)
            ranks += (1, self._undefined(index, node)) if key is None else (0, -sign * key)
        ranks.append(-node.number)
        return ranks

    def _take(self, node: Node, state: State) -> tuple[int, Any]:
        k = next(k for k, free in enumerate(node.frees) if free)
        candidates = free = node.frees[k]
        for index, action, members_for in self._selections:
            if action.decision == self.slots[k].name:
                if (chosen := members_for(state, k)) is None:
                    self._undefined(index, node)
                narrowed = tuple([x for x in candidates if x in chosen]) if chosen else ()
                if len(candidates) > 1 and not self.ledger.narrowing.get(index):
                    self.ledger.narrowing[index] = 0 < len(narrowed) < len(candidates)
                candidates = narrowed or candidates
        place = free.index(candidates[0])
        node.frees[k] = free[:place] + free[place + 1 :]
        self._show(node.state, node.frees, free_name)
        return k, candidates[0]

    def _revisit(self, node: Node) -> State | None:
        """Rules 8.6 and 7.6. Returns the state for its selections, unless it is closed."""
        ledger, before, cut = self.ledger, node.frees.copy(), None
        for index, record in node.records.items():
            if by := self.tree.records[index].outdone_by(*record, node.number):
                node.by, cut = by, index
                ledger.cuts[index] += 1
                break
        else:
            state = self._fresh(node)
            cut = self._run(node, self._parent, state)
        if ledger.on_event and (cut is not None or node.frees != before):
            bound = ledger.cutting_bound(cut, node.bounds)
            ledger.on_event(revisit(node.number, tuple(node.builds), tuple(node.frees), cut, node.by or None, bound))
        return state if cut is None and any(node.frees) else None

    def _open_bounds(self) -> Iterable[Number]:
        nodes = [*(node for _, node in self._waiting), *filter(None, [self._current])]
        return (min(node.bounds.values(), default=INFINITY) for node in nodes)

    def run(self) -> None:
        """Rule 7.6."""
        ledger, waiting, steps = self.ledger, self._waiting, 0
        self._current, ledger.open_bounds = self._root, self._open_bounds
        if self.tree.instance.model.programme.recurrences:
            self._root.state[KNOWN] = {}
        heappush(waiting, (self._rank(self._root), self._root))
        while waiting:
            self._current, ledger.most_open = None, max(ledger.most_open, len(waiting))
            if ledger.nodes == ledger.settings.node_limit:
                raise Stopped
            if not (steps := steps + 1) % _POLL_EVERY:
                ledger.poll()
            rank, parent = heappop(waiting)
            self._current = parent
            if (state := self._revisit(parent)) is None:
                continue
            k, member = self._take(parent, state)
            self._create(parent, k, member, False)
            if self.tree.binary[k]:
                self._create(parent, k, member, True)
            elif any(parent.frees):
                heappush(waiting, (self._rank(parent) if self._keys_change else rank, parent))


def _is_strict(condition: n.Expr) -> bool:
    """Is it sure not to be true once any part of it that is needed from left to right is undefined?"""
    match condition:
        case n.Junction("and", operands):
            return all(map(_is_strict, operands))
        case n.Reduce("forall", n.Indexing(condition=None), body):
            return _is_strict(body)
    return not any(
        isinstance(part, n.Junction | n.Running) or (isinstance(part, n.Reduce) and part.type == n.LOGICAL)
        for part in condition.walk()
    )
