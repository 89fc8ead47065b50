"""`audit`: run the search, and test everything that its directives decide."""

from __future__ import annotations

from collections import Counter
from collections.abc import Callable, Iterator
from dataclasses import dataclass
from functools import partial
from typing import Any

from dsref.data.facts import show
from dsref.errors import Span, plural
from dsref.language import nodes as n
from dsref.language.model import Action, title
from dsref.oracle.regions import below, outside_prefix
from dsref.oracle.witnesses import Claim, OutOfTime, WitnessSearch
from dsref.semantics.instance import Instance, Point, label
from dsref.semantics.loading import Problem
from dsref.semantics.members import Members
from dsref.semantics.numbers import Number
from dsref.solving.processes import Pool
from dsref.solving.protocol import PROOFS, Answer, Decision, Explorer, Monitor, Sets, Settings, find_engine
from dsref.solving.result import Record, Report, Solution, solution_of
from dsref.solving.trace import Event
from dsref.solving.verdict import describe

_PER_DIRECTIVE = 3  # findings; after these, the directive's other cuts are not tested


@dataclass(frozen=True, repr=False)
class Finding(Record):
    kind: str  # bound, fathom, prune, free or prefix; from `fuzz`, also disagreement, engine or error
    message: str
    file: str | None = None
    line: int | None = None
    directive: str | None = None
    node: int | None = None
    build_set: Any = None  # a list; with several decision sets, a list for each
    free_set: Any = None
    terms: dict[str, str] | None = None  # the values of what the directive reads
    witness: Solution | None = None  # the solution that was lost
    witness_objective: Number | None = None
    _span: Span | None = None
    _shown: tuple[tuple[str, str], ...] = ()


@dataclass(frozen=True, repr=False)
class Audit(Report):
    status: str  # sound, unsound or incomplete
    findings: list[Finding]
    nodes: int
    checked: int
    unchecked: int
    search_finished: bool
    warnings: list[str]
    interrupted: bool
    _answer: Answer
    _fired: Counter[int]  # by directive

    @property
    def exit_status(self) -> int:
        return 130 if self.interrupted else {"sound": 0, "unsound": 1}.get(self.status, 3)


def audit(
    problem: Problem,
    *,
    allow_dominance: bool = False,
    time_limit: float | None = None,
    node_limit: int | None = None,
    seed: int = 0,
    progress: Callable[[int, int], None] | None = None,
) -> Audit:
    """Is every cut that the directives make on this instance justified?

    With `allow_dominance`, a cut may lose solutions that are no better than one that the search keeps.
    """
    with Pool() as pool:
        return audit_instance(problem._instance, pool, allow_dominance, time_limit, node_limit, seed, progress)


def audit_instance(
    instance: Instance,
    pool: Pool,
    dominance: bool,
    time_limit: float | None,
    node_limit: int | None,
    seed: int = 0,
    progress: Callable[[int, int], None] | None = None,
) -> Audit:
    monitor, tree = Monitor(time_limit), _Tree(instance)
    engine: Explorer = find_engine("native")
    mode = "feasible" if instance.objective is None and not dominance and not instance.variables else None
    searching = Monitor(time_limit and time_limit / 2)  # the other half is for testing what it decided
    search, findings, notes, claims = WitnessSearch(instance, pool, monitor, seed), [], [], {}
    answer, interrupted = Answer(), False
    try:
        answer = engine.explore(
            instance, Settings(mode, node_limit=node_limit), searching, tree.see, tree.decisions.append
        )
        claims = dict(tree.claims(answer, dominance))
        for claim, point, value in search.refute(list(claims), progress):
            findings.append(tree.finding(claims[claim], point, value))
    except OutOfTime as stop:
        notes += [f"CP-SAT could not look for witnesses: {stop}"] if str(stop) else []
    except KeyboardInterrupt:
        interrupted = True
    if tree.repeated:
        notes.append(
            f"the tree visits {plural(len(tree.repeated), 'value')} twice, "
            f"such as {describe(instance, tree.repeated[0])}"
        )
    if not instance.model.directives and not any(slot.start for slot in instance.sets):
        notes.append("there are no directives to audit")
    checked, is_finished = sum(claim.settled for claim in claims), answer.status in PROOFS
    unchecked = len(claims) - checked + tree.undecidable
    return Audit(
        status="unsound"
        if findings
        else "sound"
        if is_finished and not unchecked and not interrupted
        else "incomplete",
        findings=sorted(findings, key=lambda finding: finding.node or 0),
        nodes=tree.nodes,
        checked=checked,
        unchecked=unchecked,
        search_finished=is_finished,
        warnings=[warning.summary() for warning in (*instance.warnings, *answer.warnings)] + notes,
        interrupted=interrupted or search.interrupted,
        _answer=answer,
        _fired=Counter(d.directive for d in tree.decisions if d.closes or d.removed),
    )


