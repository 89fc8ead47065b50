"""Runs engines side by side until each has answered, failed or been stopped."""

from __future__ import annotations

import pickle
import queue
import threading
import time
from collections.abc import Callable, Sequence
from dataclasses import dataclass, field

from dsref.errors import InputError
from dsref.limits import raised_limits
from dsref.semantics.instance import Instance
from dsref.solving.processes import EngineProcess, Pool
from dsref.solving.protocol import PROOFS, Answer, Settings

Progress = Callable[[dict[str, Answer]], None]

_PATIENCE = 1.5  # seconds between asking an engine to stop and killing it
_START_UP = 5.0  # how far past the time limit an engine that has not yet begun is waited for
_GRACE = (3.0, 10.0)  # the least and the most; between them, as long again as the first proof took


@dataclass
class Run:
    answers: dict[str, Answer] = field(default_factory=dict)
    refusals: dict[str, InputError] = field(default_factory=dict)
    interrupted: bool = False


@dataclass
class _Running:
    stop_at: float
    started: float | None = None
    kill_at: float | None = None


def run_engines(
    pool: Pool,
    names: Sequence[str],
    instance: Instance,
    settings: Settings,
    grace: bool = False,
    progress: Progress | None = None,
    cancel: threading.Event | None = None,
) -> Run:
    """With `grace`, the first proof leaves the others only a short while. `cancel` acts as Ctrl-C does."""
    run, began = Run({name: Answer() for name in names}), time.monotonic()
    limit = float("inf") if settings.time_limit is None else settings.time_limit
    payload = pickle.dumps(instance)
    running = {pool.process(name): _Running(began + limit + _START_UP) for name in names}
    for process in running:
        process.writes = settings.trace
        process.send("solve", payload, settings, raised_limits())
    allowance = float("inf")

    def receive(process: EngineProcess, kind: str, content: Answer | InputError | str | None = None) -> None:
        nonlocal allowance
        state, now, answer = running[process], time.monotonic(), run.answers[process.name]
        if kind == "started":
            state.started, state.stop_at = now, min(state.stop_at, now + limit, now + allowance)
        elif isinstance(content, Answer):
            run.answers[process.name] = content
        else:
            answer.status, answer.is_cut_short = "error", kind == "failed"
            answer.message = content.message if isinstance(content, InputError) else str(content)
            answer.seconds = now - (state.started or began)
        if isinstance(content, InputError):
            run.refusals[process.name] = content
        if kind not in ("started", "progress"):
            del running[process]
            if run.answers[process.name].is_cut_short:
                process.kill()  # it would keep its memory
        has_proof = run.answers[process.name].status in PROOFS
        if grace and has_proof and kind == "progress":  # its bound has met its incumbent
            state.stop_at = now
        if grace and has_proof and kind == "done":
            allowance = min(max(_GRACE[0], now - began), _GRACE[1])
            for other in running.values():
                other.stop_at = min(other.stop_at, now + allowance + (0 if other.started else _START_UP))

    while running:
        try:
            try:
                process, message = pool.inbox.get(timeout=0.1)
                if process in running:
                    receive(process, *message)
            except queue.Empty:
                pass
            run.interrupted |= cancel is not None and cancel.is_set()
            is_mistake = "native" in run.refusals  # an error of the directives, which no other engine would meet
            _enforce_deadlines(running, run, run.interrupted or is_mistake, bool(settings.trace))
            if progress:
                progress(run.answers)
        except KeyboardInterrupt:
            for state in running.values() if run.interrupted else ():
                state.kill_at = 0.0  # a second Ctrl-C does not wait
            run.interrupted = True
    return run


def _enforce_deadlines(running: dict[EngineProcess, _Running], run: Run, at_once: bool, is_writing: bool) -> None:
    now = time.monotonic()
    for process, state in list(running.items()):
        if state.kill_at is None and (at_once or now >= state.stop_at):
            process.send("stop")
            has_much_to_return = is_writing or "solutions" in run.answers[process.name].stats
            state.kill_at = now + _PATIENCE * (5 if has_much_to_return else 1)
        if state.kill_at is not None and now >= state.kill_at:
            process.kill()
            del running[process]
            run.answers[process.name].seconds = now - (state.started or now)
