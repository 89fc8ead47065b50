"""AMPL's options. Most steer a solver or a display and mean nothing here, but a few change the problem."""

from __future__ import annotations

import re

from dsref.errors import InputError, Span
from dsref.language.syntax import COMMENT, NUMBER, STRING, parse_number

_PIECE = re.compile(rf"{COMMENT}|({STRING}|[^\s,]+|,)")
# Words in a solver's own options, such as `cplex_options`, after which it solves another problem.
_OTHER_PROBLEM = re.compile(
    r"(?<![\w:])(?:\w+:)?(relax(?:int)?|nomip|maximize|minimize|max|min|objno|feasopt|feasrelax|(?:lower|upper)?cutoff)\b(?!\s*=?\s*0(?![\d.]))",
    re.IGNORECASE,
)


def relaxation(statement: Span) -> bool | None:
    """Whether the command turns `relax_integrality` on or off; None if it does neither."""
    settings, found = [list[str]()], None
    for piece in filter(None, _PIECE.findall(statement.text.removeprefix("option"))):
        if piece == ",":
            settings.append([])
        else:
            settings[-1].append(piece.strip("'\"() "))
    for name, *values in filter(None, settings):
        value = " ".join(values)
        if name == "relax_integrality" and values:
            if not re.fullmatch(NUMBER, value):
                raise InputError("relax_integrality takes 0 or 1", statement)
            found = parse_number(value) != 0
        elif name.endswith("_options") and (word := _OTHER_PROBLEM.search(value)):
            hint = (
                "use option relax_integrality 1"
                if word[1].lower().startswith(("relax", "nomip"))
                else "say it in the model"
            )
            raise InputError(
                f"{word[1]} in {name} would change the problem, and dsref does not act on it", statement, hint
            )
    return found
