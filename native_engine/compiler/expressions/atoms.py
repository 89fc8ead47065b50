"""Finds the few numbered values that an expression rests on, so that a lookup can stand for all the rest of it."""

from __future__ import annotations

from collections.abc import Callable, Iterable
from functools import partial
from typing import Any

from dsref.language import nodes as n
from dsref.language.nodes import substitute
from dsref.semantics.evaluator import Env, Evaluator
from dsref.semantics.members import Members, member_of
from native_engine.compiler.code.emitter import Code, plus
from native_engine.compiler.expressions import cells
from native_engine.compiler.state.context import Context, Scope
from native_engine.compiler.state.lookups import Atom, Lookup, Row, fits, stand_in

_FEW = 64  # members; with no more, a free set that is held as a count is an atom too


def _is_leaf(c: Context, node: n.Node, scope: Scope, bound: frozenset[int]) -> bool:
    """A value of the node with few possibilities, whose code cannot raise: 0 stands for undefined."""
    facts = c.facts
    if node.dummies & bound:
        return False

    def is_known_set(members: n.Expr) -> bool:
        return facts.is_build(members) and has_known_slot(c, members, scope)

    match node:
        case n.Ref(n.Kind.FREE):  # worth a lookup only where it spares a loop
            return facts.counted and bool(bound) and len(facts.order) <= _FEW
        case n.Ref(n.Kind.BRANCH):
            return has_known_slot(c, node, scope)
        case n.Ref(n.Kind.QUANTITY, name, ()):
            return name in facts.by_steps or (name in facts.choices and c.shapes[name].is_plain)
        case n.Card(members):
            return is_known_set(members)
        case n.Member(members, position) if is_known_set(members):
            return position is None or can_tabulate(c, position, scope)
        case n.Ord(member, members) if is_known_set(members):
            return can_tabulate(c, member, scope)
        case n.Step(origin, n.Const(offset)):
            return type(offset) is int and _is_leaf(c, origin, scope, bound)
    return False


def _leaves(c: Context, node: n.Node, scope: Scope, bound: frozenset[int] = frozenset()) -> list[n.Expr] | None:
    if any(isinstance(part, n.UserCall) for part in node.walk()) and not (node.static and not node.dummies):
        return None  # a user's function is called only with values that the search comes to
    if c.facts.is_fixed(node):
        return []
    if isinstance(node, n.Expr) and _is_leaf(c, node, scope, bound):
        return [node]
    if isinstance(node, n.Ref) and node.kind is not n.Kind.DATA and node.name not in c.facts.constants:
        return None
    if isinstance(node, n.Solved | n.Running) or (isinstance(node, n.Step) and c.facts.is_build(node.origin.set)):
        return None
    indexing, found = getattr(node, "indexing", node), []
    for child in node.children:
        if (more := _leaves(c, child, scope, bound.union(getattr(indexing, "levels", ())))) is None:
            return None
        found += more
    return found


def _name(c: Context, leaf: n.Expr) -> str:
    names = c.lessons.leaf_names
    return names.setdefault(leaf, f"@{len(names)}")


def _steps(c: Context) -> Code:
    return c.frame.fetch("steps" if c.facts.binary else "depth")


def has_known_slot(c: Context, ref: n.Ref, scope: Scope) -> bool:
    return all(can_tabulate(c, part, scope) for part in ref.subscripts)


def slot_numbers(c: Context, ref: n.Ref) -> dict[Any, int]:
    """The number of each slot of a declaration, by its subscripts."""
    decision = c.facts.decision_of(ref)
    slots = c.facts.slots_of(decision).items()
    return c.lookups.cached(("slots", decision), lambda: {member_of(slot.key): k for k, slot in slots})


def slot_of(c: Context, ref: n.Ref, scope: Scope) -> tuple[Code, bool]:
    """Which of several decision sets a reference with a known slot means, or 0; and whether it always means one."""
    numbers = slot_numbers(c, ref)
    if not ref.subscripts:
        return numbers[()], True
    lookup = _numbers(c, n.tuple_of(ref.subscripts, ref.span), scope, numbers)
    return _read_number(c, lookup, ref), 0 not in lookup.cells.values()


