"""The variables that hold a node. A child's are computed from its parent's when they are first needed."""

from __future__ import annotations

from collections.abc import Callable
from typing import Any, NamedTuple

from native_engine.compiler.code.emitter import Block, Code, Emitter, bare
from native_engine.compiler.passes import Facts
from native_engine.compiler.state.lookups import Lookups


class Field(NamedTuple):
    """Something that a node may keep: its value at the root, and its value at a child."""

    at_root: Callable[[], Any]
    at_child: Callable[[Frame, Frame], Code]  # of the parent and the child
    excluding: bool = False  # it changes also at the second child of a binary step


class Layout:
    """Every field that could be kept, and those that the code has turned out to read."""

    def __init__(self, facts: Facts, lookups: Lookups) -> None:
        self.kept: dict[str, None] = dict.fromkeys(("free", "depth", "link"))
        self.fields = _basic_fields(facts, lookups)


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

    def variable(self, name: str) -> str:
        return f"new_{name}" if self.parent else name

    def own(self, name: str, keep_value: bool = True) -> str:
        """The variable in which a directive may change a field."""
        if keep_value and (value := self.fetch(name)) != self.variable(name):
            self.prelude.items.append(f"{self.variable(name)} = {value}")
        self._names[name] = self.variable(name)
        return self.variable(name)


def _basic_fields(facts: Facts, lookups: Lookups) -> dict[str, Field]:
    slot, ground, root = facts.slot, lookups.ground, facts.root
    start = [ground.numbers[member] for member in slot.start]
    full = lookups.integer(ground.full, "the ground set")

    def bit() -> str:
        return f"{lookups.bits(ground)}[chosen]"

    def link() -> Any:
        chain: Any = None
        for member in start:
            chain = (member, chain)
        return chain

    def free(parent: Frame, child: Frame) -> Code:
        """Rule 7.2."""
        if slot.order == "sequence":
            return f"({full} if {child.fetch('depth')} < {slot.longest - len(start)} else 0)"
        return f"({full} ^ {child.fetch('inside')})" if slot.order else parent.fetch("free")

    def before(parent: Frame, _: Frame) -> Code:
        return f"({parent.fetch('last')} or chosen)" if slot.order == "circular" and not start else parent.fetch("last")

    def path(_: Frame, frame: Frame) -> Code:
        return (
            f"toggled(unwind({frame.fetch('link')}), {len(start)})" if facts.drops else f"unwind({frame.fetch('link')})"
        )

    def root_before() -> int:
        if len(start) > 1:
            return start[-2]
        return start[0] if start and slot.order == "circular" else 0

    root_free = len(root.frees[0]) if facts.counted else ground.mask(root.frees[0])
    return {
        "free": Field(lambda: root_free, free, excluding=True),
        "depth": Field(lambda: 0, lambda p, _: f"{p.fetch('depth')} + 1", excluding=True),
        "steps": Field(lambda: 0, lambda p, _: f"{p.fetch('steps')} + 1"),
        "number": Field(lambda: 1, lambda *_: "nodes", excluding=True),
        "link": Field(link, lambda p, _: f"(chosen, {p.fetch('link')})"),
        "path": Field(list, path, excluding=True),
        "inside": Field(
            lambda: ground.mask(slot.start), lambda p, _: f"{p.fetch('inside')} {'|^'[facts.drops]} {bit()}"
        ),
        "branched": Field(lambda: 0, lambda p, _: f"{p.fetch('branched')} | {bit()}", excluding=True),
        "member": Field(lambda: 0, lambda *_: "chosen", excluding=True),
        "last": Field(lambda: start[-1] if start else 0, lambda *_: "chosen"),
        "before": Field(root_before, before),
        "first": Field(lambda: start[0] if start else 0, lambda p, _: f"{p.fetch('first')} or chosen"),
    }
