"""The three commands on a corpus."""

from __future__ import annotations

import random
from collections import Counter
from collections.abc import Callable, Iterator
from dataclasses import dataclass
from pathlib import Path
from typing import Any, Literal

from dsref.data.facts import show
from dsref.data.families.catalogue import check_family
from dsref.errors import ArgumentError, InputError, Source, plural
from dsref.language.text import PathLike, write_text
from dsref.loading.load import load_instance
from dsref.loading.problem import Given, paths_in, recipe_of
from dsref.oracle import outsiders
from dsref.oracle.certificates import check_certificate
from dsref.oracle.corpus.building import Build, alone_in
from dsref.oracle.corpus.choosing import Chooser
from dsref.oracle.corpus.corpus_file import Case, choice_of, digest, expected_of, read_cases
from dsref.oracle.random_data.instances import read_template
from dsref.report.parts import BAD, DOUBT, GOOD, Parts, section, table, text
from dsref.report.records import Check

Progress = Callable[[int, int], None] | None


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
        return 3 if all(problem["kind"] in ("unproved", "uncertified") for problem in self.problems) else 1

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


def _files(model: Given) -> list[PathLike]:
    sources = recipe_of([model]).sources
    if any(isinstance(source, Source) for source in sources):
        raise ArgumentError("a corpus names its model by files, and this problem was read from text")
    return paths_in(sources)


def generate(
    folder: PathLike,
    model: Given,
    count: int,
    *,
    seed: int = 0,
    size: int | None = None,
    nodes: int | None = None,
    progress: Progress = None,
) -> CorpusReport:
    """Write random instances of a model as data files, each the hardest of several that were drawn.

    `size` is the most members that a drawn set has. `nodes` asks for search trees of about that size.
    """
    recipe = recipe_of([model])
    template = read_template(recipe.sources, recipe.functions)
    if not template.open_names:
        raise InputError("the files fix all the data, so there is nothing to draw")
    if min(x for x in (count, size, nodes) if x is not None) < 1:
        raise InputError("the count, the size and the number of nodes must be at least 1")
    chooser, trees = Chooser(template, size, nodes), []
    for number in range(1, count + 1):
        chosen = chooser.next(random.Random(f"{seed} {number}"))
        path = Path(folder, f"instance-{seed}-{number:04d}.dat")
        write_text(path, f"# Instance {number} from dsref corpus generate, seed {seed}.\n{chosen.text}")
        trees.append(chosen.nodes)
        if progress:
            progress(number, count)
    counts = {"written": count, "nodes in the smallest tree": min(trees), "nodes in the largest": max(trees)}
    return CorpusReport("generate", str(folder), count, counts, [])


def build(
    folder: PathLike,
    model: Given = (),
    *,
    family: str | None = None,
    jobs: int = 1,
    scheduler: str | None = None,
    time_limit: float = 60.0,
    node_limit: int = 2_000_000,
    certificates: bool = False,
    progress: Progress = None,
) -> CorpusReport:
    """Solve each instance in the folder and write its expected.json. The limits are for each run of an engine.

    `family` says what the folder's benchmark files are, if their content does not. With `certificates`, one is kept
    beside each instance that can have one.
    """
    if not Path(folder).is_dir():
        raise InputError(f"{folder} is not a folder")
    if jobs < 1 or not time_limit >= 0 or node_limit < 1:
        raise InputError("the number of jobs and the limits must be positive")
    if family is not None:
        check_family(family)
    interrupted = False
    with alone_in(Path(folder)):
        work = Build(Path(folder), _files(model), family, (time_limit, node_limit), certificates)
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
    uncertified = [case for case in done if certificates and case.get("certificate", "") is None]
    problems += [
        {"files": case["files"], "kind": "uncertified", "reason": "no certificate; solve --certificate says why"}
        for case in uncertified
        if _standing(case) != "unproved"
    ]
    reused = len(work.cases) - len(work.todo)
    counts = {"solved": len(done) - reused, "reused": reused, "confirmed": 0} | Counter(kinds)
    counts |= Counter(
        f"by {case['confirmed_by']}" for case in done if case.get("confirmed_by") not in (None, "both engines")
    )
    return CorpusReport("build", str(folder), len(work.cases), counts, problems, interrupted)


def _standing(case: Case) -> str:
    if case["status"] in ("error", "disagreement"):
        return case["status"]
    if case.get("confirmed"):
        return "confirmed"
    return "unproved" if case["status"] in ("feasible", "unknown") else "unconfirmed"


def check(folder: PathLike, *, progress: Progress = None) -> CorpusReport:
    """Are the files unchanged, and is each stored solution and certificate what it claims? Nothing is solved again."""
    cases, problems, counts = read_cases(folder), [], Counter[str]()
    for number, case in enumerate(cases, 1):
        problems += [
            {"files": case["files"], "kind": kind, "reason": reason} for kind, reason in _faults(Path(folder), case)
        ]
        counts.update({"with hashes": "sha256" in case, "with solutions": case.get("solution") is not None})
        counts.update({"without an answer": _standing(case) in ("error", "disagreement", "unproved")})
        counts.update(["with certificates"] if case.get("certificate") else [])
        if progress:
            progress(number, len(cases))
    return CorpusReport("check", str(folder), len(cases), dict(counts), problems)


def _faults(folder: Path, case: Case) -> Iterator[tuple[str, str]]:
    try:
        if changed := [name for name, stored in (case.get("sha256") or {}).items() if digest(folder / name) != stored]:
            yield "changed", f"{', '.join(changed)} has changed since the corpus was built"
            return
        if case["status"] in ("error", "disagreement", "refused"):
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
        if case.get("certificate"):
            found = check_certificate(instance, folder / case["certificate"])
            if (found.status, found.objective) != expected[:2]:
                yield "certificate", found.reason or "it proves another answer than the one that is stored"
    except outsiders.Fault as fault:
        yield "solution", fault.args[1]
    except InputError as error:
        yield "unreadable", error._diagnostics[0].summary()
