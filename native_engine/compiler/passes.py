"""What is learnt about a search before any code is written. Each pass is general, and knows no model."""

from __future__ import annotations

from collections import Counter
from collections.abc import Callable
from dataclasses import dataclass, field, replace
from typing import Any

from dsref.errors import InputError, Span
from dsref.language import nodes as n
from dsref.language.model import Action, Definition, Let, Procedure, assigned, free_name, word_of
from dsref.language.nodes import substitute
from dsref.language.plan import Plan, Steps
from dsref.semantics.evaluator import Env, Evaluator
from dsref.semantics.instance import SetSlot
from dsref.semantics.members import parts_of
from dsref.semantics.numbers import Undefined, is_infinite
from native_engine.tree import SearchNode, Tree

_SPARE_LEVEL = 10_000  # for dummies that a pass introduces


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
    ordered_sets: bool = False  # some directive reads the order of a set quantity
    order: list[Any] = field(default_factory=list)  # the members, the first to be branched on last
    fixed_choice: bool = False  # `select child` always takes the first free member in that order
    counted: bool = False  # every free set is members 1 to k, and is held as k
    depth_first: bool = False

    @property
    def slot(self) -> SetSlot:
        return self.tree.slots[0]

    @property
    def drops(self) -> bool:
        return not self.slot.order and len(self.slot.start) > 0

    @property
    def binary(self) -> bool:
        return self.tree.binary[0]

    def is_fixed(self, node: n.Node) -> bool:
        """Is it the same at every node?"""
        reads = (kind is n.Kind.DATA or name in self.constants for kind, name in node.reads)
        return node.static or (all(reads) and not any(isinstance(part, n.Solved) for part in node.walk()))

    def is_build(self, node: n.Node) -> bool:
        return self._names(node, self.slot.name)

    def is_free(self, node: n.Node) -> bool:
        return self._names(node, free_name(self.slot.name))

    def _names(self, node: n.Node, name: str) -> bool:
        return isinstance(node, n.Ref) and node.kind is not n.Kind.DATA and node.name == name

    def value(self, node: n.Expr, env: Env, state: dict[str, Any] | None = None) -> Any:
        try:
            return PollingEvaluator(self.tree.instance.data, self.constants | (state or {}), self.poll).value(node, env)
        except (Undefined, InputError):  # the search may never come to it, and will say so itself if it does
            return None

    def over_ground(self, binder: n.Binder, body: n.Expr, env: Env) -> list[Any]:
        """The body at each member of the ground set."""
        places = binder.fresh
        return [self.value(body, env | {k: parts_of(x)[place] for place, k in places}) for x in self.slot.ground]


def _is_finite(value: Any) -> bool:
    return value is not None and not isinstance(value, str | tuple) and not is_infinite(value)


def _is_short(value: Any) -> bool:
    return _is_finite(value) and max(abs(value.numerator), value.denominator) < 2**64


def find_constants(facts: Facts) -> None:
    changed = {name for _, directive in facts.plan.child for name in assigned(directive)}
    names = {name for _, directive in facts.plan.root for name in assigned(directive)} - changed
    facts.constants = {name: facts.root.quantities.get(name, {}) for name in names}


def find_scratch(facts: Facts) -> None:
    blocks = [directive for _, directive in facts.plan.child if isinstance(directive, Procedure)]
    indexed = {p.target.name for block in blocks for p in block.walk() if isinstance(p, Let) and p.target.subscripts}
    for block in blocks:
        whole = (frozenset[str](), sorted(assigned(block)))
        facts.blocks[block.span] = whole if facts.keeps_history else facts.plan.scratch(block, indexed)


def _lone_carried(facts: Facts) -> list[Definition]:
    """Scalars with one carried definition and a value at the root, whose parent's value nothing else reads."""
    steps = [directive for _, directive in facts.plan.child]
    writers = Counter(name for directive in steps for name in assigned(directive))
    return [
        d
        for k, d in enumerate(steps)
        if isinstance(d, Definition) and d.carried and writers[d.name] == 1 and not d.indexing.binders
        if () in facts.root.quantities.get(d.name, ()) and d.value.type.kind != "set"
        if not any(d.name in earlier.names(n.Kind.QUANTITY) for earlier in steps[:k])
    ]


