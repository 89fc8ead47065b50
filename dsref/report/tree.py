"""The search tree, folded to a size that can be read, and drawn for the terminal."""

from __future__ import annotations

from collections import deque
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field
from typing import Any

from rich.console import Console, ConsoleOptions, Group, RenderResult
from rich.text import Text

from dsref.errors import plural
from dsref.language.model import title, word_of
from dsref.report.parts import GOOD, number, section, text
from dsref.semantics.instance import Instance, SetSlot, label, show_member, show_members
from dsref.solving.trace import Event
from dsref.solving.verdict import Verdict

_MOST_BUILT, _MOST_FREE = 7, 5  # members that are shown of a set


@dataclass
class DrawnNode:
    number: int
    step: str  # what made it from its parent
    build: str
    free: str
    incumbent: str
    cut: str = ""  # with the reason
    pruned: str = ""
    children: list[DrawnNode] = field(default_factory=list)
    size: int = 1
    folded: int = 0  # the nodes below that are not drawn
    leads_to_best: bool = False


class _Builder:
    """Follows the events of a search, and so knows the incumbent at each cut and what each free set had held."""

    def __init__(self, instance: Instance) -> None:
        self.instance = instance
        self.nodes: dict[int, DrawnNode] = {}
        self.best: int | None = None
        self._incumbent: Any = None
        self._frees: dict[int, list[Sequence[Any]]] = {}  # as they are now
        words = {word_of(directive) for directive in instance.model.directives}
        self._removed = "left out" if "free" in words else "pruned"

    def _sets(self, sets: Sequence[Sequence[Any]], most: int, is_build: bool = False) -> str:
        shown = [(slot, members) for slot, members in zip(self.instance.sets, sets) if members or len(sets) == 1]
        words = (
            f"{label(slot)} " * (len(sets) > 1) + show_members(members, slot.order * is_build, most)
            for slot, members in shown
        )
        return "; ".join(words) or "{}"

    def _reason(self, event: Event) -> str:
        assert event.cut is not None
        directive = self.instance.model.directives[event.cut]
        line = f"line {directive.span.line}"
        if event.by:
            return f"dominated by node {event.by}, {line}"
        if event.bound is None:
            return f"{title(directive)}, {line}"
        against = "" if self._incumbent is None else f" {'≤' if self.instance.sign > 0 else '≥'} incumbent"
        return f"bound {_short(event.bound)}{against and f'{against} {_short(self._incumbent)}'}, {line}"

    def _before_directives(self, event: Event) -> Iterator[Sequence[Any]]:
        """Rule 7.2."""
        for k, (slot, build) in enumerate(zip(self.instance.sets, event.builds)):
            if k < (event.slot or 0):
                yield ()
            elif slot.order == "sequence":
                yield slot.ground.items if len(build) < slot.longest else ()
            elif slot.order:
                yield [member for member in slot.ground if member not in build]
            else:
                yield slot.ground.items if event.parent is None else self._frees[event.parent][k]

    def _step(self, event: Event, slot: SetSlot) -> str:
        is_drop = not slot.order and event.member in slot.start
        words = ("keep", "drop") if is_drop else ("not", "add")
        where = f" ({label(slot)})" if len(self.instance.sets) > 1 else ""
        return f"{words[not event.excluded]} {show_member(event.member)}{where}"

    def _create(self, event: Event) -> None:
        step, kept = "", ""
        if event.parent is not None and event.slot is not None:
            frees, step = self._frees[event.parent], self._step(event, self.instance.sets[event.slot])
            frees[event.slot] = [member for member in frees[event.slot] if member != event.member]
        if event.incumbent is not None:
            kept = _short(event.incumbent) if self.instance.objective else "solution"
            self.best, self._incumbent = event.node, event.incumbent
        build = self._sets(event.builds, _MOST_BUILT, is_build=True) + f" {step}" * event.excluded
        self.nodes[event.node] = DrawnNode(event.node, step, build, self._sets(event.frees, _MOST_FREE), kept)
        self._frees[event.node] = list(self._before_directives(event))
        if event.parent is not None:
            self.nodes[event.parent].children.append(self.nodes[event.node])

    def see(self, event: Event) -> None:
        if event.kind == "node":
            self._create(event)
        node, when = self.nodes[event.node], "" if event.kind == "node" else "later "
        if event.cut is not None:
            node.cut = when + self._reason(event)
        lost = [
            [x for x in before if x not in now] for before, now in zip(self._frees[event.node], map(set, event.frees))
        ]
        if any(lost) and not node.pruned:
            node.pruned = f"{when}{self._removed} {self._sets(lost, _MOST_FREE)}"
        self._frees[event.node] = list(event.frees)


