"""The variables that hold a node. A child's are computed from its parent's when they are first needed."""

from __future__ import annotations

from collections.abc import Callable
from typing import Any, NamedTuple

from native_engine.compiler.code.emitter import Block, Code, Emitter, bare


class Field(NamedTuple):
    """Something that a node may keep: its value at the root, and its value at a child."""

    at_root: Callable[[], Any]
    at_child: Callable[[Frame, Frame], Code]  # of the parent and the child
    excluding: bool = False  # it changes also at the second child of a binary step


class Layout:
    """Every field that could be kept, and those that the code has turned out to read."""

    def __init__(self, fields: dict[str, Field]) -> None:
        self.kept: dict[str, None] = dict.fromkeys(("free", "depth", "link"))
        self.fields = fields


class Frame:
    """The variables of one node: the parent, whose fields are locals, or a child, whose fields follow from those."""

    def __init__(self, layout: Layout, code: Emitter, parent: Frame | None = None, excluded: bool = False) -> None:
        self.layout, self.code, self.parent, self.excluded = layout, code, parent, excluded
        self.prelude = Block()  # where fields are computed: ahead of the directive at hand, and outside its loops
        self._names: dict[str, Code] = {}

    def begin(self) -> None:
        self.prelude = Block()
        self.code.add(self.prelude)

    def snapshot(self) -> dict[str, Code]:
        return dict(self._names)

    def restore(self, names: dict[str, Code]) -> None:
        """Forget the fields that were computed in a block that has ended."""
        self._names = names

    def fetch(self, name: str) -> Code:
        """The variable that holds a field. A first call makes the parent keep it, or writes the child's line."""
        if self.parent is None and name != "path":
            self.layout.kept[name] = None
            return name
        if name not in self._names:
            field = self.layout.fields[name]
            inherits = self.parent and self.excluded and not field.excluding
            value = self.parent.fetch(name) if self.parent and inherits else field.at_child(self.parent or self, self)
            if isinstance(value, str) and not value.isidentifier():
                self.prelude.items.append(f"{self.variable(name)} = {bare(value)}")
                value = self.variable(name)
            self._names[name] = value
        return self._names[name]

    def _copy(self, name: str) -> str:
        assert self.parent
        self.prelude.items.append(f"{self.variable(name)} = {self.parent.fetch(name)}.copy()")
        return self.variable(name)

    def bump(self, name: str, steps: Code) -> str:
        """For a field that is a list: the parent's, with each of these steps added at its place."""
        variable = self._copy(name)
        self.prelude.items.append(f"for place, step in {steps}: {variable}[place] += step")
        return variable

    def bump_own_slot(self, name: str, step: Code) -> str:
        """For a field that is a list by slot: the parent's, with a step added where this child differs."""
        variable = self._copy(name)
        self.prelude.items.append(f"{variable}[slot] += {bare(step)}")
        return variable

    def variable(self, name: str) -> str:
        return f"new_{name}" if self.parent else name

    def own(self, name: str, keep_value: bool = True) -> str:
        """The variable in which a directive may change a field."""
        if keep_value and (value := self.fetch(name)) != self.variable(name):
            self.prelude.items.append(f"{self.variable(name)} = {value}")
        self._names[name] = self.variable(name)
        return self.variable(name)
