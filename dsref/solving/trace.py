"""The events of a search, and their form as JSON Lines."""

from __future__ import annotations

import json
from fractions import Fraction
from pathlib import PurePath
from typing import Any, NamedTuple, TextIO

from dsref.data.facts import Key, show, show_entry, sort_key
from dsref.language.model import title
from dsref.semantics.instance import Instance, label
from dsref.semantics.members import Members

TRACE_FORMAT = 1


class Event(NamedTuple):
    """A node is created (`node`), or a `parent` directive closes or prunes one (`revisit`)."""

    kind: str
    node: int  # from 1, in the order of creation
    parent: int | None
    slot: int | None  # the decision set that was branched on
    member: Any
    excluded: bool  # the second child of a binary step
    builds: tuple[tuple[Any, ...], ...]
    frees: tuple[tuple[Any, ...], ...]  # as the directives left them
    quantities: dict[str, dict[Key, Any]]  # those that were computed at this node
    incumbent: Any  # the objective, if the node was kept as a solution
    cut: int | None  # the index of the directive
    by: int | None = None  # the node whose record a `dominate` cut it for
    bound: Any = None  # the value of the `bound` that cut it


def revisit(node: int, builds: Any, frees: Any, cut: int | None, by: int | None = None, bound: Any = None) -> Event:
    return Event("revisit", node, None, None, None, False, builds, frees, {}, None, cut, by, bound)


def exact_json(value: Any) -> Any:
    """A value with nothing lost. JSON has no fractions or infinities, so those are {"exact": "1/3"}."""
    if isinstance(value, Members):
        return [exact_json(member) for member in sorted(value, key=sort_key)]
    if isinstance(value, tuple):
        return [exact_json(part) for part in value]
    if isinstance(value, Fraction | float):
        return {"exact": str(value) if isinstance(value, Fraction) else show(value)}
    return value


class TraceWriter:
    def __init__(self, file: TextIO, instance: Instance) -> None:
        self._file = file
        self._labels = [label(slot) for slot in instance.sets]
        self._directives = [
            {"directive": title(directive), "file": PurePath(directive.span.file).name, "line": directive.span.line}
            for directive in instance.model.directives
        ]
        self._line({"format": TRACE_FORMAT, "event": "start", "decisions": self._labels})

    def _line(self, record: dict[str, Any]) -> None:
        self._file.write(json.dumps(record, ensure_ascii=False) + "\n")

    def write(self, event: Event) -> None:
        record: dict[str, Any] = {"event": event.kind, "node": event.node}
        if event.kind == "node":
            record |= {
                "parent": event.parent,
                "decision": None if event.slot is None else self._labels[event.slot],
                "member": exact_json(event.member),
                "excluded": event.excluded,
                "build": dict(zip(self._labels, exact_json(event.builds))),
                "incumbent": exact_json(event.incumbent),
                "quantities": {
                    show_entry(name, key): exact_json(value)
                    for name, entries in sorted(event.quantities.items())
                    for key, value in sorted(entries.items(), key=lambda entry: sort_key(entry[0]))
                },
            }
        record["free"] = dict(zip(self._labels, exact_json(event.frees)))
        record["cut"] = None if event.cut is None else self._directives[event.cut]
        self._line(record | ({"dominated_by": event.by} if event.by else {}))

    def finish(self, status: str, nodes: int) -> None:
        self._line({"event": "end", "status": status, "nodes": nodes})
