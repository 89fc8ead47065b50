"""Statements to a `Model`: names, arities and types are settled here, before any data is read."""

from __future__ import annotations

from collections.abc import Callable
from typing import TypeVar

from dsref.errors import Errors, InputError
from dsref.language import model as m
from dsref.language import nodes as n
from dsref.language.program import Program
from dsref.language.resolver import declarations
from dsref.language.resolver.commands import COMMANDS, Commands
from dsref.language.resolver.directives import Directives, classify, starting_values
from dsref.language.resolver.names import DIRECTIVES, Names
from dsref.language.resolver.scope import Scope
from dsref.language.syntax import Syntax

T = TypeVar("T")


def resolve(program: Program) -> m.Model:
    errors = Errors()
    names = Names(program, errors)
    data, model, report = Scope(names), Scope(names, "model"), Scope(names, "report")

    def each(kinds: tuple[str, ...], build: Callable[[str, Syntax], T | None]) -> dict[str, T]:
        built = {}
        for name, statement in names.table.items():
            if statement.kind in kinds:
                with errors.gathered():
                    if name in names.late and statement.kind not in ("set", "param", "function"):
                        raise InputError(f"{name} comes after solve, too late to be part of the model", statement.span)
                    if (value := build(name, statement)) is not None:
                        built[name] = value
        return built

    def declaration(name: str, statement: Syntax) -> m.Declaration:
        return declarations.declaration(statement, names.type(name).dimension, names.home(name))

    def variable(name: str, statement: Syntax) -> n.Variable | None:
        is_defined = names.is_defined_variable(name)
        built = declarations.variable(statement, name, model if is_defined else data)
        return None if is_defined else built

    directives = Directives(names, [s for s in program.statements if s.kind in DIRECTIVES], errors)
    declared = each(("set", "param"), declaration)
    decisions = each(("var_set",), lambda _, statement: declarations.decision_set(statement, data))
    variables = each(("var",), variable)
    objectives = list(each(("objective",), lambda _, statement: declarations.objective(statement, model)).values())
    constraints = each(("constraint",), lambda _, statement: declarations.constraint(statement, model))
    functions = each(("function",), lambda _, statement: n.Node(span=statement.parts[0].span))
    for extra in objectives[1:]:
        errors.add(InputError(f"a model has at most one objective, and {objectives[0].name} came first", extra.span))

    before: list[n.Node] = []
    after: list[n.Node] = []
    for statement in program.statements:
        if statement.kind in COMMANDS:
            with errors.gathered():
                late = statement in program.after_solve
                (after if late else before).append(Commands(names).command(statement, report if late else data))
    written = directives.resolve()
    errors.raise_any()

    objective = objectives[0] if objectives else None
    programme = n.Programme("", tuple(variables.values()), objective, tuple(constraints.values()))
    borrowed = directives.node_names.borrowed
    for name in sorted(borrowed.keys() & programme.names(n.Kind.DATA)):
        errors.add(InputError(f"the model reads {name}, so a directive cannot change it", borrowed[name]))
    classified = classify(starting_values(borrowed, declared, names) + written, errors)
    errors.raise_any()
    return m.Model(
        declarations=declared,
        decisions=decisions,
        programme=programme,
        functions=functions,
        commands=tuple(command for command in before if not isinstance(command, m.Check)),
        checks=tuple(command for command in before if isinstance(command, m.Check)),
        reports=tuple(after),
        enumerations=directives.enumerations,
        directives=classified,
        warnings=tuple(dict.fromkeys(names.warnings)),
    )
