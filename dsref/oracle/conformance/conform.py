"""`conform`: grade an engine, in any language, on a corpus."""

from __future__ import annotations

import os
import shutil
import tempfile
from collections import Counter
from collections.abc import Callable, Collection, Generator, Iterator, Sequence
from concurrent.futures import ThreadPoolExecutor
from contextlib import closing
from dataclasses import replace
from pathlib import Path
from random import Random

from dsref.errors import InputError
from dsref.language.text import PathLike, read_text
from dsref.loading.inputs import included_by
from dsref.loading.problem import Paths, paths_in
from dsref.oracle import outsiders
from dsref.oracle.conformance.generated import GeneratedCases
from dsref.oracle.conformance.grading import CaseResult, Grader
from dsref.oracle.conformance.report import Conformance, by_rule
from dsref.oracle.conformance.selection import LEVELS, Rules
from dsref.oracle.convert import Written, write_all
from dsref.oracle.corpus.benchmarks import written_out
from dsref.oracle.corpus.corpus_file import NAME, Case, cases_text, name_of, read_cases
from dsref.oracle.examples import bundled

Placed = tuple[Path, Case]  # with its folder


def cases_in(corpora: Sequence[Paths]) -> list[Placed]:
    """By default those that ship with dsref."""
    folders = [Path(path).parent if Path(path).name == NAME else Path(path) for path in paths_in(corpora)]
    return [(folder, case) for folder in folders or [bundled("conformance")] for case in read_cases(folder)]


def _names_in(known: PathLike | Collection[str] | None) -> set[str]:
    if not isinstance(known, str | os.PathLike):
        return set(known or ())
    return {line.partition(" # ")[0].strip() for line in read_text(known).text.split("\n") if line[:1] != "#"} - {""}


def _exported(cases: list[Placed], target: PathLike) -> Written:
    texts: dict[str, str] = {}
    entries = []
    for folder, case in cases:
        paths = [str(folder / name) for name in case["files"]]
        with tempfile.TemporaryDirectory() as scratch:
            paths = written_out(case, paths, Path(scratch)) if case.get("family") else paths
            for path in [*paths, *(str(other) for own in paths for other in included_by(Path(own)))]:
                content = read_text(path).text
                if texts.setdefault(Path(path).name, content) != content:
                    raise InputError(
                        f"two different files are called {Path(path).name}", hint="export one corpus at a time"
                    )
        kept = {
            key: value
            for key, value in case.items()
            if key not in ("sha256", "family", "instance", "version", "certificate")
        }
        entries.append(kept | {"files": [Path(path).name for path in paths]})
    return write_all(target, texts | {NAME: cases_text(entries)})


def _graded(grader: Grader, cases: list[Placed], scratch: Path, jobs: int) -> Generator[CaseResult, None, None]:
    pool = ThreadPoolExecutor(jobs)
    try:
        futures = [pool.submit(grader.grade, *placed, scratch / str(k)) for k, placed in enumerate(cases, 1)]
        yield from (future.result() for future in futures)
    finally:
        grader.cancel.set()
        pool.shutdown(cancel_futures=True)
        grader.cancel.clear()


def conform(
    *corpora: Paths,
    command: outsiders.Command,
    timeout: float = 60.0,
    level: str = "answers",
    jobs: int = 1,
    rules: str | Sequence[str] | None = None,
    random: int = 0,
    seed: int | None = None,
    known: PathLike | Collection[str] | None = None,
    fail_fast: bool = False,
    out: PathLike = ".",
    progress: Callable[[int, int], None] | None = None,
) -> Conformance:
    """Run `command FILE...` on each case, by default those that ship with dsref, and check what it prints.

    `rules` is such as "1-7,8.2", or "all". `random` adds so many generated problems; the first that fails is shrunk and
    written into the folder `out`. `known` names the cases that are expected to fail, or is a file of such names.
    """
    if level not in LEVELS or not timeout > 0 or jobs < 1 or random < 0:
        raise InputError(f"the level is one of {', '.join(LEVELS)}; the timeout and the number of jobs are positive")
    grader, wanted, excused = Grader(outsiders.command_words(command), timeout, level), Rules(rules), _names_in(known)
    stored = cases_in(corpora)
    cases = [(folder, case) for folder, case in stored if wanted.admit(case)]
    left_out, results, interrupted = len(stored) - len(cases), list[CaseResult](), False
    scratch = Path(tempfile.mkdtemp(prefix="dsref-conform-"))
    generated = GeneratedCases(Random().randrange(10**6) if seed is None else seed, wanted, scratch)
    try:
        cases += [(scratch, generated.case(number)) for number in range(1, random + 1)]
        with closing(_graded(grader, cases, scratch, jobs)) as graded:
            for result in graded:
                is_known = result.verdict == "fail" and result.name in excused
                results.append(replace(result, verdict="known") if is_known else result)
                if progress:
                    progress(len(results), len(cases))
                if fail_fast and results[-1].verdict == "fail":
                    break
        results = generated.with_first_failure_shrunk(results, grader, Path(out))
    except KeyboardInterrupt:
        interrupted = True
    finally:
        if not any(result.verdict == "fail" and str(scratch) in result.command for result in results):
            shutil.rmtree(scratch, ignore_errors=True)  # the command of a failed case must still work
    counts, tally = Counter(result.verdict for result in results), by_rule(results, level)
    return Conformance(
        passed=counts["pass"],
        failed=counts["fail"],
        skipped=counts["skip"],
        level=level,
        rules=tally,
        cases=results,
        interrupted=interrupted,
        known=counts["known"],
        untested=[rule for rule, own in tally.items() if not own["passed"] and not own["failed"]],
        left_out=left_out,
        seed=generated.seed if random else None,
        warnings=list(_stale(excused, results, {name_of(case) for _, case in (*stored, *cases)})),
    )


def _stale(excused: set[str], results: list[CaseResult], names: set[str]) -> Iterator[str]:
    yield from (
        f"{r.name} is listed as a known failure, but passes"
        for r in results
        if r.verdict == "pass" and r.name in excused
    )
    yield from (f"{name} is listed as a known failure, but is no case" for name in sorted(excused - names))


def export_cases(
    folder: PathLike, *corpora: Paths, rules: str | Sequence[str] | None = None, random: int = 0, seed: int = 0
) -> Written:
    """Write the cases that `conform` would run into a folder, with their expected.json."""
    wanted = Rules(rules)
    with tempfile.TemporaryDirectory() as scratch:
        generated = GeneratedCases(seed, wanted, Path(scratch))
        cases = [(own, case) for own, case in cases_in(corpora) if wanted.admit(case)]
        return _exported(cases + [(Path(scratch), generated.case(k)) for k in range(1, random + 1)], folder)