def find_counters(facts: Facts) -> None:
    """A quantity that is computed from itself and data alone is a function of the number of steps."""
    for definition in _lone_carried(facts):
        name = definition.name
        others = (read for kind, read in definition.value.reads if kind is not n.Kind.DATA and read != name)
        if all(read in facts.constants for read in others) and isinstance(definition.value, n.Add):
            values = [facts.root.quantities[name][()]]
            while len(values) <= facts.slot.longest and _is_short(values[-1]):
                values.append(facts.value(definition.value, {}, {name: {(): values[-1]}}))
            if len(values) > facts.slot.longest and all(map(_is_finite, values)):
                facts.by_steps[name] = values


def _rewrite(facts: Facts, replacement: Callable[[n.Node], n.Node | None]) -> None:
    def steps(found: Any) -> Any:
        return tuple((index, substitute(directive, replacement)) for index, directive in found)

    plan = facts.plan
    parts = {name: steps(getattr(plan, name)) for name in ("child", "excluding", "parent", "keys", "selections")}
    facts.plan = replace(plan, derived=tuple(substitute(d, replacement) for d in plan.derived), **parts)


def fold_running_totals(facts: Facts) -> None:
    """`q := q + f(last(B))` is a sum over the build set, and as that it is kept once however often it is written."""
    slot = facts.slot
    for name in [] if slot.start else [definition.name for definition in _lone_carried(facts)]:
        value = next(d.value for _, d in facts.plan.child if isinstance(d, Definition) and d.name == name)
        terms = value.terms if isinstance(value, n.Add) else ()
        own = [term for term in terms if isinstance(term, n.Ref) and term.name == name]
        lasts = [p for p in value.walk() if isinstance(p, n.Member) and p.position is None and facts.is_build(p.set)]
        if len(own) != 1 or not lasts or any(isinstance(part, n.Ord) for part in value.walk()):
            continue
        binder = n.Binder(tuple(range(_SPARE_LEVEL, _SPARE_LEVEL + lasts[0].set.type.dimension)), lasts[0].set)
        rest = n.Add(tuple(term for term in terms if term is not own[0]), span=value.span)
        body = substitute(rest, {lasts[0]: n.tuple_of(binder.pattern)}.get)  # type: ignore[arg-type]
        start = facts.root.quantities[name][()]
        if facts.is_fixed(body) and all(map(_is_finite, [start, *facts.over_ground(binder, body, {})])):
            total = n.Add((n.Const(start), n.Reduce("sum", n.Indexing((binder,)), body, span=value.span)))
            facts.totals.add(name)

            def folded(node: n.Node, name: str = name, total: n.Expr = total) -> n.Node | None:
                if isinstance(node, Definition) and node.name == name:
                    return replace(node, value=total)
                return total if isinstance(node, n.Ref) and (node.kind, node.name) == (n.Kind.QUANTITY, name) else None

            _rewrite(facts, folded)


def find_volatile(facts: Facts) -> None:
    facts.volatile = {definition.name: definition for definition in facts.plan.volatile([free_name(facts.slot.name)])}
    fresh = facts.tree.fresh(facts.root).state
    stable = {definition.name for definition in facts.plan.derived} - facts.volatile.keys()
    if any(fresh.get(name) != facts.root.quantities.get(name) for name in stable):
        raise NotCompiled("a definition at the root reads a quantity that is defined after it")


def find_ordered_sets(facts: Facts) -> None:
    """A bit mask has no order of its own."""
    plan = facts.plan
    for _, directive in (*plan.child, *plan.parent, *plan.keys, *plan.selections):
        own = facts.blocks[directive.span][0] if isinstance(directive, Procedure) else frozenset()
        for part in directive.walk():
            if isinstance(part, n.Member | n.Ord | n.Sort | n.UserCall | n.Programme | Procedure):
                sensitive = part.set if isinstance(part, n.Member | n.Ord) else part
                refs = (ref for ref in sensitive.walk() if isinstance(ref, n.Ref) and ref.kind is n.Kind.QUANTITY)
                sets = {ref.name for ref in refs if ref.type.kind == "set"}
                facts.ordered_sets |= bool(sets - own - facts.constants.keys())


