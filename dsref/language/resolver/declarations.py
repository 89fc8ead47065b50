"""Declarations and their attributes (section 2)."""

from __future__ import annotations

from itertools import pairwise
from typing import NamedTuple

from dsref.errors import InputError, Span
from dsref.language import nodes as n
from dsref.language.model import DecisionSet, Declaration, Ordering, Restriction
from dsref.language.resolver.braces import indexing
from dsref.language.resolver.expressions import COMPARATORS
from dsref.language.resolver.scope import Scope, distinct, fit
from dsref.language.syntax import Syntax

_COMPARISONS = ("<", "<=", "<>", ">=", ">")
_REPEATABLE = (*_COMPARISONS, "in", "within", "integer", "binary")
_NATURAL_ORDERS = ("Integers", "Reals", "ASCII", "Display")
_ALLOWED = {
    "set": ("dimen", "within", "in", "ordered", "circular", ":=", "=", "default"),
    "param": ("integer", "binary", "symbolic", "in", ":=", "=", "default", *_COMPARISONS),
    "var_set": ("within", "ordered", "circular", "sequence", "maxlen"),
    "var": ("integer", "binary", ">=", "<=", "in", "=", ":=", "default"),
    "function": ("symbolic",),
}


class Attribute(NamedTuple):
    word: str
    value: Syntax
    span: Span


def attributes(statement: Syntax) -> list[Attribute]:
    found: list[Attribute] = []
    for item in statement.parts[-1].parts:
        if item.kind == "token":
            continue  # an alias
        written = item.parts[0].words
        word = {"logical": "binary", **COMPARATORS}.get(written, written)
        if word not in _ALLOWED[statement.kind]:
            hint = f"it takes {', '.join(_ALLOWED[statement.kind])}"
            if statement.kind == "var" and word in _ALLOWED["var_set"]:
                hint = "a decision that is a set is declared with var_set"
            raise InputError(f"a {statement.kind} cannot have the attribute {written}", item.span, hint)
        if item.kind == "ordered_by" and (statement.kind != "set" or word not in ("ordered", "circular")):
            raise InputError("only a set of data can be `ordered by` or `circular by` another", item.span)
        for group in ((":=", "=", "default"), ("ordered", "circular", "sequence"), (word,)):
            earlier = next((other.word for other in found if other.word in group), None)
            if word in group and earlier and word not in _REPEATABLE:
                raise InputError(f"{written} conflicts with the earlier {earlier}", item.span)
        found.append(Attribute(word, item.parts[-1], item.span))
    return found


def attribute(statement: Syntax, *words: str) -> Attribute | None:
    return next((found for found in attributes(statement) if found.word in words), None)


def order(statement: Syntax) -> str:
    found = attribute(statement, "ordered", "circular", "sequence")
    return found.word if found else ""


def dimension(statement: Syntax, scope: Scope) -> int:
    """That of a set's members: from `dimen`, or else from the first set that its attributes name."""
    if dimen := attribute(statement, "dimen"):
        if not dimen.value.text.isdecimal() or not 1 <= int(dimen.value.text) <= 20:
            raise InputError("dimen takes a whole number from 1 to 20", dimen.value.span)
        return int(dimen.value.text)
    inner = indexing(statement.parts[2], scope)[1]
    for found in attributes(statement):
        if found.word in ("within", "in", ":=", "=", "default") and (size := inner.set(found.value).type.dimension):
            return size
    return 1


def _ordering(statement: Syntax, members: int, scope: Scope) -> Ordering | None:
    for item in statement.parts[-1].parts:
        if item.kind == "ordered_by":
            _, is_reversed, by = item.parts
            if by.text in _NATURAL_ORDERS and not scope.names.is_declared(by.text):
                return Ordering(None, bool(is_reversed), span=item.span)
            fit(members, found := scope.set(by), by.span, statement.parts[0].text)
            return Ordering(found, bool(is_reversed), span=item.span)
    return None


