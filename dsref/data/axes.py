"""What a model's declarations say of each subscript: the sets that it lies in. Readers tell labels apart by them."""

from __future__ import annotations

from collections.abc import Iterator
from typing import Any

from dsref.data.facts import Axis, Knowledge, show
from dsref.language import nodes as n
from dsref.language.model import Declaration, Model

__all__ = ["Axis", "axes_of", "member_axes", "spelt_member"]

Holder = tuple[n.Expr, int | None]  # a set, and the component of its members if they are tuples


def _holders(model: Model, members: n.Expr, place: int, seen: frozenset[str]) -> Iterator[Holder]:
    """The sets that hold one component of a set's members, the tightest first."""
    if not members.dummies:
        yield members, place if members.type.dimension > 1 else None
    match members:
        case n.Ref(name=name) if name in model.declarations and name not in seen:
            declaration = model.declarations[name]
            for wider in (declaration.definition, *(rule.operand for rule in declaration.restrictions)):
                if wider is not None:
                    yield from _holders(model, wider, place, seen | {name})
        case n.SetOperation("cross", left, right):
            width = max(1, left.type.dimension)
            yield from (
                _holders(model, left, place, seen) if place < width else _holders(model, right, place - width, seen)
            )
        case n.SetOperation("diff" | "inter", left):
            yield from _holders(model, left, place, seen)
        case n.Reduce() if members.is_braces:
            binder, own = [(binder, own) for binder in members.indexing.binders for own, _ in binder.fresh][place]
            yield from _holders(model, binder.set, own, seen)


def _axis(model: Model, members: n.Expr, place: int) -> Axis:
    holders = tuple(_holders(model, members, place, frozenset()))
    names = tuple(held.name for held, part in holders if isinstance(held, n.Ref) and part is None)
    is_own = bool(holders) and holders[0] == (members, None)
    return Axis(names, holders, names[0] if names else members.span.brief(30), is_own)


def axes_of(model: Model, declaration: Declaration) -> tuple[Axis, ...]:
    """One for each subscript."""
    return tuple(
        _axis(model, binder.set, place) for binder in declaration.indexing.binders for place, _ in binder.fresh
    )


def member_axes(model: Model, declaration: Declaration) -> tuple[Axis, ...]:
    """One for each component of the members of a set, by the sets that it lies within."""
    itself = n.Ref(n.Kind.DATA, declaration.name, type=n.Type("set", declaration.dimension), span=declaration.span)
    axes = (_axis(model, itself, place) for place in range(declaration.dimension))
    return tuple(axis._replace(holders=axis.holders[1:], is_own=False) for axis in axes)


def spelt_member(text: str, number: Any, is_marked_as_text: bool, known: Knowledge, axis: Axis) -> Any:
    """A label that could be the number 420 or the text 00420 is whichever its set has.

    Failing that it is the number, unless the file marks it as text and the number would be spelt otherwise.
    """
    if isinstance(number, str):
        return text
    labels = known.labels(axis)
    if labels and (number in labels.members) != (text in labels.members):
        return number if number in labels.members else text
    return text if is_marked_as_text and show(number) != text else number