def path_of(c: Context, members: n.Expr, scope: Scope) -> Code:
    """The members of a build set in their order, after a 0."""
    path = c.frame.fetch("path")
    if not c.facts.several:
        return path
    assert isinstance(members, n.Ref)
    return f"{path}[{slot_of(c, members, scope)[0]}]"


def _own_set(node: n.Expr) -> n.Expr:
    """The build set in which a leaf finds its member or position."""
    assert isinstance(node, n.Member | n.Ord | n.Step)
    return node.origin.set if isinstance(node, n.Step) else node.set


def _position(c: Context, node: n.Member | n.Ord | n.Step, scope: Scope) -> Code:
    """Where in the build set, from 1; 0 for nowhere."""
    if isinstance(node, n.Ord):
        member = node.member
        is_own = node.carried or node.set.type.order != "sequence"
        is_placed = isinstance(member, n.Member | n.Step) and _own_set(member) == node.set
        if is_own and is_placed and _is_leaf(c, member, scope, frozenset()):
            return _position(c, member, scope)  # type: ignore[arg-type]
        along = scope.get(~max(member.dummies, default=0))
        if along and is_own and along.rows[0] == {"member": member, "set": node.set}:
            return along.code
        number = _numbered(c, member, scope, c.lookups.ground.numbers)
        return c.code.assign(f"position_of({path_of(c, node.set, scope)}, {number})")
    size = f"len({path_of(c, _own_set(node), scope)})"
    if isinstance(node, n.Member) and node.position is None:
        return f"({size} - 1)"
    if isinstance(node, n.Member) and node.position is not None:
        wanted = c.code.named(_numbered(c, node.position, scope, {k: k for k in range(c.facts.most_steps + 1)}))
        return f"({wanted} if {wanted} < {size} else 0)"
    assert isinstance(node, n.Step) and isinstance(node.offset, n.Const)
    start, offset = c.code.named(_position(c, node.origin, scope)), node.offset.value
    if node.wraps:
        return f"({start} and {plus(start, offset - 1)} % ({size} - 1) + 1)"
    return f"({start} + {offset} if {start} and 0 < {start} + {offset} < {size} else 0)"


def _numbers(c: Context, node: n.Expr, scope: Scope, numbers: dict[Any, int]) -> Lookup:
    lookup = tabulated(c, node, scope, required=True)
    assert lookup

    def renumbered() -> tuple[Any, ...]:
        found = {key: numbers.get(value, 0) for key, value in lookup.cells.items()}
        return found, numbers  # which must outlive its id

    return Lookup(lookup.atoms, c.lookups.cached((id(lookup.cells), id(numbers)), renumbered)[0])


def _read_number(c: Context, lookup: Lookup, node: n.Expr) -> Code:
    return c.lookups.read(c.code, lookup, f"the number of {node.span.brief()}")


def _numbered(c: Context, node: n.Expr, scope: Scope, numbers: dict[Any, int]) -> Code:
    return _read_number(c, _numbers(c, node, scope, numbers), node)


def _end(c: Context, node: n.Expr) -> str | None:
    """The field that keeps this member of the build set, if one does."""
    if c.facts.drops or c.facts.several:
        return None
    match node:
        case n.Member(position=None):
            return "last"
        case n.Member(position=n.ONE):
            return "first"
        case n.Step(n.Ord(n.Member(members, None)), n.Const(-1), wraps) if c.facts.is_build(members):
            return "before" if wraps == (c.facts.slot.order == "circular") else None
    return None


def _listed(c: Context, leaf: n.Expr, code: Code, values: Callable[[], Iterable[Any]], can_be_0: bool = True) -> Atom:
    """An atom that stands for the values in turn, from 0. None is undefined."""
    name = _name(c, leaf)

    def make() -> list[Row | None]:
        rows: list[Row | None] = [{} if x is None else {name: x} for x in values()]
        return rows if can_be_0 else [None, *rows[1:]]

    return Atom(str(c.code.named(code)), c.lookups.cached(("listed", name, can_be_0), make))


