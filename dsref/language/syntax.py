"""A parsed statement before names are resolved, and the lexical rules that every reader shares."""

from __future__ import annotations

import re
from dataclasses import dataclass
from fractions import Fraction
from typing import Any

from dsref.errors import NOWHERE, Span
from dsref.limits import enforce

# Python's \s covers no-break spaces. The rest are the invisible characters that pasting brings.
SPACE = r"[\s\u200b\u200c\u200d\u2060\ufeff\x1a]"
COMMENT = r"\#[^\n]*|/\*(?s:.*?)\*/"
GAP = rf"(?:{SPACE}+|{COMMENT})*+"
QUOTES = "'\"‘’“”„"
STRING = r"""'(?:[^'\n]|'')*+'|"(?:[^"\n]|"")*+"|[‘’](?:[^‘’\n]|’(?=\w))*+[‘’]|[“”„][^“”\n]*+[“”]"""
WORD = r"[^\W\d][\w\u0300-\u036f\u0900-\u0e7f]*"
NUMBER = r"(?:[0-9]+(?:\.(?!\.)[0-9]*)?|\.[0-9]+)(?:[eEdD][-+]?[0-9]+)?"

_GAP = re.compile(GAP)


@dataclass(frozen=True, eq=False)
class Syntax:
    """`kind` names a rule of the grammar. An optional part that is absent is None."""

    kind: str
    parts: tuple[Any, ...]
    span: Span

    @property
    def text(self) -> str:
        return self.span.text

    @property
    def words(self) -> str:
        """The keywords of an operator, without what lies between them."""
        return " ".join(part.text for part in self.parts)


def skip_gap(text: str, position: int) -> int:
    match = _GAP.match(text, position)
    return match.end() if match else position


def unquote(token: str) -> str:
    mark = token[0]
    return token[1:-1].replace(mark * 2, mark) if mark in "'\"" else token[1:-1]


def quote(text: str) -> str:
    return "'" + text.replace("'", "''") + "'"


def parse_number(token: str, span: Span = NOWHERE) -> int | Fraction:
    """The exact value of a decimal numeral."""
    mantissa, _, exponent = token.lower().replace("d", "e").partition("e")
    if len(token) > 30 or exponent:
        enforce("digits", len(token) + abs(int(exponent[:12] or 0)), "this number", span)
    whole, _, decimals = mantissa.partition(".")
    digits, shift = int(whole + decimals), int(exponent or 0) - len(decimals)
    if shift >= 0:
        return digits * 10**shift
    value = Fraction(digits, 10**-shift)
    return value.numerator if value.denominator == 1 else value