def _preference(facts: Facts, choice: n.Expr) -> list[Any] | None:
    """A rank for each member, if the selection takes the free members of least rank whatever the node."""
    if facts.is_fixed(choice) and not choice.dummies:
        members = facts.value(choice, {})
        return None if members is None else [member not in members for member in facts.slot.ground]
    if not isinstance(choice, n.Arg) or choice.dummies or len(choice.indexing.binders) > 1:
        return None
    (binder,) = choice.indexing.binders
    if not facts.is_free(binder.set) or binder.fixed or choice.indexing.condition or not facts.is_fixed(choice.key):
        return None
    keys = facts.over_ground(binder, choice.key, {})
    if any(key is None or isinstance(key, str) for key in keys):
        return None
    return keys if choice.operator == "min" else [-key for key in keys]


def _changes_free(steps: Steps) -> bool:
    return any(word_of(directive) in ("free", "prune") for _, directive in steps)


def order_members(facts: Facts) -> None:
    """Number the members so that the next one to branch on is the highest bit, where the selections allow that."""
    found = [_preference(facts, action.value) for _, action in facts.plan.selections]
    ranks = [rank for rank in found if rank is not None]
    # A later selection sees the whole free set, so only one that is a fixed set refines the earlier ones.
    later = (action.value for _, action in facts.plan.selections[1:])
    facts.fixed_choice = len(ranks) == len(found) and all(map(facts.is_fixed, later))
    ground, free = facts.slot.ground.items, set(facts.root.frees[0])
    if facts.fixed_choice and len(free) > 1:
        narrowing = ((index, len(set(rank)) > 1) for (index, _), rank in zip(facts.plan.selections, ranks))
        facts.tree.ledger.narrowing.update(narrowing)
    is_untouched = not _changes_free(facts.plan.child) and not _changes_free(facts.plan.parent)
    facts.counted = facts.fixed_choice and is_untouched and not facts.slot.order
    places = sorted(range(len(ground)), key=lambda k: [rank[k] for rank in ranks] if facts.fixed_choice else [])
    if facts.counted:
        places.sort(key=lambda k: ground[k] in free)
    facts.order = [ground[k] for k in reversed(places)]


def _never_falls(facts: Facts, node: n.Expr, env: Env, sign: int) -> bool:
    """Is `sign * node` finite, blind to the free set, and no less at a child than at its parent?"""
    match node:
        case _ if facts.is_fixed(node):
            return _is_finite(facts.value(node, env))
        case n.Add(terms):
            return all(_never_falls(facts, term, env, sign) for term in terms)
        case n.Call("neg", (operand,)):
            return _never_falls(facts, operand, env, -sign)
        case n.Card(members):
            return sign > 0 and facts.is_build(members) and not facts.drops
        case n.Ref(n.Kind.QUANTITY, name) if name in facts.by_steps:
            return facts.by_steps[name] == sorted(facts.by_steps[name], reverse=sign < 0)
        case n.Ref(n.Kind.QUANTITY, name, subscripts) if name not in facts.plan.rooted:
            found = [definition for definition in facts.plan.derived if definition.name == name]
            if len(found) != 1 or not found[0].indexing.static or not all(map(facts.is_fixed, subscripts)):
                return False
            key, over = tuple(facts.value(part, env) for part in subscripts), found[0].indexing
            is_inside = key in facts.root.quantities.get(name, ())
            return is_inside and _never_falls(facts, found[0].value, dict(zip(over.levels, key)), sign)
        case n.Reduce("sum", over, body) if over.static:
            try:
                bindings = Evaluator(facts.tree.instance.data).bindings(over, env)
                return all(_never_falls(facts, body, inner, sign) for inner in bindings)
            except (Undefined, InputError):
                return False
        case n.Reduce("sum", n.Indexing((binder,), condition), body) if facts.is_build(binder.set) and not facts.drops:
            term = body if condition is None else n.If(condition, body, n.ZERO)
            slices = [part for _, part in binder.fixed]
            if all(map(facts.is_fixed, (term, *slices))) and all(facts.value(part, env) is not None for part in slices):
                return all(_is_finite(x) and sign * x >= 0 for x in facts.over_ground(binder, term, env))
    return False


def prove_depth_first(facts: Facts) -> None:
    """If no key falls from a parent to its child, the newest open node is always the best (rule 7.6)."""
    keys: list[Action] = [action for _, action in facts.plan.keys]
    facts.depth_first = not facts.binary and all(_never_falls(facts, key.value, {}, key.sign) for key in keys)


PASSES = (
    find_constants,
    find_scratch,
    find_counters,
    fold_running_totals,
    find_volatile,
    find_ordered_sets,
    order_members,
    prove_depth_first,
)
