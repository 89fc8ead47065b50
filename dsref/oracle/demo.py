"""`demo`: the bundled examples, solved or copied out."""

from __future__ import annotations

from dataclasses import dataclass
from pathlib import Path
from typing import Any

from dsref.errors import InputError, suggest
from dsref.language.text import PathLike, read_text
from dsref.oracle.audit import Audit, audit_instance
from dsref.oracle.convert import Written, write_all
from dsref.oracle.corpus_file import bundled
from dsref.semantics.loading import load_instance
from dsref.solving.processes import Pool
from dsref.solving.protocol import Settings
from dsref.solving.result import Record, Report, Result
from dsref.solving.solve import BOTH, solve_instance

TOUR = ("knapsack", "tour", "loading", "lost-tour")  # what `demo` shows when no example is named
_UNSOUND = "lost-tour"


@dataclass(frozen=True, repr=False)
class Example(Record):
    name: str
    about: str
    result: Result
    audit: Audit | None  # where the engines disagree


@dataclass(frozen=True, repr=False)
class Demo(Report):
    examples: list[Example]
    available: list[str]

    @property
    def exit_status(self) -> int:
        """The unsound example is meant to be caught."""
        return max(
            0 if (e.name, e.result.exit_status) == (_UNSOUND, 1) else e.result.exit_status for e in self.examples
        )


def example_names() -> list[str]:
    return sorted(path.name for path in bundled("examples").iterdir() if path.is_dir() and path.name[0].isalpha())


def example_files(name: str) -> list[Path]:
    if name not in (names := example_names()):
        raise InputError(f"there is no example {name}", hint=suggest(name, names) or f"choose {', '.join(names)}")
    order = (".mod", ".dir", ".dat", ".py")
    return sorted(
        (p for p in bundled(f"examples/{name}").iterdir() if p.suffix in order), key=lambda p: order.index(p.suffix)
    )


def demo(name: str | None = None, *, copy: PathLike | None = None) -> Demo | Written:
    """Solve an example, or the four of the tour. With `copy`, write its files into that folder instead."""
    if copy is not None:
        return write_all(copy, {path.name: read_text(path).text for path in example_files(name or TOUR[0])})
    examples = []
    with Pool(*BOTH) as pool:
        for each in [name] if name else TOUR:
            paths = example_files(each)
            sources: list[Any] = [read_text(path) for path in paths if path.suffix != ".py"]
            for source in sources:
                source.name = Path(source.name).name
            instance = load_instance(sources, functions=next((path for path in paths if path.suffix == ".py"), None))
            result = solve_instance(instance, "both", Settings(), pool)
            audit = audit_instance(instance, pool, False, None, None) if result.agreement == "disagree" else None
            about = " ".join(
                line[2:] for line in sources[0].text.partition("\n\n")[0].split("\n") if line.startswith("# ")
            )
            examples.append(Example(each, about, result, audit))
            if result.interrupted:
                break
    return Demo(examples, example_names())