def declaration(statement: Syntax, members: int, scope: Scope) -> Declaration:
    name, is_set = statement.parts[0].text, statement.kind == "set"
    over, inner = indexing(statement.parts[2], scope)
    symbolic = attribute(statement, "symbolic") is not None

    def value(syntax: Syntax, as_a_set: bool) -> n.Expr:
        if not as_a_set:
            return inner.scalar(syntax) if symbolic else inner.number(syntax)
        found = inner.set(syntax)
        fit(members, found, found.span, name)
        return found

    flags, restrictions, values = [], [], {}
    for word, syntax, span in attributes(statement):
        if word in (":=", "=", "default"):
            values[word == "default"] = distinct(value(syntax, is_set))
        elif word in (*_COMPARISONS, "in", "within"):
            operand = value(syntax, word in ("in", "within"))
            restrictions.append(Restriction("within" if is_set else word, operand, span=span))
        elif word != "dimen":
            flags.append(word)
    if (ordering := _ordering(statement, members, inner)) and ordering.by:
        restrictions.append(Restriction("within", ordering.by, span=ordering.span))
    return Declaration(
        name,
        over,
        is_set,
        members,
        tuple(flags),
        tuple(restrictions),
        definition=values.get(False),
        default=values.get(True),
        after_solve=scope.context == "report",
        ordering=ordering,
        span=statement.parts[0].span,
    )


def decision_set(statement: Syntax, scope: Scope) -> DecisionSet:
    name, span = statement.parts[0].text, statement.parts[0].span
    over, inner = indexing(statement.parts[2], scope)
    grounds = [inner.set(found.value) for found in attributes(statement) if found.word == "within"]
    if len(grounds) != 1:
        raise InputError(f"the decision set {name} needs one ground set", span, f"write var_set {name} within S")
    maxlen = attribute(statement, "maxlen")
    if maxlen and order(statement) != "sequence":
        raise InputError("only a sequence has a maxlen", maxlen.span, f"constrain card({name}) instead")
    return DecisionSet(name, over, grounds[0], order(statement), maxlen and inner.number(maxlen.value), span=span)


def variable(statement: Syntax, name: str, scope: Scope) -> n.Variable:
    over, inner = indexing(statement.parts[2], scope)
    found = attributes(statement)
    lower = [inner.number(item.value) for item in found if item.word in (">=", "=")]
    upper = [inner.number(item.value) for item in found if item.word in ("<=", "=")]
    among = [inner.set(item.value) for item in found if item.word == "in"]
    if len(among) > 1 or any(members.type.dimension > 1 for members in among):
        raise InputError(f"{name} can lie in one set of numbers only", among[-1].span)
    if attribute(statement, "binary"):
        lower, upper = [*lower, n.ZERO], [*upper, n.ONE]
    integer = attribute(statement, "integer", "binary") is not None
    span = statement.parts[0].span
    return n.Variable(name, over, integer, tuple(lower), tuple(upper), among[0] if among else None, span=span)


def objective(statement: Syntax, scope: Scope) -> n.Objective:
    sense, name, _, body = statement.parts
    return n.Objective(name.text, 1 if sense.words == "maximize" else -1, scope.amount(body), span=name.span)


def constraint(statement: Syntax, scope: Scope) -> n.Constraint:
    name, _, braces, body = statement.parts
    over, inner = indexing(braces, scope)
    return n.Constraint(name.text, over, inner.condition(body), span=name.span)


def slack(condition: n.Expr, written: Span) -> n.Expr | None:
    """By how much a comparison, or a chain of them, holds (rule 4.7)."""
    links = n.conjuncts(condition)
    is_chain = all(a.span.end > b.span.start for a, b in pairwise(links))  # neighbours share an operand
    margins: list[n.Expr] = []
    for link in links:
        if not is_chain or not isinstance(link, n.Compare) or link.operator == "<>" or link.left.type.kind == "tuple":
            return None
        less, more = (link.left, link.right) if link.operator.startswith("<") else (link.right, link.left)
        margin = n.Add((more, n.negative(less)), span=written)
        margins.append(n.negative(n.Call("abs", (margin,), span=written)) if link.operator == "=" else margin)
    return margins[0] if len(margins) == 1 else n.Call("min", tuple(margins), span=written)
