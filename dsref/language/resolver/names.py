"""The declared names, and what a use of each one stands for. Declarations come in any order, so this is lazy."""

from __future__ import annotations

import re
from collections.abc import Callable, Iterable
from contextlib import suppress
from dataclasses import replace

from dsref.errors import Diagnostic, Errors, InputError, Span, suggest
from dsref.language import lacking
from dsref.language import nodes as n
from dsref.language.program import Program
from dsref.language.resolver import declarations, expressions
from dsref.language.resolver.braces import indexing, instantiate
from dsref.language.resolver.functions import has_positions
from dsref.language.resolver.recurrences import Reads, closure, running_names
from dsref.language.resolver.scope import Scope, Subscripts, as_scalar, check_arity
from dsref.language.syntax import Syntax

DECLARATIONS = ("set", "param", "var_set", "var", "function", "objective", "constraint")
OUTCOMES = ("solve_result", "solve_result_num")
DIRECTIVES = ("enumerate", "param_at", "set_at", "action_at", "select", "dominate", "do", "subproblem")


def declared_name(statement: Syntax) -> Syntax:
    return statement.parts[1 if statement.kind == "objective" else 0]


def name_table(statements: Iterable[Syntax], errors: Errors) -> dict[str, Syntax]:
    table: dict[str, Syntax] = {}
    for statement in statements:
        name = declared_name(statement)
        if (earlier := table.setdefault(name.text, statement)) is not statement:
            hint = "values go in a .dat file, or after `data;`" if statement.kind in ("set", "param") else ""
            errors.add(InputError(f"{name.text} is already declared at {earlier.span.place}", name.span, hint))
    return table


_MEMBERSHIP = re.compile(r"\s+(?:not\s+in|notin|in)\b")


