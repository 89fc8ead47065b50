"""Generated problems as cases, and the shrinking of one that an engine fails."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import replace
from itertools import count
from pathlib import Path
from random import Random

from dsref.errors import InputError, Source
from dsref.language.text import write_text
from dsref.loading.load import load_instance
from dsref.oracle.conformance.grading import CaseResult, Grader
from dsref.oracle.conformance.problems import Sketch, sketch
from dsref.oracle.conformance.selection import Rules, in_order
from dsref.oracle.corpus.corpus_file import Case
from dsref.report.records import plain_json
from dsref.solving.protocol import Explorer, Monitor, Settings, find_engine

_MOST_NODES = 3_000
_SHRINKING = 60.0  # seconds


def worked_out(text: str, most_nodes: int = _MOST_NODES) -> Case | None:
    """What the interpreter, the compiled search and exhaustion agree on. None if the directives lose the optimum."""
    engine: Explorer = find_engine("native")
    try:
        instance = load_instance([Source("problem.mod", text)], quiet=True)
        compiled = engine.solve(instance, Settings(node_limit=most_nodes), Monitor())
        solutions = engine.exhaust(instance, Monitor()) if compiled.is_finished else None
        if not solutions or compiled.objective != (max if instance.sign > 0 else min)(solutions.values()):
            return None
        plain = engine.solve(instance, Settings(interpret=True), Monitor())
    except InputError:
        return None
    if (plain.objective, plain.stats["nodes"]) != (compiled.objective, compiled.stats["nodes"]):
        raise RuntimeError(f"dsref's own two searches differ on this problem; please report it:\n{text}")
    value = compiled.objective if instance.objective else None
    exact = {} if value is None or type(value) is int else {"objective_exact": str(value)}
    return {"status": "optimal", "objective": plain_json(value), **exact, "nodes": plain.stats["nodes"]}


def shrunk(problem: Sketch, fails: Callable[[Sketch], bool], clock: Monitor) -> Sketch:
    while smaller := next((other for other in problem.smaller() if not clock.stopped() and fails(other)), None):
        problem = smaller
    return problem


class GeneratedCases:
    def __init__(self, seed: int, rules: Rules, folder: Path) -> None:
        self.seed, self._rules, self._folder = seed, rules, folder
        self._sketches: dict[str, Sketch] = {}

    def _written(self, problem: Sketch, path: Path) -> Case | None:
        if (expected := worked_out(problem.text)) is None:
            return None
        answer = (
            f"the optimum is {expected.get('objective_exact', expected['objective'])}, in {expected['nodes']} nodes"
        )
        write_text(path, f"# From dsref conform --random, seed {self.seed}: {answer}.\n{problem.text}")
        return {"files": [path.name], "rules": sorted(problem.rules, key=in_order), **expected}

    def case(self, number: int) -> Case:
        source, name = Random(f"{self.seed} {number}"), f"random-{self.seed}-{number}.mod"
        while True:
            problem = self._sketches[name] = sketch(source, self._rules, source.randint(5, 9))
            if (case := self._written(problem, self._folder / name)) and case["nodes"] > 8:
                return case

    def with_first_failure_shrunk(self, results: list[CaseResult], grader: Grader, out: Path) -> list[CaseResult]:
        failure = next((r for r in results if r.verdict == "fail" and r.name in self._sketches), None)
        if failure is None:
            return results

        def result_at(problem: Sketch, path: Path) -> CaseResult | None:
            case = self._written(problem, path)
            return grader.grade(path.parent, case, self._folder) if case else None

        def fails(problem: Sketch) -> bool:
            result = result_at(problem, self._folder / "shrinking.mod")
            return result is not None and result.kind == failure.kind

        problem = shrunk(self._sketches[failure.name], fails, Monitor(_SHRINKING))
        names = (out / failure.name.replace(".mod", f"-shrunk{f'-{k}' * (k > 1)}.mod") for k in count(1))
        try:
            small = result_at(problem, next(path for path in names if not path.exists()))
        except InputError:  # the folder cannot be written, and the verdicts must not be lost for that
            small = result_at(problem, self._folder / "shrinking.mod")
        if small is None or small.verdict != "fail":  # the engine does not fail every time
            return results
        small = replace(small, name=failure.name, reason=f"{small.reason}; shrunk and written to {small.files[0]}")
        return [small if result is failure else result for result in results]
