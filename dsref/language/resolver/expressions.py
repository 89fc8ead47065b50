"""Operators to typed nodes (section 4)."""

from __future__ import annotations

import math
from collections.abc import Callable
from dataclasses import replace

from dsref.errors import InputError, Span
from dsref.language import nodes as n
from dsref.language.resolver import functions
from dsref.language.resolver.braces import bound_member, braces_as_set, indexing
from dsref.language.resolver.scope import Scope, as_logical, as_scalar, as_set, common_dimension, distinct, mismatch
from dsref.language.syntax import Syntax, parse_number, unquote
from dsref.limits import enforce

COMPARATORS = {"==": "=", "!=": "<>", "≤": "<=", "≥": ">=", "≠": "<>"}
_OPERATORS = {"−": "-", "–": "-", "×": "*", "∗": "*", "int": "inter"}
_QUOTAS = {"atleast": ">=", "atmost": "<=", "exactly": "="}


def resolve(syntax: Syntax, scope: Scope) -> n.Expr:
    return _RULES[syntax.kind](syntax, scope)


def _operator(syntax: Syntax) -> str:
    return COMPARATORS.get(syntax.words) or _OPERATORS.get(syntax.words, syntax.words)


def _through(first: Syntax, last: Syntax) -> Span:
    return Span(first.span.source, first.span.start, last.span.end)


def _links(syntax: Syntax) -> list[tuple[str, Syntax, Span]]:
    """Each operator of a chain, its right operand, and the text up to there."""
    parts = syntax.parts
    return [(_operator(op), right, _through(parts[0], right)) for op, right in zip(parts[1::2], parts[2::2])]


def _checked(value: n.Expr) -> n.Expr:
    enforce("nesting", value.depth, "this expression", value.span)
    return value


def _name(syntax: Syntax, scope: Scope) -> n.Expr:
    name = syntax.parts[0].text
    if name in scope.dummies:
        if syntax.parts[1]:
            raise InputError(f"{name} is a dummy here, and takes no subscripts", syntax.span)
        return replace(scope.dummies[name].value, span=syntax.span)
    if name == "Infinity":
        return n.Const(math.inf, span=syntax.span)
    return scope.names.reference(syntax, scope)


def _group(syntax: Syntax, scope: Scope) -> n.Expr:
    items = syntax.parts[0].parts
    if len(items) == 1:
        return resolve(items[0], scope)
    return n.tuple_of(scope.subscripts(syntax.parts[0]), syntax.span)


def _additive(syntax: Syntax, scope: Scope) -> n.Expr:
    terms = [scope.number(syntax.parts[0])]
    for operator, right, span in _links(syntax):
        term = scope.number(right)
        if operator == "less":
            left = terms[0] if len(terms) == 1 else n.Add(tuple(terms), span=span)
            terms = [_checked(n.Call("less", (left, term), span=span))]
        else:
            terms.append(n.negative(term) if operator == "-" else term)
    return terms[0] if len(terms) == 1 else n.Add(tuple(terms), span=syntax.span)


def _term(syntax: Syntax, scope: Scope) -> n.Expr:
    value = scope.number(syntax.parts[0])
    for operator, right, span in _links(syntax):
        value = _checked(n.Call(operator, (value, scope.number(right)), span=span))
    return value


def _set_chain(syntax: Syntax, scope: Scope) -> n.Expr:
    operand = scope.set if syntax.kind == "product_set" else lambda part: as_set(resolve(part, scope))
    value = operand(syntax.parts[0])
    for operator, part, span in _links(syntax):
        right = operand(part)
        if operator == "cross":
            dimension = max(1, value.type.dimension) + max(1, right.type.dimension)
        else:
            dimension = common_dimension(value, right, span)
        value = _checked(n.SetOperation(operator, value, right, type=n.Type("set", dimension), span=span))
    return value


def _range(syntax: Syntax, scope: Scope) -> n.Expr:
    start, stop, step = (scope.number(part) if part else n.ONE for part in syntax.parts)
    return n.Range(start, stop, step, type=n.Type("set"), span=syntax.span)


