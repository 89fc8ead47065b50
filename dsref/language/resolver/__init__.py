"""Statements to a `Model`: names, arities and types are settled here, before any data is read.

Start at `resolve` below. `names.py` says what a name stands for, and `expressions.py` what an operator does.
"""

from __future__ import annotations

from collections.abc import Callable, Iterator
from dataclasses import replace
from typing import TypeVar

from dsref.errors import Diagnostic, Errors, InputError, Span
from dsref.language import model as m
from dsref.language import nodes as n
from dsref.language.program import Program, skipped
from dsref.language.resolver import declarations
from dsref.language.resolver.commands import COMMANDS, Commands
from dsref.language.resolver.directives import Directives, classify, starting_values
from dsref.language.resolver.names import DIRECTIVES, Names
from dsref.language.resolver.scope import Scope
from dsref.language.syntax import Syntax
from dsref.language.text import plain_path

T = TypeVar("T")

_DIRECTIVE_WORDS = {
    "select": "select child node",
    **{w: f"{w} at child node" for w in ("fathom", "bound", "prune", "free")},
}


def resolve(program: Program) -> m.Model:
    errors = Errors()
    names = Names(program, errors)
    names.warnings += _misplaced_constraints(program, errors)
    data, report = Scope(names), Scope(names, "report")
    directives = Directives(names, [s for s in program.statements if s.kind in DIRECTIVES], errors)

    def declaration(name: str, statement: Syntax) -> m.Declaration:
        return declarations.declaration(statement, names.type(name).dimension, names.home(name))

    declared = _each(names, ("set", "param"), declaration, errors)
    decisions = _each(names, ("var_set",), lambda _, statement: declarations.decision_set(statement, data), errors)
    programme = _programme(names, errors)
    functions = _each(names, ("function",), lambda _, statement: n.Node(span=statement.parts[0].span), errors)
    before: list[n.Node] = []
    after: list[n.Node] = []
    for statement in program.statements:
        with errors.gathered():
            late = statement in program.after_solve
            if statement.kind in COMMANDS and (command := Commands(names).attempt(statement, report if late else data)):
                (after if late else before).append(command)
    written = directives.resolve()
    errors.raise_any()

    borrowed = directives.node_names.borrowed
    for name in sorted(borrowed.keys() & programme.names(n.Kind.DATA)):
        errors.add(InputError(f"the model reads {name}, so a directive cannot change it", borrowed[name]))
    classified = classify(starting_values(borrowed, declared, names) + written, errors)
    errors.raise_any()
    if program.relaxed_at:
        programme = _relaxed(programme, program.relaxed_at)
        names.warnings += [
            Diagnostic("this relaxes variables only: decision sets stay whole", program.relaxed_at)
        ] * bool(decisions)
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


def _each(
    names: Names, kinds: tuple[str, ...], build: Callable[[str, Syntax], T | None], errors: Errors
) -> dict[str, T]:
    """What the declarations of these kinds become, by name."""
    built = {}
    for name, statement in names.table.items():
        if statement.kind not in kinds:
            continue
        if name in names.late and statement.kind not in ("set", "param", "function"):
            errors.add(InputError(f"{name} comes after solve, too late to be part of the model", statement.span))
            continue
        try:
            if (value := build(name, statement)) is not None:
                built[name] = value
        except InputError as error:
            if name in names.late:
                names.warnings.append(skipped(error))
            else:
                errors.add(error)
    return built


def _programme(names: Names, errors: Errors) -> n.Programme:
    data, model = Scope(names), Scope(names, "model")

    def variable(name: str, statement: Syntax) -> n.Variable | n.Recurrence:
        return (
            names.definition(name) if names.is_defined_variable(name) else declarations.variable(statement, name, data)
        )

    declared = _each(names, ("var",), variable, errors).values()
    variables = tuple(found for found in declared if isinstance(found, n.Variable))
    recurrences = tuple(found for found in declared if isinstance(found, n.Recurrence) and names.is_running(found.name))
    objectives = _each(names, ("objective",), lambda _, statement: declarations.objective(statement, model), errors)
    constraints = _each(names, ("constraint",), lambda _, statement: declarations.constraint(statement, model), errors)
    objective, *others = objectives.values() or [None]
    for other in others:
        assert objective and other
        message = f"a model has at most one objective, and {objective.name} came first"
        errors.add(InputError(message, other.span, "dsref lacks AMPL's several objectives: weigh them into one"))
    return n.Programme("", variables, objective, tuple(constraints.values()), recurrences)


def _relaxed(programme: n.Programme, option: Span) -> n.Programme:
    """`option relax_integrality 1`."""
    for variable in programme.variables:
        if variable.among is not None:
            raise InputError(f"{variable.name} lies in a set, which cannot be relaxed", option)
    return replace(programme, variables=tuple(replace(variable, integer=False) for variable in programme.variables))


def _misplaced_constraints(program: Program, errors: Errors) -> Iterator[Diagnostic]:
    """`fathom: card(Pack) > 5;` has the form of a constraint, and as one it says the opposite of what was meant."""
    for statement in (statement for statement in program.statements if statement.kind == "constraint"):
        name, in_directives = statement.parts[0], plain_path(statement.span.file).suffix.lower() == ".dir"
        if name.text in _DIRECTIVE_WORDS and name.span.start == statement.span.start:
            message = f"this is a constraint that is named {name.text}, and not a directive"
            hint = (
                f"write `{_DIRECTIVE_WORDS[name.text]}` for a directive, or `subject to {name.text}` for a constraint"
            )
            if in_directives:
                errors.add(InputError(message, name.span, hint))
            yield Diagnostic(message, name.span, hint)
        elif in_directives:
            yield Diagnostic(f"{name.text} is a constraint in a file of directives: it changes the problem", name.span)
