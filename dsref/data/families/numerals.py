"""A file that is a stream of numbers, read by count. Each message says what was wanted, and of which family."""

from __future__ import annotations

import re
from collections.abc import Sequence
from itertools import islice, product
from typing import Any

from dsref.data.facts import literal
from dsref.errors import InputError, Source, Span
from dsref.limits import enforce

Data = dict[str, Any]  # as `load` takes it: a list for a set, and a dict by subscripts for an indexed name

_WORD = re.compile(r"#[^\n]*|(\S+)")


class Numerals:
    def __init__(self, span: Span, family: str) -> None:
        self._span, self._family = span, family
        self._words = list(filter(None, _WORD.findall(span.source.text, span.start, span.end)))
        self._at = 0

    @staticmethod
    def of(source: Source, family: str) -> Numerals:
        return Numerals(Span(source, 0, len(source.text)), family)

    @property
    def left(self) -> int:
        return len(self._words) - self._at

    def error(self, problem: str, offset: int = -1) -> InputError:
        """At the number that was read last, or at another."""
        source, start, end = self._span
        words = (match for match in _WORD.finditer(source.text, start, end) if match[1])
        match = next(islice(words, max(0, self._at + offset), None), None)
        span = Span(source, *match.span()) if match else Span(source, start, start)
        return InputError(problem, span, f"it is read as a file of the family {self._family}")

    def take(self, count: int, what: str) -> list[Any]:
        if count > self.left:
            problem = f"the file ends early: {self.left:,} of the {count:,} numbers for {what} are there"
            raise self.error(problem, self.left - 1)
        words = self._words[self._at : self._at + count]
        values = [int(word) if word.isdecimal() and len(word) < 30 else literal(word, self._span) for word in words]
        for k, value in enumerate(values):
            if isinstance(value, str | float):
                raise self.error(f"expected a number for {what}, but found {words[k][:20]}", k)
        self._at += count
        return values

    def skip(self, what: str) -> None:
        """A word that does not matter, and need not be a number."""
        if not self.left:
            self.take(1, what)
        self._at += 1

    def amounts(self, count: int, what: str) -> list[Any]:
        """Numbers that cannot be negative."""
        values = self.take(count, what)
        if min(values, default=0) < 0:
            raise self.error(f"{what} cannot be negative", values.index(min(values)) - count)
        return values

    def whole(self, what: str, least: int = 1, most: int | None = None) -> int:
        (value,) = self.take(1, what)
        if type(value) is not int or value < least or (most is not None and value > most):
            limits = f"from {least:,} " + ("up" if most is None else f"to {most:,}")
            raise self.error(f"{what} must be a whole number {limits}")
        if most is None:
            enforce("set_size", value, what, Span(self._span.source, self._span.start, self._span.start))
        return value

    def finish(self, what: str) -> None:
        if self.left:
            raise self.error(f"the file goes on after {what}", 0)


def vector(values: Sequence[Any]) -> dict[int, Any]:
    return dict(enumerate(values, 1))


def matrix(values: Sequence[Any], rows: int, columns: int) -> dict[tuple[int, int], Any]:
    return dict(zip(product(range(1, rows + 1), range(1, columns + 1)), values))
