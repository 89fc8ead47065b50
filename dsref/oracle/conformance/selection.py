"""Which cases a run takes: by their rules, and by what its level can tell."""

from __future__ import annotations

import re
from collections.abc import Sequence
from typing import Any

from dsref.errors import InputError
from dsref.oracle.corpus.corpus_file import Case

LEVELS = ("answers", "search", "complete")
NEWER_RULES = ("8.5", "8.6", "8.7")  # graded only on request, so that an engine for 0.1 still conforms

_RULE = r"(\d+)(?:\.(\d+))?"
_RULES_IN_SECTION = {1: 2, 2: 2, 3: 3, 4: 7, 5: 7, 6: 0, 7: 11, 8: 7}


def rules_of(case: Case) -> list[str]:
    return [str(rule) for rule in case.get("rules") or ()]


def in_order(rule: str) -> list[Any]:
    return [part.rjust(4, "0") for part in re.findall(r"\w+", rule)]


class Rules:
    """`1-7,8.2`: sections, rules and ranges of either. None is the default, and `all` is all."""

    def __init__(self, wanted: str | Sequence[str] | None) -> None:
        self._text = wanted if isinstance(wanted, str | None) else ",".join(map(str, wanted))
        is_listed = self._text not in (None, "all")
        self._ranges = [self._range(part.strip()) for part in (self._text or "").split(",")] if is_listed else None

    def _range(self, text: str) -> tuple[tuple[int, int], tuple[int, int]]:
        match = re.fullmatch(f"{_RULE}(?:-{_RULE})?", text)
        if not match:
            raise InputError(f"--rules takes rules such as 1-7,8.2, or all, and not {text or 'nothing'}")
        ends = [match.group(1, 2), match.group(3, 4) if match[3] else match.group(1, 2)]
        for section, rule in ends:
            if int(rule or 0) > _RULES_IN_SECTION.get(int(section), -1):
                raise InputError(f"there is no rule {section}" + (f".{rule}" if rule else ""))
        low, high = (int(ends[0][0]), int(ends[0][1] or 0)), (int(ends[1][0]), int(ends[1][1] or 99))
        if low > high:
            raise InputError(f"the rules {text} run backwards")
        return low, high

    def __contains__(self, rule: object) -> bool:
        if self._ranges is None:
            return self._text == "all" or rule not in NEWER_RULES
        match = re.fullmatch(_RULE, str(rule))
        return bool(match and any(low <= (int(match[1]), int(match[2] or 0)) <= high for low, high in self._ranges))

    def admit(self, case: Case) -> bool:
        """One of its rules is wanted, and so is every extension that it uses. A case with no rules is always taken."""
        rules = rules_of(case)
        extensions = [rule for rule in rules if rule.startswith("8.")]
        return not rules or (any(rule in self for rule in rules) and all(rule in self for rule in extensions))


def least_level(case: Case) -> str:
    """Below this, to run the case would show nothing."""
    if case["status"] == "refused":
        return "complete"
    return case["level"] if case.get("level") in LEVELS else "answers"


def can_test(level: str, rule: str) -> bool:
    """Sound directives never change an answer, so the rules of the search show only in counts."""
    if rule == "7.10":
        return level == "complete"
    return level != "answers" or not (rule in ("4.7", "6", "8.3", "8.4", "8.6", "8.7") or rule.startswith("7."))
