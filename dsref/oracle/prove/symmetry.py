"""Members of an open set that nothing has picked yet are alike, so one of them stands for all.

This holds of every model, since all that a model can see of such a member (its data, its place in the set and its
spelling) is an unknown. Members that the files name, and the numbers of a range, are never alike.
"""

from __future__ import annotations

from collections.abc import Iterable
from dataclasses import dataclass
from typing import Any

from dsref.oracle.prove.symbolic.scalars import KNOWN, Name
from dsref.semantics.members import parts_of


def is_plain_member(member: Any) -> bool:
    """Is it made of constants and members of open sets, and not computed from unknowns?"""
    return all(isinstance(x, KNOWN) or (isinstance(x, Name) and x.family is not None) for x in parts_of(member))


@dataclass(frozen=True)
class Symmetry:
    alike: tuple[tuple[Name, ...], ...] = ()  # for each open set, the members that are still unpicked

    def with_family(self, members: tuple[Name, ...]) -> Symmetry:
        return Symmetry((*self.alike, members))

    def after(self, member: Any) -> Symmetry:
        """Once this has been picked."""
        parts = parts_of(member)
        return Symmetry(tuple(tuple(x for x in family if x not in parts) for family in self.alike))

    def representatives(self, members: Iterable[Any]) -> list[Any]:
        """One from each class under renaming.

        With a, b and c alike, of the pairs they are (a,a) and (a,b).
        """
        classes: dict[tuple[Any, ...], Any] = {}
        family_of = {x: k for k, family in enumerate(self.alike) for x in family}
        for member in members:
            parts = parts_of(member)
            classes.setdefault(tuple((family_of[x], parts.index(x)) if x in family_of else x for x in parts), member)
        return list(classes.values())
