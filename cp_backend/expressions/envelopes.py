"""An expression that needs only to be small enough, as the greatest of some guarded linear pieces.

`Start[next(s)] >= Start[s] + travel[s, next(s)]` asks that the right side less the left be at most 0. Its envelope has
a piece for each arc out of s, so the constraint becomes one enforced row for each arc. A `max` joins the pieces of its
operands. A `min` lets the solver pick one operand, since any will do that is small enough.
"""

from __future__ import annotations

import math
from collections.abc import Iterable, Sequence
from fractions import Fraction
from functools import reduce
from typing import NamedTuple

from cp_backend.expressions.cases import branches
from cp_backend.expressions.conditions import has_text
from cp_backend.expressions.context import Encoder
from cp_backend.expressions.indexing import bindings
from cp_backend.flat import integers, nonlinear
from cp_backend.flat.linear import FALSE, TRUE, Linear, Literal
from cp_backend.flat.model import Flat
from cp_backend.values.forms import Amount, as_amount, mapped
from dsref.language import nodes as n
from dsref.semantics.evaluator import Env
from dsref.semantics.numbers import is_infinite, simplest

Guards = tuple[Literal, ...]

_MOST_PAIRS = 40_000  # of pieces, to be tried when two envelopes are added


class Opaque(Exception):
    """The expression has no envelope, and must be encoded exactly."""


class Piece(NamedTuple):
    guards: Guards
    linear: Linear


class Envelope(NamedTuple):
    """Unless all the literals of some fault hold, the value is that of the greatest piece whose guards hold."""

    pieces: list[Piece]
    faults: list[Guards]  # the value is undefined, or Infinity
    may_be_vacant: bool = False  # no piece may hold, and then the value is -Infinity


def has_pieces(node: n.Node, sign: int) -> bool:
    """Would the envelope of `sign * node` be anything but its exact encoding? A sign of 0 is not known."""
    if node.static:
        return False
    match node:
        case n.Running():
            return True
        case n.Ref(n.Kind.VARIABLE, _, subscripts):
            return not all(subscript.static for subscript in subscripts)
        case n.Call("neg", (operand,)):
            return has_pieces(operand, -sign)
        case n.Add(operands) | n.Call("*" | "/", operands):
            return any(has_pieces(operand, sign if isinstance(node, n.Add) else 0) for operand in operands)
        case n.If(_, then, otherwise):
            return has_pieces(then, sign) or has_pieces(otherwise, sign)
        case n.Reduce("sum", _, body):
            return has_pieces(body, sign)
        case n.Reduce("min" | "max" as operator, _, body):
            return not body.static or sign != (1 if operator == "max" else -1)
        case n.Call("min" | "max" | "less" | "abs"):
            return True
    return False


def under(flat: Flat, guards: Guards, envelope: Envelope) -> Envelope:
    if not guards:
        return envelope
    pieces = [(flat.essential((*guards, *own)), linear) for own, linear in envelope.pieces]
    faults = [flat.essential((*guards, *fault)) for fault in envelope.faults]
    return Envelope(
        [Piece(own, _restricted(flat, linear, own)) for own, linear in pieces if own is not None],
        [fault for fault in faults if fault is not None],
        envelope.may_be_vacant,
    )


def _restricted(flat: Flat, linear: Linear, guards: Guards) -> Linear:
    """What is left of the expression where the guards hold."""
    terms, constant = linear.terms, linear.constant
    for guard in guards:
        constant += terms.get(guard, 0)
        groupings = (flat.group, flat.cross_group)
        for grouping, own in ((grouping, grouping[guard]) for grouping in groupings if guard in grouping):
            terms = {v: c for v, c in terms.items() if grouping.get(v) != own}
        if guard in terms or ~guard in terms:
            terms = {v: c for v, c in terms.items() if v not in (guard, ~guard)}
    return Linear(terms, constant)


def _joined(parts: Iterable[Envelope], may_be_vacant: bool) -> Envelope:
    pieces, faults = list[Piece](), list[Guards]()
    for part in parts:
        pieces += part.pieces
        faults += part.faults
    return Envelope(pieces, faults, may_be_vacant)


def _with_faults(envelope: Envelope, faults: Iterable[Literal]) -> Envelope:
    return envelope._replace(faults=[*envelope.faults, *((fault,) for fault in faults if fault != FALSE)])


def _of_amount(amount: Amount) -> Envelope:
    if not amount.is_finite or amount.denominator:
        raise Opaque
    return _with_faults(Envelope([Piece((), amount.numerator)], []), amount.faults)


