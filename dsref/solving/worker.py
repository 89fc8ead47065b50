"""An engine's own process. It reads tasks from standard input, and ends at once when that closes.

Messages are pickles. In: ("solve", instance, settings, limits) and ("stop",). Out: ("started",),
("progress", answer), and then ("done", answer), ("refused", input error) or ("failed", text). A helper gets
("call", (function, argument), None, limits), and answers with one of the last three.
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
from contextlib import suppress
from pathlib import Path
from typing import Any, BinaryIO, NoReturn

from dsref.errors import Diagnostic, InputError
from dsref.language.text import scratch_for
from dsref.limits import adopt_limits, make_room
from dsref.semantics.instance import Instance
from dsref.solving.certifying import CertifyingEngine
from dsref.solving.conflicts import ConflictEngine
from dsref.solving.helpers import HELPER
from dsref.solving.memory import allowed_megabytes, used_megabytes
from dsref.solving.protocol import PROOFS, Answer, Engine, Monitor, Settings, find_engine
from dsref.solving.running import CERTIFIER

_FOR_TASK: dict[str, Engine] = {"certify": CertifyingEngine(), "find conflict": ConflictEngine()}


class _Worker:
    def __init__(self, name: str) -> None:
        self.name = name
        self.tasks: queue.SimpleQueue[Any] = queue.SimpleQueue()
        self.monitor = Monitor()
        self.stop_asked = False
        self.scratch: Path | None = None  # a file that is half written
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
                self.leave()

    def leave(self) -> NoReturn:
        with suppress(OSError):
            if self.scratch:
                self.scratch.unlink()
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
            self.leave()  # whoever started this process is done with it, or is gone

    def solve(self, engine: Engine, instance: Instance, settings: Settings) -> Answer:
        monitor, done, allowed = self.monitor, threading.Event(), allowed_megabytes()
        is_full = False

        def watch_memory() -> None:
            nonlocal is_full
            while not done.wait(0.05) and not is_full:
                is_full = used_megabytes() > allowed
            monitor.interrupted |= is_full

        threading.Thread(target=watch_memory, daemon=True).start()
        try:
            answer = engine.solve(instance, settings, monitor)
        finally:
            done.set()
        answer.seconds = monitor.elapsed()
        if is_full and answer.status not in PROOFS:
            message = f"the {self.name} engine stopped at its limit of {allowed:,} megabytes of memory"
            answer.warnings.append(Diagnostic(message, hint="raise it with --limit memory=N"))
            answer.is_cut_short = True
        return answer

    def _next_call(self) -> Any:
        payload, _, limits = self.tasks.get()
        adopt_limits(limits)
        function, argument = pickle.loads(payload)
        return function(argument)

    def _next_solve(self) -> Answer:
        try:
            engine = find_engine("cpsat" if self.name == CERTIFIER else self.name)
            getattr(engine, "warm_up", lambda: None)()  # its imports overlap with the reading of the problem
        finally:
            payload, settings, limits = self.tasks.get()
        adopt_limits(limits)
        self.scratch = scratch_for(settings.trace, os.getpid()) if settings.trace else None
        instance = pickle.loads(payload)
        self.monitor = Monitor(settings.time_limit, lambda answer: self.send("progress", answer))
        self.monitor.interrupted = self.stop_asked
        self.send("started")
        return self.solve(_FOR_TASK.get(settings.task, engine), instance, settings)

    def serve(self) -> None:
        threading.Thread(target=self.listen, daemon=True).start()
        while True:
            try:
                self.send("done", self._next_call() if self.name.startswith(HELPER) else self._next_solve())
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
