"""Corpus entries of public benchmark files. Their node counts are of one version of the bundled directives."""

from __future__ import annotations

from collections.abc import Sequence
from contextlib import suppress
from pathlib import Path

from dsref.data.families import catalogue
from dsref.errors import InputError
from dsref.language.text import plain_path, read_text
from dsref.loading.inputs import MODEL_SUFFIXES
from dsref.oracle.convert import as_files, write_all
from dsref.oracle.corpus.corpus_file import Case, choice_of


def entries(path: Path, family: str | None) -> list[Case]:
    """The `family` and the `instance` of each problem in a file; nothing if it is no benchmark."""
    with suppress(InputError):
        source = read_text(path)
        family = family or catalogue.family_of(source)
        if family and len(found := catalogue.read_all(source, family)) > 1:
            return [{"family": family, "instance": benchmark.instance} for benchmark in found]
    return [{"family": family, "instance": 1}] if family else []  # solving a damaged file says what is wrong


def _has(paths: Sequence[str], suffixes: Sequence[str]) -> bool:
    return any(plain_path(path).suffix.lower() in suffixes for path in paths)


def has_current_nodes(case: Case, paths: Sequence[str]) -> bool:
    """0.1 stored the nodes of its own bundled directives, and not which those were."""
    return bool(case.get("family")) or _has(paths, MODEL_SUFFIXES) or not entries(Path(paths[-1]), None)


def written_out(case: Case, paths: Sequence[str], folder: Path) -> list[str]:
    """The problem as a model, directives and data, for an engine that does not read the family's format."""
    *shared, last = paths
    benchmark = catalogue.read_benchmark(read_text(last), choice_of(case))
    assert benchmark
    texts = as_files(benchmark, shared, case.get("version") or catalogue.VERSION)
    return [*shared, *write_all(folder, texts).files]