def _member(c: Context, leaf: n.Expr, code: Code, may_be_none: bool) -> Atom:
    return Atom(str(c.code.named(code)), c.lookups.rows(c.lookups.ground, ((None, _name(c, leaf)),), may_be_none))


def _size(c: Context, leaf: n.Card, scope: Scope) -> Atom:
    facts = c.facts
    sizes = range(max(slot.longest for slot in facts.slots) + 1)
    if facts.drops:
        return _listed(c, leaf, c.size(c.frame.fetch("inside")), lambda: sizes)
    if not facts.several:
        return _listed(c, leaf, _steps(c), lambda: sizes[len(facts.slot.start) :])
    assert isinstance(leaf.set, n.Ref)
    (slot, exists), link = slot_of(c, leaf.set, scope), c.frame.fetch("link")
    if not exists:
        return _listed(c, leaf, f"{slot} and len({link}[{slot}])", lambda: [None, *sizes])
    return _listed(c, leaf, f"len({link}[{slot}])", lambda: [None, *sizes], can_be_0=False)


def _last_of_several(c: Context, leaf: n.Member, scope: Scope) -> Atom:
    assert isinstance(leaf.set, n.Ref)
    slot, exists = slot_of(c, leaf.set, scope)
    is_filled = exists and all(own.start for own in c.facts.slots_of(leaf.set.name).values())
    return _member(c, leaf, f"{c.frame.fetch('link')}[{slot}][-1]", not is_filled)


def _choice(c: Context, leaf: n.Ref, quantity: str) -> Atom:
    """A quantity that is always one of a few values, as `here := last(Path)` is."""
    values, held = c.facts.choices[quantity], c.held(quantity)
    numbers = c.lookups.cached(("choices", quantity), lambda: {None: 0} | {x: k for k, x in enumerate(values, 1)})
    if (number := c.code.recall(("choice", held))) is None:
        number = c.code.assign(f"{c.lookups.name(numbers, f'the values of {leaf.span.brief()}')}[{held}]", "i")
        c.code.remember(("choice", held), number, frozenset([quantity]))
    may_be_undefined = c.shapes[quantity].optional and not c.code.recall(("defined", held))
    return _listed(c, leaf, number, lambda: [None, *values], can_be_0=may_be_undefined)


def _atom(c: Context, leaf: n.Expr, scope: Scope) -> Atom:
    facts, frame = c.facts, c.frame
    match leaf:
        case n.Ref(n.Kind.BRANCH) if facts.several:
            is_open = f"{frame.fetch('opened')} == {slot_of(c, leaf, scope)[0]}"
            return _member(c, leaf, f"{frame.fetch('member')} if {is_open} else 0", True)
        case n.Ref(n.Kind.BRANCH):
            return _member(c, leaf, frame.fetch("member"), frame.parent is None)
        case n.Ref(n.Kind.FREE):
            frees = (Members(facts.slot.canonical(facts.order[:k])) for k in range(len(facts.order) + 1))
            return _listed(c, leaf, frame.fetch("free"), lambda: frees, can_be_0=c.code.recall("open") is not frame)
        case n.Ref(name=quantity) if quantity not in facts.by_steps:
            return _choice(c, leaf, quantity)
        case n.Ref(name=quantity):
            return _listed(c, leaf, _steps(c), lambda: facts.by_steps[quantity])
        case n.Card():
            return _size(c, leaf, scope)
        case n.Ord():
            return _listed(c, leaf, _position(c, leaf, scope), lambda: [None, *range(1, facts.most_steps + 1)])
        case n.Member(position=None) if facts.several:
            return _last_of_several(c, leaf, scope)
    if field := _end(c, leaf):
        is_new = frame.parent is not None and not frame.excluded
        fewest = len(facts.slot.start) + is_new
        return _member(c, leaf, frame.fetch(field), fewest < (2 if field == "before" else 1))
    assert isinstance(leaf, n.Member | n.Step)
    return _member(c, leaf, f"{path_of(c, _own_set(leaf), scope)}[{_position(c, leaf, scope)}]", True)


