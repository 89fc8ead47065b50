"""A solution as a person would read it: a tour as a path, tuples as a table, and the constraints' slack."""

from __future__ import annotations

from collections.abc import Iterator
from itertools import groupby
from typing import Any

from rich.console import RenderableType
from rich.text import Text

from dsref.data.facts import show_entry
from dsref.errors import plural
from dsref.language import nodes as n
from dsref.report.parts import number, section, table, text
from dsref.semantics.instance import Instance, Point, SetSlot, label, show_member, show_members
from dsref.semantics.judge import slacks

_MOST_SETS = 40


def one_line(instance: Instance, point: Point, most: int = 30) -> str:
    def shown(slot: Any, value: Any) -> str:
        line = show_members(value, slot.order, most) if isinstance(slot, SetSlot) else number(value)
        return line if len(point) == 1 else f"{label(slot)}: {line}"

    return ";  ".join(shown(slot, value) for slot, value in zip(instance.slots, point) if value != 0) or "(all zero)"


def solution_parts(instance: Instance, point: Point) -> Iterator[RenderableType]:
    for slot, members in list(zip(instance.sets, point))[:_MOST_SETS]:
        size = f"length {len(members):,}" if slot.order == "sequence" else f"{len(members):,} of {len(slot.ground):,}"
        name = text(f"{label(slot)} ({size})", "cyan")
        if members and isinstance(members[0], tuple):
            yield name
            yield table([""] * len(members[0]), [list(map(show_member, parts)) for parts in members], most=40)
        elif len(instance.sets) > 1:
            yield Text.assemble(name, "  ", text(show_members(members, slot.order)))
        else:
            yield from (name, text(show_members(members, slot.order)))
    if len(instance.sets) > _MOST_SETS:
        yield text(f"... and {len(instance.sets) - _MOST_SETS:,} more decision sets; --json has them all", "dim")
    values = list(zip(instance.variables, point[len(instance.sets) :]))
    for name, group in groupby(values, key=lambda pair: pair[0].name):
        own = list(group)
        shown = [pair for pair in own if pair[1] != 0 or len(own) <= 8]
        yield table(["", ""], [(text(label(slot), "cyan"), number(value)) for slot, value in shown], right=[1])
        if len(shown) < len(own):
            yield text(f"{name} is 0 at its other {plural(len(own) - len(shown), 'subscript')}", "dim")


def slack_rows(instance: Instance, point: Point) -> list[tuple[str, str, str]]:
    rows = []
    for constraint, entries in slacks(instance, point):
        margins = [(key, margin) for key, margin in entries if margin is not None]
        if isinstance(constraint.body, n.Compare) and constraint.body.operator == "=":
            continue  # an equation has no slack to tell of
        if len(margins) <= 6:
            rows += [(show_entry(constraint.name, key), number(x), "tight" if x == 0 else "") for key, x in margins]
        else:
            key, least = min(margins, key=lambda pair: pair[1])
            tight = sum(x == 0 for _, x in margins)
            rows.append(
                (show_entry(constraint.name, key), number(least), f"least of {len(margins):,}; {tight:,} tight")
            )
    return rows


def slack_section(instance: Instance, point: Point) -> Iterator[RenderableType]:
    if rows := slack_rows(instance, point):
        yield section("Constraints", table(["constraint", "slack", ""], rows, right=[1]))
