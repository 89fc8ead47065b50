"""A refuted claim as the user is told of it: the directive, the node, and the solution that was lost."""

from __future__ import annotations

import json
from collections.abc import Iterator
from dataclasses import dataclass
from typing import Any, Literal

from rich.console import RenderableType
from rich.text import Text

from dsref.data.facts import show
from dsref.errors import NOWHERE, Span
from dsref.language import nodes as n
from dsref.language.model import Action, Word
from dsref.oracle.audit.claims import PrefixClaim, RulingClaim
from dsref.oracle.audit.witnesses import Witness
from dsref.report.parts import Parts, excerpt, place, section, table, text
from dsref.report.records import Record
from dsref.semantics.instance import Instance, Solution, label, show_members
from dsref.semantics.members import Members
from dsref.semantics.numbers import Rational
from dsref.solving.protocol import Ruling, Sets
from dsref.solving.verdict import describe

_AGGREGATES = (n.Ref, n.Reduce, n.Card, n.Member, n.Solved)


@dataclass(frozen=True, repr=False)
class Finding(Record):
    """One thing that is wrong. What does not apply to its kind is None.

    Attributes:
        kind: The word of the unsound directive, or `prefix`. From `fuzz` also `disagreement`, `engine` or `error`.
        message: What is wrong, in a sentence.
        file: Where the directive stands.
        line: Its line there.
        directive: Its text.
        node: The number of the node at which it erred.
        build_set: That node's, as a list; with several decision sets, a list under the name of each.
        free_set: Likewise.
        terms: The values there of what the directive reads, by their text.
        witness: The solution that was lost.
        witness_objective: Its value.
        dominated_by: Of a `dominate`, the node that it cut for: its `node`, `build_set` and `free_set`, and the
            `objective` of the best solution that it had to offer.
    """

    kind: Word | Literal["prefix", "disagreement", "engine", "error"]
    message: str
    file: str | None = None
    line: int | None = None
    directive: str | None = None
    node: int | None = None
    build_set: list[Any] | dict[str, list[Any]] | None = None
    free_set: list[Any] | dict[str, list[Any]] | None = None
    terms: dict[str, str] | None = None
    witness: Solution | None = None
    witness_objective: Rational | None = None
    dominated_by: dict[str, Any] | None = None
    _span: Span = NOWHERE
    _rows: tuple[tuple[str, str], ...] = ()  # of its drawing

    _optional = ("dominated_by",)

    def __rich__(self) -> RenderableType:
        rows = [] if self.node is None else [("node", str(self.node))]
        rows += self._rows
        if not self._rows and self.witness:
            rows.append(("a right answer", json.dumps(self.witness, default=str)))
        where = f"{place(self.file, self.line)}: " if self.file else ""
        source: list[RenderableType] = [excerpt(self._span), Text()] if self._span.file else []
        return section(where + self.message, *source, table(["", ""], [(text(a, "cyan"), b) for a, b in rows]))


def finding_parts(findings: list[Finding]) -> Parts:
    """The first for each directive. The others are in the JSON."""
    yield from {(found.file, found.line, found.kind): found for found in reversed(findings)}.values()


def finding_of(instance: Instance, witness: Witness) -> Finding:
    claim, point, value = witness
    worth = f", of value {show(value)}" if instance.objective else ""
    rows = [("lost solution", describe(instance, point, 400) + worth)]
    about: dict[str, Any]
    if isinstance(claim, PrefixClaim):
        slot = instance.sets[claim.slot]
        span, message = instance.model.enumerations[slot.name].span, "rules out a solution"
        about = {
            "kind": "prefix",
            "message": f"the starting prefix {show_members(slot.start.items, 'ordered')} {message}",
        }
        about |= {"node": 1, "build_set": list(slot.start)}
    else:
        assert isinstance(claim, RulingClaim)
        ruling, action = claim.ruling, claim.history.action(claim.ruling)
        span, terms = action.span, dict(_terms(action, ruling))
        about = {"kind": action.word, "message": _message(action, ruling), "node": ruling.node, "terms": terms}
        about |= {"build_set": _by_set(instance, ruling.builds), "free_set": _by_set(instance, ruling.frees)}
        rows = [*_set_rows(instance, ruling), *terms.items(), *rows]
        if winner := ruling.winner:
            best = claim.threshold
            about["dominated_by"] = {"node": winner.node, "objective": best if instance.objective else None}
            about["dominated_by"] |= {"build_set": _by_set(instance, winner.builds)}
            about["dominated_by"] |= {"free_set": _by_set(instance, winner.frees)}
            offer = "no solution" if best is None else f"nothing better than {show(best)}"
            theirs = (*_set_rows(instance, winner), *_terms(action, winner), ("it offers", offer))
            rows += [("", ""), ("cut for node", str(winner.node)), *theirs]
    return Finding(
        file=span.file,
        line=span.line,
        directive=span.brief(200),
        witness=instance.solution(point),
        witness_objective=value if instance.objective else None,
        _span=span,
        _rows=tuple(rows),
        **about,
    )


def _set_rows(instance: Instance, ruling: Ruling) -> list[tuple[str, str]]:
    free = " ".join(show_members(members) for members in ruling.frees)
    return [("build set", describe(instance, ruling.builds, 400)), ("free set", free)]


def _message(action: Action, ruling: Ruling) -> str:
    if ruling.winner:
        return f"this dominate gives up node {ruling.node} for node {ruling.winner.node}, which cannot do as well"
    if ruling.bound is not None:
        return f"the bound {show(ruling.bound)} is beaten by a solution below the node"
    if ruling.removed:
        return f"this {action.word} removes {show_members(ruling.removed[1])}, and a solution is lost with that"
    return "this fathom cuts a node that has a solution below it"


def _by_set(instance: Instance, sets: Sets) -> list[Any] | dict[str, list[Any]]:
    if len(sets) == 1:
        return list(sets[0])
    return {label(slot): list(members) for slot, members in zip(instance.sets, sets)}


def _is_written_in(node: n.Node, span: Span) -> bool:
    """False for what the resolver has copied in from the model, such as the body of the objective."""
    return not node.span.file or (node.span.source is span.source and span.start <= node.span.start < span.end)


def _is_worth_showing(node: n.Expr) -> bool:
    if node.dummies or isinstance(node, n.Const | n.Terms):
        return False
    if isinstance(node, n.Ref) and node.kind in (n.Kind.DECISION, n.Kind.FREE):
        return False  # the node's own sets have rows of their own
    return isinstance(node, _AGGREGATES) or node.span.text.replace(".", "").isidentifier()


def _terms(action: Action, ruling: Ruling) -> Iterator[tuple[str, str]]:
    """The names and the aggregates in a directive, as they were at the node."""
    evaluator, stack = ruling.evaluator(), list[n.Node]([action.value])
    while stack:
        node = stack.pop()
        if not _is_written_in(node, action.span):
            continue
        if isinstance(node, n.Ref) and node.kind is n.Kind.QUANTITY and node.dummies:
            entries = evaluator.state.get(node.name, {})
            yield node.name, ", ".join(f"[{','.join(map(show, key))}] {show(x)}" for key, x in entries.items())[:300]
        elif isinstance(node, n.Expr) and _is_worth_showing(node):
            value = evaluator.maybe(node, {})
            if not (node.static and isinstance(value, Members)):
                yield node.span.brief(60), "undefined" if value is None else show(value)[:300]
        if not isinstance(node, n.Solved):
            stack += reversed(node.children)
