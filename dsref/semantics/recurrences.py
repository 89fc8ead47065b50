"""The entries of running values at one value of the decisions (rule 8.5), each computed when it is first read."""

from __future__ import annotations

from collections.abc import Callable
from typing import Any

from dsref.data.facts import Key, show_entry
from dsref.semantics.numbers import Undefined

Entry = tuple[str, Key]

_DEEPEST = 20  # entries that wait for one another on Python's stack; longer chains go on a list


class _TooDeep(Exception):
    pass


class Entries:
    """An entry that is read while it is being computed counts as undefined, for now.

    A value that comes out in spite of that is final, since `true or undefined` stays true whatever the second operand
    becomes. A failure is final only if no entry that was counted as undefined goes on to get a value.
    """

    def __init__(self, compute: Callable[[str, Key], Any]) -> None:
        self._compute = compute
        self._values: dict[Entry, Any] = {}
        self._failures: dict[Entry, Undefined] = {}
        self._waiting: dict[Entry, bool] = {}  # those being computed; True once one has been read meanwhile
        self._depth = 0

    def read(self, entry: Entry) -> Any:
        if entry in self._values:
            return self._values[entry]
        if entry in self._waiting:
            self._waiting[entry] = True
            raise Undefined(f"{show_entry(*entry)} needs its own value")
        if entry not in self._failures:
            if self._depth >= _DEEPEST:
                raise _TooDeep(entry)
            (self._nested if self._depth else self._chain)(entry)
        if entry in self._failures:
            raise Undefined(self._failures[entry].reason, self._failures[entry].span)
        return self._values[entry]

    def _attempt(self, entry: Entry) -> None:
        self._depth += 1
        try:
            self._values[entry] = self._compute(*entry)
            if self._waiting[entry]:
                self._failures.clear()
        except Undefined as error:
            self._failures[entry] = error
        finally:
            self._depth -= 1

    def _nested(self, entry: Entry) -> None:
        self._waiting[entry] = False
        try:
            self._attempt(entry)
        except Exception:
            if self._waiting[entry]:
                self._failures.clear()
            raise
        finally:
            del self._waiting[entry]

    def _chain(self, entry: Entry) -> None:
        self._waiting[entry] = False
        try:
            while self._waiting:
                try:
                    self._attempt(next(reversed(self._waiting)))
                    self._waiting.popitem()
                except _TooDeep as deeper:
                    self._waiting[deeper.args[0]] = False
        finally:
            if self._waiting:
                self._failures.clear()
                self._waiting.clear()
