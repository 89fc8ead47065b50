"""Places in users' files, and the error that points at them."""

from __future__ import annotations

import difflib
from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from typing import NamedTuple

_EXCERPT_WIDTH = 110
_MOST_ERRORS = 20


class Source:
    """The text of one file, under the name that the user gave it."""

    def __init__(self, name: str, text: str) -> None:
        self.name = name
        self.text = text


class GivenText(Source):
    """Text that a program gave, with no file's name to say what it is."""


class Span(NamedTuple):
    source: Source
    start: int
    end: int

    @property
    def file(self) -> str:
        return self.source.name

    @property
    def line(self) -> int:
        return self.source.text.count("\n", 0, self.start) + 1

    @property
    def column(self) -> int:
        return self.start - self.source.text.rfind("\n", 0, self.start)

    @property
    def text(self) -> str:
        return self.source.text[self.start : self.end]

    @property
    def place(self) -> str:
        return f"{self.file}:{self.line}:{self.column}"

    def brief(self, width: int = 70) -> str:
        """The text on one line, shortened to fit."""
        text = " ".join(line.partition("#")[0] for line in self.text.split("\n")) if "\n" in self.text else self.text
        text = printable(" ".join(text.split()))
        return text if len(text) <= width else text[: width - 3] + "..."

    def excerpt(self) -> tuple[str, str]:
        """The line, or the part of it that matters, and the carets that go under it."""
        text, first = self.source.text, self.start - self.column + 1
        last = text.find("\n", self.start)
        last = len(text) if last < 0 else last
        if last - first > _EXCERPT_WIDTH:
            first = max(first, self.start - _EXCERPT_WIDTH // 2)
            last = min(last, first + _EXCERPT_WIDTH)
        carets = " " * (self.start - first) + "^" * max(1, min(self.end, last) - self.start)
        return printable(text[first:last].replace("\t", " ")), carets


NOWHERE = Span(Source("", ""), 0, 0)


class Diagnostic(NamedTuple):
    message: str
    span: Span = NOWHERE
    hint: str = ""

    def summary(self) -> str:
        """One line: the place, the cause and the hint."""
        place = f"{self.span.place}: " if self.span.file else ""
        return printable(place + self.message + (f" ({self.hint})" if self.hint else ""))

    def __str__(self) -> str:
        lines = [printable((f"{self.span.place}: " if self.span.file else "") + f"error: {self.message}")]
        if self.span.source.text:
            lines += ["    " + part for part in self.span.excerpt()]
        if self.hint:
            lines.append(printable(f"    hint: {self.hint}"))
        return "\n".join(lines)


class InputError(Exception):
    """Mistakes in a model, its data or an option. `str` gives them all, and the attributes are those of the first.

    Attributes:
        message: What is wrong.
        hint: What might mend it; empty if nothing is known.
        file: Where it stands; None if it has no place, and then so are the line and the column.
        line: From 1.
        column: From 1.
    """

    def __init__(self, message: str, span: Span = NOWHERE, hint: str = "", more: Iterable[Diagnostic] = ()) -> None:
        self._diagnostics = (Diagnostic(message, span, hint), *more)
        super().__init__(message, span, hint, self._diagnostics[1:])
        self.message = message
        self.hint = hint
        self._span = span

    @property
    def file(self) -> str | None:
        return self._span.file or None

    @property
    def line(self) -> int | None:
        return self._span.line if self._span.file else None

    @property
    def column(self) -> int | None:
        return self._span.column if self._span.file else None

    def __str__(self) -> str:
        return "\n".join(map(str, self._diagnostics))


class ArgumentError(InputError, TypeError):
    """A function was given the wrong kind of thing."""


def wrong_argument(wanted: str, given: object, hint: str = "") -> ArgumentError:
    return ArgumentError(f"expected {wanted}, not {type(given).__name__}", hint=hint)


def placed(error: InputError, span: Span) -> InputError:
    """The error at this place, unless it has one of its own."""
    return error if error.file else InputError(error.message, span, error.hint)


class Errors:
    """Gathers errors, so that one run reports several."""

    def __init__(self) -> None:
        self._found: list[Diagnostic] = []

    def add(self, error: InputError) -> None:
        self._found += [found for found in error._diagnostics if found not in self._found]
        if len(self._found) >= _MOST_ERRORS:
            self.raise_any()

    @contextmanager
    def gathered(self) -> Iterator[None]:
        try:
            yield
        except InputError as error:
            self.add(error)

    def raise_any(self) -> None:
        if self._found:
            first, *more = self._found[:_MOST_ERRORS]
            raise InputError(*first, more=more) from None


def suggest(name: str, known: Iterable[str]) -> str:
    """A hint that names the likeliest intended word, or nothing."""
    by_case = {word.lower(): word for word in known if word != name}
    close = difflib.get_close_matches(name.lower(), by_case, n=1, cutoff=0.65)
    return f"did you mean {by_case[close[0]]}?" if close else ""


def printable(text: str) -> str:
    """Users' text with control characters replaced, so that it cannot drive a terminal."""
    if text.isprintable():
        return text
    return "".join(c if c.isprintable() else "?" for c in text)


def plural(count: int, noun: str) -> str:
    return f"{count:,} {noun}" + ("" if count == 1 else "s")
