"""`trace diff`: the first event at which two searches part, and the rule that decides it."""

from __future__ import annotations

import json
from collections.abc import Iterator
from contextlib import closing
from dataclasses import dataclass
from fractions import Fraction
from itertools import zip_longest
from typing import Any

from dsref.errors import InputError, plural
from dsref.language.text import PathLike
from dsref.report.parts import BAD, GOOD, Parts, section, table, text
from dsref.report.records import Check
from dsref.solving.trace import TRACE_FORMAT

# In the order in which a step decides them.
_RULES = {
    "parent": (
        "7.6",
        "The parent is the best open node by the `select parent` keys. The node created last wins a tie.",
    ),
    "decision": ("8.1", "A node branches on the first decision set that has a free member left."),
    "member": ("7.6", "Each `select child` narrows the candidates, and the first in ground-set order is taken."),
    "excluded": ("7.11", "A binary step creates the usual child first, and then the one that excludes the member."),
    "build": ("7.1", "Branching on a member adds it to the build set, or drops it if the search started with it."),
    "node": ("7.3", "Every node is counted as it is created, whether or not it is then cut."),
    "incumbent": ("7.3", "A node is tried as a solution before its directives run, and kept only if strictly better."),
    "quantities": ("7.7", "A carried definition sees the parent's values as they were at the parent's creation."),
    "cut": ("7.5", "Directives run in written order until one cuts. A bound that only ties the incumbent cuts."),
    "free": ("7.2", "A node starts from its default free set, which `free` replaces and `prune` reduces (rule 7.5)."),
    "event": ("7.6", "A step runs the `parent` directives first, and the search ends only when no node is open."),
    "status": ("7.6", "The search ends when no node is open, or with no objective at the first solution."),
    "nodes": ("7.3", "Every node is counted as it is created, whether or not it is then cut."),
}


@dataclass(frozen=True, repr=False)
class TraceDifference(Check):
    """Where two searches part. If they never do, the last five fields are None.

    Attributes:
        same: Whether they agree to the end.
        events: How many events agree.
        files: The two traces.
        field: The key in which the next events differ.
        rule: The rule that decides it.
        explanation: What that rule says.
        a: The event of the first trace; None if it has ended.
        b: That of the second.
    """

    same: bool
    events: int
    files: list[str]
    field: str | None = None
    rule: str | None = None
    explanation: str | None = None
    a: dict[str, Any] | None = None
    b: dict[str, Any] | None = None

    @property
    def exit_status(self) -> int:
        return 0 if self.same else 1

    def _parts(self) -> Parts:
        if self.same:
            yield text(f"THE SAME  {plural(self.events, 'event')}", GOOD)
            return
        a, b = self.a or {}, self.b or {}
        node = a.get("node") or b.get("node")
        where = f"at event {self.events + 1:,}" + (f", node {node}" if node else "")
        yield text(f"THE SEARCHES PART  {where}, in its {self.field}", BAD)
        yield text(f"Rule {self.rule}: {self.explanation}")
        rows = [(key, *(text(_cell(x, key), BAD if key == self.field else "") for x in (a, b))) for key in a | b]
        yield section("The two events", table(["", *self.files], rows))


def _cell(event: dict[str, Any], key: str) -> str:
    if not event:
        return "(the trace has ended)"
    return json.dumps(event[key], ensure_ascii=False)[:400] if key in event else "-"


def _events(path: PathLike) -> Iterator[dict[str, Any]]:
    try:
        with open(path, "rb") as probe:
            encoding = "utf-16" if probe.read(2) in (b"\xff\xfe", b"\xfe\xff") else "utf-8-sig"
        with open(path, encoding=encoding, errors="replace") as file:
            lines, count = ((number, line) for number, line in enumerate(file, 1) if line.strip()), 0
            for count, (number, line) in enumerate(lines, 1):
                try:
                    event = json.loads(line)
                except (ValueError, RecursionError):
                    event = None
                if not isinstance(event, dict) or "event" not in event:
                    raise InputError(f'{path}:{number}:1: a line of a trace is a JSON object with an "event"')
                if count == 1 and event.get("format") != TRACE_FORMAT:
                    raise InputError(
                        f'{path}:{number}:1: a trace begins with an event that has "format": {TRACE_FORMAT}'
                    )
                if count > 1:
                    yield event
    except OSError as error:
        raise InputError(f"cannot read {path}: {str(error.strerror).lower()}") from None
    if not count:
        raise InputError(f"{path} is empty")


def _is_same(a: Any, b: Any) -> bool:
    """Another engine may write a double where dsref writes a fraction."""
    for exact, other in ((a, b), (b, a)):
        if isinstance(exact, dict) and isinstance(other, float) and isinstance(exact.get("exact"), str):
            try:
                return abs(float(Fraction(exact["exact"])) - other) <= 1e-9 * abs(other)
            except (ValueError, ArithmeticError):
                return exact["exact"] == json.dumps(other)
    if isinstance(a, dict) and isinstance(b, dict):
        return a.keys() == b.keys() and all(_is_same(a[key], b[key]) for key in a)
    return a == b


def _differing(a: dict[str, Any], b: dict[str, Any]) -> str | None:
    if a["event"] != b["event"]:
        return "event"
    for field in (field for field in _RULES if field in a and field in b):
        ours, theirs = a[field], b[field]
        if isinstance(ours, dict) and isinstance(theirs, dict) and field in ("cut", "quantities"):
            shared = ours.keys() & theirs.keys() & ({"directive"} if field == "cut" else ours.keys())
            ours, theirs = ({key: side[key] for key in shared} for side in (ours, theirs))
        if not _is_same(ours, theirs):
            return "parent" if (field, a["event"]) == ("node", "revisit") else field
    return None


def trace_diff(a: PathLike, b: PathLike) -> TraceDifference:
    """Compare two traces event by event. What only one of them records is not compared."""
    files, count = [str(a), str(b)], 0
    with closing(_events(a)) as ours, closing(_events(b)) as theirs:  # type: ignore[type-var]
        for one, other in zip_longest(ours, theirs):
            if field := "event" if one is None or other is None else _differing(one, other):
                return TraceDifference(False, count, files, field, *_RULES[field], one, other)
            count += 1
    return TraceDifference(True, count, files)
