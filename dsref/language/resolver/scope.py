"""What is in reach of an expression, and the checks of its type."""

from __future__ import annotations

from collections.abc import Callable, Mapping
from dataclasses import dataclass, field, replace
from typing import NamedTuple, Protocol

from dsref.errors import InputError, Span, plural
from dsref.language import nodes as n
from dsref.language.syntax import Syntax

Subscripts = tuple[n.Expr, ...]


class Bound(NamedTuple):
    """A dummy: its value, the member that it is part of, and the set that it came from."""

    value: n.Expr
    member: n.Expr
    set: n.Expr


class Meaning(NamedTuple):
    """A name that only directives know."""

    refer: Callable[[Subscripts, Scope, Span], n.Expr]
    is_value: bool  # it stands for a single value, so it selects a slice (rule 4.5)


class Vocabulary(Protocol):
    def expression(self, syntax: Syntax, scope: Scope) -> n.Expr: ...
    def reference(self, syntax: Syntax, scope: Scope) -> n.Expr: ...
    def suffixed(self, syntax: Syntax, scope: Scope) -> n.Expr: ...
    def is_declared(self, name: str) -> bool: ...
    def selects_slice(self, name: Syntax, scope: Scope) -> bool: ...
    def user_call(self, syntax: Syntax, scope: Scope) -> n.Expr | None: ...


@dataclass(frozen=True)
class Scope:
    names: Vocabulary
    context: str = "data"  # data, model, directive or report
    dummies: Mapping[str, Bound] = field(default_factory=dict)
    meanings: Mapping[str, Meaning] = field(default_factory=dict)
    depth: int = 0
    whole: int = 0  # the dimension of the ground set, where slices give whole tuples (rule 4.5)

    def expr(self, syntax: Syntax) -> n.Expr:
        return self.names.expression(syntax, replace(self, whole=0) if self.whole else self)

    def number(self, syntax: Syntax) -> n.Expr:
        return as_number(self.expr(syntax))

    def logical(self, syntax: Syntax) -> n.Expr:
        return as_logical(self.expr(syntax))

    def scalar(self, syntax: Syntax) -> n.Expr:
        return as_scalar(self.expr(syntax))

    def member(self, syntax: Syntax) -> n.Expr:
        value = self.expr(syntax)
        return value if value.type.kind == "tuple" else as_scalar(value)

    def set(self, syntax: Syntax) -> n.Expr:
        return as_set(self.expr(syntax))

    def condition(self, syntax: Syntax) -> n.Expr:
        """A whole statement's condition. A bare sum here is a forgotten comparison, not a test for zero."""
        value = self.expr(syntax)
        if isinstance(value, n.Add | n.Reduce | n.Card | n.Call) and value.type == n.NUMBER:
            raise InputError("expected a condition, but this is a number", value.span, "compare it with something")
        return as_logical(value)

    def amount(self, syntax: Syntax) -> n.Expr:
        """A whole statement's number."""
        value = self.expr(syntax)
        if value.type == n.LOGICAL:
            raise mismatch("a number", value)
        return as_number(value)

    def subscripts(self, syntax: Syntax | None) -> Subscripts:
        return tuple(part for item in (syntax.parts if syntax else ()) for part in n.components(self.member(item)))


def mismatch(wanted: str, found: n.Expr, hint: str = "") -> InputError:
    return InputError(f"expected {wanted}, but {found.span.brief(40)} is {found.type}", found.span, hint)


def as_scalar(value: n.Expr) -> n.Expr:
    if value.type == n.LOGICAL:
        return n.If(value, n.ONE, n.ZERO, span=value.span)
    if value.type.kind not in ("number", "symbol"):
        raise mismatch("a single value", value)
    return value


def as_number(value: n.Expr) -> n.Expr:
    if value.type.kind in ("set", "tuple") or (isinstance(value, n.Const) and isinstance(value.value, str)):
        raise mismatch("a number", value, "card(...) gives the size of a set" if value.type.kind == "set" else "")
    return as_scalar(value)


def as_logical(value: n.Expr) -> n.Expr:
    if value.type == n.LOGICAL:
        return value
    may_be_number = isinstance(value, n.Dummy) or (isinstance(value, n.Ref) and value.kind is n.Kind.QUANTITY)
    if value.type != n.NUMBER and not may_be_number:
        raise mismatch("a condition", value)
    return n.comparison("<>", as_number(value), n.ZERO, value.span)


def as_set(value: n.Expr) -> n.Expr:
    if value.type.kind != "set":
        raise mismatch("a set", value, "" if value.type == n.LOGICAL else "braces make a set of it")
    return value


def distinct(value: n.Expr) -> n.Expr:
    """A set as a result of computation holds it: with no repeats, and not circular."""
    if not value.type.order:
        return value
    return n.SetOperation("union", value, n.EMPTY, type=n.Type("set", value.type.dimension), span=value.span)


def common_dimension(left: n.Expr, right: n.Expr, span: Span) -> int:
    return fit(left.type.dimension, right, span, left.span.brief(30))


def fit(dimension: int, value: n.Expr, span: Span, owner: str) -> int:
    found = value.type.dimension
    if dimension and found and dimension != found:
        raise InputError(f"{owner} has dimension {dimension}, but {value.span.brief(30)} has dimension {found}", span)
    return dimension or found


def check_arity(name: str, arity: int, subscripts: Subscripts, span: Span) -> None:
    if len(subscripts) != arity:
        wanted = plural(arity, "subscript") if arity else "no subscripts"
        raise InputError(f"{name} takes {wanted}, but has {len(subscripts) or 'none'} here", span)
