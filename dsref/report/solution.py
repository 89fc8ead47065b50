"""A solution as a person would read it: a tour as a path, tuples as a table, and the constraints' slack."""

from __future__ import annotations

from collections.abc import Iterator
from itertools import groupby
from typing import Any

from rich.console import RenderableType

from dsref.data.facts import show_entry
from dsref.errors import plural
from dsref.report.parts import member, number, section, table, text
from dsref.semantics.instance import Instance, Point, SetSlot, label
from dsref.semantics.judge import slacks

_MOST_MEMBERS = 120
_MOST_SETS = 40


def members_line(slot: SetSlot, members: tuple[Any, ...], most: int = _MOST_MEMBERS) -> str:
    words = list(map(member, members))
    if len(words) > most:
        words = [*words[: most - 10], f"... {len(words) - most:,} more ...", *words[-10:]]
    if slot.order == "circular" and words:
        words.append(words[0])
    return (" → " if slot.order else ", ").join(words) or "(empty)"


def one_line(instance: Instance, point: Point, most: int = 30) -> str:
    def shown(slot: Any, value: Any) -> str:
        line = members_line(slot, value, most) if isinstance(slot, SetSlot) else number(value)
        return line if len(point) == 1 else f"{label(slot)}: {line}"

    return ";  ".join(shown(slot, value) for slot, value in zip(instance.slots, point) if value != 0) or "(all zero)"


def solution_parts(instance: Instance, point: Point) -> Iterator[RenderableType]:
    for slot, members in list(zip(instance.sets, point))[:_MOST_SETS]:
        size = f"length {len(members):,}" if slot.order == "sequence" else f"{len(members):,} of {len(slot.ground):,}"
        yield text(f"{label(slot)} ({size})", "cyan")
        if members and isinstance(members[0], tuple):
            yield table([""] * len(members[0]), [list(map(member, parts)) for parts in members], most=40)
        else:
            yield text(members_line(slot, members))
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
        if not margins:
            rows.append((constraint.name, "holds", f"{len(entries):,} of them" if constraint.indexing.binders else ""))
        elif len(margins) <= 6:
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