def _short(value: Any) -> str:
    exact = number(value)
    return f"~{float(value):.6g}" if "/" in exact or exact.startswith("~") else exact


def build_tree(verdict: Verdict) -> DrawnNode | None:
    builder = _Builder(verdict.instance)
    for event in verdict.answers["native"].events if "native" in verdict.answers else ():
        builder.see(event)
    for node in reversed(builder.nodes.values()):
        node.size += sum(child.size for child in node.children)
        node.leads_to_best = node.number == builder.best or any(child.leads_to_best for child in node.children)
    return builder.nodes.get(1)


def fold(root: DrawnNode, most: int, deepest: int = 40) -> int:
    """Keep the way to the best solution, then the shallowest nodes. Returns how many are kept."""
    kept, node = {root.number}, root
    while len(kept) < min(deepest, most) and (following := next((c for c in node.children if c.leads_to_best), None)):
        kept.add((node := following).number)
    waiting = deque([(root, 1)])
    while waiting:
        node, depth = waiting.popleft()
        room = 8 if root.size > most else most
        for child in node.children[:room] if depth < deepest else ():
            kept |= {child.number} if len(kept) < most else set()
        node.folded += sum(child.size for child in node.children if child.number not in kept)
        node.children = [child for child in node.children if child.number in kept]
        waiting += [(child, depth + 1) for child in node.children]
    return len(kept)


def caption(verdict: Verdict, drawn: int, recorded: int) -> str:
    total = verdict.answers["native"].stats.get("nodes", recorded)
    if drawn == total:
        return f"All {plural(total, 'node')}."
    late = f", and the {total - recorded:,} after the first {recorded:,} were not recorded" * (total > recorded)
    return f"{drawn:,} of {total:,} nodes: {recorded - drawn:,} are folded away{late}."


def notes(node: DrawnNode) -> list[tuple[str, str]]:
    """What happened at a node, each with its kind."""
    found = [
        ("kept", node.incumbent and f"★ {node.incumbent}"),
        ("cut", node.cut and f"✂ {node.cut}"),
        ("pruned", node.pruned),
        ("folded", f"+{node.folded:,} folded" if node.folded else ""),
    ]
    return [(kind, words) for kind, words in found if words]


_STYLES = {"kept": GOOD, "cut": "red", "pruned": "magenta", "folded": "yellow"}


class _Line:
    """A node on the terminal. What does not fit goes on below it, inside the tree's lines."""

    def __init__(self, node: DrawnNode, lead: str, indent: str) -> None:
        self.node, self.lead, self.indent = node, lead, indent + ("│ " if node.children else "  ")

    def __rich_console__(self, console: Console, options: ConsoleOptions) -> RenderResult:
        node = self.node
        line = Text.assemble((f"{self.lead}{node.number} ", "dim"), text(node.build, "bold" * node.leads_to_best))
        for kind, words in notes(node):
            if line.cell_len + len(words) + 2 > options.max_width:
                yield _cropped(line)
                line = Text().append(self.indent, "dim")
            line.append(text(f"  {words}", _STYLES[kind]))
        if line.cell_len + len(node.free) + 7 <= options.max_width:
            line.append(text(f"  free {node.free}", "dim"))
        yield _cropped(line)


def _cropped(line: Text) -> Text:
    line.no_wrap, line.overflow = True, "ellipsis"
    return line


def render_tree(verdict: Verdict) -> Group:
    root = build_tree(verdict)
    if root is None:
        return section("Search tree", text("The native engine returned no tree."))
    drawn, lines, stack = fold(root, 100, 20), [], [(root, "", "")]
    while stack:
        node, lead, indent = stack.pop()
        lines.append(_Line(node, lead, indent))
        for k, child in enumerate(reversed(node.children)):
            stack.append((child, indent + ("├─" if k else "└─"), indent + ("│ " if k else "  ")))
    legend = text(f"{caption(verdict, drawn, root.size)} ★ marks an incumbent, ✂ a cut.", "dim")
    return section("Search tree", *lines, legend)
