"""Commands (rule 2.2): before the search, after `solve`, and in the `do` blocks of directives."""

from __future__ import annotations

from dsref.errors import InputError
from dsref.language import model as m
from dsref.language import nodes as n
from dsref.language.program import skipped
from dsref.language.resolver.braces import indexing
from dsref.language.resolver.declarations import attribute
from dsref.language.resolver.names import Names
from dsref.language.resolver.scope import Scope, as_number, as_set, distinct, fit
from dsref.language.syntax import Syntax

COMMANDS = ("let", "for", "repeat", "if_command", "break", "continue", "check", "display", "printf", "print")


class Commands:
    def __init__(self, names: Names) -> None:
        self._names = names

    def block(self, syntax: Syntax | None, scope: Scope, in_loop: bool) -> tuple[n.Node, ...]:
        if syntax is None:
            return ()
        statements = syntax.parts if syntax.kind == "block" else (syntax,)
        return tuple(found for statement in statements if (found := self.attempt(statement, scope, in_loop)))

    def attempt(self, syntax: Syntax, scope: Scope, in_loop: bool = False) -> n.Node | None:
        """After `solve`, a command that cannot be resolved is left out, unless it would change the problem."""
        try:
            return self.command(syntax, scope, in_loop)
        except InputError as error:
            if scope.context != "report" or _changes_the_problem(syntax):
                raise
            self._names.warnings.append(skipped(error))
            return None

    def command(self, syntax: Syntax, scope: Scope, in_loop: bool = False) -> n.Node:
        parts, span = syntax.parts, syntax.span
        match syntax.kind:
            case "let":
                return self._let(syntax, scope)
            case "for":
                over, inner = indexing(parts[0], scope)
                return m.For(over, self.block(parts[1], inner, True), span=span)
            case "repeat":
                body = self.block(parts[1], scope, True)
                return m.Repeat(_going_on(parts[0], scope), body, _going_on(parts[2], scope), span=span)
            case "if_command":
                then, otherwise = (self.block(part, scope, in_loop) for part in parts[1:])
                return m.Branch(scope.logical(parts[0]), then, otherwise, span=span)
            case "break" | "continue":
                if not in_loop:
                    raise InputError(f"{syntax.kind} stands outside a loop", span)
                return m.Jump(syntax.kind, span=span)
            case "solve":
                raise InputError("solve cannot stand inside a loop or an if", span)
        if scope.context == "directive":
            raise InputError(f"{syntax.kind} cannot stand in a do block", span, "--trace shows the quantities")
        over, inner = indexing(parts[0], scope)
        if syntax.kind == "check":
            return m.Check(over, inner.condition(parts[1]), span=span)
        return m.Print(syntax.kind, over, self._printed(syntax, inner), span=span)

    def _printed(self, syntax: Syntax, scope: Scope) -> tuple[n.Expr, ...]:
        items = syntax.parts[1].parts
        if syntax.kind == "display":
            return tuple(found for item in items if (found := self._displayed(item, scope)))
        if items[-1].kind == "comparison" and items[-1].parts[-2].words == ">":
            raise InputError("a model cannot write a file", items[-1].parts[-2].span, "printf goes to standard error")
        if len(items) == 1 and items[0].kind == "group":
            items = items[0].parts[0].parts
        return tuple(map(scope.scalar, items))

    def _displayed(self, item: Syntax, scope: Scope) -> n.Expr | None:
        try:
            return self._names.whole(item, scope) or scope.expr(item)
        except InputError as error:
            if scope.context != "report":
                raise
            self._names.warnings.append(skipped(error))
            return None

    def _let(self, syntax: Syntax, scope: Scope) -> m.Let:
        braces, written, right = syntax.parts
        if scope.context == "report":
            raise InputError("let cannot follow solve: what follows it only reports the solution", syntax.span)
        over, inner = indexing(braces, scope)
        name = written.parts[0].text
        if name in inner.dummies:
            raise InputError(f"{name} is a dummy, and cannot be assigned", written.span)
        target = self._names.reference(written, inner)
        wanted = n.Kind.QUANTITY if scope.context == "directive" else n.Kind.DATA
        if not isinstance(target, n.Ref) or target.kind is not wanted:
            raise InputError(f"let cannot assign {name}", written.span)
        if wanted is n.Kind.DATA and attribute(self._names.table[name], ":=", "="):
            raise InputError(f"{name} is defined by its declaration", written.span, "use default there, to allow let")
        value = assignable(target, inner.expr(right))
        return m.Let(over, target, value, span=syntax.span)


def _changes_the_problem(syntax: Syntax | None) -> bool:
    return syntax is not None and (syntax.kind in ("let", "solve") or any(map(_changes_the_problem, syntax.parts)))


def assignable(target: n.Ref, value: n.Expr) -> n.Expr:
    """The value, if it is of a type that the target can hold."""
    if target.type.kind == "set":
        fit(target.type.dimension, as_set(value), value.span, target.name)
        return distinct(value)
    if target.type.kind == "tuple" or (target.type == n.SYMBOL and value.type == n.SYMBOL):
        if value.type != target.type:
            raise InputError(f"{target.name} is {target.type}, but this is {value.type}", value.span)
        return value
    return as_number(value)


def _going_on(test: Syntax | None, scope: Scope) -> n.Expr | None:
    if test is None:
        return None
    condition = scope.logical(test.parts[1])
    return condition if test.parts[0].words == "while" else n.negation(condition)