class Names:
    def __init__(self, program: Program, errors: Errors) -> None:
        self.table = name_table((s for s in program.statements if s.kind in DECLARATIONS), errors)
        self.late = {name for name, statement in self.table.items() if statement in program.after_solve}
        self.warnings: list[Diagnostic] = list(program.warnings)
        self.directive_names: set[str] = set()
        self._has_enumerate = any(statement.kind == "enumerate" for statement in program.statements)
        self.subproblems: dict[str, Callable[[Syntax, Scope], n.Expr]] = {}
        self._directive_files = {s.span.source for s in program.statements if s.kind in DIRECTIVES}
        self._sizes: dict[tuple[str, str], int] = {}
        self._pending: set[tuple[str, str]] = set()

        self._running: dict[str, Reads] = dict.fromkeys(
            running_names(self.table, self.is_defined_variable), frozenset()
        )
        drafts = {}
        for name in self._running:
            with suppress(InputError):  # reported when it is resolved for good
                drafts[name] = self.definition(name)
        self._running |= closure(drafts)

    def is_running(self, name: str) -> bool:
        return name in self._running

    def definition(self, name: str, depth: int = 0) -> n.Recurrence:
        """That of a defined variable."""
        statement = self.table[name]
        over, inner = indexing(statement.parts[2], Scope(self, "model", depth=depth))
        for binder in over.binders:
            if binder.set.type.order == "sequence":
                hint = f"index it by position: {{k in 1..card({binder.set.span.brief(20)})}}"
                raise InputError(
                    f"{name} cannot be indexed by the members of a sequence, which may repeat", binder.span, hint
                )
        body = inner.number(declarations.attributes(statement)[0].value)
        return n.Recurrence(name, over, body, span=statement.parts[0].span)

    def expression(self, syntax: Syntax, scope: Scope) -> n.Expr:
        return expressions.resolve(syntax, scope)

    def is_declared(self, name: str) -> bool:
        return name in self.table

    def home(self, name: str) -> Scope:
        """The scope in which a set or a parameter is declared."""
        return Scope(self, "report" if name in self.late else "data")

    def _once(self, what: str, name: str, compute: Callable[[], int]) -> int | None:
        """A size that follows from a declaration, or None while it is being worked out."""
        key = (what, name)
        if key not in self._sizes and key not in self._pending:
            self._pending.add(key)
            try:
                self._sizes[key] = compute()
            finally:
                self._pending.remove(key)
        return self._sizes.get(key)

    def arity(self, name: str) -> int:
        statement = self.table[name]
        if statement.kind in ("objective", "function"):
            return 0
        sees_decisions = statement.kind == "constraint" or self.is_defined_variable(name)
        scope = Scope(self, "model") if sees_decisions else self.home(name)
        found = self._once("arity", name, lambda: len(indexing(statement.parts[2], scope)[0].levels))
        if found is None:
            raise InputError(f"{name} is indexed over itself", statement.parts[2].span)
        return found

    def type(self, name: str) -> n.Type:
        statement = self.table[name]
        if statement.kind not in ("set", "var_set"):
            return n.SYMBOL if declarations.attribute(statement, "symbolic") else n.NUMBER
        dimension = self._once("dimension", name, lambda: declarations.dimension(statement, self.home(name)))
        return n.Type("set", dimension or 0, declarations.order(statement))

    def is_defined_variable(self, name: str) -> bool:
        """`var x = e` names an expression, unless it has other attributes."""
        statement = self.table[name]
        attributes = (
            [item for item in statement.parts[-1].parts if item.kind != "token"] if statement.kind == "var" else []
        )
        return [item.parts[0].words for item in attributes] in (["="], ["=="])

    def _statement(self, name: Syntax, scope: Scope) -> Syntax:
        if name.text in self.table:
            return self.table[name.text]
        if name.text in self.directive_names and scope.context != "directive":
            raise InputError(f"{name.text} is known in directives only", name.span)
        if foreign := lacking.name(name.text, name.span):
            raise foreign
        hint = suggest(name.text, [*self.table, *scope.dummies, *scope.meanings, "Infinity"])
        raise InputError(f"{name.text} is not declared", name.span, hint or self._likely_cause(name, scope))

    def _likely_cause(self, name: Syntax, scope: Scope) -> str:
        if scope.context == "directive" and not self._has_enumerate and name.text[0].isupper():
            return "to name a node's sets, write first: enumerate T: build_set B, free_set F;"
        if len(name.text) <= 2:
            return "a dummy reaches only as far as the operand of its braces, so parentheses may be missing"
        if _MEMBERSHIP.match(name.span.source.text, name.span.end):
            return f"a member is written in quotes: '{name.text}'"
        return ""

    def reference(self, syntax: Syntax, scope: Scope) -> n.Expr:
        name, span = syntax.parts[0].text, syntax.span
        if name in scope.meanings:
            return scope.meanings[name].refer(scope.subscripts(syntax.parts[1]), scope, span)
        if scope.context == "report" and name not in self.table and (outcome := self._outcome(syntax, scope)):
            return outcome
        statement, subscripts = self._statement(syntax.parts[0], scope), scope.subscripts(syntax.parts[1])
        if statement.kind in ("constraint", "function"):
            hint = f"did you mean {syntax.text}.slack?" if statement.kind == "constraint" else f"call it: {name}(...)"
            raise InputError(f"{name} is a {statement.kind}, and has no value", span, hint)
        check_arity(name, self.arity(name), subscripts, span)
        kind = self.kind(name, scope, span)
        if statement.kind == "objective":
            return self._expand(name, None, (), scope, span, lambda inner: inner.amount(statement.parts[3]))
        if name in self._running:
            return n.Running(name, subscripts, self._running[name], span=span)
        if self.is_defined_variable(name):
            body = declarations.attributes(statement)[0].value
            return self._expand(name, statement.parts[2], subscripts, scope, span, lambda inner: inner.number(body))
        return n.Ref(kind, name, subscripts, type=self.type(name), span=span)

    def _outcome(self, syntax: Syntax, scope: Scope) -> n.Expr | None:
        """AMPL's own names for how a solve ended."""
        name, span = syntax.parts[0].text, syntax.span
        objective = next((statement for statement in self.table.values() if statement.kind == "objective"), None)
        if name in OUTCOMES:
            return n.Ref(n.Kind.REPORT, name, type=n.SYMBOL, span=span)
        if objective is None or scope.subscripts(syntax.parts[1]) not in ((), (n.ONE,)):
            return None
        if name == "_obj":
            return self._expand(name, None, (), scope, span, lambda inner: inner.amount(objective.parts[3]))
        return n.Const(declared_name(objective).text, type=n.SYMBOL, span=span) if name == "_objname" else None

    def kind(self, name: str, scope: Scope, span: Span) -> n.Kind:
        """What the name refers to, if it may be read here."""
        word = self.table[name].kind
        if word in ("set", "param"):
            if name in self.late and scope.context != "report":
                raise InputError(f"{name} is declared after solve, and serves only to report the solution", span)
            return n.Kind.REPORT if name in self.late else n.Kind.DATA
        if scope.context == "data":
            hint = "only a defined variable, var x {...} = e, can be indexed by it" if word == "var_set" else ""
            raise InputError(
                f"{name} has no value before the problem is solved, so data cannot depend on it", span, hint
            )
        return n.Kind.DECISION if word == "var_set" else n.Kind.VARIABLE

    def _expand(
        self,
        name: str,
        braces: Syntax | None,
        subscripts: Subscripts,
        scope: Scope,
        span: Span,
        body: Callable[[Scope], n.Expr],
    ) -> n.Expr:
        """Write out the expression that a name stands for, as the model reads it."""
        if ("body", name) in self._pending:
            raise InputError(f"{name} is defined in terms of itself", span)
        self._pending.add(("body", name))
        try:
            tests, inner = instantiate(braces, subscripts, Scope(self, "model", depth=scope.depth))
            value = body(inner)
        finally:
            self._pending.remove(("body", name))
        if tests:
            outside = n.Fail(f"the subscript lies outside the indexing set of {name}", subscripts, span=span)
            value = n.If(n.junction("and", tests, span), value, outside)
        return replace(value, span=span)

    def suffixed(self, syntax: Syntax, scope: Scope) -> n.Expr:
        name, written, suffix, trailing = syntax.parts
        if name.text in self.subproblems and scope.context == "directive":
            return self.subproblems[name.text](syntax, scope)
        statement = self._statement(name, scope)
        if statement.kind in ("var", "objective") and suffix.text == "val" and not trailing:
            return self.reference(syntax, scope)
        if statement.kind != "constraint" or suffix.text != "slack" or trailing:
            raise InputError(f"{name.text} has no suffix .{suffix.text}", suffix.span, "a constraint has .slack")
        subscripts = scope.subscripts(written)
        check_arity(name.text, self.arity(name.text), subscripts, syntax.span)
        self.kind(name.text, scope, syntax.span)

        def margin(inner: Scope) -> n.Expr:
            if found := declarations.slack(inner.condition(statement.parts[3]), syntax.span):
                return found
            raise InputError(f"{name.text} has no slack: it is no inequality, equation or chain of them", syntax.span)

        return self._expand(name.text, statement.parts[2], subscripts, scope, syntax.span, margin)

    def selects_slice(self, name: Syntax, scope: Scope) -> bool:
        if name.text in scope.dummies or name.text == "Infinity":
            return True
        if name.text in scope.meanings:
            return scope.meanings[name.text].is_value
        statement = self.table.get(name.text)
        if statement is None or statement.kind not in ("param", "var") or statement.parts[2]:
            return False
        if (name.text in self.late and scope.context != "report") or (statement.kind, scope.context) == ("var", "data"):
            return False
        if statement.span.source in self._directive_files - {name.span.source} and scope.context != "directive":
            message = f"{name.text} selects a slice here and is no new dummy: it is declared at {statement.span.place}"
            self.warnings.append(Diagnostic(message, name.span))
        return True

    def whole(self, syntax: Syntax, scope: Scope) -> n.Expr | None:
        """An indexed name that stands without its subscripts."""
        name = syntax.text
        if name not in self.table or name in scope.dummies or name in scope.meanings or not self.arity(name):
            return None
        if self.table[name].kind == "constraint":
            return None
        if self.is_defined_variable(name):
            self.kind(name, scope, syntax.span)
            found = self.definition(name, scope.depth)
            return n.Listing(name, found.indexing, found.body, type=n.Type("table"), span=syntax.span)
        return n.Whole(self.kind(name, scope, syntax.span), name, type=n.Type("table"), span=syntax.span)

    def user_call(self, syntax: Syntax, scope: Scope) -> n.Expr | None:
        name = syntax.parts[0].text
        if name not in self.table or self.table[name].kind != "function":
            return None
        operands = []
        for argument in syntax.parts[1].parts if syntax.parts[1] else ():
            value = self.whole(argument, scope) or scope.expr(argument)
            if isinstance(value, n.Whole | n.Listing) and not value.static:
                raise InputError(f"{value.name} needs its subscripts: only data is passed whole", value.span)
            operands.append(as_scalar(value) if value.type == n.LOGICAL else value)
        in_model = scope.context != "directive"
        unordered = tuple(in_model and value.type.kind == "set" and not has_positions(value) for value in operands)
        return n.UserCall(name, tuple(operands), unordered, type=self.type(name), span=syntax.span)
