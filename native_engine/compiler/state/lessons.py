"""What one attempt at the source learns for the next."""

from __future__ import annotations

import re
from collections.abc import Hashable
from dataclasses import dataclass, field

from dsref.errors import Span
from dsref.language import nodes as n
from native_engine.compiler.code.emitter import Code


@dataclass
class Lessons:
    """Names that must be the same in every attempt, and forms that code written earlier has to know of.

    A form only ever becomes more general, and has a most general state. So each can change only so many times.
    """

    leaf_names: dict[n.Expr, str] = field(default_factory=dict)  # what stands for each numbered value of the node
    quantity_fields: dict[str, str] = field(default_factory=dict)  # the field that holds each quantity
    total_fields: dict[Hashable, str] = field(default_factory=dict)  # and each running total, by its steps
    # The fixed denominator of each kept bound, key and rank, by its directive. None: it is held with its own.
    denominators: dict[Hashable, int | None] = field(default_factory=dict)
    optional_keys: set[int] = field(default_factory=set)  # those that can be undefined, and so need a flag
    routine_blocks: set[Span] = field(default_factory=set)  # `do` blocks that could not be written in the loop
    changed: bool = False  # a form has widened in this attempt, so code that was written before that is wrong

    def field_of(self, quantity: str) -> str:
        """A user's name becomes part of a variable's only as far as it is plain ASCII."""
        plain = re.sub(r"[^A-Za-z0-9_]", "", quantity)[:30]
        return self.quantity_fields.setdefault(quantity, f"q{len(self.quantity_fields)}_{plain}")

    def denominator(self, directive: Hashable, found: Code) -> int | None:
        """The one to hold this directive's values over, now that one of them has the denominator `found`."""
        fixed = found if isinstance(found, int) else None
        known = self.denominators.setdefault(directive, fixed)
        if known is not None and known != fixed:
            self.denominators[directive] = None
            self.changed = True
        return self.denominators[directive]

    def key_may_be_undefined(self, directive: int) -> None:
        self.changed |= directive not in self.optional_keys
        self.optional_keys.add(directive)
