"""The names that directives introduce: the roles of `enumerate`, quantities and subproblems."""

from __future__ import annotations

from collections.abc import Iterator
from contextlib import suppress
from dataclasses import replace
from functools import partial

from dsref.errors import Errors, InputError, Span, suggest
from dsref.language import nodes as n
from dsref.language.model import branch_name, free_name
from dsref.language.resolver import declarations
from dsref.language.resolver.braces import indexing, instantiate
from dsref.language.resolver.names import Names, name_table
from dsref.language.resolver.scope import Meaning, Scope, Subscripts, as_set, check_arity
from dsref.language.syntax import Syntax


def assignments(statement: Syntax | None, braces: tuple[Syntax, ...] = ()) -> Iterator[tuple[Syntax, list[Syntax]]]:
    """Each definition or `let` in a directive, with the braces around it."""
    if statement is None:
        return
    if statement.kind in ("param_at", "set_at"):
        yield statement, [part for part in statement.parts[1:4:2] if part]
    elif statement.kind == "let":
        yield statement, [part for part in (*braces, statement.parts[0]) if part]
    elif statement.kind == "for":
        yield from assignments(statement.parts[1], (*braces, statement.parts[0]))
    elif statement.kind in ("do", "block", "repeat", "if_command"):
        for part in statement.parts:
            yield from assignments(part, braces)


def target_of(assignment: Syntax) -> Syntax:
    return assignment.parts[1 if assignment.kind == "let" else 2]


