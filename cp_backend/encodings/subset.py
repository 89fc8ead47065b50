"""A plain decision set: one Boolean for each member of the ground set."""

from __future__ import annotations

from collections.abc import Sequence
from functools import cached_property
from typing import Any

from cp_backend.encodings.base import Encoding
from cp_backend.flat.linear import Literal


class Subsets(Encoding):
    @cached_property
    def members(self) -> dict[Any, Literal]:
        return dict(zip(self.ground, self.flat.booleans(len(self.ground))))

    def parts(self) -> dict[Any, int]:
        return dict(self.members)

    def decode(self, values: Sequence[int]) -> tuple[Any, ...]:
        return tuple(member for member, literal in self.members.items() if values[literal])