def abstracted(c: Context, node: n.Node, scope: Scope) -> tuple[Any, tuple[Atom, ...]] | None:
    """The node with names in place of its leaves, and the atoms that give those and its dummies."""
    leaves = _leaves(c, node, scope)
    if leaves is None:
        return None
    names = {leaf: stand_in(_name(c, leaf), leaf) for leaf in leaves}
    if names:
        node = c.lookups.cached(("abstract", node, *names), lambda: substitute(node, names.get))  # type: ignore[arg-type]
    wanted: list[tuple[int | str, Atom]] = [(level, scope[level]) for level in sorted(node.dummies)]
    for leaf in names:
        name = _name(c, leaf)
        wanted.append((name, scope[name] if name in scope and not leaf.dummies else _atom(c, leaf, scope)))
    atoms = [
        Atom(atom.code, c.lookups.cached((id(atom.rows), key), partial(_only, atom.rows, key))) for key, atom in wanted
    ]
    merged: dict[str, Atom] = {}
    for atom in atoms:  # leaves that one integer numbers share an axis
        same = merged.setdefault(atom.code, atom)
        if same.rows is not atom.rows:
            rows = c.lookups.cached((id(same.rows), id(atom.rows)), partial(_both, same.rows, atom.rows))
            merged[atom.code] = Atom(atom.code, rows)
    return node, tuple(merged.values())


def _only(rows: Any, key: int | str) -> list[Any]:
    return [row and ({key: row[key]} if key in row else {}) for row in rows]


def _both(first: Any, second: Any) -> list[Any]:
    return [None if a is None or b is None else {**a, **b} for a, b in zip(first, second)]


def can_tabulate(c: Context, node: n.Node, scope: Scope) -> bool:
    return _leaves(c, node, scope) is not None


def axes_of(c: Context, node: n.Node, scope: Scope) -> frozenset[Any] | None:
    """The dummies and the values of the node by which it would be looked up."""
    leaves = _leaves(c, node, scope)
    return None if leaves is None else node.dummies.union(leaves)


def _weight(node: n.Node, atoms: tuple[Atom, ...]) -> int:
    """How much smaller than the limit the lookup must be. Few combinations of three values of a node ever occur."""
    if node.names(n.Kind.FREE):
        return 4 * _FEW
    return _FEW if len(atoms) - len(node.dummies) > 2 else 1


def tabulated(
    c: Context,
    node: n.Node,
    scope: Scope,
    compute: Callable[[Evaluator, Any, Env], Any] = Evaluator.value,
    required: bool = False,
) -> Lookup | None:
    """None if the node rests on more than atoms, or on too many combinations of them."""
    if not can_tabulate(c, node, scope):
        return None
    found, block = c.code.apart(lambda: abstracted(c, node, scope))
    if found is None or not (required or fits(found[1], _weight(node, found[1]))):
        return None
    abstract, atoms = found

    def cell(evaluator: Evaluator, env: Env) -> Any:
        return compute(evaluator, abstract, env)

    if not required and len(atoms) > 1 and any(isinstance(part, n.Binder) for part in abstract.walk()):
        work = c.lookups.cached(("work", abstract), lambda: c.lookups.work_of(atoms, cell))
        if not fits(atoms, work // 2):
            return None
    c.code.add(block)
    if compute is Evaluator.value and cells.is_worth_a_routine(abstract, atoms):
        fill = partial(cells.by_routine, c, abstract, atoms, partial(c.lookups.at, compute=cell))
        return c.lookups.filled((abstract, compute), atoms, fill)
    return c.lookups.tabulate((abstract, compute), atoms, cell)
