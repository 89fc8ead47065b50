"""Finds the few numbered values that an expression rests on, so that a lookup can stand for all the rest of it."""

from __future__ import annotations

from collections.abc import Callable
from functools import partial
from typing import Any

from dsref.language import nodes as n
from dsref.language.nodes import substitute
from dsref.semantics.evaluator import Env, Evaluator
from dsref.semantics.members import Members
from native_engine.compiler.code.emitter import Code, plus
from native_engine.compiler.state.context import Context, Scope
from native_engine.compiler.state.lookups import Atom, Lookup, Row, fits, stand_in

_FEW = 64  # members; with no more, a free set that is held as a count is an atom too


def _is_leaf(c: Context, node: n.Node, scope: Scope, bound: frozenset[int]) -> bool:
    """A value of the node with few possibilities, whose code cannot raise: 0 stands for undefined."""
    facts = c.facts
    if node.dummies & bound:
        return False
    match node:
        case n.Ref(n.Kind.FREE):  # worth a lookup only where it spares a loop
            return facts.counted and bool(bound) and len(facts.order) <= _FEW
        case n.Ref(kind, name):
            return kind is n.Kind.BRANCH or (kind is n.Kind.QUANTITY and name in facts.by_steps)
        case n.Card(members):
            return facts.is_build(members)
        case n.Member(members, position) if facts.is_build(members):
            return position is None or can_tabulate(c, position, scope)
        case n.Ord(member, members) if facts.is_build(members):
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


def _position(c: Context, node: n.Member | n.Ord | n.Step, scope: Scope) -> Code:
    """Where in the build set, from 1; 0 for nowhere."""
    if isinstance(node, n.Ord):
        member = node.member
        is_own = node.carried or c.facts.slot.order != "sequence"
        if isinstance(member, n.Member | n.Step) and is_own and _is_leaf(c, member, scope, frozenset()):
            return _position(c, member, scope)
        along = scope.get(~max(member.dummies, default=0))
        if along and is_own and along.rows[0] == {"member": member}:
            return along.code
        return c.code.assign(
            f"position_of({c.frame.fetch('path')}, {_numbered(c, member, scope, c.lookups.ground.numbers)})"
        )
    size = f"len({c.frame.fetch('path')})"
    if isinstance(node, n.Member) and node.position is None:
        return f"({size} - 1)"
    if isinstance(node, n.Member) and node.position is not None:
        wanted = c.code.named(_numbered(c, node.position, scope, {k: k for k in range(c.facts.slot.longest + 1)}))
        return f"({wanted} if {wanted} < {size} else 0)"
    assert isinstance(node, n.Step) and isinstance(node.offset, n.Const)
    start, offset = c.code.named(_position(c, node.origin, scope)), node.offset.value
    if node.wraps:
        return f"({start} and {plus(start, offset - 1)} % ({size} - 1) + 1)"
    return f"({start} + {offset} if {start} and 0 < {start} + {offset} < {size} else 0)"


def _numbered(c: Context, node: n.Expr, scope: Scope, numbers: dict[Any, int]) -> Code:
    lookup = tabulated(c, node, scope, required=True)
    assert lookup
    cells = {key: numbers.get(value, 0) for key, value in lookup.cells.items()}
    if len(lookup.atoms) == 1 and all(key == (value,) for key, value in cells.items()):
        return lookup.atoms[0].code
    return c.lookups.read(c.code, Lookup(lookup.atoms, cells), f"the number of {node.span.brief()}")


def _end(c: Context, node: n.Expr) -> str | None:
    """The field that keeps this member of the build set, if one does."""
    if c.facts.drops:
        return None
    match node:
        case n.Member(position=None):
            return "last"
        case n.Member(position=n.ONE):
            return "first"
        case n.Step(n.Ord(n.Member(members, None)), n.Const(-1), wraps) if c.facts.is_build(members):
            return "before" if wraps == (c.facts.slot.order == "circular") else None
    return None


def _atom(c: Context, leaf: n.Expr, scope: Scope) -> Atom:
    facts, lookups, name = c.facts, c.lookups, _name(c, leaf)
    start, is_new = len(facts.slot.start), c.frame.parent is not None and not c.frame.excluded

    def listed(code: Code, values: Callable[[], list[Any]]) -> Atom:
        rows: list[Row] = lookups.cached(("listed", name), lambda: [{} if x is None else {name: x} for x in values()])
        return Atom(str(c.code.named(code)), rows)

    def member(code: Code, may_be_none: bool) -> Atom:
        return Atom(str(c.code.named(code)), lookups.rows(lookups.ground, ((None, name),), may_be_none))

    sizes = range(facts.slot.longest + 1)
    match leaf:
        case n.Ref(n.Kind.BRANCH):
            return member(c.frame.fetch("member"), c.frame.parent is None)
        case n.Ref(n.Kind.FREE):
            return listed(
                c.frame.fetch("free"), lambda: [Members(facts.slot.canonical(facts.order[:k])) for k in sizes]
            )
        case n.Ref(name=quantity):
            return listed(_steps(c), lambda: facts.by_steps[quantity])
        case n.Card() if facts.drops:
            return listed(c.size(c.frame.fetch("inside")), lambda: list(sizes))
        case n.Card():
            return listed(_steps(c), lambda: list(sizes[start:]))
        case n.Ord():
            return listed(_position(c, leaf, scope), lambda: [None, *sizes[1:]])
    if field := _end(c, leaf):
        return member(c.frame.fetch(field), start + is_new < (2 if field == "before" else 1))
    assert isinstance(leaf, n.Member | n.Step)
    return member(f"{c.frame.fetch('path')}[{_position(c, leaf, scope)}]", True)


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
    return c.lookups.tabulate((abstract, compute), atoms, cell)
