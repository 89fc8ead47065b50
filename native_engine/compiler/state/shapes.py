"""How a quantity is held in compiled code. A shape starts from the root's value, and widens until every value fits."""

from __future__ import annotations

import math
from collections.abc import Mapping
from typing import Any, NamedTuple

from dsref.data.facts import Key
from dsref.semantics.members import Members
from dsref.semantics.numbers import INFINITY, is_infinite
from native_engine.compiler.code.arithmetic import Num, Raw
from native_engine.compiler.code.runtime import Space, exact, ratio, scaled
from native_engine.compiler.state.lessons import Lessons
from native_engine.compiler.state.lookups import Lookups

_PATIENCE = 3  # widenings, after which a shape takes the form that fits everything


class Shape(NamedTuple):
    """An undefined scalar is None. An indexed quantity is a dict that lacks its undefined entries."""

    kind: str  # scaled (an integer over a fixed bottom), ratio (a pair), mask or raw
    indexed: bool
    bottom: int = 1
    up: bool = False
    down: bool = False
    optional: bool = False
    space: Space | None = None
    in_order: bool = False  # the numbering covers every value, and keeps its order

    @property
    def is_plain(self) -> bool:
        """Is a value held as the evaluator holds it?"""
        return self.kind == "raw" or (self.kind, self.bottom) == ("scaled", 1)

    def encode(self, entries: Mapping[Key, Any]) -> Any:
        if self.indexed:
            return {key[0] if len(key) == 1 else key: self._encode(value) for key, value in entries.items()}
        return self._encode(entries[()]) if entries else None

    def _encode(self, value: Any) -> Any:
        if self.kind == "mask" and self.space is not None:
            return self.space.mask(value)
        if self.kind == "scaled":
            return scaled(value, self.bottom)
        return ratio(value) if self.kind == "ratio" else value

    def decode(self, held: Any) -> dict[Key, Any]:
        if self.indexed:
            return {key if type(key) is tuple else (key,): self.decode_one(value) for key, value in held.items()}
        return {} if held is None else {(): self.decode_one(held)}

    def decode_one(self, held: Any) -> Any:
        if self.kind == "mask" and self.space is not None:
            return self.space.decode(held)
        if self.kind == "scaled":
            return exact(held, self.bottom)
        return exact(*held) if self.kind == "ratio" else held


class Shapes:
    """The shape of each quantity. It only widens: scaled, then over a larger denominator, then a ratio, then raw."""

    def __init__(self, lookups: Lookups, lessons: Lessons) -> None:
        self._lessons = lessons
        self._lookups = lookups
        self._shapes: dict[str, Shape] = {}
        self._widened: dict[str, int] = {}

    def __getitem__(self, name: str) -> Shape:
        return self._shapes[name]

    def declare(self, name: str, indexed: bool, kind: str, entries: Mapping[Key, Any]) -> None:
        values = list(entries.values())
        shape = Shape(kind, indexed, optional=not indexed and not entries)
        if kind == "mask":
            shape = shape._replace(space=self._lookups.space(member for value in values for member in value))
        elif any(isinstance(value, str | tuple | Members) for value in values):
            shape = shape._replace(kind="raw")
        elif kind == "scaled":
            bottom = math.lcm(*(value.denominator for value in values if not is_infinite(value)))
            shape = shape._replace(bottom=bottom, up=INFINITY in values, down=-INFINITY in values)
        self._shapes[name] = shape

    def declare_in_order(self, name: str, indexed: bool, is_defined: bool, order: tuple[Any, ...]) -> None:
        space = self._lookups.space_in_order(order)
        self._shapes[name] = Shape("mask", indexed, optional=not indexed and not is_defined, space=space, in_order=True)

    def _set(self, name: str, shape: Shape) -> Shape:
        self._lessons.changed |= shape != self._shapes[name]
        self._shapes[name] = shape
        return shape

    def _is_restless(self, name: str) -> bool:
        self._widened[name] = self._widened.get(name, 0) + 1
        return self._widened[name] > _PATIENCE

    def may_be_undefined(self, name: str) -> None:
        self._set(name, self[name]._replace(optional=not self[name].indexed))

    def admit(self, name: str, value: Num | Raw) -> Shape:
        shape = self[name]
        if isinstance(value, Raw) or shape.kind == "raw":
            return self._set(name, shape._replace(kind="raw"))
        shape = shape._replace(up=shape.up or value.up, down=shape.down or value.down)
        if shape.kind == "scaled" and (not isinstance(value.bottom, int) or shape.bottom % value.bottom):
            if isinstance(value.bottom, int) and not self._is_restless(name):
                return self._set(name, shape._replace(bottom=math.lcm(shape.bottom, value.bottom)))
            shape = shape._replace(kind="ratio")
        return self._set(name, shape)

    def admit_members(self, name: str, space: Space | None) -> Shape:
        shape = self[name]
        if shape.space is None or shape.in_order:
            return shape
        if space is not None and space.numbers.keys() <= shape.space.numbers.keys():
            return shape
        if space is None or self._is_restless(name):
            return self._set(name, shape._replace(kind="raw", space=None))
        return self._set(name, shape._replace(space=self._lookups.space([*shape.space.numbers, *space.numbers])))
