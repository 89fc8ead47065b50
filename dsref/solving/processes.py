"""Starts engines in processes of their own, and makes sure that they end."""

from __future__ import annotations

import os
import pickle
import queue
import subprocess
import sys
import threading
from contextlib import suppress
from typing import Any, Self

from dsref.language.text import scratch_for

_BOOT = "import sys; sys.path[:] = sys.argv[2:]; from dsref.solving.worker import main; main(sys.argv[1])"


class EngineProcess:
    def __init__(self, name: str, inbox: queue.SimpleQueue[tuple[EngineProcess, tuple[Any, ...]]]) -> None:
        self.name = name
        self.writes: str | None = None  # the file that it was last asked to write
        self._inbox = inbox
        self._outbox: queue.SimpleQueue[tuple[Any, ...] | None] = queue.SimpleQueue()
        paths = [path for path in sys.path if isinstance(path, str)]
        self._process = subprocess.Popen(
            [sys.executable, "-c", _BOOT, name, *paths],
            stdin=subprocess.PIPE,
            stdout=subprocess.PIPE,
            env=os.environ | {"OPENBLAS_NUM_THREADS": "1"},
            start_new_session=True,  # Ctrl-C at the terminal is for the parent alone
            creationflags=getattr(subprocess, "CREATE_NEW_PROCESS_GROUP", 0),
        )
        # Threads do the reading and the writing, so that a process that hangs cannot block its caller.
        self._threads = [threading.Thread(target=job, daemon=True) for job in (self._read, self._write)]
        for thread in self._threads:
            thread.start()

    @property
    def alive(self) -> bool:
        return self._process.poll() is None

    def send(self, *message: Any) -> None:
        self._outbox.put(message)

    def _write(self) -> None:
        assert self._process.stdin
        with suppress(OSError, ValueError), self._process.stdin as pipe:
            while (message := self._outbox.get()) is not None:
                pipe.write(pickle.dumps(message))
                pipe.flush()

    def _read(self) -> None:
        assert self._process.stdout
        with suppress(Exception), self._process.stdout as pipe:
            while True:
                self._inbox.put((self, pickle.load(pipe)))
        with suppress(subprocess.TimeoutExpired):
            self._process.wait(1)
        self._process.kill()
        code = self._process.wait()
        ending = f"was killed by signal {-code}" if code < 0 else f"ended with status {code}"
        self._inbox.put((self, ("failed", f"its process {ending}")))

    def disown(self) -> None:
        """In a forked child: let go of the pipes, or the process would outlive the parent that it belongs to."""
        with open(os.devnull, "r+b") as nothing:
            for pipe in filter(None, (self._process.stdin, self._process.stdout)):
                with suppress(OSError, ValueError):
                    os.dup2(nothing.fileno(), pipe.fileno())
        self._process.returncode = 0

    def kill(self) -> None:
        self._process.kill()
        self._process.wait()
        if self.writes:
            with suppress(OSError):
                scratch_for(self.writes, self._process.pid).unlink()
        self._outbox.put(None)
        for thread in self._threads:
            thread.join(1)


class Pool:
    """One process for each engine. Kept open, it saves the start-up of each solve after the first."""

    def __init__(self, *warm: str) -> None:
        self.inbox: queue.SimpleQueue[tuple[EngineProcess, tuple[Any, ...]]] = queue.SimpleQueue()
        self._processes: dict[str, EngineProcess] = {}
        for name in warm:
            self.process(name)

    def process(self, name: str) -> EngineProcess:
        if name not in self._processes or not self._processes[name].alive:
            self._processes[name] = EngineProcess(name, self.inbox)
        return self._processes[name]

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_: object) -> None:
        self.close()

    def disown(self) -> None:
        for process in self._processes.values():
            process.disown()

    def close(self) -> None:
        while self._processes:
            self._processes.popitem()[1].kill()
