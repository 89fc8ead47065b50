"""`verify`: is this a solution, and of what value?"""

from __future__ import annotations

import re
from collections.abc import Mapping
from dataclasses import dataclass
from fractions import Fraction
from typing import Any

from dsref.data.facts import exact, show_entry
from dsref.data.objects import parse_json
from dsref.errors import InputError, plural, suggest
from dsref.language.text import PathLike, read_text
from dsref.loading.load import Problem, instance_of
from dsref.report.parts import BAD, GOOD, Parts, number, place, section, table, text
from dsref.report.records import Check
from dsref.report.solution import slack_section, solution_parts
from dsref.semantics.instance import Instance, Point, SetSlot, VariableSlot, label
from dsref.semantics.judge import TOLERANCE, judge
from dsref.semantics.members import parts_of
from dsref.semantics.numbers import Rational


@dataclass(frozen=True, repr=False)
class Verification(Check):
    """Whether a value of the decisions is a solution.

    Attributes:
        valid: Whether it is.
        objective: Its value; None if it is no solution, or the model has no objective.
        violations: For each, its `constraint`, `index`, `file`, `line`, `detail` and `message`.
        tolerance: Set if it holds only within this.
    """

    valid: bool
    objective: Rational | None
    violations: list[dict[str, Any]]
    tolerance: float | None
    _instance: Instance
    _point: Point

    _optional = ("tolerance",)

    @property
    def exit_status(self) -> int:
        return 0 if self.valid else 1

    def _parts(self) -> Parts:
        if not self.valid:
            yield text(f"NOT A SOLUTION  {plural(len(self.violations), 'violation')}", BAD)
            rows = [(place(v["file"], v["line"]) if v["file"] else "", v["message"]) for v in self.violations]
            yield section("Violations", table(["", ""], rows))
            return
        instance, objective = self._instance, self._instance.objective
        yield text("A SOLUTION" + (f"  {objective.name} = {number(self.objective)}" if objective else ""), GOOD)
        if self.tolerance:
            yield text(f"It holds within a tolerance of {self.tolerance:g}, and not exactly.")
        yield section("Solution", *solution_parts(instance, self._point))
        yield from slack_section(instance, self._point)


def verify(problem: Problem, solution: Mapping[str, Any] | PathLike) -> Verification:
    """Judge a solution, given as in a result or as the path of a JSON file. A whole result will do too."""
    instance = instance_of(problem)
    content = solution if isinstance(solution, Mapping) else parse_json(read_text(solution))
    if isinstance(content, Mapping) and "solution" in content and "solution" not in map(label, instance.slots):
        content = content["solution"]
    point = read_point(instance, content)
    value, violations, is_exact = judge(instance, point)
    return Verification(
        valid=value is not None,
        objective=value if instance.objective else None,
        violations=[
            {
                "constraint": found.name,
                "index": list(found.key),
                "file": found.span.file or None,
                "line": found.span.line if found.span.file else None,
                "detail": found.detail,
                "message": str(found),
            }
            for found in violations
        ],
        tolerance=None if is_exact else float(TOLERANCE),
        _instance=instance,
        _point=point,
    )


def read_point(instance: Instance, solution: Any) -> Point:
    """A solution as JSON has it, with doubles taken for the members that they stand for."""
    if not isinstance(solution, Mapping):
        raise InputError('a solution is an object that gives each decision its value, such as {"Bag": ["a"]}')
    names: dict[str, int] = {}
    for k, slot in enumerate(instance.slots):
        spellings = (label(slot), show_entry(slot.name, slot.key), f"{slot.name}[{','.join(map(str, slot.key))}]")
        names |= {name: k for spelling in spellings for name in (spelling, re.sub(r"\s", "", spelling))} | names
    names |= {label(slot): k for k, slot in enumerate(instance.slots)}
    values: dict[int, Any] = {}
    for name, value in solution.items():
        k = names.get(name, names.get(re.sub(r"\s", "", str(name)), -1))
        if k < 0:
            raise InputError(f"the solution gives {name}, which is no decision", hint=suggest(str(name), names))
        values[k] = _value(instance.slots[k], value)
    if missing := [label(slot) for k, slot in enumerate(instance.slots) if k not in values]:
        raise InputError(f"the solution does not give {missing[0]}")
    return tuple(values[k] for k in range(len(values)))


def _nearest(value: Any) -> Any:
    return tuple(float(part) if isinstance(part, Fraction) and abs(part) < 1e300 else part for part in parts_of(value))


def _value(slot: SetSlot | VariableSlot, value: Any) -> Any:
    def member(item: Any) -> Any:
        is_tuple = isinstance(item, list | tuple) and len(item) > 1
        parts = [None if isinstance(part, bool) else exact(part) for part in (item if is_tuple else [item])]
        if None in parts:
            raise InputError(f"the solution's {label(slot)} holds {item!r:.40}, which is no number, string or tuple")
        found = tuple(parts) if is_tuple else parts[0]
        known = slot.ground if isinstance(slot, SetSlot) else slot.among or ()
        return found if found in known else next((x for x in known if _nearest(x) == _nearest(found)), found)

    if isinstance(slot, VariableSlot):
        return member(value)
    if not isinstance(value, list | tuple | set | frozenset):
        raise InputError(f"the solution's {label(slot)} must be a list of members")
    members = tuple(map(member, value))
    return slot.canonical(members) if all(x in slot.ground for x in members) else members
