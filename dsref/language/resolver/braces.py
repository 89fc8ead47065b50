"""Braces: indexing, literals and products (rules 4.4 and 4.5)."""

from __future__ import annotations

from dataclasses import replace

from dsref.errors import InputError, plural
from dsref.language import nodes as n
from dsref.language.resolver.scope import Bound, Scope, Subscripts, as_scalar, common_dimension, mismatch
from dsref.language.syntax import Syntax


def _items(braces: Syntax) -> tuple[Syntax, ...]:
    return braces.parts[0].parts if braces.parts[0] else ()


def _is_binder(item: Syntax) -> bool:
    return item.kind == "comparison" and len(item.parts) == 3 and item.parts[1].words == "in"


def _binder(item: Syntax, scope: Scope, taken: set[str]) -> tuple[n.Binder, Scope]:
    pattern, _, over = item.parts
    members = scope.set(over)
    names = pattern.parts[0].parts if pattern.kind == "group" else (pattern,)
    parts: list[int | n.Expr] = []
    labels: list[str] = []
    depth = scope.depth
    for name in names:
        bare = name.kind == "name" and name.parts[1] is None
        if bare and (len(names) == 1 or not scope.names.selects_slice(name, scope)):
            if name.text in taken:
                raise InputError(f"these braces introduce the dummy {name.text} twice", name.span)
            taken.add(name.text)
            parts.append(depth)
            labels.append(name.text)
            depth += 1
        else:
            parts += n.components(scope.member(name))
            labels += [""] * (len(parts) - len(labels))
    if members.type.dimension not in (0, len(parts)):
        raise InputError(
            f"the members of {over.span.brief(30)} have {plural(members.type.dimension, 'component')}, "
            f"but {pattern.span.brief(30)} has {len(parts)}",
            pattern.span,
        )
    binder = n.Binder(tuple(parts), members, tuple(labels), span=item.span)
    member = n.tuple_of(binder.pattern, pattern.span)
    bound = {labels[place]: Bound(binder.pattern[place], member, members) for place, _ in binder.fresh}
    return binder, replace(scope, dummies={**scope.dummies, **bound}, depth=depth)


def _unnamed(members: n.Expr, scope: Scope) -> tuple[n.Binder, Scope]:
    depth = scope.depth + max(1, members.type.dimension)
    return n.Binder(tuple(range(scope.depth, depth)), members, span=members.span), replace(scope, depth=depth)


def plain_set(braces: Syntax, scope: Scope) -> n.Expr | None:
    """The set that the braces stand for, if they hold one set or a list of values and so introduce nothing."""
    items = _items(braces)
    if any(map(_is_binder, items)) or (braces.parts[1] and items):
        return None
    if braces.parts[1]:
        raise InputError("a condition needs a set in front of it", braces.span)
    values = [scope.expr(item) for item in items]
    if any(value.type.kind == "set" for value in values):
        return values[0] if len(values) == 1 else None
    values = [value if value.type.kind == "tuple" else as_scalar(value) for value in values]
    dimensions = [common_dimension(values[0], value, value.span) for value in values]
    return n.SetLiteral(tuple(values), type=n.Type("set", max(dimensions, default=0)), span=braces.span)


def indexing(braces: Syntax | None, scope: Scope) -> tuple[n.Indexing, Scope]:
    """The indexing, and the scope that holds its dummies."""
    if braces is None:
        return n.Indexing(), scope
    if (members := plain_set(braces, scope)) is not None:
        binder, scope = _unnamed(members, scope)
        return n.Indexing((binder,), span=braces.span), scope
    binders, taken = [], set[str]()
    for item in _items(braces):
        if _is_binder(item):
            binder, scope = _binder(item, scope, taken)
        elif (members := scope.expr(item)).type.kind == "set":
            binder, scope = _unnamed(members, scope)
        else:
            raise mismatch("a set or `name in set`", members, "a condition goes after a colon")
        binders.append(binder)
    condition = braces.parts[1] and scope.logical(braces.parts[1])
    return n.Indexing(tuple(binders), condition, span=braces.span), scope


def bound_member(over: n.Indexing, scope: Scope) -> n.Expr:
    """The tuple of the dummies; or the whole tuple of a slice, where a free set needs that."""
    whole = tuple(part for binder in over.binders for part in binder.pattern)
    use_whole = len(whole) == scope.whole != len(over.subscripts) or not over.subscripts
    return n.tuple_of(whole if use_whole else over.subscripts, over.span)


def braces_as_set(braces: Syntax, scope: Scope) -> n.Expr:
    items = _items(braces)
    if scope.whole and len(items) == 1 and not braces.parts[1] and not _is_binder(items[0]):
        inner = scope.names.expression(items[0], scope)
        if inner.type.kind == "set":
            return inner
    if (members := plain_set(braces, scope)) is not None:
        return members
    over, _ = indexing(braces, scope)
    member = bound_member(over, scope)
    return n.Reduce("setof", over, member, type=n.Type("set", member.type.dimension), span=braces.span)


def instantiate(braces: Syntax | None, subscripts: Subscripts, scope: Scope) -> tuple[list[n.Expr], Scope]:
    """Give an indexing's dummies these values: the conditions under which they lie in it, and their scope."""
    over, inner = indexing(braces, scope)
    values = dict(zip(over.levels, subscripts))

    def substituted(part: n.Node) -> n.Node:
        if isinstance(part, n.Dummy):
            return values.get(part.level, part)
        if isinstance(part, n.Ord):
            part = replace(part, carried=part.carried and not part.member.dummies & values.keys())
        return part.map_children(substituted) if part.dummies & values.keys() else part

    tests: list[n.Expr] = [n.In(n.tuple_of(b.pattern), b.set, type=n.LOGICAL, span=b.span) for b in over.binders]
    tests += n.conjuncts(over.condition)
    dummies = {name: Bound(*map(substituted, bound)) for name, bound in inner.dummies.items()}  # type: ignore[arg-type]
    return list(map(substituted, tests)), replace(inner, dummies=dummies)  # type: ignore[arg-type]
