"""Decision sets by their encodings: what a dummy ranges over, and the position functions (rules 3.1 and 3.3)."""

from __future__ import annotations

from collections.abc import Callable, Iterator
from typing import Any, NamedTuple

from cp_backend.encodings.base import NOTHING, Found, Known, Visit
from cp_backend.expressions.context import Encoder
from cp_backend.flat import nonlinear
from cp_backend.flat.integers import compact
from cp_backend.flat.linear import FALSE, TRUE, Linear, Literal
from cp_backend.values.forms import Amount, Cases, Value, mapped, merged
from dsref.language import nodes as n
from dsref.semantics.evaluator import Env
from dsref.semantics.numbers import Undefined


class Located(NamedTuple):
    """Where an expression points: in which encoding, and at what."""

    options: list[tuple[Any, Visit]]
    faults: list[Literal]


def holders(encoder: Encoder, node: n.Expr, env: Env) -> Cases:
    """The encoding of a set that has one: a decision set, or a set of data. A decision may pick the subscripts."""
    flat = encoder.flat
    if node.static:
        members = encoder.data(node, env)
        return Cases((), (TRUE,)) if members is None else Cases([(TRUE, Known(flat, members))])
    assert isinstance(node, n.Ref)

    def holder(*key: Any) -> Any:
        if node.kind is n.Kind.DATA:
            return Known(flat, encoder.instance.data.read(node, key))
        if (node.name, key) not in encoder.sets:
            raise Undefined
        return encoder.sets[node.name, key]

    return mapped(flat, holder, [encoder.cases(subscript, env) for subscript in node.subscripts])


def _gather(encoder: Encoder, asked: Iterator[tuple[Literal, Any, Found]], faults: list[Literal]) -> Located:
    flat, options = encoder.flat, []
    for guard, holder, found in asked:
        faults += flat.under(guard, [~found.exists])
        for visit in found.visits:
            if guard == TRUE or guard in flat.implies.get(visit.literal, ()):
                options.append((holder, visit))
            elif (literal := flat.all_of(guard, visit.literal)) != FALSE:
                options.append((holder, visit._replace(literal=literal)))
    return Located(options, faults)


def _ask(encoder: Encoder, where: Cases, what: Cases, question: Callable[[Any, Any], Found]) -> Located:
    flat = encoder.flat
    asked = (
        (flat.all_of(one, other), holder, question(holder, value))
        for one, holder in where.options
        for value, other in merged(flat, what.options).items()
    )
    return _gather(encoder, asked, [*where.faults, *what.faults])


def locate(encoder: Encoder, node: n.Member | n.Step | n.Ord, env: Env) -> Located:
    if isinstance(node, n.Step):
        origin, offsets = encoder.once(locate, node.origin, env), encoder.cases(node.offset, env)
        asked = (
            (
                encoder.flat.all_of(visit.literal, literal),
                holder,
                holder.step(visit.place, offset, node.wraps) if type(offset) is int else NOTHING,
            )
            for holder, visit in origin.options
            for literal, offset in offsets.options
        )
        return _gather(encoder, asked, [*origin.faults, *offsets.faults])
    if isinstance(node, n.Ord) and node.carried and isinstance(node.member, n.Member | n.Step):
        return encoder.once(locate, node.member, env)
    where = encoder.once(holders, node.set, env)
    if isinstance(node, n.Ord) and node.carried:
        place = env[~max(node.member.dummies)]
        return Located([(holder, Visit(literal, None, place)) for literal, holder in where.options], [*where.faults])
    if isinstance(node, n.Ord):
        return _ask(encoder, where, encoder.cases(node.member, env), lambda holder, member: holder.find(member))
    if node.position is None:
        return _ask(encoder, where, Cases([(TRUE, 0)]), lambda holder, _: holder.last())
    positions = encoder.cases(node.position, env)
    return _ask(encoder, where, positions, lambda holder, k: holder.at(k) if type(k) is int else NOTHING)


def encode(encoder: Encoder, node: n.Member | n.Step | n.Ord, env: Env) -> Value:
    options, faults = encoder.once(locate, node, env)
    if not isinstance(node, n.Ord):
        return Cases([(visit.literal, visit.member) for _, visit in options], faults)
    positions = [(visit.literal, holder.position(visit.place)) for holder, visit in options]
    if not any(position.terms for _, position in positions):
        return Cases([(literal, position.constant) for literal, position in positions], faults)
    if len(positions) == 1:
        return Amount(positions[0][1], faults=faults)
    flat, total = encoder.flat, Linear.total(nonlinear.guarded(encoder.flat, *pair) for pair in positions)
    highest = max(flat.bounds(position)[1] for _, position in positions)  # only one of them counts
    return Amount(compact(flat, total, (0, highest)), faults=faults)
