"""Users' Python functions: the only way that a problem runs anyone's code."""

from __future__ import annotations

import pickle
import sys
import traceback
from collections.abc import Callable, Mapping
from contextlib import redirect_stdout
from types import MappingProxyType, ModuleType
from typing import Any

from dsref.data.facts import exact, sort_key
from dsref.errors import InputError
from dsref.language import nodes as n
from dsref.language.text import PathLike, read_bytes
from dsref.semantics.members import Members
from dsref.semantics.numbers import Undefined

FunctionSource = PathLike | Mapping[str, Callable[..., Any]] | None


class Functions:
    def __init__(self, source: FunctionSource = None) -> None:
        self._file: tuple[str, bytes] | None = None
        self._given: dict[str, Any] = {}
        self._tables: dict[int, tuple[Any, Any]] = {}
        if isinstance(source, Mapping):
            self._given = dict(source)
        elif source is not None:
            self._file = (str(source), read_bytes(source))
            self._given = _run(*self._file)

    def __contains__(self, name: str) -> bool:
        return callable(self._given.get(name))

    def __getstate__(self) -> dict[str, Any]:
        """A file travels as its text, and other functions by value, so that lambdas reach the engines too."""
        if self._file or not self._given:
            return {"file": self._file}
        import cloudpickle

        try:
            return {"file": None, "given": cloudpickle.dumps(self._given)}
        except Exception as error:
            raise InputError(f"the functions cannot be sent to the engines' processes: {error}") from None

    def __setstate__(self, state: dict[str, Any]) -> None:
        self._file, self._tables = state["file"], {}
        if self._file:
            self._given = _run(*self._file)
        else:
            self._given = pickle.loads(state["given"]) if "given" in state else {}

    def _argument(self, value: Any, unordered: bool = False) -> Any:
        if isinstance(value, Members):
            return sorted(value, key=sort_key) if unordered else list(value)
        if not isinstance(value, dict):
            return value
        if id(value) not in self._tables:
            table = {key[0] if len(key) == 1 else key: self._argument(entry) for key, entry in value.items()}
            self._tables[id(value)] = (value, MappingProxyType(table))
        return self._tables[id(value)][1]

    def call(self, call: n.UserCall, operands: list[Any]) -> Any:
        try:
            with redirect_stdout(sys.stderr):  # standard output belongs to the report
                result = self._given[call.function](*map(self._argument, operands, call.unordered))
        except (Exception, SystemExit) as error:
            raise InputError(f"the function {call.function} {_failure(error)}", call.span) from None
        if result is None:
            raise Undefined(f"{call.function} returned None", call.span)
        value = exact(result)
        if value is None or (isinstance(value, str) and call.type == n.NUMBER):
            hint = f"declare it: function {call.function} symbolic;" if isinstance(value, str) else ""
            raise InputError(f"the function {call.function} returned {result!r:.40}, not a number", call.span, hint)
        return value


def _failure(error: BaseException) -> str:
    frames = traceback.extract_tb(error.__traceback__)[1:]
    place = f" at {frames[-1].filename}:{frames[-1].lineno}" if frames else ""
    return f"raised {type(error).__name__}{place}: {error}"


def _run(name: str, content: bytes) -> dict[str, Any]:
    module = sys.modules["_dsref_functions"] = ModuleType("_dsref_functions")
    module.__file__ = name
    try:
        with redirect_stdout(sys.stderr):
            exec(compile(content, name, "exec"), vars(module))
    except (Exception, SystemExit) as error:
        raise InputError(f"loading {name} {_failure(error)}") from None
    return vars(module)
