"""`check`: what a problem is, and how large."""

from __future__ import annotations

from collections import Counter
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from pathlib import PurePath
from typing import Any, Literal

from dsref.errors import InputError, plural
from dsref.language.model import title
from dsref.loading.problem import Given, instance_of
from dsref.loading.survey import can_be_undefined
from dsref.report.parts import GOOD, Parts, place, section, table, text, warning_section
from dsref.report.records import Report
from dsref.report.solving import recognised_section
from dsref.semantics.evaluator import Evaluator
from dsref.semantics.instance import Instance, label
from dsref.solving.deadline import OutOfTime, within
from dsref.solving.protocol import find_engine

_MOST_ENCODED = 40_000  # members, or for ordered sets pairs of them
_LONGEST_ENCODING = 5.0  # seconds


@dataclass(frozen=True, repr=False)
class Summary(Report):
    """What a problem is, and how large.

    Attributes:
        status: Always `valid`: a problem that is not cannot be loaded.
        sense: Of the objective; None if there is none.
        objective_name: Its name.
        decision_sets: For each, its `name`, `kind`, the size of its `ground` set, and the `longest` that it can be.
        variables: How many are `integer`, and how many `continuous`.
        log10_values: The logarithm of the number of values that the decision sets have together.
        sets: The number of members of each.
        parameters: The number of entries of each.
        constraints: How many each stands for; None where that depends on a decision.
        directives: How many there are of each kind.
        can_be_undefined: The `file`, `line`, `column` and `message` of each expression that can rule a choice out.
        warnings: One line each.
        files: For each file, what it gave and how it was read.
        recognised: Under each structure that CP-SAT's encoder sees, where it does. None if the problem is too large
            to encode in passing.
    """

    status: Literal["valid"]
    sense: Literal["maximize", "minimize"] | None
    objective_name: str | None
    decision_sets: list[dict[str, Any]]
    variables: dict[str, int]
    log10_values: float
    sets: dict[str, int]
    parameters: dict[str, int]
    constraints: dict[str, int | None]
    directives: dict[str, int]
    can_be_undefined: list[dict[str, Any]]
    warnings: list[str]
    files: dict[str, list[str]]
    recognised: dict[str, list[str]] | None

    def _parts(self) -> Parts:
        yield text("VALID  " + (f"{self.sense} {self.objective_name}" if self.sense else "find any solution"), GOOD)
        rows: list[Sequence[str]] = [
            (PurePath(file).name if k == 0 else "", line)
            for file, read in self.files.items()
            for k, line in enumerate(_lines(read))
        ]
        yield section("How the files were read", table(["", ""], rows, most=60))
        if self.decision_sets:
            rows = [(d["name"], _kind(d), plural(d["ground"], "member")) for d in self.decision_sets]
            yield section(f"Decision sets ({_how_many(self.log10_values)})", table(["", "", ""], rows))
        yield from _counts("Variables", self.variables)
        yield from _counts("Sets", self.sets)
        yield from _counts("Parameters", self.parameters)
        yield from _counts("Constraints", self.constraints)
        yield from _counts("Directives", self.directives)
        yield from recognised_section(self.recognised)
        if self.can_be_undefined:
            lines = (f"{place(x['file'], x['line'])}:{x['column']}: {x['message']}" for x in self.can_be_undefined)
            yield section("Where a choice can be ruled out as undefined", *map(text, lines))
        yield from warning_section(self.warnings)


def _lines(readings: list[str]) -> list[str]:
    """Bare names share a line."""
    names = [reading for reading in readings if reading.isidentifier()]
    return [reading for reading in readings if not reading.isidentifier()] + ([", ".join(names)] if names else [])


def _kind(decision: dict[str, Any]) -> str:
    return f"sequence, up to {decision['longest']:,} long" if decision["kind"] == "sequence" else decision["kind"]


def _how_many(logarithm: float) -> str:
    if logarithm < 5:
        return plural(round(10**logarithm), "value")
    return f"about {10 ** (logarithm % 1):.1f}e{int(logarithm)} values"


def _counts(heading: str, counts: Mapping[str, int | None]) -> Parts:
    if counts:
        rows = [(name, "varies" if count is None else f"{count:,}", "") for name, count in counts.items()]
        yield section(heading, table(["", "", ""], rows, right=[1], most=60))


def _recognised(instance: Instance) -> dict[str, list[str]] | None:
    if sum(len(slot.ground) ** (2 if slot.order else 1) for slot in instance.sets) > _MOST_ENCODED:
        return None
    try:
        with within(_LONGEST_ENCODING):
            return find_engine("cpsat").recognised(instance)
    except (InputError, OutOfTime, OverflowError):
        return None


def check(problem: Given) -> Summary:
    """Describe a problem. Loading has already validated it."""
    instance = instance_of(problem)
    store, objective, evaluator = instance.data, instance.objective, Evaluator(instance.data)
    sets, parameters = {}, {}
    for name, declaration in instance.model.declarations.items():
        values = store.known_entries(name)
        if declaration.is_set:
            sets[name] = sum(map(len, values.values()))
        else:
            parameters[name] = len(values)
    files: dict[str, list[str]] = {}
    for reading in dict.fromkeys(instance.readings):
        files.setdefault(reading.file, []).append(reading.description)
    return Summary(
        status="valid",
        sense=objective.sense if objective else None,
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
        warnings=[warning.summary() for warning in instance.warnings],
        files=files,
        recognised=_recognised(instance),
    )
