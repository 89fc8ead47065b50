"""Braces, unrolled: every binding that the dummies could have, each with the literal that says it occurs."""

from __future__ import annotations

import math
from collections.abc import Sequence
from typing import Any

from cp_backend.encodings.base import Visit
from cp_backend.expressions.context import Encoder
from cp_backend.expressions.positions import holders
from cp_backend.flat.linear import FALSE, TRUE, Literal
from cp_backend.values.forms import merged
from dsref.language import nodes as n
from dsref.semantics.evaluator import Env
from dsref.semantics.members import parts_of
from dsref.semantics.numbers import Undefined
from dsref.semantics.store import Missing

Bindings = list[tuple[Literal, Env]]


class _Visits:
    """What a dummy ranges over, with an index for each way in which it is sliced."""

    def __init__(self, encoder: Encoder, node: n.Expr, env: Env) -> None:
        flat = encoder.flat
        if isinstance(node, n.Ref):
            where = encoder.once(holders, node, env)
            self.faults = where.faults
            self.all: Sequence[Visit] = [
                visit if guard == TRUE else visit._replace(literal=flat.all_of(guard, visit.literal))
                for guard, holder in where.options
                for visit in holder.visits()
            ]
        else:
            members, self.faults = encoder.subset(node, env)
            self.all = [Visit(literal, member, None) for member, literal in members.items()]
        self._slices: dict[tuple[int, ...], dict[Any, list[Visit]]] = {}

    def slice(self, fixed: dict[int, Any]) -> Sequence[Visit]:
        if not fixed:
            return self.all
        if (places := tuple(fixed)) not in self._slices:
            groups = self._slices[places] = {}
            for visit in self.all:
                groups.setdefault(tuple(parts_of(visit.member)[place] for place in places), []).append(visit)
        return self._slices[places].get(tuple(fixed.values()), ())


def _extend(encoder: Encoder, binder: n.Binder, guard: Literal, env: Env, faults: list[Literal]) -> Bindings:
    flat, found = encoder.flat, []
    if binder.static:
        try:
            return [(guard, dict(inner)) for inner in encoder.evaluator.tuples((binder,), env)]
        except (Undefined, Missing):
            faults.append(guard)
            return []
    visits = encoder.once(_Visits, binder.set, env)
    slices = {place: encoder.cases(part, env) for place, part in binder.fixed}
    faults += flat.under(guard, [*visits.faults, *(fault for cases in slices.values() for fault in cases.faults)])
    fixed = {
        place: slices[place].options[0][1] for place, part in binder.fixed if part.static and slices[place].options
    }
    varying = {place: merged(flat, cases.options) for place, cases in slices.items() if place not in fixed}
    fresh, is_single, is_sequence = binder.fresh, len(binder.parts) == 1, binder.set.type.order == "sequence"
    for literal, member, position in visits.slice(fixed):
        parts = (member,) if is_single else member
        if varying or guard != TRUE:
            literal = flat.all_of(guard, literal, *(fits.get(parts[place], FALSE) for place, fits in varying.items()))
        if literal != FALSE:
            inner = dict(env)
            for place, level in fresh:
                inner[level] = parts[place]
            if is_sequence and fresh:
                inner[~fresh[-1][1]] = position
            found.append((literal, inner))
    return found


def tuples(encoder: Encoder, indexing: n.Indexing, env: Env) -> tuple[Bindings, list[Literal]]:
    """The bindings before the condition, and the faults of the sets."""
    flat = encoder.flat
    closed = [b for b in indexing.binders if not b.fixed and b.dummies <= env.keys() - set(indexing.levels)]
    if len(closed) > 1 and not all(b.static for b in closed):
        sizes = (len(encoder.once(_Visits, b.set, env).all) for b in closed)
        flat.expect(math.prod(sizes))
    found: Bindings = [(TRUE, env)]
    faults: list[Literal] = []
    for binder in indexing.binders:
        found = [new for guard, inner in flat.paced(found) for new in _extend(encoder, binder, guard, inner, faults)]
        flat.grow(len(found) // 8)
    return found, faults


def rivals(indexing: n.Indexing, found: Bindings) -> list[Bindings]:
    """In groups of which at most one occurs, since they put other members at the same positions of a sequence."""
    if not all(binder.fresh for binder in indexing.binders):
        return [[binding] for binding in found]

    def place(binder: n.Binder, env: Env) -> Any:
        position = env.get(~binder.fresh[-1][1]) if binder.set.type.order == "sequence" else None
        return position or tuple(env[level] for _, level in binder.fresh)

    groups: dict[Any, Bindings] = {}
    for guard, env in found:
        groups.setdefault(tuple(place(binder, env) for binder in indexing.binders), []).append((guard, env))
    return list(groups.values())


def bindings(encoder: Encoder, indexing: n.Indexing, env: Env) -> tuple[Bindings, list[Literal]]:
    """An undefined condition leaves the whole undefined (rule 5.4)."""
    found, faults = tuples(encoder, indexing, env)
    if indexing.condition is None:
        return found, faults
    flat, kept = encoder.flat, []
    for guard, inner in flat.paced(found):
        true, undefined = encoder.truth(indexing.condition, inner)
        if undefined != FALSE:
            faults += flat.under(guard, [undefined])
        if true != FALSE and (literal := flat.all_of(guard, true)) != FALSE:
            kept.append((literal, inner))
    return kept, faults
