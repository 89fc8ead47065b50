"""One reference answer. It is confirmed by both engines if it can be, else by a certificate, else by CP-SAT twice."""

from __future__ import annotations

import atexit
import tempfile
import threading
from collections.abc import Mapping
from dataclasses import replace
from pathlib import Path, PurePosixPath
from typing import NamedTuple

from dsref.data.families.catalogue import Choice
from dsref.errors import InputError
from dsref.limits import adopt_limits
from dsref.loading.load import load_instance
from dsref.oracle.corpus.corpus_file import Case
from dsref.oracle.solve import result_of
from dsref.semantics.instance import Instance
from dsref.solving.processes import Pool
from dsref.solving.protocol import PROOFS, Answer, Claim, Settings
from dsref.solving.running import Run, run_engines
from dsref.solving.verdict import Verdict, conclude

CERTIFICATE_TEXT = "certificate_text"

_AGAIN = "cpsat again"
_local = threading.local()


class Task(NamedTuple):
    """All that solving an instance needs, so that it can run on a machine that shares no disk."""

    files: list[str]  # relative to the corpus
    contents: Mapping[str, bytes]  # of those, and of what they include
    time_limit: float
    node_limit: int
    choice: Choice = Choice()
    limits: Mapping[str, str] | None = None  # those that the user has set
    keeps_certificate: bool = False  # then the case comes back with its text, under CERTIFICATE_TEXT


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

    run = Run({"cpsat": answer("cpsat", settings), "native": answer("native", settings)})
    verdict, twice = conclude(instance, settings, run), None
    can_be_certified = verdict.status in ("optimal", "infeasible") and not verdict.has_wrong_answer
    if can_be_certified and (task.keeps_certificate or not verdict.confirmed_by):
        others = tuple(found.point for found in verdict.answers.values() if found.point is not None)
        run.certification = answer("cpsat", replace(settings, task="certify", claim=Claim(verdict.point, others)))
        verdict = conclude(instance, settings, run)
    if verdict.provers == ["cpsat"] and not (verdict.confirmed_by or verdict.tolerance or verdict.has_wrong_answer):
        twice = "two CP-SAT runs that differ in encoding and presolve"
        run.answers[_AGAIN] = answer("cpsat", replace(settings, plain=True, other_presolve=True))
        if run.answers[_AGAIN].status not in PROOFS and run.answers["cpsat"].stats.get("recognised"):
            twice = "two CP-SAT runs that differ in presolve"
            run.answers[_AGAIN] = answer("cpsat", replace(settings, other_presolve=True))
        verdict = conclude(instance, settings, run)
    return _entry(verdict, task, twice)


def _entry(verdict: Verdict, task: Task, twice: str | None) -> Case:
    if verdict.has_wrong_answer:
        return {"status": "disagreement", "error": "; ".join(verdict.refuted.values() or verdict.warnings)}
    works = [*verdict.answers.values(), *filter(None, [verdict.certification])]
    accidents = [found for found in works if found.is_cut_short]
    if accidents and not verdict.provers:
        return {"status": "error", "error": "; ".join(verdict.warnings[-len(accidents) :])}
    shown, native = result_of(verdict).to_json(), verdict.answers["native"]
    case: Case = {key: shown[key] for key in ("status", "objective", "objective_exact", "tolerance") if key in shown}
    if verdict.status not in PROOFS:
        case["bound"] = shown["bound"]
    if native.is_finished:
        case["nodes"] = native.stats["nodes"]
    elif verdict.status in PROOFS:
        case["engine"] = "cpsat"
    how = verdict.confirmed_by and (twice or verdict.confirmed_by)
    case |= {"confirmed": bool(how), "confirmed_by": how, "solution": shown["solution"]}
    if not how:
        case["proved_by"] = verdict.provers
    lacks_certificate = task.keeps_certificate and not verdict.certificate
    if (lacks_certificate or not how) and not accidents:  # with its limits stored, it is not solved again within them
        case["limits"] = {"seconds": task.time_limit, "nodes": task.node_limit}
    if task.keeps_certificate:
        case[CERTIFICATE_TEXT] = verdict.certificate
    return case | {"seconds": round(sum(found.seconds for found in works), 3)}
