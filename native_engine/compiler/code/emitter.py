"""Python source under construction: nested blocks that can still be added to, and what each has already computed."""

from __future__ import annotations

from collections import Counter
from collections.abc import Callable, Iterable, Iterator
from contextlib import contextmanager
from typing import Any, TypeVar

from dsref.errors import printable

T = TypeVar("T")
Code = int | str  # an expression with no side effect that cannot raise; an int is a constant


class Block:
    """Lines and inner blocks under one header, such as `if x:`."""

    def __init__(self, header: str = "") -> None:
        self.header = header  # with none, the block stands inline
        self.items: list[str | Block] = []
        self.known: dict[Any, tuple[Any, frozenset[str]]] = {}  # each value, with the names that it was computed from
        self.raises = False
        self.own_cost = 0  # roughly, and only to order tests: 1 for a loop, and more for a call of the evaluator

    @property
    def cost(self) -> int:
        return self.own_cost + sum(item.cost for item in self.items if isinstance(item, Block))

    def lines(self, indent: str = "") -> Iterator[str]:
        if self.header:
            yield indent + self.header
            indent += "    "
        body = [line for x in self.items for line in (x.lines(indent) if isinstance(x, Block) else [indent + x])]
        yield from body
        if self.header and all(line.lstrip().startswith("#") for line in body):
            yield indent + "pass"

    @property
    def is_empty(self) -> bool:
        return all(isinstance(item, Block) and not item.header and item.is_empty for item in self.items)


class Emitter:
    """Writes lines into the innermost open block."""

    def __init__(self) -> None:
        self.root = Block()
        self._open = [self.root]
        self._counts: Counter[str] = Counter()

    @property
    def block(self) -> Block:
        return self._open[-1]

    def line(self, text: str) -> None:
        self.block.items.append(text)

    def comment(self, text: str) -> None:
        self.line(f"# {printable(text)}")

    def temporary(self, stem: str = "t") -> str:
        self._counts[stem] += 1
        return f"{stem}{self._counts[stem]}"

    def named(self, code: Code, stem: str = "t") -> Code:
        """The value under a name, so that using it twice costs nothing."""
        if isinstance(code, int) or code.isidentifier():
            return code
        return self.assign(code, stem)

    def assign(self, code: Code, stem: str = "t", raises: bool = False) -> str:
        self.line(f"{(name := self.temporary(stem))} = {bare(code)}")
        self.block.raises |= raises
        return name

    def fail_if(self, condition: str) -> None:
        self.line(f"if {bare(condition)}: raise NoValue")
        self.block.raises = True

    @contextmanager
    def inside(self, block: Block) -> Iterator[Block]:
        self._open.append(block)
        try:
            yield block
        finally:
            self._open.pop()

    @contextmanager
    def alone(self) -> Iterator[Block]:
        """A block that will stand earlier in the program, and so may use nothing that is known here."""
        around, self._open = self._open, [Block()]
        try:
            yield self._open[0]
        finally:
            self._open = around

    def add(self, block: Block) -> None:
        self.block.items.append(block)
        self.block.raises |= block.raises
        if not block.header:
            self.block.known |= block.known

    @contextmanager
    def nested(self, header: str = "") -> Iterator[Block]:
        with self.inside(Block(header)) as block:
            yield block
        self.add(block)

    @contextmanager
    def loop(self, header: str) -> Iterator[Block]:
        with self.nested(header) as block:
            block.own_cost += 1
            yield block

    def apart(self, emit: Callable[[], T], header: str = "") -> tuple[T, Block]:
        """Emit into a block that is not part of the program until it is added."""
        with self.inside(Block(header)) as block:
            return emit(), block

    def catching(self, emit: Callable[[], object], otherwise: Callable[[], object]) -> bool:
        """Emit, with a handler for undefined values if there can be any. Returns whether there can."""
        _, block = self.apart(emit)
        raises, block.raises = block.raises, False
        block.header = "try:" if raises else ""
        self.add(block)
        if raises:
            with self.nested("except NoValue:"):
                otherwise()
        return raises

    def recall(self, key: Any) -> Any:
        return next((block.known[key][0] for block in reversed(self._open) if key in block.known), None)

    def remember(self, key: Any, value: T, reads: frozenset[str] = frozenset()) -> T:
        self.block.known[key] = (value, reads)
        return value

    def forget(self, *names: str) -> None:
        """These have changed."""
        for block in self._open:
            block.known = {key: entry for key, entry in block.known.items() if entry[1].isdisjoint(names)}


def bare(code: Code) -> str:
    """Without its outer parentheses."""
    text, depth = str(code), 0
    for position, character in enumerate(text):
        depth += (character == "(") - (character == ")")
        if depth == 0:
            is_wrapped = position == len(text) - 1 and text[0] == "("
            return text[1:-1] if is_wrapped and "," not in text and text != "()" else text
    return text


def tupled(items: Iterable[Code]) -> str:
    return "(" + "".join(f"{bare(item)}, " for item in items) + ")"


def plus(a: Code, b: Code) -> Code:
    if isinstance(a, int) and isinstance(b, int):
        return a + b
    if a == 0 or b == 0:
        return b if a == 0 else a
    return f"({a} - {times(b, -1)})" if str(b).startswith("-") else f"({a} + {b})"


def times(a: Code, b: Code) -> Code:
    if isinstance(a, int) and isinstance(b, int):
        return a * b
    a, b = (b, a) if isinstance(a, int) else (a, b)
    if b == -1:
        return str(a)[1:] if str(a).startswith("-") else f"-{a}"
    if str(a).startswith("-") or str(b).startswith("-"):
        return times(times(times(a, -1), b) if str(a).startswith("-") else times(a, times(b, -1)), -1)
    return a if b == 1 else f"({a} * {b})"
