"""Which defined variables are running values (rule 8.5), and what each rests on."""

from __future__ import annotations

from collections.abc import Callable, Iterator, Mapping

from dsref.language import nodes as n
from dsref.language.syntax import Syntax

Reads = frozenset[tuple[n.Kind, str]]


def _mentions(syntax: Syntax | None) -> Iterator[str]:
    if syntax is not None:
        if syntax.kind in ("name", "suffix"):
            yield syntax.parts[0].text
        for part in syntax.parts:
            yield from _mentions(part)


def running_names(table: Mapping[str, Syntax], is_defined: Callable[[str], bool]) -> list[str]:
    """As few defined variables as cut every circle of definitions. The others can be written out.

    If `Start` reads `Arrive` and `Arrive` reads `Start`, it is the one that is declared first.
    """
    expanded = (name for name, s in table.items() if s.kind in ("objective", "constraint") or is_defined(name))
    reads = {name: set(_mentions(table[name])) for name in expanded}
    running: list[str] = []
    for name in filter(is_defined, reads):
        reached, new = set[str](), reads[name]
        while new := new.intersection(reads).difference(reached, running):
            reached |= new
            new = {other for through in new for other in reads[through]}
        if name in reached:
            running.append(name)
    return running


def closure(recurrences: Mapping[str, n.Recurrence]) -> dict[str, Reads]:
    """What each reads, with what the running values among that read in turn."""
    found = {name: recurrence.reads for name, recurrence in recurrences.items()}
    for _ in recurrences:
        found = {
            name: reads.union(*(found.get(other, ()) for kind, other in reads if kind is n.Kind.RUNNING))
            for name, reads in found.items()
        }
    return found
