"""The three commands on a corpus."""

from __future__ import annotations

import os
import random
from collections import Counter
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import Any, Literal

from dsref.data.facts import show
from dsref.data.families.catalogue import check_family
from dsref.data.writer import write_data
from dsref.errors import InputError, plural
from dsref.language.text import PathLike, write_text
from dsref.loading.load import load_instance
from dsref.oracle import outsiders
from dsref.oracle.corpus.building import Build, alone_in
from dsref.oracle.corpus.corpus_file import Case, choice_of, digest, expected_of, read_cases
from dsref.oracle.random_data.instances import Drawing, default_size, read_template
from dsref.report.parts import BAD, DOUBT, GOOD, Parts, section, table, text
from dsref.report.records import Check

Progress = Callable[[int, int], None] | None

_ATTEMPTS = 300  # at one valid instance


@dataclass(frozen=True, repr=False)
class CorpusReport(Check):
    """What a command did to a corpus.

    Attributes:
        action: The command.
        folder: The corpus.
        cases: How many it has.
        counts: How many were `written`, `solved`, `reused`, `confirmed` and so on.
        problems: For each, its `files`, a `kind` and a `reason`.
        interrupted: Whether Ctrl-C stopped it.
    """

    action: Literal["generate", "build", "check"]
    folder: str
    cases: int
    counts: dict[str, int]
    problems: list[dict[str, Any]]
    interrupted: bool = False

    @property
    def exit_status(self) -> int:
        if self.interrupted:
            return 130
        if not self.problems:
            return 0
        return 3 if all(problem["kind"] == "unproved" for problem in self.problems) else 1

    def _parts(self) -> Parts:
        word, style = _HEADLINES[self.exit_status]
        yield text(f"{word}  {plural(self.cases, 'case')} in {self.folder}", style)
        yield text(", ".join(f"{count:,} {name}" for name, count in self.counts.items()))
        if self.interrupted:
            yield text("What was finished is kept. The same command goes on from there.")
        if self.problems:
            rows = [(problem["files"][-1], problem["kind"], problem["reason"]) for problem in self.problems]
            yield section("Problems", table(["", "", ""], rows))


_HEADLINES = {0: ("OK", GOOD), 1: ("FAILED", BAD), 3: ("PARTLY PROVED", DOUBT), 130: ("INTERRUPTED", DOUBT)}


def _files(model: PathLike | Sequence[PathLike]) -> list[PathLike]:
    return [model] if isinstance(model, str | os.PathLike) else list(model)


