"""Solutions as users and other engines write them."""

from __future__ import annotations

import re
from collections.abc import Mapping
from fractions import Fraction
from typing import Any

from dsref.data.facts import exact, show_entry
from dsref.errors import InputError, suggest
from dsref.semantics.instance import Instance, Point, SetSlot, VariableSlot, label
from dsref.semantics.members import parts_of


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
