"""From values that the solver found to data that `audit` has confirmed, or to nothing."""

from __future__ import annotations

from collections.abc import Iterator
from contextlib import suppress
from fractions import Fraction
from functools import cached_property
from itertools import chain
from random import Random

from dsref.errors import InputError
from dsref.language import nodes as n
from dsref.oracle.fuzz.trials import Tester, Trial, shrunk
from dsref.oracle.prove.symbolic.scalars import code_of
from dsref.oracle.prove.unknowns import Reading, Values
from dsref.oracle.prove.worlds import World
from dsref.oracle.random_data.instances import Data, Template
from dsref.oracle.random_data.mutation import Mutator
from dsref.oracle.random_data.shrinking import tidied
from dsref.semantics.members import parts_of
from dsref.solving.processes import Pool

_VARIATIONS = 30


class Replay:
    def __init__(self, template: Template, allow_dominance: bool, pool: Pool) -> None:
        self.template, self.pool = template, pool
        self.tester = Tester(template, allow_dominance, None, 0)
        self._source = Random(0)

    @cached_property
    def _literals(self) -> dict[Fraction, str]:
        """The strings that a member may have to equal."""
        model = self.template.model
        parts = (*model.declarations.values(), *model.enumerations.values(), model.programme, *model.directives)
        written = [found.value for part in parts for found in part.walk() if isinstance(found, n.Const)]
        for entries in self.template.store().given.values():
            written += [x for key, value in entries.items() for x in (*key, *_flat(value))]
        return {code_of(text): text for text in written if isinstance(text, str)}

    def confirmed(self, world: World, values: Values, varying: bool) -> Trial | None:
        """A counterexample, shrunk. Plain names for the members are tried first.

        The search may never make the node in question, or make it too early. So with `varying` it is also given the
        same data in other orders, and data nearby.
        """
        readings = (Reading(values, world.names, self._literals, as_found) for as_found in (False, True))
        found = [tidied(self.template, world.data(reading)) for reading in readings]
        tried: list[Data] = []
        for data in chain(found, self._variations(found[-1]) if varying else ()):
            world.tick()
            if data not in tried and (trial := self._failure(data)):
                return shrunk(self.tester, trial, self.pool)
            tried.append(data)
        return None

    def _variations(self, data: Data) -> Iterator[Data]:
        mutator = Mutator(self.template, self._source)
        for k in range(_VARIATIONS if data else 0):
            lists = {name: value for name, value in data.items() if isinstance(value, list)}
            shuffled = data | {name: self._source.sample(members, len(members)) for name, members in lists.items()}
            yield shuffled if 3 * k < _VARIATIONS else mutator.mutated(shuffled)

    def _failure(self, data: Data) -> Trial | None:
        with suppress(InputError):
            trial = self.tester.audited(data, self.template.instance(data), self.pool)
            if trial.findings and trial.findings[0].kind != "error":
                return trial
        return None


def _flat(value: object) -> Iterator[object]:
    members = getattr(value, "items", (value,))
    return (part for member in members for part in parts_of(member))
