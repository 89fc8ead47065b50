"""What the passes find, and the questions about a search that the rest of the compiler asks."""

from __future__ import annotations

from collections.abc import Callable, Iterable
from dataclasses import dataclass, field, replace
from functools import cached_property
from typing import Any, TypeGuard

from dsref.errors import InputError, Span
from dsref.language import nodes as n
from dsref.language.model import Definition, Let, branch_name, free_name
from dsref.language.plan import Plan
from dsref.semantics.evaluator import Env, Evaluator
from dsref.semantics.instance import SetSlot
from dsref.semantics.members import Members, parts_of
from dsref.semantics.numbers import Undefined, is_infinite
from native_engine.tree import SearchNode, Tree


class NotCompiled(Exception):
    """The search gets no special loop, for the reason given."""


class PollingEvaluator(Evaluator):
    """For values that are computed ahead: a long loop can be given up."""

    def __init__(self, data: Any, state: Any, poll: Callable[[], None]) -> None:
        super().__init__(data, state)
        self._poll = poll

    def metered(self, binder: n.Binder, indices: Any) -> Any:
        self.work += len(indices)
        if len(indices) > 8:
            self._poll()
        return indices


@dataclass
class Facts:
    """A search, and what is known of it."""

    tree: Tree
    root: SearchNode
    plan: Plan
    poll: Callable[[], None]  # to be called now and then
    keeps_history: bool  # a node keeps all that its blocks assign
    blocks: dict[Span, tuple[frozenset[str], list[str]]] = field(default_factory=dict)  # their scratch and outputs
    constants: dict[str, Any] = field(default_factory=dict)  # quantities that only the root defines
    by_steps: dict[str, list[Any]] = field(default_factory=dict)  # quantities that the number of steps decides
    totals: set[str] = field(default_factory=set)  # quantities that became sums over the build set
    volatile: dict[str, Definition] = field(default_factory=dict)  # derived from the free set
    choices: dict[str, tuple[Any, ...]] = field(default_factory=dict)  # all that these single quantities can be
    orders: dict[str, tuple[Any, ...]] = field(default_factory=dict)  # the order that these set quantities keep
    ordered_sets: bool = False  # some directive reads the order of another set quantity
    ground: Members = field(default_factory=Members)  # of all the decision sets, in an order that each one's follows
    order: list[Any] = field(default_factory=list)  # the members, the first to be branched on last
    fixed_choice: bool = False  # `select child` always takes the first free member in that order
    counted: bool = False  # every free set is members 1 to k, and is held as k
    depth_first: bool = False
    _values: dict[n.Expr, Any] = field(default_factory=dict)

    @property
    def slots(self) -> tuple[SetSlot, ...]:
        return self.tree.slots

    @property
    def several(self) -> bool:
        """Is there more than one decision set, or an indexed one?"""
        return len(self.slots) > 1 or bool(self.slots[0].key)

    @property
    def slot(self) -> SetSlot:
        assert not self.several
        return self.slots[0]

    @cached_property
    def free_names(self) -> frozenset[str]:
        return frozenset(map(free_name, self.tree.instance.model.decisions))

    @cached_property
    def drops(self) -> bool:
        return any(not slot.order and len(slot.start) > 0 for slot in self.slots)

    @property
    def binary(self) -> bool:
        return self.tree.binary[0]

    @cached_property
    def most_steps(self) -> int:
        return sum(slot.longest for slot in self.slots)

    @property
    def targets(self) -> dict[str, tuple[bool, n.Type]]:
        """The quantities that a child assigns: whether each is indexed, and its type."""
        found = {}
        for part in (part for _, directive in self.plan.child for part in directive.walk()):
            if isinstance(part, Definition):
                found[part.name] = (bool(part.indexing.levels), part.value.type)
            elif isinstance(part, Let):
                found[part.target.name] = (bool(part.target.subscripts), part.target.type)
        return found

    def slots_of(self, decision: str) -> dict[int, SetSlot]:
        """The sets of one declaration, by their numbers in the search, from 1."""
        return {k: slot for k, slot in enumerate(self.slots, 1) if slot.name == decision}

    def decision_of(self, ref: n.Ref) -> str:
        """The declaration whose build set, free set or branch member this is."""
        decisions = self.tree.instance.model.decisions
        return next(name for name in decisions if ref.name in (name, free_name(name), branch_name(name)))

    def is_fixed(self, node: n.Node) -> bool:
        """Is it the same at every node?"""
        reads = (kind is n.Kind.DATA or name in self.constants for kind, name in node.reads)
        return node.static or (all(reads) and not any(isinstance(part, n.Solved) for part in node.walk()))

    def is_build(self, node: n.Node) -> TypeGuard[n.Ref]:
        return isinstance(node, n.Ref) and node.kind is n.Kind.DECISION

    def is_free(self, node: n.Node) -> TypeGuard[n.Ref]:
        return isinstance(node, n.Ref) and node.kind is n.Kind.FREE

    def at_root(self, node: n.Expr, env: Env) -> Any:
        """The value of what reads data and build sets alone."""
        return self.value(node, env, self.tree.instance.state(self.root.builds))

    def value(self, node: n.Expr, env: Env, state: dict[str, Any] | None = None) -> Any:
        try:
            return PollingEvaluator(self.tree.instance.data, self.constants | (state or {}), self.poll).value(node, env)
        except (Undefined, InputError):  # the search may never come to it, and will say so itself if it does
            return None

    def constant(self, node: n.Expr) -> Any:
        """The value of what is fixed and has no dummies. A user's function is called only where the search does."""
        if node not in self._values:
            has_call = any(isinstance(part, n.UserCall) for part in node.walk())
            self._values[node] = None if has_call else self.value(node, {})
        return self._values[node]

    def over(self, members: Iterable[Any], binder: n.Binder, body: n.Expr, env: Env) -> list[Any]:
        """The body with the binder at each of these members."""
        return [self.value(body, env | {k: parts_of(x)[place] for place, k in binder.fresh}) for x in members]


def is_finite(value: Any) -> bool:
    return value is not None and not isinstance(value, str | tuple) and not is_infinite(value)


def levels_of(ref: n.Ref) -> tuple[int | None, ...]:
    """The level of each subscript that is a plain dummy, and None for any other."""
    return tuple(part.level if isinstance(part, n.Dummy) else None for part in ref.subscripts)


def by_last_binder(node: n.Reduce) -> n.Reduce:
    """`sum {v in V, s in B[v]: c} e` as `sum {v in V} sum {s in B[v]: c} e`."""
    *outer, last = node.indexing.binders
    inner = replace(node, indexing=n.Indexing((last,), node.indexing.condition, span=node.indexing.span))
    return replace(node, indexing=n.Indexing(tuple(outer), span=node.indexing.span), body=inner)


def is_whole_member(node: n.Reduce | n.Arg | n.Sort) -> bool:
    """Is the result a subset of the one set in the braces?"""
    member, binders = node.body if isinstance(node, n.Reduce) else node.member, node.indexing.binders
    return len(binders) == 1 and n.components(member) == binders[0].pattern
