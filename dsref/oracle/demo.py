"""`demo`: the bundled examples, solved or copied out."""

from __future__ import annotations

from dataclasses import dataclass
from pathlib import Path
from typing import Any

from rich.rule import Rule

from dsref.language.text import PathLike, read_text
from dsref.loading.load import load_instance
from dsref.oracle.audit.command import Audit, audit_instance
from dsref.oracle.audit.findings import finding_parts
from dsref.oracle.convert import Written, write_all
from dsref.oracle.examples import example_files, example_names
from dsref.oracle.solve import Result, result_of
from dsref.report.parts import Parts, section, text
from dsref.report.records import Record, Report
from dsref.report.solving import verdict_parts
from dsref.solving.processes import Pool
from dsref.solving.protocol import Settings
from dsref.solving.solve import BOTH, solve_instance
from dsref.solving.verdict import Verdict

TOUR = ("knapsack", "tour", "loading", "lost-tour")  # what `demo` shows when no example is named
_UNSOUND = "lost-tour"


@dataclass(frozen=True, repr=False)
class Example(Record):
    """One example, solved.

    Attributes:
        name: As `demo` takes it.
        about: The comment at the top of its model.
        result: Of both engines.
        audit: Where the engines disagree; None elsewhere.
    """

    name: str
    about: str
    result: Result
    audit: Audit | None
    _verdict: Verdict


@dataclass(frozen=True, repr=False)
class Demo(Report):
    """Some of the bundled examples, solved.

    Attributes:
        examples: Those that were solved.
        available: The names of them all.
    """

    examples: list[Example]
    available: list[str]

    @property
    def exit_status(self) -> int:
        """The unsound example is meant to be caught."""
        statuses = ((example.name, example.result.exit_status) for example in self.examples)
        return max(0 if (name, status) == (_UNSOUND, 1) else status for name, status in statuses)

    def _parts(self) -> Parts:
        for example in self.examples:
            yield Rule(text(example.name, "bold"), align="left")
            yield text(example.about, "italic")
            yield from verdict_parts(example._verdict, "brief" if len(self.examples) > 1 else "usual")
            if example.audit is not None:
                yield section("What dsref audit finds", *finding_parts(example.audit.findings))
            yield text("")
        yield text(f"Examples: {', '.join(self.available)}.", "dim")
        yield text("dsref demo NAME solves one, and dsref demo NAME --copy DIR copies it out.", "dim")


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
            verdict = solve_instance(instance, "both", Settings(), pool)
            audit = audit_instance(instance, pool, False, None, None).audit if verdict.refuted else None
            about = " ".join(
                line[2:] for line in sources[0].text.partition("\n\n")[0].split("\n") if line.startswith("# ")
            )
            examples.append(Example(each, about, result_of(verdict), audit, verdict))
            if verdict.interrupted:
                break
    return Demo(examples, example_names())
