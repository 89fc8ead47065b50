"""Public benchmark files: which kind a file is, and the bundled model that solves it."""

from __future__ import annotations

import re
from pathlib import Path
from typing import Any, NamedTuple

from dsref.data.families import knapsack, tsplib
from dsref.errors import Source
from dsref.language.text import read_text

_MODELS = Path(__file__).with_name("models")


class Benchmark(NamedTuple):
    problem: str  # the stem of its bundled model and directives
    data: dict[str, Any]
    source: Source

    def bundled(self, suffix: str) -> Source:
        return read_text(_MODELS / f"{self.problem}{suffix}")


def is_tsplib(source: Source) -> bool:
    keyword = r"\s*(?:NAME|TYPE|COMMENT|DIMENSION|EDGE_WEIGHT_TYPE)\s*:(?!=)"
    return bool(re.match(keyword, source.text) and re.search(r"^\s*\w+_SECTION\b|^\s*DIMENSION\s*:", source.text, re.M))


def recognise(source: Source) -> Benchmark | None:
    if is_tsplib(source):
        return Benchmark(*tsplib.read(source), source)
    if knapsack.matches(source):
        return Benchmark("knapsack", knapsack.read(source), source)
    return None
