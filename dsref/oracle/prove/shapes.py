"""The shapes that data can have up to a size: how many members each open set has, and how long each range is."""

from __future__ import annotations

from collections.abc import Iterable, Iterator, Mapping
from dataclasses import dataclass
from itertools import product

from dsref.language import nodes as n
from dsref.language.model import Model
from dsref.oracle.random_data.instances import Template

Shape = Mapping[str, int]  # of an indexed parameter, the most that an entry is


def rested_on(model: Model, parts: Iterable[n.Node]) -> set[str]:
    """The data that these read, directly or through declarations."""
    names = {name for part in parts for name in part.names(n.Kind.DATA)}
    while more := {read for name in names for read in model.declarations[name].names(n.Kind.DATA)} - names:
        names |= more
    return names


def _numbers_in(model: Model, expression: n.Node) -> Iterator[str]:
    """The parameters whose values it is computed from; not those that only pick the members which it counts."""
    if isinstance(expression, n.Ref) and expression.kind is n.Kind.DATA:
        yield expression.name
        definition = model.declarations[expression.name].definition
        if definition and expression.name not in rested_on(model, [definition]):
            yield from _numbers_in(model, definition)
    elif isinstance(expression, n.Reduce):
        yield from _numbers_in(model, expression.body)
    elif not isinstance(expression, n.Card | n.Ord | n.Compare):
        yield from (name for child in expression.children for name in _numbers_in(model, child))


def _listed_ranges(whole: n.Node) -> Iterator[n.Node]:
    tested = {id(part.set) for part in whole.walk() if isinstance(part, n.In)}
    return (part for part in whole.walk() if isinstance(part, n.Range) and id(part) not in tested)


def _length_limits(model: Model) -> Iterator[n.Node]:
    """What may give a sequence its greatest length (rule 3.2)."""
    yield from (decision.maxlen for decision in model.decisions.values() if decision.maxlen)
    for comparison in (part for part in model.programme.walk() if isinstance(part, n.Compare)):
        if any(isinstance(side, n.Card) and side.set.type.order == "sequence" for side in comparison.children):
            yield from (side for side in comparison.children if side.static)


def _sizing(model: Model) -> set[str]:
    parts: list[n.Node] = [*model.declarations.values(), *model.decisions.values(), model.programme]
    ranges = (found for part in parts for found in _listed_ranges(part) if found.static)
    names = {name for end in (*ranges, *_length_limits(model)) for name in _numbers_in(model, end)}
    loops = (found for part in (*model.commands, *model.directives) for found in _listed_ranges(part))
    counts = {name for loop in loops for name in _numbers_in(model, loop)}
    return names | {name for name in counts if "integer" in model.declarations[name].flags}


@dataclass(frozen=True)
class Dimensions:
    """What the size applies to."""

    sets: tuple[str, ...]  # the open sets that lie within no other
    scalars: tuple[str, ...]  # the open parameters that size a range
    indexed: tuple[str, ...]

    @staticmethod
    def of(template: Template) -> Dimensions:
        declared = [template.model.declarations[name] for name in template.open_names]
        sizing = _sizing(template.model)
        numbers = [d for d in declared if d.name in sizing and not d.is_set and "symbolic" not in d.flags]
        return Dimensions(
            tuple(d.name for d in declared if d.is_set and not d.restrictions),
            tuple(d.name for d in numbers if not d.arity),
            tuple(d.name for d in numbers if d.arity),
        )

    @property
    def names(self) -> tuple[str, ...]:
        return (*self.sets, *self.scalars, *self.indexed)

    def shapes(self, size: int, most: Mapping[str, int]) -> Iterator[Shape]:
        """Those that no smaller size has, the smallest first. `most` holds some names below the size."""
        names, tops = (*self.sets, *self.scalars), {name: min(size, most.get(name, size)) for name in self.names}
        for sizes in sorted(product(*(range(tops[name] + 1) for name in names)), key=sum):
            shape = tops | dict(zip(names, sizes))
            if size == 1 or size in shape.values():
                yield shape
