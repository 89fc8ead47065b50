"""Which directives run at which moment (rules 7.3, 7.4, 7.6 and 7.11)."""

from __future__ import annotations

from collections.abc import Container, Iterable
from dataclasses import dataclass

from dsref.language.model import Action, Definition, Directive, Model, Procedure, assigned, word_of
from dsref.language.nodes import Kind

Steps = tuple[tuple[int, Directive], ...]  # each with its index among the model's directives


@dataclass(frozen=True)
class Plan:
    root: Steps
    child: Steps
    excluding: Steps  # at the second child of a binary step
    parent: Steps
    keys: tuple[tuple[int, Action], ...]
    selections: tuple[tuple[int, Action], ...]
    derived: tuple[Definition, ...]
    rooted: frozenset[str]  # the names that have a root definition
    dominations: tuple[int, ...]  # the indices of the `dominate` directives

    def volatile(self, free_names: Iterable[str]) -> list[Definition]:
        """Rule 7.7 recomputes every derived definition, but only those that read a free set can change."""
        changing, found = set(free_names), []
        for definition in self.derived:
            if any(name in changing for _, name in definition.reads) or definition.name in changing:
                changing.add(definition.name)
                found.append(definition)
        return found

    def scratch(self, procedure: Procedure, forms_indexed: Container[str]) -> tuple[frozenset[str], list[str]]:
        """The names that only this block gives values to and that may start empty; and those that it must hand on."""
        others = [
            d
            for _, d in (*self.root, *self.child, *self.parent, *self.keys, *self.selections)
            if d.span != procedure.span
        ]
        read = {name for directive in others if directive.when != "root" for name in directive.names(Kind.QUANTITY)}
        shared = {name for directive in others for name in assigned(directive)}
        own = assigned(procedure) - shared - {name for name in read if name in forms_indexed}
        return frozenset(own), sorted(assigned(procedure) - (own - read))


def make_plan(model: Model, uses_bounds: bool, uses_dominance: bool) -> Plan:
    ignored = ["bound"] * (not uses_bounds) + ["dominate"] * (not uses_dominance)
    steps = [(k, d) for k, d in enumerate(model.directives) if word_of(d) not in ignored]
    actions = [(k, d) for k, d in steps if isinstance(d, Action)]
    at_root = [d for _, d in steps if d.when == "root" and not (isinstance(d, Definition) and d.optional)]
    rooted = frozenset(name for directive in at_root for name in assigned(directive))
    root_frees = {d.decision for d in at_root if isinstance(d, Action) and d.word == "free"}

    def runs_at_root(directive: Directive) -> bool:
        if directive.when != "child":
            return directive.when == "root"
        if isinstance(directive, Action):
            return directive.word != "free" or directive.decision not in root_frees
        if isinstance(directive, Procedure):
            return not directive.carried
        return not assigned(directive) & rooted

    child = tuple((k, d) for k, d in steps if d.when == "child")
    return Plan(
        root=tuple((k, d) for k, d in steps if runs_at_root(d)),
        child=child,
        excluding=tuple((k, d) for k, d in child if not (isinstance(d, Definition | Procedure) and d.carried)),
        parent=tuple((k, d) for k, d in actions if d.when == "parent" and not d.word.startswith("select")),
        keys=tuple((k, d) for k, d in actions if d.word == "select parent"),
        selections=tuple((k, d) for k, d in actions if d.word == "select child"),
        derived=tuple(d for _, d in child if isinstance(d, Definition) and d.derived),
        rooted=rooted,
        dominations=tuple(k for k, d in actions if d.word == "dominate"),
    )


def free_remains(steps: Steps, position: int) -> bool:
    """Is there a `free` directive from this position on?"""
    return any(word_of(directive) == "free" for _, directive in steps[position:])
