"""`corpus build`: solve every instance in a folder, keep each answer as it comes, and redo only what changed."""

from __future__ import annotations

import json
import os
import queue
import threading
from collections.abc import Callable, Iterator, Mapping, Sequence
from concurrent.futures import ThreadPoolExecutor, as_completed
from contextlib import ExitStack, closing, contextmanager, suppress
from functools import partial
from pathlib import Path

import filelock

from dsref.errors import InputError
from dsref.language.text import PathLike, read_bytes
from dsref.limits import raised_limits
from dsref.loading.inputs import included_by
from dsref.oracle.certificates import write_certificate
from dsref.oracle.corpus.corpus_file import (
    CORPUS_FORMAT,
    NAME,
    Case,
    certificate_name,
    choice_of,
    digest,
    read_cases,
    write_cases,
)
from dsref.oracle.corpus.finding import find_instances, identity
from dsref.oracle.corpus.reference import CERTIFICATE_TEXT, Task, solve_remotely, solve_task
from dsref.solving.processes import Pool

JOURNAL = ".expected.journal"  # a line for each finished instance, until expected.json has them all

_LOCK = ".expected.lock"


@contextmanager
def alone_in(folder: Path) -> Iterator[None]:
    """The system frees the lock when its process ends, so a build that was killed holds up no other."""
    lock = filelock.FileLock(folder / _LOCK, timeout=0)
    try:
        lock.acquire()
    except filelock.Timeout:
        raise InputError(f"another build is at work in {folder}", hint="wait for it to end") from None
    except OSError as error:
        raise InputError(f"cannot write in {folder}: {str(error.strerror).lower()}") from None
    try:
        yield
    finally:
        with suppress(OSError):
            (folder / _LOCK).unlink()
        lock.release()


def _journalled(folder: Path) -> Iterator[Case]:
    with suppress(FileNotFoundError), open(folder / JOURNAL, encoding="utf-8", errors="replace") as journal:
        for line in journal:
            with suppress(ValueError, KeyError, TypeError):  # the last line may have been cut short
                if (entry := json.loads(line))["format"] == CORPUS_FORMAT:
                    yield entry["case"]


def _locally(tasks: Mapping[int, Callable[[], Task]], jobs: int) -> Iterator[tuple[int, Case]]:
    pools: queue.SimpleQueue[Pool] = queue.SimpleQueue()
    cancel = threading.Event()

    def run(k: int) -> tuple[int, Case]:
        pool = pools.get()
        try:
            return k, solve_task(tasks[k](), pool, cancel)
        except Exception as error:  # one bad instance must not stop the rest
            return k, {"status": "error", "error": getattr(error, "message", f"{type(error).__name__}: {error}")}
        finally:
            pools.put(pool)

    with ExitStack() as stack:
        for _ in range(jobs):
            pools.put(stack.enter_context(Pool()))
        threads = ThreadPoolExecutor(jobs)
        stack.callback(threads.shutdown, cancel_futures=True)
        stack.callback(cancel.set)
        yield from (future.result() for future in as_completed([threads.submit(run, k) for k in tasks]))


def _on_cluster(tasks: Mapping[int, Callable[[], Task]], address: str) -> Iterator[tuple[int, Case]]:
    try:
        import distributed
    except ImportError:
        raise InputError("--scheduler needs Dask", hint="install dsref with its cluster extra") from None
    try:
        client = distributed.Client(address, timeout=15)
    except (OSError, ValueError) as error:
        raise InputError(f"cannot reach the scheduler at {address}: {error}") from None
    with client:
        futures = {client.submit(solve_remotely, task(), pure=False): k for k, task in tasks.items()}
        for future in distributed.as_completed(list(futures)):
            k = futures.pop(future)
            try:
                case = future.result()
            except Exception as error:  # such as an instance that killed each worker that took it
                case = {"status": "error", "error": f"{type(error).__name__}: {error}"}
            yield k, case