def _link(operator: str, left: n.Expr, right: n.Expr, span: Span) -> n.Expr:
    if operator.startswith(("not", "!")):
        return n.negation(_link("within" if operator.endswith("within") else "in", left, right, span), span)
    if operator == "in":
        if left.type.kind == "set":
            raise mismatch("a member", left, "`within` tests for a subset")
        common_dimension(left, as_set(right), span)
        return n.In(left if left.type.kind == "tuple" else as_scalar(left), right, type=n.LOGICAL, span=span)
    if operator == "within":
        common_dimension(as_set(left), as_set(right), span)
        return n.Within(left, right, type=n.LOGICAL, span=span)
    if operator in ("=", "<>") and left.type.kind == right.type.kind in ("set", "tuple"):
        common_dimension(left, right, span)
        if left.type.kind == "tuple":
            return n.comparison(operator, left, right, span)
        same = n.junction("and", (_link("within", left, right, span), _link("within", right, left, span)), span)
        return same if operator == "=" else n.negation(same)
    return n.comparison(operator, as_scalar(left), as_scalar(right), span)


def _comparison(syntax: Syntax, scope: Scope) -> n.Expr:
    written = syntax.parts[::2]
    operands = [scope.expr(part) for part in written]
    links = [
        _link(_operator(operator), operands[k], operands[k + 1], _through(written[k], written[k + 1]))
        for k, operator in enumerate(syntax.parts[1::2])
    ]
    return n.junction("and", links, syntax.span)


def _implication(syntax: Syntax, scope: Scope) -> n.Expr:
    left, right, *rest = (scope.logical(part) for part in syntax.parts if part)
    if syntax.kind == "iff" or rest:
        return n.If(left, right, rest[0] if rest else n.negation(right), type=n.LOGICAL, span=syntax.span)
    operands = (n.negation(left), right) if syntax.kind == "implies" else (left, n.negation(right))
    return n.junction("or", operands, syntax.span)


def _if(syntax: Syntax, scope: Scope) -> n.Expr:
    condition, then = scope.logical(syntax.parts[0]), resolve(syntax.parts[1], scope)
    if then.type == n.LOGICAL and not syntax.parts[2]:
        raise InputError("an if with no else gives a number or a set", syntax.span, "for an implication, write ==>")
    nothing = n.EMPTY if then.type.kind == "set" else n.ZERO
    otherwise = resolve(syntax.parts[2], scope) if syntax.parts[2] else nothing
    if then.type.kind == "set":
        kind = n.Type("set", common_dimension(then, as_set(otherwise), syntax.span))
        then, otherwise = distinct(then), distinct(otherwise)
    elif then.type == otherwise.type:
        kind = then.type
    else:
        then, otherwise = as_scalar(then), as_scalar(otherwise)
        kind = n.NUMBER if then.type == otherwise.type == n.NUMBER else n.SYMBOL
    return n.If(condition, then, otherwise, type=kind, span=syntax.span)


def _reduce(syntax: Syntax, scope: Scope) -> n.Expr:
    operator, operand = syntax.parts[0].words, syntax.parts[2]
    over, inner = indexing(syntax.parts[1], scope)
    if operator in ("exists", "forall"):
        body, kind = inner.logical(operand), n.LOGICAL
    elif operator == "alldiff":
        body, kind = inner.member(operand), n.LOGICAL
    elif operator in ("setof", "union", "inter"):
        body = inner.member(operand) if operator == "setof" else as_set(resolve(operand, inner))
        kind = n.Type("set", body.type.dimension)
    else:
        body, kind = inner.number(operand), n.NUMBER
    return n.Reduce(operator, over, body, type=kind, span=syntax.span)


def _arg(syntax: Syntax, scope: Scope) -> n.Expr:
    over, inner = indexing(syntax.parts[1], scope)
    member, operator = bound_member(over, scope), syntax.parts[0].parts[1].text
    key = inner.number(syntax.parts[2])
    return n.Arg(operator, over, key, member, type=n.Type("set", member.type.dimension), span=syntax.span)


def _sort(syntax: Syntax, scope: Scope) -> n.Expr:
    over, inner = indexing(syntax.parts[0], scope)
    member, key = bound_member(over, scope), inner.number(syntax.parts[1])
    found = n.Sort(over, key, member, type=n.Type("set", member.type.dimension), span=syntax.span)
    if scope.context == "model" and not found.static:
        hint = "it is for data and directives; in the model, declare an ordered decision set"
        raise InputError("sort cannot depend on a decision", syntax.span, hint)
    return found


