"""The `expected.json` of a corpus."""

from __future__ import annotations

import hashlib
import json
from fractions import Fraction
from pathlib import Path
from typing import Any

from dsref.data.facts import exact
from dsref.data.families.catalogue import Choice
from dsref.errors import InputError, Span
from dsref.language.text import PathLike, read_bytes, read_text, write_text
from dsref.oracle.outsiders import Expected
from dsref.semantics.numbers import simplest

CORPUS_FORMAT = 1
NAME = "expected.json"
CERTIFICATE_SUFFIX = ".certificate.json.gz"

Case = dict[str, Any]


def read_cases(folder: PathLike) -> list[Case]:
    source = read_text(Path(folder, NAME))
    start = Span(source, 0, 1)
    try:
        content = json.loads(source.text)
    except (ValueError, RecursionError) as error:
        position = getattr(error, "pos", 0)
        raise InputError("this is not valid JSON", Span(source, position, position + 1)) from None
    if not isinstance(content, dict) or not isinstance(content.get("cases"), list):
        raise InputError('a corpus is an object with "format" and a list of "cases"', start)
    if content.get("format") != CORPUS_FORMAT:
        raise InputError(
            f"this corpus has format {content.get('format')}, and dsref reads format {CORPUS_FORMAT}", start
        )
    kinds: dict[str, Any] = {
        "status": str,
        "rules": list,
        "sha256": dict,
        "nodes": int,
        "family": str,
        "instance": int,
        "version": int,
        "certificate": str,
        "optimal_solutions": int,
        "feasible_solutions": int,
        "objective_exact": str,
        "objective": int | float,
    }
    for number, case in enumerate(content["cases"], 1):
        names = case.get("files") if isinstance(case, dict) else None
        if not isinstance(names, list) or not names or not all(isinstance(name, str) for name in names):
            raise InputError(f'case {number} needs "files", a list of names', start)
        wrong = [key for key, kind in kinds.items() if case.get(key) is not None and not isinstance(case[key], kind)]
        if wrong or "status" not in case:
            raise InputError(f'case {number} lacks a valid "{(*wrong, "status")[0]}"', start)
    return content["cases"]


def cases_text(cases: list[Case]) -> str:
    """One case to a line, so that a change reads well in a diff."""
    lines = ",\n".join(" " + json.dumps(case, ensure_ascii=False) for case in cases)
    return f'{{"format": {CORPUS_FORMAT}, "cases": [\n{lines}\n]}}\n'


def write_cases(folder: PathLike, cases: list[Case]) -> None:
    write_text(Path(folder, NAME), cases_text(cases))


def choice_of(case: Case) -> Choice:
    return Choice(case.get("family"), case.get("instance"))


def name_of(case: Case) -> str:
    names = " ".join(Path(name).name for name in case["files"])
    return f"{names} #{case['instance']}" if (case.get("instance") or 1) > 1 else names


def certificate_name(case: Case) -> str:
    which = f".{case['instance']}" if (case.get("instance") or 1) > 1 else ""
    return f"{case['files'][-1]}{which}{CERTIFICATE_SUFFIX}"


def expected_of(case: Case, with_nodes: bool) -> Expected:
    objective, is_exact = exact(case.get("objective")), not isinstance(case.get("objective"), float)
    if case.get("objective_exact") and "tolerance" not in case:
        try:
            objective, is_exact = simplest(Fraction(case["objective_exact"])), True
        except (ValueError, ZeroDivisionError):
            raise InputError(f"{case['objective_exact']!r:.40} is no exact objective") from None
    return Expected(case["status"], objective, case.get("nodes") if with_nodes else None, is_exact)


def digest(path: PathLike) -> str:
    return hashlib.sha256(read_bytes(path)).hexdigest()
