"""Calls of built-in functions (rule 4.2), and the positions that members carry (rules 3.3 and 4.6)."""

from __future__ import annotations

from dsref.errors import InputError, Span, suggest
from dsref.language import nodes as n
from dsref.language.resolver.braces import indexing, plain_set
from dsref.language.resolver.scope import Scope, common_dimension
from dsref.language.syntax import Syntax

_UNARY = ("abs", "floor", "ceil", "sqrt", "exp", "log", "log10", "sin", "cos", "tan", "acos", "asin")
_RANDOM = {"Uniform": (2, 2), "Uniform01": (0, 0), "Irand224": (0, 0), "Normal": (2, 2), "Normal01": (0, 0)}
ARITIES = {
    **dict.fromkeys((*_UNARY, "card", "count", "first", "last", "length"), (1, 1)),
    **dict.fromkeys(("round", "trunc", "atan", "ord", "ord0"), (1, 2)),
    **dict.fromkeys(("next", "prev", "nextw", "prevw"), (1, 3)),
    **dict.fromkeys(("min", "max"), (1, 10**9)),
    **dict.fromkeys(("atan2", "member"), (2, 2)),
    "substr": (2, 3),
    **_RANDOM,
}


def call(syntax: Syntax, scope: Scope) -> n.Expr:
    if (found := scope.names.user_call(syntax, scope)) is not None:
        return found
    name, span = syntax.parts[0].text, syntax.span
    arguments: tuple[Syntax, ...] = syntax.parts[1].parts if syntax.parts[1] else ()
    if name not in ARITIES:
        hint = suggest(name, ARITIES) or f"subscripts go in brackets, {name}[...]; a Python function is declared first"
        raise InputError(f"there is no function {name}", syntax.parts[0].span, hint)
    least, most = ARITIES[name]
    if not least <= len(arguments) <= most:
        spread = f"at least {least}" if most > 9 else f"{least} to {most}"
        wanted = str(least) if least == most else spread
        raise InputError(f"{name} takes {wanted} argument{'s' * (most != 1)}, but has {len(arguments)} here", span)
    match name:
        case "card" | "count":
            return size(arguments[0], scope, span)
        case "first" | "last" | "member":
            members = _positional(scope.set(arguments[-1]), name, scope)
            position = scope.number(arguments[0]) if name == "member" else {"first": n.ONE, "last": None}[name]
            return n.Member(members, position, type=n.member_type(members.type.dimension), span=span)
        case "ord":
            return _ord(name, arguments, scope, span)
        case "ord0":
            found = _ord(name, arguments, scope, span)
            return n.If(n.In(found.member, found.set, type=n.LOGICAL, span=span), found, n.ZERO, span=span)
        case "next" | "prev" | "nextw" | "prevw":
            return _step(name, arguments, scope, span)
        case "length" | "substr":
            operands = (scope.scalar(arguments[0]), *map(scope.number, arguments[1:]))
            return n.Call(name, operands, type=n.NUMBER if name == "length" else n.SYMBOL, span=span)
    if name in _RANDOM:
        return n.Fail(f"{name} draws a random number, and a reference answer must not depend on one", span=span)
    name = "atan2" if name == "atan" and len(arguments) == 2 else name
    return n.Call(name, tuple(map(scope.number, arguments)), span=span)


def size(operand: Syntax, scope: Scope, span: Span) -> n.Expr:
    """Braces with dummies count what they visit, which over a sequence is positions."""
    members = plain_set(operand, scope) if operand.kind == "braces" else scope.set(operand)
    if members is not None:
        return n.Card(members, span=span)
    return n.Reduce("sum", indexing(operand, scope)[0], n.ONE, span=span)


def has_positions(members: n.Expr) -> bool:
    """Rule 4.6. A set of data keeps its order even where a decision picks its subscripts."""
    if isinstance(members, n.Ref):
        return members.kind is not n.Kind.DECISION or bool(members.type.order)
    return not members.names(n.Kind.DECISION) and not members.names(n.Kind.VARIABLE)


def _positional(members: n.Expr, function: str, scope: Scope) -> n.Expr:
    if scope.context == "directive" or has_positions(members):
        return members
    if isinstance(members, n.Ref):
        message = f"{function} needs positions, but {members.name} is a plain decision set"
        raise InputError(message, members.span, "declare it ordered, circular or sequence")
    raise InputError(f"{function} needs positions, but this set is computed from a decision set", members.span)


def _origin(argument: Syntax, value: n.Expr, scope: Scope) -> tuple[n.Expr, n.Expr] | None:
    """The member that a value is, or is part of, and the set that it came from."""
    while argument.kind == "group":
        argument = argument.parts[0].parts[0]
    if isinstance(value, n.Member):
        return value, value.set
    if isinstance(value, n.Step):
        return value, value.origin.set
    bound = scope.dummies.get(argument.text)
    return (bound.member, bound.set) if bound and value in (bound.value, bound.member) else None


def _ord(name: str, arguments: tuple[Syntax, ...], scope: Scope, span: Span) -> n.Ord:
    value = scope.member(arguments[0])
    origin = _origin(arguments[0], value, scope)
    if len(arguments) > 1:
        members = scope.set(arguments[1])
        common_dimension(value, members, span)
    elif origin:
        value, members = origin
    else:
        hint = f"name the set: {name}({arguments[0].span.brief(20)}, S)"
        raise InputError(f"{name} cannot tell which set this member came from", arguments[0].span, hint)
    has_position = isinstance(value, n.Member | n.Step) or any(isinstance(c, n.Dummy) for c in n.components(value))
    carried = members.type.order == "sequence" and origin == (value, members) and has_position
    return n.Ord(value, _positional(members, name, scope), carried, span=span)


def _step(name: str, arguments: tuple[Syntax, ...], scope: Scope, span: Span) -> n.Expr:
    origin = _ord(name, arguments[:2], scope, span)
    offset = scope.number(arguments[2]) if len(arguments) == 3 else n.ONE
    if name.startswith("prev"):
        offset = n.Const(-1) if offset == n.ONE else n.negative(offset)
    wraps = name.endswith("w") or origin.set.type.order == "circular"
    return n.Step(origin, offset, wraps, type=n.member_type(origin.set.type.dimension), span=span)