def _count(syntax: Syntax, scope: Scope) -> n.Expr:
    over, inner = indexing(syntax.parts[-2], scope)
    return n.Reduce("sum", over, as_scalar(inner.logical(syntax.parts[-1])), span=syntax.span)


def _counting(syntax: Syntax, scope: Scope) -> n.Expr:
    quota = scope.number(syntax.parts[1]) if len(syntax.parts) == 4 else n.ONE
    return n.comparison(_QUOTAS[syntax.parts[0].words.rstrip("1")], _count(syntax, scope), quota, syntax.span)


def _listed(item: Syntax, scope: Scope, depth: int) -> tuple[n.Indexing, n.Expr, int]:
    """An item of a list, as `{i in S} x[i]`, with dummies from this level on; and the first level that it leaves."""
    over, inner = indexing(item.parts[0], replace(scope, depth=depth))
    return over, inner.scalar(item.parts[1]), inner.depth


def _over(operator: str, over: n.Indexing, body: n.Expr, span: Span) -> n.Expr:
    return n.Reduce(operator, over, body, type=body.type, span=span) if over.binders else body


def _numberof(syntax: Syntax, scope: Scope) -> n.Expr:
    terms = []
    for item in syntax.parts[1].parts:
        over, value, depth = _listed(item, scope, scope.depth)
        wanted = replace(scope, depth=depth).scalar(syntax.parts[0])
        terms.append(_over("sum", over, as_scalar(n.comparison("=", value, wanted, item.span)), syntax.span))
    return terms[0] if len(terms) == 1 else n.Add(tuple(terms), span=syntax.span)


def _alldiff_list(syntax: Syntax, scope: Scope) -> n.Expr:
    items, span, conditions = syntax.parts[0].parts, syntax.span, list[n.Expr]()
    for k, item in enumerate(items):
        over, value, depth = _listed(item, scope, scope.depth)
        if over.binders:
            conditions.append(n.Reduce("alldiff", over, value, type=n.LOGICAL, span=span))
        for later in items[k + 1 :]:
            its_over, other, _ = _listed(later, scope, depth)
            differ = _over("forall", its_over, n.comparison("<>", value, other, span), span)
            conditions.append(_over("forall", over, differ, span))
    return n.junction("and", conditions or [n.TRUE], span)


def _junction(syntax: Syntax, scope: Scope) -> n.Expr:
    operands = [as_logical(scope.expr(part)) for part in syntax.parts]
    return n.junction("and" if syntax.kind == "conjunction" else "or", operands, syntax.span)


_RULES: dict[str, Callable[[Syntax, Scope], n.Expr]] = {
    "number": lambda s, _: n.Const(parse_number(s.text, s.span), span=s.span),
    "string": lambda s, _: n.Const(unquote(s.text), type=n.SYMBOL, span=s.span),
    "name": _name,
    "suffix": lambda s, scope: scope.names.suffixed(s, scope),
    "call": functions.call,
    "group": _group,
    "braces": braces_as_set,
    "if": _if,
    "reduce": _reduce,
    "arg_extreme": _arg,
    "sort": _sort,
    "size": lambda s, scope: functions.size(s.parts[0], scope, s.span),
    "count": _count,
    "counting": _counting,
    "numberof": _numberof,
    "alldiff_list": _alldiff_list,
    "power": lambda s, scope: n.Call("^", tuple(map(scope.number, s.parts)), span=s.span),
    "minus": lambda s, scope: n.Call("neg", (scope.number(s.parts[0]),), span=s.span),
    "plus": lambda s, scope: scope.number(s.parts[0]),
    "term": _term,
    "additive": _additive,
    "joined": lambda s, scope: n.Call("&", tuple(map(scope.scalar, s.parts[::2])), type=n.SYMBOL, span=s.span),
    "range": _range,
    **dict.fromkeys(("product_set", "intersection", "value"), _set_chain),
    "comparison": _comparison,
    "not": lambda s, scope: n.negation(scope.logical(s.parts[0]), s.span),
    **dict.fromkeys(("conjunction", "disjunction"), _junction),
    **dict.fromkeys(("implies", "implied_by", "iff"), _implication),
}
