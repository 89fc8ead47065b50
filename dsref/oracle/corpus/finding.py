"""Which files of a folder are instances, and which model they share."""

from __future__ import annotations

import os
import re
from collections.abc import Sequence
from pathlib import Path

from dsref.data.families.catalogue import VERSION
from dsref.errors import InputError
from dsref.language.text import PathLike, plain_path, read_bytes
from dsref.loading.inputs import MODEL_SUFFIXES
from dsref.oracle.corpus import benchmarks
from dsref.oracle.corpus.corpus_file import CERTIFICATE_SUFFIX, NAME, Case

_TABLES = (".json", ".csv", ".tsv", ".xlsx")
_DATA = (".dat", *_TABLES)
_PUBLIC = (".tsp", ".atsp", ".oplib", ".vrp", ".sop")
# What is kept beside benchmark files, and is none.
_NOTES = re.compile(r"(?:readme|licen[cs]e|index)\b.*|.*\.(?:md|html?|pdf|py|sol|sln|opt|tour|json)", re.IGNORECASE)


def identity(case: Case) -> tuple[tuple[str, ...], int]:
    return tuple(case["files"]), case.get("instance") or 1


def _suffix(name: str) -> str:
    return plain_path(name).suffix.lower()


def _listed(folder: Path) -> list[str]:
    names = (path.relative_to(folder) for path in folder.rglob("*") if path.is_file())
    theirs = (name for name in names if name.name != NAME and not name.name.endswith(CERTIFICATE_SUFFIX))
    return sorted(name.as_posix() for name in theirs if not any(part.startswith(".") for part in name.parts))


def find_instances(folder: Path, model: Sequence[PathLike], family: str | None, stored: list[Case]) -> list[Case]:
    """Each case's `files`, relative to the folder, and for a benchmark file what is stored of its family."""

    def relative(path: PathLike) -> str:
        read_bytes(path)
        return Path(os.path.relpath(os.path.realpath(path), os.path.realpath(folder))).as_posix()

    kept = [] if model else [case for case in stored if (folder / case["files"][-1]).is_file()]
    kept = [case for case in kept if family is None or case.get("family", family) == family]
    shared = [relative(path) for path in model] or next((c["files"][:-1] for c in kept if len(c["files"]) > 1), [])
    taken = {name for case in kept for name in case["files"]} | set(shared)
    new = [name for name in _listed(folder) if name not in taken]
    models = [name for name in new if _suffix(name) in MODEL_SUFFIXES]
    named = {case["files"][-1]: case["family"] for case in stored if case.get("family")}
    candidates = [name for name in new if name not in models and not _NOTES.fullmatch(plain_path(name).name)]
    public = {
        name: found for name in candidates if (found := benchmarks.entries(folder / name, family or named.get(name)))
    }
    data = [name for name in new if name not in public and _suffix(name) in (*_DATA, *_PUBLIC)]
    data = [name for name in data if not (family and _NOTES.fullmatch(Path(name).name))]
    if not shared and any(_suffix(name) in _DATA for name in data):
        if sum(_suffix(name) == ".mod" for name in models) != 1:
            raise InputError(f"the data files in {folder} need a model", hint="name it with --model, or their --family")
        shared, models = models, []
    cases: list[Case] = [{"files": [name]} for name in models if not shared and _suffix(name) == ".mod"]
    cases += [{"files": [*shared, name]} for name in data]
    cases += [{"files": [*shared, name], **entry} for name, entries in public.items() for entry in entries]
    for case in kept:  # a file may have come to hold more problems, or fewer
        if (case.get("instance") or 1) == 1:
            cases += [{"files": case["files"], **entry} for entry in _entries_now(folder, case)]
    cases = [case | {"version": VERSION} if "family" in case else case for case in cases]
    return sorted(cases, key=lambda case: (case["files"][-1], identity(case)))


def _entries_now(folder: Path, case: Case) -> list[Case]:
    name = case["files"][-1]
    return (_suffix(name) not in MODEL_SUFFIXES and benchmarks.entries(folder / name, case.get("family"))) or [{}]
