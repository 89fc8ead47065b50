"""What an engine is given and what it returns. Engines register under the entry-point group `dsref.engines`."""

from __future__ import annotations

import time
from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass, field
from functools import cache
from typing import Any, Literal, NamedTuple, Protocol

from dsref.errors import Diagnostic, InputError, Span, suggest
from dsref.semantics.evaluator import Evaluator
from dsref.semantics.instance import Instance, Point
from dsref.semantics.numbers import Number, Rational
from dsref.solving.trace import Event

Status = Literal["optimal", "infeasible", "unbounded", "feasible", "unknown"]
EngineStatus = Status | Literal["error"]

PROOFS: tuple[Status, ...] = ("optimal", "infeasible", "unbounded")


def status_of(is_complete: bool, has_solution: bool) -> Status:
    """What a search may say, by whether it ran to its end and whether it found anything."""
    if is_complete:
        return "optimal" if has_solution else "infeasible"
    return "feasible" if has_solution else "unknown"


class Claim(NamedTuple):
    """What the certifier is to prove: that this point is optimal, or with none that there is no solution."""

    point: Point | None
    others: tuple[Point, ...] = ()  # more solutions, which its linear model must admit


@dataclass(frozen=True)
class Settings:
    """What an engine is asked for, and within which limits."""

    enumerate: str | None = None  # optimal, feasible
    time_limit: float | None = None
    node_limit: int | None = None
    workers: int | None = None
    seed: int = 0
    strict: bool = False
    trace: str | None = None  # the file to write
    tree_nodes: int = 0  # how many of the first nodes to return as events
    profile: bool = False  # time each directive
    interpret: bool = False  # search without compiling
    plain: bool = False  # encode for CP-SAT without the recognisers
    other_presolve: bool = False  # do the opposite of what CP-SAT's presolve would be set to
    confirm: bool = False  # go on until the answer is confirmed
    certify: bool = False  # go on until there is a certificate
    task: Literal["solve", "certify", "find conflict"] = "solve"
    claim: Claim | None = None  # what is to be certified


Moment = tuple[float, Rational | None, Rational | None]  # seconds, the incumbent and the bound


class Conflict(NamedTuple):
    """Constraints that cannot hold together, each by its name and subscripts, with its place."""

    members: list[tuple[str, Span]]
    is_minimal: bool  # none of them can be left out


@dataclass
class Answer:
    """What an engine says, at its end or on its way. Nothing in it has been checked."""

    status: EngineStatus = "unknown"
    point: Point | None = None
    objective: Rational | None = None  # as the engine computed it; 0 if the model has none
    bound: Rational | None = None
    points: list[Point] | None = None  # when enumerating
    stats: dict[str, Any] = field(default_factory=dict)
    history: list[Moment] = field(default_factory=list)
    warnings: list[Diagnostic] = field(default_factory=list)
    events: list[Event] = field(default_factory=list)
    tolerance: float | None = None  # set if the result rests on floating point
    seconds: float = 0.0
    message: str = ""  # of the status `error`
    is_cut_short: bool = False  # by a crash or by its memory, and not by the limits that it was given
    certificate: str | None = None  # from the certifier, as JSON, which the checker has accepted
    conflict: Conflict | None = None

    @property
    def is_finished(self) -> bool:
        """A search can have its proof before its tree is complete, and its node count then means nothing."""
        return self.status in PROOFS and self.stats.get("finished", True)


class Monitor:
    """An engine's clock, its signal to stop, and its line to whoever waits."""

    def __init__(self, time_limit: float | None = None, report: Callable[[Answer], None] | None = None) -> None:
        self._started = time.perf_counter()
        self._limit = time_limit
        self.report = report or (lambda answer: None)
        self.interrupted = False

    def elapsed(self) -> float:
        return time.perf_counter() - self._started

    def remaining(self) -> float | None:
        return None if self._limit is None else max(0.0, self._limit - self.elapsed())

    def stopped(self) -> bool:
        return self.interrupted or self.remaining() == 0


class Engine(Protocol):
    def solve(self, instance: Instance, settings: Settings, monitor: Monitor) -> Answer: ...


Sets = tuple[tuple[Any, ...], ...]  # the members of each decision set


class Ruling(NamedTuple):
    """What a directive said at one node: the value of a `bound`, or a cut by another. `audit` tests each."""

    directive: int
    node: int
    builds: Sets
    frees: Sets  # as they were just before
    first_open: int  # the decision sets before this one are settled
    branched: tuple[frozenset[Any], ...]
    removed: tuple[int, tuple[Any, ...]] | None  # the decision set that lost free members, and those members
    bound: Number | None
    closes: bool
    evaluator: Callable[[], Evaluator]  # at the node
    reaches: Callable[[Sets], bool]  # would the search, with no cuts, have come to this value by way of what is cut?
    winner: Ruling | None = None  # of a `dominate`: the node that it cut for, as that was when it was recorded


class Explorer(Engine, Protocol):
    """An engine that follows section 7, and can show its work."""

    def code(self, instance: Instance, settings: Settings) -> str: ...

    def exhaust(self, instance: Instance, monitor: Monitor) -> dict[Point, Rational] | None:
        """Every solution, whatever the directives say, with the best values of any variables. None if it cannot."""

    def explore(
        self,
        instance: Instance,
        settings: Settings,
        monitor: Monitor,
        on_event: Callable[[Event], None],
        on_ruling: Callable[[Ruling], None],
    ) -> Answer: ...


class Evidence(NamedTuple):
    """The parts of a certificate, not yet checked."""

    model: dict[str, Any]
    is_plain: bool
    assumed: list[str]
    point: Point | None
    values: Sequence[int] | None
    proof: list[list[Any]]
    nodes: int


class NoCertificate(Exception):
    def __init__(self, reason: str, bound: Rational | None = None, better: Point | None = None) -> None:
        super().__init__(reason)
        self.bound, self.better = bound, better


class Screening(Protocol):
    def is_barren(self, held: Iterable[tuple[int, Any, bool]], threshold: Rational | None) -> bool:
        """Is it sure that no solution beats the threshold, with these members in, or out of, these decision sets?"""


class Certifier(Protocol):
    """Each may raise NoCertificate."""

    def screen(self, instance: Instance, monitor: Monitor) -> Screening: ...

    def warm_up(self) -> None: ...
    def linear_model(self, instance: Instance, is_plain: bool) -> tuple[dict[str, Any], list[str]]: ...
    def prove(self, instance: Instance, claim: Claim, monitor: Monitor) -> Evidence: ...


@cache
def find_engine(name: str) -> Any:
    from importlib.metadata import entry_points

    found = entry_points(group="dsref.engines")
    if name not in found.names:
        known = sorted(found.names)
        hint = suggest(name, ["auto", "both", *known]) or f"choose auto, both, {', '.join(known)}"
        raise InputError(f"there is no engine {name}", hint=hint if known else "install dsref with pip first")
    return found[name].load()