class Envelopes:
    """With `is_exact`, no variable is made that could lie above the value, so the pieces bound it from both sides."""

    def __init__(self, encoder: Encoder, is_exact: bool = False) -> None:
        self.encoder, self.flat, self.is_exact = encoder, encoder.flat, is_exact

    def of(self, node: n.Expr, env: Env, sign: int) -> Envelope:
        """That of `sign * node`."""
        match node:
            case _ if not has_pieces(node, sign):
                pass
            case n.Running() | n.Ref():
                return self._entry(node, env, sign)
            case n.Call("neg", (operand,)):
                return self.of(operand, env, -sign)
            case n.Add(terms):
                return reduce(self._added, (self.of(term, env, sign) for term in terms))
            case n.Call("*" | "/") if scaling := self._scaling(node, env):
                inner = self.of(scaling[0], env, sign if scaling[1] >= 0 else -sign)
                if inner.may_be_vacant and not scaling[1]:
                    raise Opaque
                return inner._replace(pieces=[Piece(own, linear * abs(scaling[1])) for own, linear in inner.pieces])
            case n.If():
                condition = self.encoder.truth(node.condition, env)
                taken = [under(self.flat, (g,), self.of(x, env, sign)) for g, x in branches(self.flat, node, condition)]
                return _with_faults(_joined(taken, any(x.may_be_vacant for x in taken)), [condition.undefined])
            case n.Reduce("sum") if not self.is_exact:
                return self.linear(node, env, sign)
            case n.Reduce("min" | "max") | n.Call("min" | "max" | "less" | "abs"):
                return self._extreme(node, env, sign)
        return self._exactly(node, env, sign)

    def _exactly(self, node: n.Expr, env: Env, sign: int) -> Envelope:
        value = self.encoder.value(node, env)
        if has_text(value):
            raise Opaque
        amount = as_amount(self.flat, value)
        return _of_amount(amount._replace(numerator=amount.numerator * sign))

    def _scaling(self, node: n.Call, env: Env) -> tuple[n.Expr, Fraction | int] | None:
        """The operand that varies, and the finite number that multiplies it."""
        varying, fixed = node.operands if node.operands[1].static or node.function == "/" else node.operands[::-1]
        factor = self.encoder.data(fixed, env) if fixed.static else None
        if (
            factor is None
            or isinstance(factor, str | float)
            or (not factor and (self.is_exact or node.function == "/"))
        ):
            return None
        return varying, factor if node.function == "*" else simplest(1 / Fraction(factor))

    def _entry(self, node: n.Running | n.Ref, env: Env, sign: int) -> Envelope:
        encoder, parts = self.encoder, []
        keys = mapped(self.flat, lambda *key: key, [encoder.cases(part, env) for part in node.subscripts])
        for literal, key in keys.options:
            if isinstance(node, n.Running):
                entry = encoder.running.at_most(node.name, key, sign)
            elif (node.name, key) in encoder.variables:
                entry = Amount(encoder.variables[node.name, key] * sign)
            else:
                entry = Amount(Linear(), faults=[TRUE])
            parts.append(under(self.flat, (literal,), _of_amount(entry)))
        if len(parts) > 1:
            self.flat.note("row for each arc", node.span.brief(50))
        return _with_faults(_joined(parts, False), keys.faults)

    def _added(self, a: Envelope, b: Envelope) -> Envelope:
        """Piece by piece while few pairs of pieces can hold together. Otherwise one side is held by a variable."""
        a, b = sorted((a, b), key=lambda envelope: len(envelope.pieces), reverse=True)
        pieces = []
        if len(b.pieces) <= 1 or len(a.pieces) * len(b.pieces) <= _MOST_PAIRS:
            for one in a.pieces:
                for own, linear in under(self.flat, one.guards, b._replace(faults=[])).pieces:
                    pieces.append(Piece(own, _restricted(self.flat, one.linear, own) + linear))
            if len(pieces) <= 3 * (len(a.pieces) + len(b.pieces)):
                return Envelope(pieces, a.faults + b.faults, a.may_be_vacant or b.may_be_vacant)
        return self._added(a, self.collapsed(b))

    def _operands(self, node: n.Call | n.Reduce, env: Env) -> tuple[list[tuple[Literal, n.Expr, Env]], list[Literal]]:
        if isinstance(node, n.Reduce):
            found, faults = bindings(self.encoder, node.indexing, env)
            return [(self.flat.known(guard), node.body, inner) for guard, inner in found], faults
        operands = node.operands
        if node.function == "less":
            operands = (n.Add((operands[0], n.negative(operands[1])), span=node.span), n.ZERO)
        elif node.function == "abs":
            operands = (operands[0], n.negative(operands[0]))
        return [(TRUE, operand, env) for operand in operands], []

    def _extreme(self, node: n.Call | n.Reduce, env: Env, sign: int) -> Envelope:
        flat, (operands, faults) = self.flat, self._operands(node, env)
        word = node.operator if isinstance(node, n.Reduce) else node.function
        if (word == "min") == (sign < 0):
            parts = [under(flat, (guard,), self.of(x, inner, sign)) for guard, x, inner in flat.paced(operands)]
            is_filled = any(guard == TRUE and not part.may_be_vacant for (guard, _, _), part in zip(operands, parts))
            flat.note("one-sided maximum", node.span.brief(50))
            return _with_faults(_joined(parts, not is_filled), faults)
        if self.is_exact or isinstance(node, n.Call):
            return self._exactly(node, env, sign)
        exact = [(guard, self._exactly(x, inner, sign)) for guard, x, inner in flat.paced(operands)]
        flat.note("assignment", node.span.brief(50))
        return _with_faults(self._least(exact), faults)

    def _least(self, operands: Sequence[tuple[Literal, Envelope]]) -> Envelope:
        flat = self.flat
        *picks, none = flat.booleans(len(operands) + 1, exclusive=True)
        flat.exactly_one([*picks, none])
        faults = [(none,), *(fault for guard, operand in operands for fault in under(flat, (guard,), operand).faults)]
        flat.clauses += [(~pick, guard) for pick, (guard, _) in zip(picks, operands) if guard != TRUE]
        flat.grow(2 * len(picks))
        values = [operand.pieces[0].linear for _, operand in operands]
        if any(value.terms for value in values):
            return Envelope([Piece((pick,), value) for pick, value in zip(picks, values)], faults)
        return Envelope([Piece((), Linear.weighted(zip(picks, (value.constant for value in values))))], faults)

    def collapsed(self, envelope: Envelope, must_be_finite: bool = False) -> Envelope:
        """The same with one piece: a new variable that is no less than any of them."""
        flat, (pieces, faults, may_be_vacant) = self.flat, envelope
        if may_be_vacant and must_be_finite:
            faults = [*faults, (flat.all_of(*(~flat.all_of(*guards) for guards, _ in pieces)),)]
        elif may_be_vacant:
            raise Opaque
        if len(pieces) <= 1:  # where its guards fail there is a fault
            return Envelope([Piece((), pieces[0].linear if pieces else Linear())], faults)
        if self.is_exact:
            raise Opaque
        ends = [flat.bounds(linear) for _, linear in pieces]
        sure = [low for (guards, _), (low, _) in zip(pieces, ends) if not guards]
        low, high = max(sure) if sure else min(low for low, _ in ends), max(high for _, high in ends)
        bound = _variable_for(flat, [linear for _, linear in pieces], low, high)
        for guards, linear in pieces:
            integers.require_nonnegative(flat, bound - linear, guards)
        return Envelope([Piece((), bound)], faults)

    def linear(self, node: n.Expr, env: Env, sign: int, must_be_finite: bool = False) -> Envelope:
        """An envelope of one piece. Sums and factors stay outside the variables that it takes."""
        flat = self.flat
        match node:
            case _ if not has_pieces(node, sign):
                return self._exactly(node, env, sign)
            case n.Call("neg", (operand,)):
                return self.linear(operand, env, -sign, must_be_finite)
            case n.Call("*" | "/") if scaling := self._scaling(node, env):
                inner = self.linear(scaling[0], env, sign if scaling[1] >= 0 else -sign, must_be_finite)
                return inner._replace(pieces=[Piece((), inner.pieces[0].linear * abs(scaling[1]))])
            case n.Add(terms):
                parts, faults = (
                    [(TRUE, self.linear(term, env, sign, must_be_finite)) for term in terms],
                    list[Literal](),
                )
            case n.Reduce("sum", indexing, body):
                found, faults = bindings(self.encoder, indexing, env)
                parts = [(guard, self.linear(body, inner, sign, must_be_finite)) for guard, inner in flat.paced(found)]
            case _:
                return self.collapsed(self.of(node, env, sign), must_be_finite)
        total = Linear.total(nonlinear.guarded(flat, guard, part.pieces[0].linear) for guard, part in parts)
        inner_faults = [(guard, *fault) for guard, part in parts for fault in part.faults]
        return _with_faults(Envelope([Piece((), total)], inner_faults), faults)


def unit_of(linears: Iterable[Linear]) -> Fraction | int:
    """The greatest number of which every value of these discrete expressions is a whole multiple."""
    numbers = {c for linear in linears for c in (linear.constant, *linear.terms.values())}
    top, bottom = math.gcd(*(c.numerator for c in numbers)), math.lcm(*(c.denominator for c in numbers))
    return simplest(Fraction(top or 1, bottom))


def _variable_for(flat: Flat, linears: Sequence[Linear], low: Fraction, high: Fraction) -> Linear:
    if not all(map(flat.is_discrete, linears)):
        return Linear({flat.integer(low, high, continuous=True): 1})
    unit = unit_of(linears)
    return integers.new_integer(flat, *(end if is_infinite(end) else end // unit for end in (low, high))) * unit
