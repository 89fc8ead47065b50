"""Which directives run at which moment (rules 7.3, 7.4, 7.6 and 7.11)."""

from __future__ import annotations

from dataclasses import dataclass

from dsref.language.model import Action, Definition, Directive, Procedure, assigned, word_of
from dsref.semantics.instance import Instance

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


def make_plan(instance: Instance, uses_bounds: bool) -> Plan:
    steps = [(k, d) for k, d in enumerate(instance.model.directives) if uses_bounds or word_of(d) != "bound"]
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
    )


def free_remains(steps: Steps, position: int) -> bool:
    """Is there a `free` directive from this position on?"""
    return any(word_of(directive) == "free" for _, directive in steps[position:])
