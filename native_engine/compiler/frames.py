"""The variables that hold a node. A child's are computed from its parent's when they are first needed."""

from __future__ import annotations

from collections.abc import Callable
from typing import Any, NamedTuple

from native_engine.compiler.emitter import Block, Code, Emitter, bare
from native_engine.compiler.passes import Facts
from native_engine.compiler.tables import Tables


class Field(NamedTuple):
    """Something that a node may keep: its value at the root, and its value at a child."""

    at_root: Callable[[], Any]
    at_child: Callable[[Frame, Frame], Code]  # of the parent and the child
    excluding: bool = False  # it changes also at the second child of a binary step


class Layout:
    """Every field that could be kept, and those that the code has turned out to read."""

    def __init__(self, facts: Facts, tables: Tables) -> None:
        self.kept: dict[str, None] = dict.fromkeys(("free", "depth", "link"))
        self.fields = _basic_fields(facts, tables)


class Frame:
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

    def __getitem__(self, name: str) -> Code:
        if self.parent is None and name != "path":
            self.layout.kept[name] = None
            return name
        if name not in self._names:
            field = self.layout.fields[name]
            inherits = self.parent and self.excluded and not field.excluding
            value = self.parent[name] if self.parent and inherits else field.at_child(self.parent or self, self)
            if isinstance(value, str) and not value.isidentifier():
                self.prelude.items.append(f"{self.variable(name)} = {bare(value)}")
                value = self.variable(name)
            self._names[name] = value
        return self._names[name]

    def variable(self, name: str) -> str:
        return f"new_{name}" if self.parent else name

    def own(self, name: str, keep_value: bool = True) -> str:
        """The variable in which a directive may change a field."""
        if keep_value and (value := self[name]) != self.variable(name):
            self.prelude.items.append(f"{self.variable(name)} = {value}")
        self._names[name] = self.variable(name)
        return self.variable(name)


def _basic_fields(facts: Facts, tables: Tables) -> dict[str, Field]:
    slot, ground, root = facts.slot, tables.ground, facts.root
    start = [ground.numbers[member] for member in slot.start]
    full = tables.integer(ground.full, "the ground set")

    def bit() -> str:
        return f"{tables.bits(ground)}[chosen]"

    def link() -> Any:
        chain: Any = None
        for member in start:
            chain = (member, chain)
        return chain

    def free(parent: Frame, child: Frame) -> Code:
        """Rule 7.2."""
        if slot.order == "sequence":
            return f"({full} if {child['depth']} < {slot.longest - len(start)} else 0)"
        return f"({full} ^ {child['inside']})" if slot.order else parent["free"]

    def before(parent: Frame, _: Frame) -> Code:
        return f"({parent['last']} or chosen)" if slot.order == "circular" and not start else parent["last"]

    def path(_: Frame, frame: Frame) -> Code:
        return f"toggled(unwind({frame['link']}), {len(start)})" if facts.drops else f"unwind({frame['link']})"

    root_before = start[-2] if len(start) > 1 else start[0] if start and slot.order == "circular" else 0
    root_free = len(root.frees[0]) if facts.counted else ground.mask(root.frees[0])
    return {
        "free": Field(lambda: root_free, free, excluding=True),
        "depth": Field(lambda: 0, lambda p, _: f"{p['depth']} + 1", excluding=True),
        "steps": Field(lambda: 0, lambda p, _: f"{p['steps']} + 1"),
        "number": Field(lambda: 1, lambda *_: "nodes", excluding=True),
        "link": Field(link, lambda p, _: f"(chosen, {p['link']})"),
        "path": Field(list, path, excluding=True),
        "inside": Field(lambda: ground.mask(slot.start), lambda p, _: f"{p['inside']} {'|^'[facts.drops]} {bit()}"),
        "branched": Field(lambda: 0, lambda p, _: f"{p['branched']} | {bit()}", excluding=True),
        "member": Field(lambda: 0, lambda *_: "chosen", excluding=True),
        "last": Field(lambda: start[-1] if start else 0, lambda *_: "chosen"),
        "before": Field(lambda: root_before, before),
        "first": Field(lambda: start[0] if start else 0, lambda p, _: f"{p['first']} or chosen"),
    }
