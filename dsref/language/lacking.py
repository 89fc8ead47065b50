"""The parts of AMPL that dsref lacks, so that a message can name the construct and not only the place."""

from __future__ import annotations

import re

from dsref.errors import InputError, Span
from dsref.language.syntax import COMMENT, STRING

# Commands that only show or store something. Leaving one out changes no answer.
HARMLESS = ("expand", "solexpand", "show", "xref", "close", "csvdisplay", "_display", "write", "remove", "print")

_NETWORKS = ("network declarations (node and arc)", "write the flows as variables, and the balances as constraints")
_TABLES = ("table declarations", "name the CSV or xlsx file on the command line")
_COLUMNWISE = ("columnwise declarations", "write each term in its constraint or objective")
_BY_FIRST_WORD = {
    "node": _NETWORKS,
    "arc": _NETWORKS,
    "table": _TABLES,
    "read": ("read command", "put the values in a data file, or name a CSV file on the command line"),
    "fix": ("fix command", "add a constraint"),
    "unfix": ("unfix command", ""),
    "drop": ("drop command", "take the constraint out of the model"),
    "restore": ("restore command", ""),
    "objective": ("choice among several objectives", "keep one in the model"),
    "problem": ("named problems", "a run solves one problem"),
    "suffix": ("suffix declarations", ""),
    "commands": ("commands command", "use include"),
    "option": ("option inside a block", "move it out"),
    **{
        word: (f"{word} command", "")
        for word in ("environ", "redeclare", "delete", "purge", "load", "call", "shell", "cd", "solution", *HARMLESS)
        if word != "print"
    },
}
_BY_PATTERN = {
    r"<<": ("piecewise-linear terms (<< >>)", "write it with max, min or if"),
    r"\bcomplements\b": ("complementarity constraints", "write it with or"),
    r"^(?:maximize|minimize)\s+\w+\s*\{": ("indexed objectives", "a model has at most one objective"),
    r"^(?:maximize|minimize)\s+\w+\s*;": _COLUMNWISE,
    r"^var\b.*\b(?:obj|coeff|cover)$": _COLUMNWISE,
    r"^update\s+data\b": ("update data command", "use let, or --set"),
    r"\b(?:in|within|by)\s+(?:integer|interval)\s*[\[(]": ("intervals", "use >= and <=, or a range"),
}
_NAMES = {
    "to_come": _COLUMNWISE,
    "net_in": _NETWORKS,
    "net_out": _NETWORKS,
    **dict.fromkeys(("interval", "integer"), ("intervals", "use >= and <=, or a range")),
    **dict.fromkeys(("Reals", "Integers", "ASCII"), ("infinite sets", "they can follow `ordered by` only")),
}


def _refusal(what: str, hint: str, span: Span) -> InputError:
    return InputError(f"dsref lacks AMPL's {what}", span, hint)


def is_command(word: str) -> bool:
    return word in _BY_FIRST_WORD or word in HARMLESS


def construct(read: Span, stop: Span) -> InputError | None:
    """Why a statement that was read so far does not parse at `stop`, if a construct of AMPL is the cause."""
    text = re.sub(f"{COMMENT}|{STRING}", " ", read.text)
    if first := re.match(r"\w+", text):
        if first[0] in _BY_FIRST_WORD and not re.match(r"\w+\s*(?:\{.*\}\s*)?:(?!=)", text, re.DOTALL):
            return _refusal(*_BY_FIRST_WORD[first[0]], Span(read.source, read.start, read.start + first.end()))
        if stop.text in _BY_FIRST_WORD and re.search(r"(?:[;{}]|\bthen|\belse)\s*\w+$", text):
            return _refusal(*_BY_FIRST_WORD[stop.text], stop)
    text += "<" if read.source.text.startswith("<<", stop.start) else ""
    return next(
        (_refusal(*found, stop) for pattern, found in _BY_PATTERN.items() if re.search(pattern, text, re.DOTALL)), None
    )


def name(word: str, span: Span) -> InputError | None:
    """The same for a name that the model does not declare."""
    if word in _NAMES:
        return _refusal(*_NAMES[word], span)
    if re.fullmatch(r"_(?:n?s?(?:var|con|obj)\w*|\w*time)|solve_\w+", word):
        return _refusal(f"built-in name {word}", "", span)
    return None
