"""An engine's own process. It reads tasks from standard input, and ends at once when that closes.

Messages are pickles. In: ("solve", instance, settings) and ("stop",). Out: ("started",), ("progress", answer), and then
("done", answer), ("refused", input error) or ("failed", text).
"""

from __future__ import annotations

import faulthandler
import os
import pickle
import queue
import signal
import sys
import threading
import traceback
from typing import Any, BinaryIO

from dsref.errors import InputError
from dsref.limits import make_room
from dsref.solving.protocol import Monitor, find_engine


class _Worker:
    def __init__(self, name: str) -> None:
        self.name = name
        self.tasks: queue.SimpleQueue[Any] = queue.SimpleQueue()
        self.monitor = Monitor()
        self.stop_asked = False
        self.lock = threading.Lock()
        self.out: BinaryIO = os.fdopen(os.dup(1), "wb")
        self.inbox: BinaryIO = os.fdopen(os.dup(0), "rb")
        os.dup2(2, 1)  # what a solver or a user's function prints must not reach the pipe
        os.dup2(os.open(os.devnull, os.O_RDONLY), 0)

    def send(self, *message: Any) -> None:
        with self.lock:
            try:
                self.out.write(pickle.dumps(message))
                self.out.flush()
            except OSError:
                os._exit(0)

    def listen(self) -> None:
        try:
            while True:
                kind, *task = pickle.load(self.inbox)
                self.stop_asked = kind == "stop"
                if self.stop_asked:
                    self.monitor.interrupted = True
                else:
                    self.tasks.put(task)
        finally:
            os._exit(0)  # whoever started this process is done with it, or is gone

    def serve(self) -> None:
        threading.Thread(target=self.listen, daemon=True).start()
        while True:
            try:
                try:
                    engine = find_engine(self.name)  # its imports overlap with the reading of the problem
                finally:
                    payload, settings = self.tasks.get()
                instance = pickle.loads(payload)
                self.monitor = Monitor(settings.time_limit, lambda answer: self.send("progress", answer))
                self.monitor.interrupted = self.stop_asked
                self.send("started")
                answer = engine.solve(instance, settings, self.monitor)
                answer.seconds = self.monitor.elapsed()
                self.send("done", answer)
            except InputError as error:
                self.send("refused", error)
            except Exception as error:
                if os.environ.get("DSREF_TRACEBACK"):
                    traceback.print_exc()
                self.send("failed", f"{type(error).__name__}: {error}")


def main(name: str) -> None:
    signal.signal(signal.SIGINT, signal.SIG_IGN)  # the parent hears Ctrl-C, and asks for the best so far
    if os.environ.get("DSREF_TRACEBACK"):
        faulthandler.enable()  # for a crash inside a solver
    make_room()
    sys.setswitchinterval(0.02)
    _Worker(name).serve()
