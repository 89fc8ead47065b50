"""Exact arithmetic on Python integers. A fraction is scaled by a fixed denominator, or carries its own."""

from __future__ import annotations

import math
from collections.abc import Sequence
from typing import NamedTuple

from dsref.language.nodes import MIRRORED
from dsref.semantics.numbers import Number, is_infinite
from native_engine.compiler.code.emitter import Block, Code, Emitter, bare, plus, times

PYTHON = {"=": "==", "<>": "!="}


class Num(NamedTuple):
    """`top / bottom`, where the bottom is positive. An infinity is a float on top."""

    top: Code
    bottom: Code = 1
    up: bool = False  # it may be Infinity
    down: bool = False
    positive: bool = False

    @property
    def finite(self) -> bool:
        return not self.up and not self.down


class Raw(NamedTuple):
    """A value as the evaluator holds it."""

    code: str


def constant(value: Number) -> Num:
    if is_infinite(value):
        return Num("INF" if value > 0 else "-INF", 1, value > 0, value < 0, value > 0)
    return Num(value.numerator, value.denominator, positive=value > 0)


def raw(value: Num | Raw) -> str:
    if isinstance(value, Raw):
        return value.code
    return str(value.top) if value.bottom == 1 else f"exact({bare(value.top)}, {bare(value.bottom)})"


def number(code: Emitter, value: Num | Raw) -> Num:
    if isinstance(value, Num):
        return value
    top, bottom = code.temporary("n"), code.temporary("d")
    code.line(f"{top}, {bottom} = ratio({value.code})")
    code.block.raises = True
    return Num(top, bottom, True, True)


def named(code: Emitter, a: Num) -> Num:
    return a._replace(top=code.named(a.top), bottom=code.named(a.bottom))


def negative(a: Num) -> Num:
    return Num(times(a.top, -1), a.bottom, a.down, a.up)


