"""The families of public benchmarks: which one a file is of, and the bundled model that solves it."""

from __future__ import annotations

import re
from collections.abc import Callable, Collection, Iterator
from contextlib import suppress
from pathlib import Path
from typing import Any, NamedTuple

from dsref.data.facts import Entries, Fact, Reading, SetData, declaration_for, implied_sets
from dsref.data.families import graphs, knapsack, location, packing, routing, scheduling, tsplib
from dsref.data.families.numerals import Data
from dsref.errors import Diagnostic, InputError, Source, Span, plural, suggest
from dsref.language.model import Model
from dsref.language.nodes import Kind
from dsref.language.text import plain_path, read_text

# Of the bundled models and directives. A corpus stores it beside its node counts, so a released folder never changes.
VERSION = 2

_MODELS = Path(__file__).with_name("models")
_READERS: dict[str, Callable[[Source], list[Data]]] = {
    "tsp": routing.salesman,
    "orienteering": routing.orienteering,
    "cvrp": routing.vehicle_routing,
    "tsptw": routing.time_windows,
    "sop": routing.sequential_ordering,
    "knapsack": knapsack.read,
    "mknap": packing.multiple_knapsack,
    "binpacking": packing.bin_packing,
    "setcover": packing.set_cover,
    "jobshop": scheduling.job_shop,
    "flowshop": scheduling.flow_shop,
    "tardiness": scheduling.tardiness,
    "qap": location.quadratic_assignment,
    "uflp": location.facility_location,
    "pmedian": graphs.median,
    "clique": graphs.clique,
}
FAMILIES = tuple(_READERS)


class Choice(NamedTuple):
    """What the user says of a benchmark file."""

    family: str | None = None
    instance: int | None = None  # from 1


class Benchmark(NamedTuple):
    family: str
    data: Data
    source: Source
    instance: int | None = None  # if its file holds several

    def bundled(self, suffix: str, version: int = VERSION) -> Source:
        """Its model, or its directives."""
        if not (path := _MODELS / str(version) / f"{self.family}{suffix}").exists():
            raise InputError(f"this release has no version {version} of the model for {self.family}", hint="upgrade it")
        return read_text(path)

    def facts(self, model: Model) -> Iterator[Fact]:
        """Those that the model declares."""
        span = Span(self.source, 0, 1)
        wanted = {name: value for name, value in self.data.items() if name in model.declarations}
        if not wanted:
            raise InputError(f"this file gives {', '.join(self.data)}, and the model declares none of them", span)
        for name, value in wanted.items():
            yield from _facts(model, name, value, span, wanted.keys())
        which = f", instance {self.instance}" if self.instance else ""
        yield Reading(self.source.name, f"{', '.join(wanted)}, as a file of the family {self.family}{which}")
        if tsplib.is_tsplib(self.source):
            yield from (
                Diagnostic(f"{word} is not known, and is ignored", at) for word, at in tsplib.strangers(self.source)
            )


def _facts(model: Model, name: str, value: Any, span: Span, given: Collection[str]) -> Iterator[Fact]:
    entries: dict[Any, Any] = value if isinstance(value, dict) else {(): value}
    keys, values = list(entries), list(entries.values())
    if keys and not isinstance(keys[0], tuple):
        keys = [(key,) for key in keys]
    declaration = declaration_for(model, name, span, is_set=isinstance(values[0], list) if values else None)
    if keys and len(keys[0]) != declaration.arity:
        raise InputError(f"this file gives {name} with {plural(len(keys[0]), 'subscript')}", span)
    if declaration.is_set:
        if any(
            len(x if isinstance(x, tuple) else (x,)) != declaration.dimension for found in values for x in found[:1]
        ):
            raise InputError(f"this file gives {name} with members of another dimension", span)
        yield from (SetData(name, key, members, lambda _: span) for key, members in zip(keys, values))
        return
    yield Entries(name, keys, values, lambda _: span)
    if declaration.indexing.names(Kind.DATA).difference(given):
        yield from implied_sets(model, declaration, keys, lambda _: span)


def family_of(source: Source) -> str | None:
    """The family that a file's content shows. One of numbers alone shows none, but for the knapsack's layouts."""
    suffix = plain_path(source.name).suffix.lower()
    if knapsack.is_named_list(source):
        return "knapsack"
    if suffix in (".csv", ".tsv"):
        return None
    if tsplib.is_tsplib(source):
        return tsplib.family(source)
    if graphs.is_dimacs(source):
        return "clique"
    if scheduling.is_taillard_flow_shop(source):
        return "flowshop"
    return "knapsack" if knapsack.has_layout(source) else None


def check_family(family: str) -> None:
    if family not in _READERS:
        raise InputError(f"there is no family {family}", hint=suggest(family, FAMILIES) or f"try {', '.join(FAMILIES)}")


def read_all(source: Source, family: str) -> list[Benchmark]:
    check_family(family)
    shown = family_of(source)
    if shown not in (None, "knapsack", family) or (knapsack.is_named_list(source) and family != "knapsack"):
        raise InputError(f"this is a file of the family {shown}, and not of {family}", Span(source, 0, 1))
    found = _READERS[family](source)
    return [Benchmark(family, data, source, k if len(found) > 1 else None) for k, data in enumerate(found, 1)]


def read_benchmark(source: Source, choice: Choice) -> Benchmark | None:
    """None if neither the user nor the content names a family."""
    family = choice.family or family_of(source)
    if family is None:
        return None
    found = read_all(source, family)
    holds = f"{source.name} holds {plural(len(found), 'instance')}"
    if choice.instance is None and len(found) > 1:
        raise InputError(holds, hint=f"pick one with --instance 1 to {len(found)}, or take all with dsref corpus build")
    if choice.instance is not None and not 1 <= choice.instance <= len(found):
        raise InputError(f"{holds}, so there is no instance {choice.instance}")
    return found[(choice.instance or 1) - 1]


def is_numbers(source: Source) -> bool:
    """Does it begin with a line of numbers, comments aside, as no statement and no header does?"""
    return re.match(r"(?:\s|#[^\n]*+)*+\d[\d. \t]*(?:\n|\Z)", source.text) is not None


def unnamed_family(source: Source) -> InputError:
    """The error for a file of numbers that nothing explains, with the families that it would fit."""
    fitting = []
    for family, read in _READERS.items():
        with suppress(InputError):
            read(source)
            fitting.append(f"--family {family}")
    if not fitting and re.match(r"\s*\d+[ \t]+[\d.]+[ \t]*\n", source.text):
        try:
            knapsack.read(source)
        except InputError as error:
            return InputError(error.message, error._span, "if it is no knapsack, say what it is with --family")
    hint = f"it would fit {' or '.join(fitting)}" if fitting else f"name one with --family: {', '.join(FAMILIES)}"
    return InputError("this file of numbers does not show what family it is of", Span(source, 0, 1), hint)
