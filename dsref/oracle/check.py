"""`check`: what a problem is, and how large."""

from __future__ import annotations

from collections import Counter
from dataclasses import dataclass
from typing import Any

from dsref.language.model import title
from dsref.semantics.evaluator import Evaluator
from dsref.semantics.instance import Instance, label
from dsref.semantics.loading import Problem
from dsref.semantics.survey import can_be_undefined
from dsref.solving.result import Report


@dataclass(frozen=True, repr=False)
class Summary(Report):
    status: str
    sense: str | None  # maximize, minimize
    objective_name: str | None
    decision_sets: list[dict[str, Any]]
    variables: dict[str, int]  # how many are integer, and how many continuous
    log10_values: float  # of all the decision sets together
    sets: dict[str, int]
    parameters: dict[str, int]
    constraints: dict[str, int | None]  # None where the count depends on a decision
    directives: dict[str, int]
    can_be_undefined: list[dict[str, Any]]
    warnings: list[str]
    _instance: Instance


def check(problem: Problem) -> Summary:
    """Describe a problem. Loading has already validated it."""
    instance = problem._instance
    store, objective, evaluator = instance.data, instance.objective, Evaluator(instance.data)
    sets, parameters = {}, {}
    for name, declaration in instance.model.declarations.items():
        values = store.known_entries(name)
        if declaration.is_set:
            sets[name] = sum(map(len, values.values()))
        else:
            parameters[name] = len(values)
    return Summary(
        status="valid",
        sense=None if objective is None else "maximize" if objective.sign > 0 else "minimize",
        objective_name=objective.name if objective else None,
        decision_sets=[
            {"name": label(slot), "kind": slot.order or "plain", "ground": len(slot.ground), "longest": slot.longest}
            for slot in instance.sets
        ],
        variables=dict(Counter("continuous" if slot.continuous else "integer" for slot in instance.variables)),
        log10_values=round(sum(slot.magnitude() for slot in instance.sets), 6),
        sets=sets,
        parameters=parameters,
        constraints={
            rule.name: sum(1 for _ in evaluator.bindings(rule.indexing, {})) if rule.indexing.static else None
            for rule in instance.constraints
        },
        directives=dict(Counter(title(directive).split(" of ")[0] for directive in instance.model.directives)),
        can_be_undefined=[
            {"file": found.span.file, "line": found.span.line, "column": found.span.column, "message": found.message}
            for found in can_be_undefined(instance)
        ],
        warnings=problem.warnings,
        _instance=instance,
    )
