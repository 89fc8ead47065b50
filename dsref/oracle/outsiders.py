"""Runs another engine, which may hang, crash, flood its output or print rubbish, and grades what it says."""

from __future__ import annotations

import os
import shlex
import shutil
import signal
import subprocess
import threading
import time
from collections.abc import Sequence
from contextlib import suppress
from typing import IO, Any, Literal, NamedTuple

from dsref.data.facts import exact, show
from dsref.data.objects import parse_json
from dsref.errors import InputError, Source, printable
from dsref.oracle.points import read_point
from dsref.semantics.instance import Instance
from dsref.semantics.judge import TOLERANCE, close, judge
from dsref.semantics.numbers import Number, Rational, divide

Command = str | Sequence[str]
FaultKind = Literal[
    "timeout", "crash", "output", "unproved", "status", "solution", "objective", "nodes", "count", "accepted"
]

REFUSAL = 2  # the exit status with which an engine refuses a file

MOST_OUTPUT = 50_000_000  # bytes
DOUBLE = divide(1, 10**9)  # the slack for a fractional objective, which JSON carries as a double


class Fault(Exception):
    """The engine fails a case: the kind of failure, and the reason."""


class Expected(NamedTuple):
    status: str
    objective: Rational | None
    nodes: int | None = None
    exact: bool = True  # False if the objective is known only as a double


def command_words(command: Command) -> list[str]:
    try:
        words = shlex.split(command, posix=os.name != "nt") if isinstance(command, str) else list(map(str, command))
    except ValueError as error:
        raise InputError(f"the command cannot be split into words: {str(error).lower()}") from None
    words = [word.strip('"') for word in words] if os.name == "nt" else words
    if not words or shutil.which(words[0]) is None:
        raise InputError(f"the command {words[0] if words else 'is empty, and'} cannot be found or cannot be run")
    return words


def quoted(words: Sequence[str]) -> str:
    return subprocess.list2cmdline(words) if os.name == "nt" else shlex.join(words)


def _drain(pipe: IO[bytes], kept: bytearray, most: int, tail: bool) -> None:
    with suppress(OSError, ValueError), pipe:
        while chunk := os.read(pipe.fileno(), 65536):
            kept += chunk
            if len(kept) > most and not tail:
                return
            del kept[: max(0, len(kept) - most) if tail else 0]


def _end(process: subprocess.Popen[bytes]) -> None:
    """Its children go with it."""
    with suppress(OSError):
        if os.name == "nt":
            subprocess.run(["taskkill", "/T", "/F", "/PID", str(process.pid)], capture_output=True, check=False)
        else:
            os.killpg(process.pid, signal.SIGKILL)
    process.kill()
    process.wait()


class Output(NamedTuple):
    status: int
    out: bytearray
    err: bytearray


def run(words: Sequence[str], timeout: float, cancel: threading.Event | None = None) -> Output:
    out, err, pipe = bytearray(), bytearray(), subprocess.PIPE
    try:
        process = subprocess.Popen(words, stdin=subprocess.DEVNULL, stdout=pipe, stderr=pipe, start_new_session=True)
    except OSError as error:
        raise Fault("crash", f"it could not be started: {error.strerror}") from None
    jobs = ((process.stdout, out, MOST_OUTPUT, False), (process.stderr, err, 2000, True))
    readers = [threading.Thread(target=_drain, args=job, daemon=True) for job in jobs]
    deadline = time.monotonic() + timeout
    try:
        for reader in readers:
            reader.start()
        while process.poll() is None and len(out) <= MOST_OUTPUT:
            if time.monotonic() > deadline or (cancel and cancel.is_set()):
                raise Fault("timeout", f"it timed out: no answer within {timeout:g} s")
            time.sleep(0.005)
    finally:
        _end(process)
    for reader in readers:
        reader.join(2)
    if len(out) > MOST_OUTPUT:
        raise Fault("output", f"it flooded its output with more than {MOST_OUTPUT:,} bytes")
    return Output(process.returncode, out, err)


def ask(words: Sequence[str], timeout: float, cancel: threading.Event | None = None) -> dict[str, Any]:
    """The object that the command prints."""
    status, out, err = run(words, timeout, cancel)
    with suppress(InputError):
        if isinstance(answer := parse_json(Source("output", out.decode("utf-8-sig", "replace"))), dict):
            return answer
    if status:
        last = printable(err.decode(errors="replace").strip().rpartition("\n")[2][:200])
        raise Fault("crash", f"it crashed, with exit status {status}" + (f": {last}" if last else ""))
    raise Fault("output", f"its output is not one JSON object: {out[:60].decode(errors='replace')!r}")


def same_objective(instance: Instance, stated: Number | None, value: Number) -> bool:
    if instance.continuous:
        return close(stated, value, 10 * TOLERANCE)
    return close(stated, value, 0 if type(value) is int else DOUBLE)


def grade(instance: Instance, expected: Expected, answer: dict[str, Any]) -> None:
    """Raises Fault unless the answer is right. Any optimal solution will do."""
    status = answer.get("status")
    if status != expected.status:
        optimum = "" if expected.objective is None else f", with objective {show(expected.objective)}"
        kind = "unproved" if status in ("feasible", "unknown") else "status"
        raise Fault(kind, f"wrong status: it says {status!r:.40}, but the problem is {expected.status}{optimum}")
    if status == "optimal":
        try:
            value, violations, _ = judge(instance, read_point(instance, answer.get("solution")))
        except InputError as error:
            raise Fault("solution", f"not a solution: {error.message}") from None
        if value is None:
            raise Fault("solution", f"not a solution: it violates {violations[0]}")
        stated = None if isinstance(answer.get("objective"), bool) else exact(answer.get("objective"))
        if instance.objective and not same_objective(instance, stated, value):
            said = "none" if stated is None else show(stated)
            raise Fault("objective", f"wrong objective: it states {said:.60}, but its solution has {show(value)}")
        best, is_exact = expected.objective, expected.exact and not instance.continuous
        if instance.objective and not (value == best if is_exact else same_objective(instance, best, value)):
            raise Fault(
                "objective", f"wrong objective: its solution has {show(value)}, but the optimum is {show(best)}"
            )
    if expected.nodes is not None:
        nodes: Any = answer
        for key in ("engines", "native", "stats", "nodes"):
            nodes = nodes.get(key) if isinstance(nodes, dict) else None
        nodes = answer.get("nodes") if nodes is None else nodes
        if nodes != expected.nodes or isinstance(nodes, bool):
            raise Fault("nodes", f"wrong node count: it has {nodes!r:.40} nodes, but the rules give {expected.nodes}")
