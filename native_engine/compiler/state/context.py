"""What the parts of the compiler share while they write one search."""

from __future__ import annotations

from collections.abc import Callable, Mapping
from dataclasses import dataclass, field
from typing import Any, Protocol, TypeVar

from dsref.language import nodes as n
from native_engine.compiler.code.arithmetic import Num, Raw
from native_engine.compiler.code.emitter import Code, Emitter
from native_engine.compiler.code.runtime import Space
from native_engine.compiler.passes.facts import Facts
from native_engine.compiler.state.frames import Frame, Layout
from native_engine.compiler.state.joint import Joint
from native_engine.compiler.state.lessons import Lessons
from native_engine.compiler.state.lookups import Atom, Lookups
from native_engine.compiler.state.shapes import Shapes
from native_engine.routines.library import Routines

T = TypeVar("T")

# The atom that gives each dummy, by level, and each numbered value of the node, by its expression. Under ~level is the
# position of a dummy that runs along the build set.
Scope = Mapping[Any, Atom]


class Unspecialised(Exception):
    """No special code is known for this expression, so the nearest one around it becomes a routine."""


class Expressions(Protocol):
    def scalar(self, node: n.Expr, scope: Scope) -> Num | Raw: ...
    def number(self, node: n.Expr, scope: Scope) -> Num: ...
    def condition(self, node: n.Expr, scope: Scope) -> Code: ...
    def mask(self, node: n.Expr, scope: Scope, space: Space) -> Code: ...
    def space(self, node: n.Expr, scope: Scope) -> Space | None: ...
    def raw(self, node: n.Expr, scope: Scope) -> str: ...


@dataclass
class Context:
    """Every function that writes code takes this, as `c`. Only `code` and `frame` are new in each attempt."""

    facts: Facts
    routines: Routines
    lookups: Lookups
    joint: Joint
    shapes: Shapes
    lessons: Lessons
    layout: Layout
    code: Emitter = field(init=False)
    frame: Frame = field(init=False)
    compile: Expressions = field(init=False)
    fresh: bool = False  # derived quantities are read as selections see them (rule 7.7)
    in_block: bool = False  # a `do` block is being written, and no routine could see what it has assigned so far

    def start(self) -> None:
        """Begin an attempt at the source."""
        self.code = Emitter()
        self.frame, self.fresh = Frame(self.layout, self.code), False

    def trial(self, emit: Callable[[], T]) -> T:
        """Learn from code that is then thrown away."""
        frame = self.frame
        names, prelude, kept = frame.snapshot(), frame.prelude, dict(self.layout.kept)
        try:
            return self.code.apart(lambda: (frame.begin(), emit())[1])[0]  # type: ignore[func-returns-value]
        finally:
            frame.restore(names)
            frame.prelude, self.layout.kept = prelude, kept

    def held(self, quantity: str) -> Code:
        """The variable that holds a quantity here."""
        if self.fresh and quantity in self.facts.volatile:
            return self.code.recall(("fresh", self.frame, quantity))
        return self.frame.fetch(self.lessons.field_of(quantity))

    def free_mask(self) -> Code:
        free = self.frame.fetch("free")
        return f"((1 << {free}) - 1)" if self.facts.counted else free

    def highest(self, mask: Code) -> Code:
        """The number of a mask's highest member, or 0."""
        return self.frame.fetch("free") if self.facts.counted and mask == self.free_mask() else f"({mask}).bit_length()"

    def size(self, mask: Code) -> Code:
        return self.frame.fetch("free") if self.facts.counted and mask == self.free_mask() else f"({mask}).bit_count()"
