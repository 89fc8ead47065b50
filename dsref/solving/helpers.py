"""Spreads calls of a function over processes. Unlike `multiprocessing`, it asks nothing of the user's main module."""

from __future__ import annotations

import os
import queue
from collections.abc import Callable, Iterator, Sequence
from typing import Any, TypeVar

import cloudpickle

from dsref.limits import raised_limits
from dsref.solving.processes import EngineProcess, Pool

T = TypeVar("T")

HELPER = "helper"  # begins the name of a process that runs no engine


def cores() -> int:
    return len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1


def spread(pool: Pool, job: Callable[[Any], T], tasks: Sequence[Any]) -> Iterator[T]:
    """The results in the order of the tasks. The pool is for helpers alone. Close it if this is left early."""
    waiting, results = list(enumerate(tasks))[::-1], dict[int, T]()
    busy: dict[EngineProcess, int] = {}
    idle = [pool.process(f"{HELPER} {k}") for k in range(min(cores(), len(tasks)))]
    for number in range(len(tasks)):
        while number not in results:
            while idle and waiting:
                process = idle.pop()
                busy[process], task = waiting.pop()
                process.send("call", cloudpickle.dumps((job, task)), None, raised_limits())
            try:
                process, (kind, content) = pool.inbox.get(timeout=0.1)  # without one, Windows would not hear Ctrl-C
            except queue.Empty:
                continue
            if kind != "done":
                raise content if isinstance(content, Exception) else RuntimeError(f"a helper process failed: {content}")
            results[busy.pop(process)] = content
            idle.append(process)
        yield results.pop(number)
