"""One reference answer. It counts as confirmed only with two independent proofs."""

from __future__ import annotations

import atexit
import tempfile
import threading
from collections.abc import Mapping
from dataclasses import replace
from pathlib import Path, PurePosixPath
from typing import Any, NamedTuple

from dsref.data.families.catalogue import Choice
from dsref.errors import InputError
from dsref.limits import adopt_limits
from dsref.loading.load import load_instance
from dsref.oracle.corpus.corpus_file import Case
from dsref.oracle.solve import result_of
from dsref.semantics.instance import Instance
from dsref.solving.processes import Pool
from dsref.solving.protocol import PROOFS, Answer, Settings
from dsref.solving.running import Run, run_engines
from dsref.solving.verdict import conclude

_local = threading.local()


class Task(NamedTuple):
    """All that solving an instance needs, so that it can run on a machine that shares no disk."""

    files: list[str]  # relative to the corpus
    contents: Mapping[str, bytes]  # of those, and of what they include
    time_limit: float
    node_limit: int
    choice: Choice = Choice()
    limits: Mapping[str, str] | None = None  # those that the user has set


def solve_remotely(task: Task) -> Case:
    adopt_limits(task.limits or {})
    if not hasattr(_local, "pool"):
        _local.pool = Pool()
        atexit.register(_local.pool.__exit__)
    return solve_task(task, _local.pool)


def solve_task(task: Task, pool: Pool, cancel: threading.Event | None = None) -> Case:
    with tempfile.TemporaryDirectory() as scratch:
        climb = max(PurePosixPath(name).parts.count("..") for name in task.contents)
        folder = Path(scratch, *["corpus"] * climb)
        folder.mkdir(parents=True, exist_ok=True)
        try:
            for name, content in task.contents.items():
                _write_within(Path(scratch), folder / name, content)
            instance = load_instance([folder / name for name in task.files], quiet=True, choice=task.choice)
            return _answer(instance, task, pool, cancel)
        except InputError as error:
            message = error._diagnostics[0].summary().replace(str(folder / "_")[:-1], "")
            return {"status": "error", "error": message}


def _write_within(scratch: Path, path: Path, content: bytes) -> None:
    if not path.resolve().is_relative_to(scratch.resolve()):
        raise InputError(f"{path} is not named relative to its corpus")
    path.parent.mkdir(parents=True, exist_ok=True)
    path.write_bytes(content)


def _answer(instance: Instance, task: Task, pool: Pool, cancel: threading.Event | None) -> Case:
    settings = Settings(time_limit=task.time_limit, node_limit=task.node_limit, workers=1)

    def answer(engine: str, settings: Settings) -> Answer:
        run = run_engines(pool, [engine], instance, settings, cancel=cancel)
        if run.interrupted:
            raise KeyboardInterrupt
        if "native" in run.refusals:
            raise run.refusals["native"]
        return run.answers[engine]

    answers = {"cpsat": answer("cpsat", settings), "native": answer("native", settings)}
    has_native_proof, how = answers["native"].status in PROOFS, "both engines"
    if not has_native_proof and answers["cpsat"].status in PROOFS and not answers["cpsat"].tolerance:
        answers["cpsat again"] = answer("cpsat", replace(settings, plain=True, other_presolve=True))
        how = "two CP-SAT runs that differ in encoding and presolve"
        if answers["cpsat again"].status not in PROOFS and answers["cpsat"].stats.get("recognised"):
            answers["cpsat again"] = answer("cpsat", replace(settings, other_presolve=True))
            how = "two CP-SAT runs that differ in presolve"
    verdict = conclude(instance, settings, Run(answers))
    if verdict.has_wrong_answer:
        return {"status": "disagreement", "error": "; ".join(verdict.refuted.values() or verdict.warnings)}
    accidents = [found for found in answers.values() if found.is_cut_short]
    if accidents and not verdict.provers:
        return {"status": "error", "error": "; ".join(verdict.warnings[-len(accidents) :])}
    result = result_of(verdict)
    shown, is_confirmed = result.to_json(), result.agreement == "agree"
    case: dict[str, Any] = {
        key: shown[key] for key in ("status", "objective", "objective_exact", "tolerance") if key in shown
    }
    if result.status not in PROOFS:
        case["bound"] = shown["bound"]
    if result.engines["native"].status in PROOFS:
        case["nodes"] = result.engines["native"].stats["nodes"]
    elif result.status in PROOFS:
        case["engine"] = "cpsat"
    provers = [name for name, found in result.engines.items() if found.status in PROOFS]
    case |= {"confirmed": is_confirmed, "confirmed_by": how if is_confirmed else None, "solution": shown["solution"]}
    if not is_confirmed:
        case["proved_by"] = provers
    if not is_confirmed and not accidents:  # with its limits stored, a case is not solved again within them
        case["limits"] = {"seconds": task.time_limit, "nodes": task.node_limit}
    return case | {"seconds": round(sum(found.seconds for found in result.engines.values()), 3)}