class NodeNames:
    def __init__(self, names: Names, statements: list[Syntax], errors: Errors) -> None:
        self._names = names
        self._meanings: dict[str, Meaning] = {}
        self.scope = Scope(names, "directive", meanings=self._meanings)
        self.quantities: dict[str, tuple[int, n.Type]] = {}  # the arity and the type of each
        self.borrowed: dict[str, Span] = {}  # declared names that `do` blocks assign
        self._indexed_roles: dict[str, tuple[n.Kind, str]] = {}
        self._untyped: set[str] = set()
        self._solving: set[str] = set()
        for statement in statements:
            with errors.gathered():
                self._introduce(statement)
        found = [assignment for statement in statements for assignment in assignments(statement)]
        for assignment, _ in sorted(found, key=lambda pair: pair[0].kind == "let"):
            with errors.gathered():
                self._introduce_quantity(assignment)
        for assignment, braces in found * 3:  # a type may rest on later definitions
            with suppress(InputError):
                self._infer(assignment, braces)
        self._untyped.clear()

    def _claim(self, name: Syntax) -> None:
        if name.text in self._names.table:
            raise InputError(f"{name.text} is already declared at {self._names.table[name.text].span.place}", name.span)
        if name.text in self._names.directive_names:
            raise InputError(f"another directive already uses the name {name.text}", name.span)
        self._names.directive_names.add(name.text)

    def _introduce(self, statement: Syntax) -> None:
        if statement.kind == "subproblem":
            self._claim(statement.parts[0])
            self._names.subproblems[statement.parts[0].text] = partial(self._solved, statement)
        elif statement.kind == "enumerate":
            decision, _, *roles = statement.parts
            sets = [name for name, declared in self._names.table.items() if declared.kind == "var_set"]
            if decision.text not in sets:
                raise InputError(f"{decision.text} is not a decision set", decision.span, suggest(decision.text, sets))
            for role in roles:
                if (word := role.parts[0].words) != "binary":
                    self._claim(role.parts[1])
                    is_value = word == "branch_member" and not self._names.arity(decision.text)
                    self._meanings[role.parts[1].text] = Meaning(partial(self._role, statement, word), is_value)
                    if word in ("build_set", "free_set") and self._names.arity(decision.text):
                        whole = (
                            (n.Kind.FREE, free_name(decision.text))
                            if word == "free_set"
                            else (n.Kind.DECISION, decision.text)
                        )
                        self._indexed_roles[role.parts[1].text] = whole

    def whole(self, syntax: Syntax) -> n.Expr | None:
        """An indexed build set, free set or quantity that stands without its subscripts."""
        name = syntax.text
        is_indexed = name in self.quantities and self.quantities[name][0] > 0
        found = (n.Kind.QUANTITY, name) if is_indexed else self._indexed_roles.get(name)
        return n.Whole(*found, type=n.Type("table"), span=syntax.span) if found else None

    def _role(self, statement: Syntax, word: str, subscripts: Subscripts, scope: Scope, span: Span) -> n.Expr:
        decision = statement.parts[0].text
        check_arity(span.text.partition("[")[0], self._names.arity(decision), subscripts, span)
        kind = self._names.type(decision)
        if word == "build_set":
            return n.Ref(n.Kind.DECISION, decision, subscripts, type=kind, span=span)
        if word == "branch_member":
            member = n.member_type(kind.dimension)
            return n.Ref(n.Kind.BRANCH, branch_name(decision), subscripts, type=member, span=span)
        free = n.Ref(n.Kind.FREE, free_name(decision), subscripts, type=n.Type("set", kind.dimension), span=span)
        if word == "free_set":
            return free
        start: n.Expr = n.EMPTY
        if written := start_of(statement):
            start = instantiate(statement.parts[1], subscripts, Scope(self._names, depth=scope.depth))[1].set(written)
        return n.SetOperation("diff" if word == "add_set" else "inter", free, start, type=free.type, span=span)

    def _introduce_quantity(self, assignment: Syntax) -> None:
        name, subscripts = target_of(assignment).parts
        if name.text in self.quantities:
            return
        declared = self._names.table.get(name.text)
        if assignment.kind == "let" and declared and declared.kind in ("set", "param"):
            self.borrowed[name.text] = name.span
            kind = self._names.type(name.text)._replace(order="")
            self.quantities[name.text] = (self._names.arity(name.text), kind)
        else:
            self._claim(name)
            self._untyped.add(name.text)
            self.quantities[name.text] = (-1, n.Type("set", 0) if assignment.kind == "set_at" else n.SYMBOL)
        indexed = subscripts or (assignment.kind != "let" and (assignment.parts[1] or assignment.parts[3]))
        is_value = not indexed and self.quantities[name.text][1].kind != "set"
        self._meanings[name.text] = Meaning(partial(self._quantity, name.text), is_value)

    def _infer(self, assignment: Syntax, braces: list[Syntax]) -> None:
        name, subscripts = target_of(assignment).parts
        if name.text not in self._untyped:
            return
        scope = self.scope
        for written in braces:
            scope = indexing(written, scope)[1]
        arity, kind = self.quantities[name.text]
        if arity < 0:
            arity = len(scope.subscripts(subscripts)) if subscripts or assignment.kind == "let" else scope.depth
        self.quantities[name.text] = (arity, kind)
        value = scope.expr(assignment.parts[-1])
        if kind.kind == "set" or (assignment.kind == "let" and value.type.kind == "set"):
            known = kind.dimension if kind.kind == "set" else 0
            kind = n.Type("set", known or as_set(value).type.dimension)
            self._meanings[name.text] = self._meanings[name.text]._replace(is_value=False)
        elif value.type.kind == "tuple":
            kind = value.type
        self.quantities[name.text] = (arity, kind)

    def _quantity(self, name: str, subscripts: Subscripts, scope: Scope, span: Span) -> n.Expr:
        arity, kind = self.quantities[name]
        if arity >= 0:
            check_arity(name, arity, subscripts, span)
        return n.Ref(n.Kind.QUANTITY, name, subscripts, type=kind, span=span)

    def subproblem(self, statement: Syntax) -> n.Programme:
        name, *parts = statement.parts
        if name.text in self._solving:
            raise InputError(f"the subproblem {name.text} reads its own result", name.span)
        self._solving.add(name.text)
        try:
            return self._programme(name, parts)
        finally:
            self._solving.remove(name.text)

    def _programme(self, name: Syntax, parts: list[Syntax]) -> n.Programme:
        errors = Errors()
        table = name_table(parts, errors)
        errors.raise_any()
        own = {key: part for key, part in table.items() if part.kind == "var"}
        variables = {key: declarations.variable(part, f"{name.text}.{key}", self.scope) for key, part in own.items()}

        def refer(variable: n.Variable, subscripts: Subscripts, _: Scope, span: Span) -> n.Expr:
            check_arity(variable.name, len(variable.indexing.levels), subscripts, span)
            return n.Ref(n.Kind.VARIABLE, variable.name, subscripts, span=span)

        meanings = {key: Meaning(partial(refer, variable), False) for key, variable in variables.items()}
        scope = replace(self.scope, meanings=self._meanings | meanings)
        objectives = [declarations.objective(part, scope) for part in parts if part.kind == "objective"]
        if len(objectives) != 1:
            raise InputError(f"the subproblem {name.text} needs exactly one objective", name.span)
        constraints = tuple(declarations.constraint(part, scope) for part in parts if part.kind == "constraint")
        return n.Programme(name.text, tuple(variables.values()), objectives[0], constraints, span=name.span)

    def _solved(self, statement: Syntax, syntax: Syntax, scope: Scope) -> n.Expr:
        name, early, suffix, written = syntax.parts
        programme, subscripts = self.subproblem(statement), scope.subscripts(written or early)
        assert programme.objective
        if suffix.text in ("objective", programme.objective.name):
            check_arity(syntax.text, 0, subscripts, syntax.span)
            return n.Solved(programme, None, span=syntax.span)
        for variable in programme.variables:
            if variable.name == f"{name.text}.{suffix.text}":
                check_arity(variable.name, len(variable.indexing.levels), subscripts, syntax.span)
                return n.Solved(programme, variable.name, subscripts, span=syntax.span)
        known = ["objective", *(variable.name.partition(".")[2] for variable in programme.variables)]
        raise InputError(f"{name.text} has no {suffix.text}", suffix.span, suggest(suffix.text, known))


def start_of(enumerate_statement: Syntax) -> Syntax | None:
    roles = enumerate_statement.parts[2:]
    return next((role.parts[2] for role in roles if role.parts[0].words == "build_set"), None)
