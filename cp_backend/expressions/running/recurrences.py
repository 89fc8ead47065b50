"""Hands each running value to the encoding that suits its definition."""

from __future__ import annotations

from contextlib import suppress

from cp_backend.expressions.context import Encoder
from cp_backend.expressions.envelopes import Opaque
from cp_backend.expressions.running.differences import Differences
from cp_backend.expressions.running.unrolling import Unrolling
from cp_backend.values import arithmetic
from cp_backend.values.forms import Amount, Value, as_amount
from dsref.data.facts import Key
from dsref.language import nodes as n


class Recurrences:
    """The `RunningValues`. Those that read each other are encoded together, when the first of them is read."""

    def __init__(self, encoder: Encoder) -> None:
        self.generation = 0
        self._encoder = encoder
        self._systems: dict[str, Differences | Unrolling] = {}
        self._grounding: list[Differences] = []

    def _system(self, name: str) -> Differences | Unrolling:
        if name in self._systems:
            return self._systems[name]
        every = {found.name: found for found in self._encoder.instance.model.programme.recurrences}
        reads = {other: found.names(n.Kind.RUNNING) for other, found in every.items()}
        group = [found for other, found in every.items() if other in reads[name] and name in reads[other]] or [
            every[name]
        ]
        for sign in (1, -1) if self._encoder.flat.is_structured else ():
            self._grounding.append(system := Differences(self._encoder, group, sign))
            self._systems.update(dict.fromkeys((found.name for found in group), system))
            with suppress(Opaque):
                try:
                    system.ground()
                finally:
                    self._grounding.pop()
                return system
        self._systems.update(dict.fromkeys((found.name for found in group), Unrolling(self._encoder, group)))
        return self._systems[name]

    def exactly(self, name: str, key: Key) -> Value:
        return self._system(name).exactly(name, key)

    def at_most(self, name: str, key: Key, sign: int) -> Amount:
        system = self._system(name)
        if isinstance(system, Differences) and system.sign == sign and self._grounding[-1:] in ([], [system]):
            return system.at_most(name, key)
        return arithmetic.scaled(as_amount(self._encoder.flat, system.exactly(name, key)), sign)

    def finish(self) -> None:
        """Write the rows that have waited to see how the entries are read."""
        for system in dict.fromkeys(self._systems.values()):
            if isinstance(system, Differences):
                system.finish()
