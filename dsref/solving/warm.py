"""Keeps engines' processes between calls from Python, since starting one costs far more than a small solve."""

from __future__ import annotations

import atexit
import os
import sys
import threading
import time
from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any

from dsref.solving.processes import Pool

_IDLE = 120.0  # seconds, after which unused processes end
_LONG_CALL = 20.0  # after one, the processes may hold much memory, and a new start costs little beside it


class _Shelf:
    """Pools that no call is using. A call takes one for itself, so threads never share a process."""

    def __init__(self) -> None:
        self.lock = threading.Lock()
        self.idle: list[tuple[Any, Pool, threading.Timer]] = []

    def take(self, surroundings: Any) -> Pool:
        with self.lock:
            for k, (own, pool, timer) in enumerate(self.idle):
                if own == surroundings:
                    timer.cancel()
                    del self.idle[k]
                    return pool
        self.close()
        return Pool()

    def put(self, surroundings: Any, pool: Pool) -> None:
        timer = threading.Timer(_IDLE, self.close, [pool])
        timer.daemon = True
        with self.lock:
            self.idle.append((surroundings, pool, timer))
            timer.start()

    def close(self, only: Pool | None = None) -> None:
        with self.lock:
            ending = [entry for entry in self.idle if only in (None, entry[1])]
            self.idle = [entry for entry in self.idle if entry not in ending]
        for _, pool, timer in ending:
            timer.cancel()
            pool.close()


_shelf = _Shelf()
_inherited: list[_Shelf] = []  # a parent's, which a forked child must neither use nor end


def _after_fork() -> None:
    global _shelf
    for _, pool, _ in _shelf.idle:
        pool.disown()
    _inherited.append(_shelf)
    _shelf = _Shelf()


atexit.register(lambda: _shelf.close())
if hasattr(os, "register_at_fork"):
    os.register_at_fork(after_in_child=_after_fork)


@contextmanager
def warm_pool(is_reusable: bool = True) -> Iterator[Pool]:
    """Users' functions can leave state in a process, or change on disk, so a problem that has any is not reusable."""
    surroundings = os.getcwd(), tuple(sys.path), os.environ.get("DSREF_TRACEBACK")
    pool, began = _shelf.take(surroundings) if is_reusable else Pool(), time.monotonic()
    try:
        yield pool
    except BaseException:
        pool.close()
        raise
    if is_reusable and time.monotonic() - began < _LONG_CALL:
        _shelf.put(surroundings, pool)
    else:
        pool.close()
