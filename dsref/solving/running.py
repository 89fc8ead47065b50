"""Runs engines side by side until each has answered, failed or been stopped. The certifier follows the first proof."""

from __future__ import annotations

import math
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
from dsref.solving.protocol import PROOFS, Answer, Claim, Settings

Progress = Callable[[dict[str, Answer], int], None]  # the answers so far, and how many of them are final

CERTIFIER = "certifier"

_PATIENCE = 1.5  # seconds between asking an engine to stop and killing it
_START_UP = 5.0  # how far past the time limit an engine that has not yet begun is waited for
_GRACE = (3.0, 10.0)  # the least and the most; between them, as long again as the first proof took
_HEAD_START = 0.3  # an engine that proves the answer within this needs no certifier beside it


@dataclass
class Run:
    answers: dict[str, Answer] = field(default_factory=dict)
    refusals: dict[str, InputError] = field(default_factory=dict)
    interrupted: bool = False
    certification: Answer | None = None  # the certifier's, if it was asked


@dataclass
class _Job:
    name: str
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
    race = _Race(pool, names, instance, settings, grace)
    while race.jobs:
        try:
            race.listen()
            race.interrupted |= cancel is not None and cancel.is_set()
            race.certify_if_due()
            race.enforce_deadlines()
            if progress:
                progress(race.answers, len(race.answers) - len(race.jobs))
        except KeyboardInterrupt:
            for job in race.jobs.values() if race.interrupted else ():
                job.kill_at = 0.0  # a second Ctrl-C does not wait
            race.interrupted = True
    race.refusals.pop(CERTIFIER, None)
    certification = race.answers.pop(CERTIFIER, None)
    return Run(race.answers, race.refusals, race.interrupted, certification)


class _Race:
    def __init__(self, pool: Pool, names: Sequence[str], instance: Instance, settings: Settings, grace: bool) -> None:
        self.jobs: dict[EngineProcess, _Job] = {}
        self.answers: dict[str, Answer] = {}
        self.refusals: dict[str, InputError] = {}
        self.interrupted = False
        self._pool, self._names, self._settings, self._has_grace = pool, names, settings, grace
        self._began, self._payload = time.monotonic(), pickle.dumps(instance)
        self._limit = math.inf if settings.time_limit is None else settings.time_limit
        self._first_proof: tuple[float, Answer] | None = None  # and when it came
        for name in names:
            self._start(name, pool.process(name), settings)

    def _start(self, name: str, process: EngineProcess, settings: Settings) -> None:
        self.jobs[process], self.answers[name] = _Job(name, self._began + self._limit + _START_UP), Answer()
        process.writes = settings.trace
        process.send("solve", self._payload, settings, raised_limits())

    def listen(self) -> None:
        try:
            process, message = self._pool.inbox.get(timeout=0.1)
        except queue.Empty:
            return
        if process in self.jobs:
            self._receive(process, *message)

    def _receive(self, process: EngineProcess, kind: str, content: Answer | InputError | str | None = None) -> None:
        job, now = self.jobs[process], time.monotonic()
        if kind == "started":
            job.started, job.stop_at = now, min(job.stop_at, now + self._limit)
            return
        if isinstance(content, InputError):
            self.refusals[job.name] = content
        if isinstance(content, Answer):
            self.answers[job.name] = content
        answer = self.answers[job.name]
        if not isinstance(content, Answer):
            answer.status, answer.is_cut_short = "error", kind == "failed"
            answer.message = content.message if isinstance(content, InputError) else str(content)
            answer.seconds = now - (job.started or self._began)
        if kind == "progress":
            if self._has_grace and answer.status in PROOFS:  # its bound has met its incumbent
                job.stop_at = now
            return
        del self.jobs[process]
        if answer.is_cut_short:
            process.kill()  # it would keep its memory
        if answer.status in PROOFS and not self._first_proof:
            self._first_proof = now, answer

    def _proofs(self) -> int:
        return sum(self.answers[name].status in PROOFS for name in self._names)

    def _needs_certificate(self) -> bool:
        if self._settings.certify:
            return True
        can_confirm = self._proofs() < 2 and not self._settings.enumerate
        return can_confirm and (self._has_grace or self._settings.confirm)

    def certify_if_due(self) -> None:
        if not self._first_proof or CERTIFIER in self.answers or self.interrupted or "native" in self.refusals:
            return
        (proved_at, proof), now = self._first_proof, time.monotonic()
        left = self._began + self._limit - now
        is_early = any(
            job.started is None or now < max(job.started, proved_at) + _HEAD_START for job in self.jobs.values()
        )
        if not self._needs_certificate() or proof.status == "unbounded" or is_early or left <= 0:
            return
        others = tuple(answer.point for answer in self.answers.values() if answer.point is not None)
        limit = None if left == math.inf else left
        settings = Settings(time_limit=limit, task="certify", claim=Claim(proof.point, others))
        is_free = "cpsat" in self._names and all(job.name != "cpsat" for job in self.jobs.values())
        self._start(CERTIFIER, self._pool.process("cpsat" if is_free else CERTIFIER), settings)

    def _end_of_grace(self, job: _Job) -> float:
        """When this job has had its chance to confirm the first proof."""
        if not self._first_proof:
            return math.inf
        if job.name == CERTIFIER and not self._needs_certificate():
            return 0.0
        is_wanted = job.name == CERTIFIER and self._settings.certify
        certified = self.answers.get(CERTIFIER, Answer())
        is_settled = self._proofs() > 1 or certified.certificate is not None or certified.point is not None
        if not self._has_grace or is_wanted or (self._settings.confirm and not is_settled):
            return math.inf
        proved_at = self._first_proof[0]
        allowance = min(max(_GRACE[0], proved_at - self._began), _GRACE[1])
        return allowance + max(proved_at, job.started or proved_at + _START_UP)

    def enforce_deadlines(self) -> None:
        now = time.monotonic()
        at_once = self.interrupted or "native" in self.refusals  # an error of the directives, which no other would meet
        for process, job in list(self.jobs.items()):
            if job.kill_at is None and (at_once or now >= min(job.stop_at, self._end_of_grace(job))):
                process.send("stop")
                has_much_to_return = process.writes or "solutions" in self.answers[job.name].stats
                job.kill_at = now + _PATIENCE * (5 if has_much_to_return else 1)
            if job.kill_at is not None and now >= job.kill_at:
                process.kill()
                del self.jobs[process]
                self.answers[job.name].seconds = now - (job.started or now)
