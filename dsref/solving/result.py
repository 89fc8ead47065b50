"""The result of a solve, as a program sees it."""

from __future__ import annotations

import sys
from collections.abc import Iterator, Mapping
from dataclasses import dataclass, field, fields
from fractions import Fraction
from importlib import import_module
from typing import Any, ClassVar

from dsref.semantics.instance import Instance, Point, SetSlot, label
from dsref.semantics.numbers import Number
from dsref.solving.protocol import PROOFS, Answer

FORMAT = 1

Solution = dict[str, Any]


def plain_json(value: Any) -> Any:
    """Whole numbers stay whole, and others become the nearest double. JSON has no infinity, so that is null."""
    if isinstance(value, Fraction):
        return float(value) if abs(value) < sys.float_info.max else round(value)
    if isinstance(value, float):
        return value if abs(value) < float("inf") else None
    if isinstance(value, Mapping):
        return {key: plain_json(item) for key, item in value.items()}
    if isinstance(value, tuple | list):
        return [plain_json(item) for item in value]
    return dict(value._json_items()) if isinstance(value, Record) else value


def solution_of(instance: Instance, point: Point) -> Solution:
    return {label(s): list(value) if isinstance(s, SetSlot) else value for s, value in zip(instance.slots, point)}


@dataclass(frozen=True, repr=False)
class Record:
    """Its public fields are its JSON."""

    _optional: ClassVar[tuple[str, ...]] = ()  # left out of the JSON when they are None

    def _json_items(self) -> Iterator[tuple[str, Any]]:
        for name in (item.name for item in fields(self)):
            value = getattr(self, name)
            if not name.startswith("_") and (value is not None or name not in self._optional):
                yield name, plain_json(value)
                if name == "objective":
                    yield "objective_exact", None if value is None else str(value)

    def __repr__(self) -> str:
        shown = (f"{f.name}={getattr(self, f.name)!r:.80}" for f in fields(self) if not f.name.startswith("_"))
        return f"{type(self).__name__}({', '.join(shown)})"


@dataclass(frozen=True, repr=False)
class Report(Record):
    """What a command returns."""

    def to_json(self) -> dict[str, Any]:
        """The object that the command prints with --json."""
        return {"format": FORMAT, **dict(self._json_items())}

    @property
    def exit_status(self) -> int:
        """The status with which the command exits."""
        return 0

    # The drawing of reports lies a layer above, and is loaded only when one is shown.
    def __str__(self) -> str:
        return import_module("dsref.report.display").as_text(self)

    def _repr_html_(self) -> str:
        return import_module("dsref.report.display").as_html(self)


@dataclass(frozen=True, repr=False)
class EngineResult(Record):
    """One engine's answer. Its solution has been checked by the evaluator."""

    status: str
    objective: Number | None
    bound: Number | None
    solution: Solution | None
    seconds: float
    stats: dict[str, Any]
    solution_count: int | None
    tolerance: float | None
    error: str | None
    _answer: Answer

    _optional = ("solution_count", "tolerance", "error")


@dataclass(frozen=True, repr=False)
class Result(Report):
    """Numbers are exact: an int, or a Fraction."""

    status: str
    objective: Number | None
    bound: Number | None
    solution: Solution | None
    agreement: str
    engines: dict[str, EngineResult]
    warnings: list[str]
    solutions: list[Solution] | None
    solution_count: int | None
    refutations: list[str] | None  # on `disagree`: which engine is wrong, and why
    tolerance: float | None  # set if the result rests on floating point
    interrupted: bool
    _instance: Instance
    _point: Point | None
    _refuted: tuple[str, ...] = field(default=())
    _invalid: bool = False  # an engine returned something that is no solution

    _optional = ("solutions", "solution_count", "refutations", "tolerance")

    @property
    def exit_status(self) -> int:
        if self.interrupted:
            return 130
        if self.agreement == "disagree" or self._invalid or all(e.status == "error" for e in self.engines.values()):
            return 1
        return 0 if self.status in PROOFS else 3