def aligned(code: Emitter, a: Num, b: Num) -> tuple[Code, Code, Code]:
    """Two tops over one bottom."""
    if a.bottom == b.bottom:
        return a.top, b.top, a.bottom
    if isinstance(a.bottom, int) and isinstance(b.bottom, int):
        common = math.lcm(a.bottom, b.bottom)
        return times(a.top, common // a.bottom), times(b.top, common // b.bottom), common
    left, right = code.named(a.bottom, "d"), code.named(b.bottom, "d")
    return (0 if a.top == 0 else times(a.top, right)), (0 if b.top == 0 else times(b.top, left)), times(left, right)


def not_nan(code: Emitter, top: Code) -> Code:
    """Floats make NaN of just those sums and products of infinities that rule 5.3 leaves undefined."""
    top = code.named(top)
    code.fail_if(f"{top} != {top}")
    return top


def add(code: Emitter, a: Num, b: Num) -> Num:
    left, right, bottom = aligned(code, a, b)
    top = not_nan(code, plus(left, right)) if (a.up and b.down) or (a.down and b.up) else plus(left, right)
    return Num(top, bottom, a.up or b.up, a.down or b.down, a.positive and b.positive)


def multiply(code: Emitter, a: Num, b: Num) -> Num:
    top, bottom = times(a.top, b.top), times(a.bottom, b.bottom)
    if a.positive and b.positive:
        return Num(top, bottom, a.up or b.up, False, True)
    for one, other in ((a, b), (b, a)):
        if one.positive and one.finite:
            return Num(top, bottom, other.up, other.down)
    return Num(top, bottom) if a.finite and b.finite else Num(not_nan(code, top), bottom, True, True)


def divide(code: Emitter, a: Num, b: Num) -> Num:
    if isinstance(b.top, int) and b.top < 0:
        a, b = negative(a), negative(b)._replace(positive=True)
    top, bottom = times(a.top, b.bottom), times(a.bottom, b.top)
    if b.positive and b.finite:
        return Num(top, bottom, a.up, a.down, a.positive)
    top, bottom = code.assign(top, "n"), code.assign(bottom, "d")
    if not b.positive:
        code.fail_if(f"not {bottom}")
        code.line(f"if {bottom} < 0: {top}, {bottom} = -{top}, -{bottom}")
    if not b.finite:
        with code.nested(f"if {bottom} == INF:"):
            if not a.finite:
                code.fail_if(f"abs({top}) == INF")
            code.line(f"{top}, {bottom} = 0, 1")
    return Num(top, bottom, *((a.up, a.down) if b.positive else (not a.finite,) * 2))


def floor(code: Emitter, a: Num) -> Num:
    if a.bottom == 1:
        return a
    if a.finite:
        return Num(f"({a.top} // {a.bottom})")
    top = code.named(a.top)
    return Num(f"({top} if type({top}) is float else {top} // {a.bottom})", 1, a.up, a.down)


def extreme(code: Emitter, operator: str, a: Num, b: Num) -> Num:
    if operator == "min":
        return negative(extreme(code, "max", negative(a), negative(b)))
    left, right, bottom = aligned(code, a, b)
    left, right = code.named(left), code.named(right)
    return Num(f"({left} if {left} > {right} else {right})", bottom, a.up or b.up, a.down and b.down)


def compare(code: Emitter, operator: str, a: Num, b: Num) -> str:
    left, right, _ = aligned(code, a, b)
    if str(left).startswith("-") and (isinstance(right, int) or right.startswith("-")):
        operator, left, right = MIRRORED[operator], times(left, -1), times(right, -1)
    return f"({left} {PYTHON.get(operator, operator)} {right})"


def merge(code: Emitter, branches: Sequence[tuple[Block, Num]]) -> Num:
    """One result that each of the blocks sets at its end."""
    values = [value for _, value in branches]
    fixed = [value.bottom for value in values if isinstance(value.bottom, int)]
    common = math.lcm(*fixed) if len(fixed) == len(values) else 0
    top, bottom = code.temporary("n"), common or code.temporary("d")
    for block, value in branches:
        if common and isinstance(value.bottom, int):
            block.items.append(f"{top} = {bare(times(value.top, common // value.bottom))}")
        else:
            block.items.append(f"{top}, {bottom} = {bare(value.top)}, {bare(value.bottom)}")
    return Num(top, bottom, any(v.up for v in values), any(v.down for v in values), all(v.positive for v in values))


def call(code: Emitter, function: str, operands: Sequence[Num], place: str = "None") -> Num:
    """`place` is the code for where a result that passes a limit is reported."""
    match function, operands:
        case "neg", [a]:
            return negative(a)
        case "*", [a, b]:
            return multiply(code, a, b)
        case "/", [a, b]:
            return divide(code, a, b)
        case "less", [a, b]:
            return extreme(code, "max", add(code, a, negative(b)), Num(0))
        case "abs", [a]:
            return Num(f"abs({bare(a.top)})", a.bottom, not a.finite)
        case "floor", [a]:
            return floor(code, a)
        case "ceil", [a]:
            return negative(floor(code, negative(a)))
        case "trunc", [a]:
            a = named(code, a)
            down, up = floor(code, a), negative(floor(code, negative(a)))
            return down._replace(top=f"({down.top} if {a.top} > 0 else {up.top})", positive=False)
        case "div", [a, b]:
            return call(code, "trunc", [divide(code, a, b)])
        case "mod", [a, b]:
            a, b = named(code, a), named(code, b)
            return add(code, a, negative(multiply(code, b, call(code, "div", [a, b]))))
        case "^", [a, Num(2, 1)]:
            a = named(code, a)
            return multiply(code, a, a)
        case "min" | "max", [best, *others]:
            for other in others:
                best = extreme(code, function, best, other)
            return best
    return number(code, Raw(f"apply({place}, {function!r}, {', '.join(map(raw, operands))})"))