def generate(
    folder: PathLike,
    model: PathLike | Sequence[PathLike],
    count: int,
    *,
    seed: int = 0,
    size: int | None = None,
    progress: Progress = None,
) -> CorpusReport:
    """Write random instances of a model as data files. `size` is the most members that a drawn set has."""
    template = read_template(_files(model))
    if not template.open_names:
        raise InputError("the files fix all the data, so there is nothing to draw")
    if count < 1 or (size is not None and size < 1):
        raise InputError("the count and the size must be at least 1")
    size, texts = size or default_size(template.model) + 1, dict[str, None]()
    for number in range(1, count + 1):
        source, failure, content = random.Random(f"{seed} {number}"), None, ""
        for _ in range(_ATTEMPTS):
            try:
                data = Drawing(template, source.randint, size, (size + 1) // 2).data()
                template.instance(data)
            except InputError as error:
                failure = error
                continue
            if (content := write_data(template.model, data)) not in texts:
                break
        if failure and not content:
            raise InputError(f"no valid instance could be drawn: {failure.message}", failure._span)
        texts[content] = None
        path = Path(folder, f"instance-{seed}-{number:04d}.dat")
        write_text(path, f"# Instance {number} from dsref corpus generate, seed {seed}.\n{content}")
        if progress:
            progress(number, count)
    return CorpusReport("generate", str(folder), count, {"written": count}, [])


def build(
    folder: PathLike,
    model: PathLike | Sequence[PathLike] = (),
    *,
    family: str | None = None,
    jobs: int = 1,
    scheduler: str | None = None,
    time_limit: float = 60.0,
    node_limit: int = 2_000_000,
    progress: Progress = None,
) -> CorpusReport:
    """Solve each instance in the folder and write its expected.json. The limits are for each run of an engine.

    `family` says what the folder's benchmark files are, if their content does not.
    """
    if not Path(folder).is_dir():
        raise InputError(f"{folder} is not a folder")
    if jobs < 1 or not time_limit >= 0 or node_limit < 1:
        raise InputError("the number of jobs and the limits must be positive")
    if family is not None:
        check_family(family)
    interrupted = False
    with alone_in(Path(folder)):
        work = Build(Path(folder), _files(model), family, time_limit, node_limit)
        if not work.cases:
            raise InputError(
                f"{folder} holds no instances", hint="if its files are of numbers alone, name their --family"
            )
        try:
            work.run(jobs, scheduler, progress)
        except KeyboardInterrupt:
            interrupted = True
    done = [case for case in work.cases if "status" in case]
    kinds = [_standing(case) for case in done]
    problems = [
        {"files": case["files"], "kind": kind, "reason": case.get("error", "no proof within the limits")}
        for case, kind in zip(done, kinds)
        if kind not in ("confirmed", "unconfirmed")
    ]
    reused = len(work.cases) - len(work.todo)
    counts = {"solved": len(done) - reused, "reused": reused, "confirmed": 0} | Counter(kinds)
    return CorpusReport("build", str(folder), len(work.cases), counts, problems, interrupted)


def _standing(case: Case) -> str:
    if case["status"] in ("error", "disagreement"):
        return case["status"]
    if case.get("confirmed"):
        return "confirmed"
    return "unproved" if case["status"] in ("feasible", "unknown") else "unconfirmed"


def check(folder: PathLike, *, progress: Progress = None) -> CorpusReport:
    """Are the files unchanged, and is each stored solution what it claims? Nothing is solved again."""
    cases, problems, counts = read_cases(folder), [], Counter[str]()
    for number, case in enumerate(cases, 1):
        problems += [
            {"files": case["files"], "kind": kind, "reason": reason} for kind, reason in _faults(Path(folder), case)
        ]
        counts.update({"with hashes": "sha256" in case, "with solutions": case.get("solution") is not None})
        counts.update({"without an answer": _standing(case) in ("error", "disagreement", "unproved")})
        if progress:
            progress(number, len(cases))
    return CorpusReport("check", str(folder), len(cases), dict(counts), problems)


def _faults(folder: Path, case: Case) -> Iterator[tuple[str, str]]:
    try:
        if changed := [name for name, stored in (case.get("sha256") or {}).items() if digest(folder / name) != stored]:
            yield "changed", f"{', '.join(changed)} has changed since the corpus was built"
            return
        if case["status"] in ("error", "disagreement"):
            return
        instance = load_instance([folder / name for name in case["files"]], quiet=True, choice=choice_of(case))
        expected = expected_of(case, False)
        has_solution = case.get("solution") is not None
        if has_solution != (case["status"] in ("optimal", "feasible")) and (has_solution or "sha256" in case):
            yield "solution", f"the status is {case['status']}, but there is {'a' if has_solution else 'no'} solution"
        elif has_solution:
            outsiders.grade(instance, expected._replace(status="optimal"), case | {"status": "optimal"})
            bound, value = case.get("bound"), expected.objective or 0
            if isinstance(bound, int | float) and instance.sign * (value - bound) > 1e-9 * abs(bound):
                yield "solution", f"the solution's {show(expected.objective)} beats the stored bound {bound}"
    except outsiders.Fault as fault:
        yield "solution", fault.args[1]
    except InputError as error:
        yield "unreadable", error._diagnostics[0].summary()
