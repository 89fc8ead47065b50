"""A time limit on work that has no clock of its own, such as loading."""

from __future__ import annotations

import ctypes
import threading
from collections.abc import Iterator
from contextlib import contextmanager


class OutOfTime(BaseException):
    """Like Ctrl-C it can come anywhere, so no `except Exception` may take it."""


@contextmanager
def within(seconds: float | None) -> Iterator[None]:
    """Raise OutOfTime in this thread if the block lasts longer. Unlike an alarm, that works on every system."""
    if seconds is None or seconds > threading.TIMEOUT_MAX:
        yield
        return
    thread, lock, is_running = threading.get_ident(), threading.Lock(), True

    def interrupt() -> None:
        with lock:
            if is_running:
                ctypes.pythonapi.PyThreadState_SetAsyncExc(ctypes.c_ulong(thread), ctypes.py_object(OutOfTime))

    timer = threading.Timer(seconds, interrupt)
    timer.daemon = True
    timer.start()
    try:
        yield
    finally:
        with lock:
            is_running = False
        timer.cancel()