class Build:
    def __init__(
        self, folder: Path, model: Sequence[PathLike], family: str | None, limits: tuple[float, int], certificates: bool
    ) -> None:
        """The limits are of seconds and of nodes."""
        self.folder, self.limits, self._keeps_certificates = folder, limits, certificates
        stored = [*(read_cases(folder) if (folder / NAME).exists() else ()), *_journalled(folder)]
        self._stored = {identity(case): case for case in stored}
        self._digests: dict[str, str] = {}
        self._includes: dict[str, list[str]] = {}
        self.cases = [self._start(case) for case in find_instances(folder, model, family, list(self._stored.values()))]
        self.todo = [k for k, case in enumerate(self.cases) if "status" not in case]

    def _start(self, new: Case) -> Case:
        """The stored case if it still stands, and else one that has yet to be solved."""
        files = new["files"]
        for name in files:
            if name not in self._includes:
                found = (os.path.relpath(path, self.folder) for path in included_by(self.folder / name))
                self._includes[name] = [Path(path).as_posix() for path in found]
        names = list(dict.fromkeys([*files, *(other for name in files for other in self._includes[name])]))
        try:
            self._digests |= {name: digest(self.folder / name) for name in names if name not in self._digests}
        except InputError as error:
            return new | {"status": "error", "error": error.message}
        hashes, old = {name: self._digests[name] for name in names}, self._stored.get(identity(new), {})
        limits = old.get("limits") or {}
        has_had_its_time = limits.get("seconds", 0) >= self.limits[0] and limits.get("nodes", 0) >= self.limits[1]
        is_same = old.get("sha256") == hashes and old.get("family") in (None, new.get("family"))
        is_done = old.get("confirmed") or has_had_its_time
        if self._keeps_certificates and old.get("status") in ("optimal", "infeasible"):
            was_tried = "certificate" in old and not old["certificate"] and has_had_its_time
            is_done = was_tried or (old.get("certificate") and (self.folder / old["certificate"]).is_file())
        if is_same and is_done:
            return old
        same = ("optimal_solutions", "feasible_solutions") if old.get("sha256", hashes) == hashes else ()
        return {**new, **{key: old[key] for key in ("rules", *same) if key in old}, "sha256": hashes}

    def _task(self, k: int) -> Task:
        case = self.cases[k]
        contents = {self._relative(name): read_bytes(self.folder / name) for name in case["sha256"]}
        files = list(map(self._relative, case["files"]))
        return Task(files, contents, *self.limits, choice_of(case), raised_limits(), self._keeps_certificates)

    def _with_certificate_written(self, case: Case, answer: Case) -> Case:
        if CERTIFICATE_TEXT not in answer:
            return answer
        text, name = answer.pop(CERTIFICATE_TEXT), certificate_name(case)
        if text and not (self.folder / name).parent.resolve().is_relative_to(self.folder.resolve()):
            name = Path(name).name  # its instance lies outside the corpus, where nothing may be written
        if text:
            write_certificate(self.folder / name, text)
        return answer | {"certificate": name if text else None}

    def _relative(self, name: str) -> str:
        return Path(os.path.relpath(self.folder / name, self.folder)).as_posix()

    def run(self, jobs: int, scheduler: str | None, progress: Callable[[int, int], None] | None) -> None:
        tasks = {k: partial(self._task, k) for k in self.todo}
        answers = _on_cluster(tasks, scheduler) if scheduler else _locally(tasks, jobs)
        try:
            with open(self.folder / JOURNAL, "a", encoding="utf-8") as journal, closing(answers):  # type: ignore[type-var]
                for done, (k, answer) in enumerate(answers, len(self.cases) - len(tasks) + 1):
                    answer = self._with_certificate_written(self.cases[k], answer)
                    self.cases[k] = {"files": self.cases[k]["files"], **answer, **self.cases[k]}
                    journal.write("\n" + json.dumps({"format": CORPUS_FORMAT, "case": self.cases[k]}))
                    journal.flush()
                    if progress:
                        progress(done, len(self.cases))
        except OSError as error:
            raise InputError(f"cannot write in {self.folder}: {str(error.strerror).lower()}") from None
        write_cases(self.folder, self.cases)
        (self.folder / JOURNAL).unlink()
