"""`corpus build`: solve every instance in a folder, keep each answer as it comes, and redo only what changed."""

from __future__ import annotations

import json
import os
import queue
import threading
from collections.abc import Callable, Iterator, Mapping, Sequence
from concurrent.futures import ThreadPoolExecutor, as_completed
from contextlib import ExitStack, closing, suppress
from functools import partial
from pathlib import Path

from dsref.data.families import catalogue, knapsack
from dsref.errors import InputError
from dsref.language.text import PathLike, read_bytes, read_text
from dsref.loading.inputs import MODEL_SUFFIXES, included_by
from dsref.oracle.corpus.corpus_file import CORPUS_FORMAT, NAME, Case, digest, read_cases, write_cases
from dsref.oracle.corpus.reference import Task, solve_remotely, solve_task
from dsref.solving.processes import Pool

JOURNAL = ".expected.journal"  # a line for each finished instance, until expected.json has them all

_DATA_SUFFIXES = (".dat", ".json", ".csv", ".tsv", ".xlsx", ".tsp", ".atsp", ".oplib")


def _is_benchmark(path: Path) -> bool:
    with suppress(InputError):
        source = read_text(path)
        return catalogue.is_tsplib(source) or knapsack.matches(source)
    return False


def find_instances(folder: Path, model: Sequence[PathLike], stored: list[Case]) -> list[list[str]]:
    """The files of each case, relative to the folder."""

    def relative(path: PathLike) -> str:
        return Path(os.path.relpath(os.path.realpath(path), os.path.realpath(folder))).as_posix()

    names = sorted(path.relative_to(folder).as_posix() for path in folder.rglob("*") if path.is_file())
    names = [name for name in names if Path(name).name != NAME and not any(p.startswith(".") for p in Path(name).parts)]
    for path in model:
        read_bytes(path)
    kept = [] if model else [case["files"] for case in stored if (folder / case["files"][-1]).is_file()]
    shared = [relative(path) for path in model] or next((files[:-1] for files in kept if len(files) > 1), [])
    taken = {name for files in kept for name in files} | set(shared)
    models = [name for name in names if Path(name).suffix.lower() in MODEL_SUFFIXES and name not in taken]
    others = [name for name in names if name not in taken and name not in models]
    public = {
        name for name in others if Path(name).suffix.lower() not in _DATA_SUFFIXES[:5] and _is_benchmark(folder / name)
    }
    data = [name for name in others if name in public or Path(name).suffix.lower() in _DATA_SUFFIXES]
    if not shared and not all(name in public or Path(name).suffix.lower() in _DATA_SUFFIXES[5:] for name in data):
        if sum(name.lower().endswith(".mod") for name in models) != 1:
            raise InputError(f"the data files in {folder} need a model", hint="name it with --model")
        shared, models = models, []
    alone = [] if shared else [[name] for name in models if name.lower().endswith(".mod")]
    return sorted(kept + alone + [[*shared, name] for name in data], key=lambda files: (files[-1], files))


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
    def __init__(self, folder: Path, model: Sequence[PathLike], time_limit: float, node_limit: int) -> None:
        self.folder, self.limits = folder, (time_limit, node_limit)
        stored = [*(read_cases(folder) if (folder / NAME).exists() else ()), *_journalled(folder)]
        self._stored = {tuple(case["files"]): case for case in stored}
        self._digests: dict[str, str] = {}
        self._includes: dict[str, list[str]] = {}
        self.cases: list[Case] = [
            self._start(files) for files in find_instances(folder, model, list(self._stored.values()))
        ]
        self.todo = [k for k, case in enumerate(self.cases) if "status" not in case]

    def _start(self, files: list[str]) -> Case:
        """The stored case if it still stands, and else one that has yet to be solved."""
        for name in files:
            if name not in self._includes:
                found = (os.path.relpath(path, self.folder) for path in included_by(self.folder / name))
                self._includes[name] = [Path(path).as_posix() for path in found]
        names = list(dict.fromkeys([*files, *(other for name in files for other in self._includes[name])]))
        try:
            self._digests |= {name: digest(self.folder / name) for name in names if name not in self._digests}
        except InputError as error:
            return {"files": files, "status": "error", "error": error.message}
        hashes, old = {name: self._digests[name] for name in names}, self._stored.get(tuple(files), {})
        limits = old.get("limits") or {}
        has_had_its_time = limits.get("seconds", 0) >= self.limits[0] and limits.get("nodes", 0) >= self.limits[1]
        if old.get("sha256") == hashes and (old.get("confirmed") or has_had_its_time):
            return old
        same = ("optimal_solutions", "feasible_solutions") if old.get("sha256", hashes) == hashes else ()
        return {"files": files, **{key: old[key] for key in ("rules", *same) if key in old}, "sha256": hashes}

    def _task(self, k: int) -> Task:
        case = self.cases[k]
        return Task(case["files"], {name: read_bytes(self.folder / name) for name in case["sha256"]}, *self.limits)

    def run(self, jobs: int, scheduler: str | None, progress: Callable[[int, int], None] | None) -> None:
        tasks = {k: partial(self._task, k) for k in self.todo}
        answers = _on_cluster(tasks, scheduler) if scheduler else _locally(tasks, jobs)
        try:
            with open(self.folder / JOURNAL, "a", encoding="utf-8") as journal, closing(answers):  # type: ignore[type-var]
                for done, (k, answer) in enumerate(answers, len(self.cases) - len(tasks) + 1):
                    self.cases[k] = {"files": self.cases[k]["files"], **answer, **self.cases[k]}
                    journal.write("\n" + json.dumps({"format": CORPUS_FORMAT, "case": self.cases[k]}))
                    journal.flush()
                    if progress:
                        progress(done, len(self.cases))
        except OSError as error:
            raise InputError(f"cannot write in {self.folder}: {str(error.strerror).lower()}") from None
        write_cases(self.folder, self.cases)
        (self.folder / JOURNAL).unlink()