class _Tree:
    """What the search did, and what that commits it to."""

    def __init__(self, instance: Instance) -> None:
        self.instance, self.directives = instance, instance.model.directives
        self.decisions: list[Decision] = []
        self.visited: set[Sets] = set()
        self.repeated: list[Sets] = []
        self.nodes = self.undecidable = 0
        self._found: Counter[int] = Counter()
        self._covering: dict[Sets, list[Decision]] = {}
        # With a `free` at child nodes, a value can be reached by several ways, or by none that the free sets foretell.
        self._is_reshaped = any(title(d) == "free" and d.when == "child" for d in self.directives)
        self._wide: dict[int, Any] = {}

    def see(self, event: Event) -> None:
        if event.kind == "node":
            self.nodes = event.node
            value = tuple(slot.canonical(build) for slot, build in zip(self.instance.sets, event.builds))
            if value in self.visited and not event.excluded:
                self.repeated.append(value)
            self.visited.add(value)

    def claims(self, answer: Answer, dominance: bool) -> Iterator[tuple[Claim, Decision | int]]:
        instance, is_finished = self.instance, answer.status in PROOFS
        kept = answer.objective if dominance else None
        if dominance and (not is_finished or answer.status == "unbounded"):
            self.undecidable = 0 if is_finished else sum(d.closes or bool(d.removed) for d in self.decisions)
            return
        if dominance and instance.objective is None and answer.point is not None:
            return
        for k, slot in enumerate(instance.sets):
            if slot.order and slot.start:
                yield Claim(outside_prefix(instance, k), kept, lambda _: True, lambda: False), k
        for decision in self.decisions:
            word, threshold = title(self.directives[decision.directive]), decision.bound
            if dominance and word == "bound" and not decision.closes:
                continue
            if self._is_reshaped and not is_finished and word != "bound":
                self.undecidable += 1  # the rest of the search might have reached what this cut gives up
                continue
            region = below(instance, decision, widened=self._is_reshaped and word != "free")
            is_loss = partial(self._is_loss, decision, word, is_finished) if self._is_reshaped else self._is_unvisited
            is_moot = partial(lambda index: self._found[index] >= _PER_DIRECTIVE, decision.directive)
            is_beaten = word == "bound" and not self._is_reshaped
            yield (
                Claim(region, threshold if kept is None else kept, (lambda _: True) if is_beaten else is_loss, is_moot),
                decision,
            )

    def _is_unvisited(self, value: Sets) -> bool:
        return value not in self.visited

    def _cuts_above(self, value: Sets) -> list[Decision]:
        """The cuts without which the search would have come to this value."""
        if value not in self._covering:
            if not self._wide:
                cuts = (d for d in self.decisions if d.closes or title(self.directives[d.directive]) == "prune")
                self._wide = {k: (cut, below(self.instance, cut, widened=True)) for k, cut in enumerate(cuts)}
            self._covering[value] = [
                cut for cut, area in self._wide.values() if area.holds(value) and cut.reaches(value)
            ]
        return self._covering[value]

    def _is_loss(self, decision: Decision, word: str, is_finished: bool, value: Sets) -> bool:
        if word == "bound" and decision.reaches(value):
            return True
        if value in self.visited or not is_finished or (word == "bound" and not decision.closes):
            return False
        cuts = self._cuts_above(value)
        if not cuts:  # no cut lay on its way, so whatever gave it up last answers for it
            return below(self.instance, decision, widened=False).holds(value)
        return any(cut is decision for cut in cuts) and all(cut.bound is None for cut in cuts)

    def finding(self, cause: Decision | int, point: Point, value: Number) -> Finding:
        instance = self.instance
        worth = f", of value {show(value)}" if instance.objective else ""
        lost: dict[str, Any] = {"witness": solution_of(instance, point), "witness_objective": value if worth else None}
        shown = [("lost solution", describe(instance, point, 400) + worth)]
        if isinstance(cause, int):
            slot = instance.sets[cause]
            span = instance.model.enumerations[slot.name].span
            message = f"the starting prefix {show(slot.start)} rules out a solution"
            where: dict[str, Any] = {"node": 1, "build_set": list(slot.start), "_shown": tuple(shown)}
            return Finding("prefix", message, span.file, span.line, span.brief(200), _span=span, **where, **lost)
        self._found[cause.directive] += 1
        directive = self.directives[cause.directive]
        assert isinstance(directive, Action)
        if cause.bound is not None:
            message = f"the bound {show(cause.bound)} is beaten by a solution below the node"
        elif cause.removed:
            message = f"this {directive.word} removes {show(list(cause.removed[1]))}, and a solution is lost with that"
        else:
            message = "this fathom cuts a node that has a solution below it"
        terms = dict(_terms(directive, cause))
        sets = [
            ("build set", describe(instance, cause.builds, 400)),
            ("free set", " ".join(show(list(f)) for f in cause.frees)),
        ]
        return Finding(
            directive.word,
            message,
            directive.span.file,
            directive.span.line,
            directive.span.brief(200),
            cause.node,
            self._by_set(cause.builds),
            self._by_set(cause.frees),
            terms,
            _span=directive.span,
            _shown=(*sets, *terms.items(), *shown),
            **lost,
        )

    def _by_set(self, sets: Sets) -> Any:
        return (
            list(sets[0]) if len(sets) == 1 else {label(slot): list(own) for slot, own in zip(self.instance.sets, sets)}
        )


