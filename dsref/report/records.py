"""What every result is: exact values for a program, JSON for a script, and a drawing for a reader."""

from __future__ import annotations

import sys
import warnings
from collections.abc import Iterator, Mapping
from dataclasses import dataclass, fields
from fractions import Fraction
from typing import Any, ClassVar

from rich.console import Group

from dsref.report import display
from dsref.report.parts import Parts

FORMAT = 1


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

    @property
    def ok(self) -> bool:
        """Did all go well? It is whether the exit status is 0."""
        return self.exit_status == 0

    def _parts(self) -> Parts:
        """Its drawing, from the top."""
        raise NotImplementedError

    def __rich__(self) -> Group:
        return Group(*self._parts())

    def __str__(self) -> str:
        return display.as_text(self)

    def _repr_html_(self) -> str:
        return display.as_html(self)


@dataclass(frozen=True, repr=False)
class Check(Report):
    """The report of something that can fail. Test `ok`: the report itself is always true, as it was in 0.1."""

    def to_json(self) -> dict[str, Any]:
        """The object that the command prints with --json."""
        return super().to_json() | {"ok": self.ok}

    def __bool__(self) -> bool:
        if not self.ok:
            name = type(self).__name__
            message = f"this {name} did NOT pass, but a report is always true: test its .ok, as in `assert report.ok`"
            warnings.warn(message, RuntimeWarning, stacklevel=2)
        return True
