"""Literals that can never be what the model takes them for, as the misspelt `'tnet' not in Pack` can never be false."""

from __future__ import annotations

from collections.abc import Iterator, Mapping
from contextlib import suppress

from dsref.data.facts import show
from dsref.errors import Diagnostic, InputError, suggest
from dsref.language import nodes as n
from dsref.loading.reach import Walk
from dsref.semantics.instance import Instance
from dsref.semantics.members import parts_of
from dsref.semantics.numbers import Undefined

Origin = tuple[n.Expr, int]  # a set, and a place in its members
Origins = Mapping[int, Origin]  # of the dummies in reach

_MOST_SUGGESTED = 2_000  # members to look for a likelier one among


def find_slips(instance: Instance) -> list[Diagnostic]:
    walk, found = Walk(instance), {}
    for part in (instance.model.programme, *instance.model.directives):
        for literal, origin in _meetings(part, {}):
            with suppress(InputError, Undefined):
                if literal.span.file and literal.span not in found and (slip := _slip(walk, literal, *origin)):
                    found[literal.span] = slip
    return list(found.values())


def _origin(value: n.Expr, origins: Origins) -> Origin | None:
    match value:
        case n.Dummy(level):
            return origins.get(level)
        case n.Member(members) | n.Step(n.Ord(set=members)) if members.type.dimension == 1:
            return members, 0
    return None


def _literals(member: n.Expr, members: n.Expr) -> Iterator[tuple[n.Const, Origin]]:
    yield from ((part, (members, k)) for k, part in enumerate(n.components(member)) if isinstance(part, n.Const))


def _meetings(node: n.Node, origins: Origins) -> Iterator[tuple[n.Const, Origin]]:
    """Each literal that is held against the members of a set."""
    for binder in getattr(node, "indexing", n.Indexing()).binders:
        origins = {**origins, **{level: (binder.set, place) for place, level in binder.fresh}}
    match node:
        case n.In(member, members):
            yield from _literals(member, members)
            if isinstance(members, n.SetLiteral) and (origin := _origin(member, origins)):
                yield from ((item, origin) for item in members.items if isinstance(item, n.Const))
        case n.Binder() if node.fixed:
            yield from _literals(n.tuple_of(node.pattern), node.set)
        case n.Compare("=" | "<>", left, right):
            for one, other in ((left, right), (right, left)):
                if isinstance(one, n.Const) and (origin := _origin(other, origins)):
                    yield one, origin
        case n.Within(left, right) | n.SetOperation("diff" | "inter", left, right):
            for one, other in ((left, right), (right, left)):
                for item in one.items if isinstance(one, n.SetLiteral) else ():
                    yield from _literals(item, other)
    for child in node.children:
        yield from _meetings(child, origins)


def _slip(walk: Walk, literal: n.Const, members: n.Expr, place: int) -> Diagnostic | None:
    """A set of data may well lack a member on purpose, so there it takes a likelier spelling to raise a doubt."""
    if (cover := walk.cover(members, {})) is None:
        return None
    possible = dict.fromkeys(parts_of(member)[place] for member in cover)
    if literal.value in possible or not possible:
        return None
    spelt = str(literal.value)
    twin = next((show(member) for member in possible if str(member) == spelt), None)  # as '3' is of 3
    words = [member for member in list(possible)[:_MOST_SUGGESTED] if isinstance(member, str)]
    hint = f"did you mean {twin}?" if twin else suggest(spelt, words)
    if members.static and not hint:
        return None
    where = members.span.brief(30) if members.type.dimension == 1 else f"place {place + 1} of {members.span.brief(30)}"
    return Diagnostic(f"{literal.span.brief(30)} can never be in {where}", literal.span, hint)
