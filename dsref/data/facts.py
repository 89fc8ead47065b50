"""What every reader of data returns, and how single values are read and shown."""

from __future__ import annotations

import math
import numbers
import re
import unicodedata
from collections.abc import Callable, Collection, Iterator
from decimal import Decimal
from fractions import Fraction
from operator import itemgetter
from typing import Any, NamedTuple, Protocol

from dsref.errors import NOWHERE, Diagnostic, InputError, Span, suggest
from dsref.language import nodes as n
from dsref.language.model import Declaration, Model
from dsref.language.syntax import NUMBER, parse_number, quote

Key = tuple[Any, ...]
Locate = Callable[[int], Span]  # the place of the k-th item, found only when an error needs it

_NUMERAL = re.compile(rf"[-+]?{NUMBER}")
_BARE = re.compile(r"[^\W\d]\w*")
_RESERVED = ("default", "tr", "param", "set", "var", "let", "data", "end", "Infinity", "cross", "union", "diff")


class Entries(NamedTuple):
    """Values of a parameter."""

    name: str
    keys: list[Key]
    values: list[Any]
    locate: Locate


class SetData(NamedTuple):
    name: str
    key: Key
    members: list[Any]
    locate: Locate  # -1 gives the place of the whole
    implied: bool = False  # by the subscripts of a table, so it counts only if nothing else gives the set


class Default(NamedTuple):
    name: str
    value: Any
    span: Span


class Array(NamedTuple):
    """Values in the order of the indexing sets. `rows` is the other way to read them, if there is one."""

    name: str
    values: list[Any]
    span: Span
    rows: Entries | None = None


class Reading(NamedTuple):
    """How a part of a file was read, for `check` to show."""

    file: str
    description: str


Fact = Entries | SetData | Default | Array | Reading | Diagnostic


class Axis(NamedTuple):
    """One subscript of a declaration."""

    names: tuple[str, ...]  # of the declared sets that it lies in
    holders: tuple[tuple[n.Expr, int | None], ...]  # all such sets, the tightest first, with its place in their tuples
    name: str = ""  # for messages
    is_own: bool = False  # it runs over the whole of the first holder


class Labels(NamedTuple):
    """The members that a subscript can be."""

    members: Collection[Any]  # in their order
    is_closed: bool  # they are stated, and not just implied by other tables, so no table can add one
    is_exact: bool  # they are its own set, and not a wider one


class Knowledge(Protocol):
    """What the rest of the data says."""

    def labels(self, axis: Axis) -> Labels | None: ...
    def is_given(self, name: str) -> bool: ...


# Data whose meaning may rest on the rest of the data, as that of a table does.
Pending = Callable[[Knowledge], list[Fact]]


def declaration_for(model: Model, name: str, span: Span, is_set: bool | None = None) -> Declaration:
    """The declaration that data of this name is meant for."""
    found = model.declarations.get(name)
    if found is None:
        if name in model.decisions or any(variable.name == name for variable in model.programme.variables):
            raise InputError(f"{name} is a decision, and takes no data", span)
        raise InputError(f"{name} is not declared in the model", span, suggest(name, model.declarations))
    if is_set is not None and found.is_set != is_set:
        raise InputError(f"{name} is declared as a {'set' if found.is_set else 'param'}", span)
    return found


def implied_sets(model: Model, declaration: Declaration, keys: list[Key], locate: Locate) -> Iterator[SetData]:
    """The indexing sets of a parameter, as its subscripts show them."""
    start = 0
    for binder in declaration.indexing.binders:
        width, over = len(binder.fresh), binder.set
        is_plain = isinstance(over, n.Ref) and not over.subscripts and not binder.fixed
        if is_plain and isinstance(over, n.Ref) and model.declarations[over.name].definition is None:
            members = list(map(itemgetter(start if width == 1 else slice(start, start + width)), keys))
            yield SetData(over.name, (), members, locate, implied=True)
        start += width


def literal(token: str, span: Span = NOWHERE) -> Any:
    """The number that unquoted text spells, or else the text."""
    if _NUMERAL.fullmatch(token):
        return parse_number(token, span)
    if token[:1] in "−–" and _NUMERAL.fullmatch(token[1:]):
        return -parse_number(token[1:], span)
    return {"Infinity": math.inf, "+Infinity": math.inf, "-Infinity": -math.inf}.get(token, token)


def exact(value: Any) -> Any:
    """A Python or NumPy scalar as a value of the language, or None if it is none. A float is what it prints as."""
    if type(value) is int:
        return value
    if isinstance(value, str):
        return unicodedata.normalize("NFC", str(value).encode("utf-8", "replace").decode())
    if isinstance(value, numbers.Integral) or type(value).__name__ in ("bool", "bool_"):
        return int(value)
    if isinstance(value, Fraction):
        return value.numerator if value.denominator == 1 else value
    if not isinstance(value, numbers.Real | Decimal) or math.isnan(value):
        return None
    return float(value) if math.isinf(value) else parse_number(str(value))


def decimal_text(value: int | Fraction) -> str | None:
    """The number as an exact decimal numeral, if it has one."""
    if value.denominator == 1:
        return str(value.numerator)
    places = value.denominator.bit_length()
    scaled, rest = divmod(abs(value.numerator) * 10**places, value.denominator)
    if rest:
        return None
    digits = str(scaled).rjust(places + 1, "0")
    return f"{'-' if value < 0 else ''}{digits[:-places]}.{digits[-places:].rstrip('0')}"


def show(value: Any) -> str:
    """A value as a data file spells it. A number with no decimal numeral is shown as a quotient."""
    if isinstance(value, bool):
        return str(value).lower()
    if isinstance(value, str):
        return value if _BARE.fullmatch(value) and value not in _RESERVED else quote(value)
    if isinstance(value, tuple):
        return "(" + ",".join(map(show, value)) + ")"
    if isinstance(value, float):
        return "Infinity" if value > 0 else "-Infinity"
    if isinstance(value, int | Fraction):
        return decimal_text(value) or str(value)
    return "{" + ", ".join(map(show, value)) + "}"


def show_entry(name: str, key: Key) -> str:
    return f"{name}[{','.join(map(show, key))}]" if key else name


def sort_key(value: Any) -> Any:
    """Numbers come before strings."""
    return tuple(map(sort_key, value)) if isinstance(value, tuple) else (isinstance(value, str), value)