def _terms(directive: Action, decision: Decision) -> Iterator[tuple[str, str]]:
    """The names and the aggregates in a directive, as they were at the node."""
    evaluator, stack = decision.evaluator(), list[n.Node]([directive.value])
    while stack:
        node = stack.pop()
        is_inlined = (
            node.span.source is not directive.span.source
            or not directive.span.start <= node.span.start < directive.span.end
        )
        if is_inlined and node.span.file:
            continue
        is_own_set = isinstance(node, n.Ref) and node.kind in (n.Kind.DECISION, n.Kind.FREE)
        is_name = node.span.text.replace(".", "").isidentifier()
        if isinstance(node, n.Ref) and node.kind is n.Kind.QUANTITY and node.dummies:
            entries = evaluator.state.get(node.name, {})
            yield node.name, ", ".join(f"[{','.join(map(show, key))}] {show(x)}" for key, x in entries.items())[:300]
        elif isinstance(node, n.Expr) and not node.dummies and not is_own_set and (is_name or isinstance(node, _SHOWN)):
            value = evaluator.maybe(node, {})
            if not (node.static and isinstance(value, Members)) and not isinstance(node, n.Const):
                yield node.span.brief(60), "undefined" if value is None else show(value)[:300]
        stack += [] if isinstance(node, n.Solved) else reversed(node.children)


_SHOWN = (n.Ref, n.Reduce, n.Card, n.Member, n.Solved)
