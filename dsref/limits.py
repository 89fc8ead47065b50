"""How large an input may be. `--limit NAME=N` or the variable DSREF_LIMIT_NAME raises a limit."""

from __future__ import annotations

import os
import sys
from collections.abc import Mapping
from fractions import Fraction
from functools import cache

from dsref.errors import NOWHERE, InputError, Span, suggest

DEFAULTS = {
    "set_size": (5_000_000, "members in a set"),
    "nesting": (200, "levels of nesting"),
    "digits": (4_000, "digits in a number"),
    "text_length": (1_000_000, "characters in a string"),
    "loop_steps": (1_000_000, "steps of loops in commands"),
    "iterations": (30_000_000, "iterations to evaluate one statement"),
    "includes": (1_000, "included files"),
    "file_size": (200_000_000, "bytes in a file"),
    "encoding_size": (3_000_000, "terms in the CP-SAT encoding"),
    "table_size": (200_000, "values in a tabulated expression"),
    "solutions": (1_000_000, "enumerated solutions"),
    "memory": (4_000, "megabytes of memory for one engine"),
}


def _variable(name: str) -> str:
    return f"DSREF_LIMIT_{name.upper()}"


@cache
def limit(name: str) -> int:
    text = os.environ.get(_variable(name))
    try:
        value = DEFAULTS[name][0] if text is None else int(float(text))
    except (ValueError, OverflowError):
        value = 0
    if value < 1:
        raise InputError(f"the limit {name} must be a positive whole number, not {text!r}")
    return value


def set_limit(name: str, value: str) -> None:
    """Change a limit for this process and for the engines that it starts."""
    if name not in DEFAULTS:
        raise InputError(f"there is no limit {name}", hint=suggest(name, DEFAULTS) or f"try {', '.join(DEFAULTS)}")
    os.environ[_variable(name)] = value
    limit.cache_clear()
    limit(name)


def raised_limits() -> dict[str, str]:
    """Those that the user has set, to be sent to another process."""
    return {name: os.environ[_variable(name)] for name in DEFAULTS if _variable(name) in os.environ}


def adopt_limits(raised: Mapping[str, str]) -> None:
    """Take these in place of this process's own."""
    if raised != raised_limits():
        for name in DEFAULTS:
            os.environ.pop(_variable(name), None)
        os.environ.update({_variable(name): value for name, value in raised.items()})
        limit.cache_clear()
        make_room()


def exceeded(name: str, what: str, span: Span = NOWHERE) -> InputError:
    message = f"{what} passes the limit of {limit(name):,} {DEFAULTS[name][1]}"
    return InputError(message, span, f"raise it with --limit {name}=N")


def enforce(name: str, amount: float | Fraction, what: str, span: Span = NOWHERE) -> None:
    if amount > limit(name):
        raise exceeded(name, what, span)


def make_room() -> None:
    """Lift Python's own limits above ours, so that ours are the ones that a user meets."""
    sys.setrecursionlimit(max(sys.getrecursionlimit(), 50 * limit("nesting")))
    sys.set_int_max_str_digits(0)
