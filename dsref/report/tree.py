"""The search tree, folded to a size that can be read, and drawn for the terminal."""

from __future__ import annotations

from collections import deque
from dataclasses import dataclass, field
from typing import Any

from rich.console import Group
from rich.text import Text

from dsref.errors import plural
from dsref.language.model import title
from dsref.report.parts import GOOD, member, number, section, text
from dsref.semantics.instance import label
from dsref.solving.verdict import Verdict


@dataclass
class DrawnNode:
    number: int
    build: str
    free: str
    excluded: str  # the member that a binary step left out
    incumbent: str
    cut: str
    children: list[DrawnNode] = field(default_factory=list)
    size: int = 1
    folded: int = 0  # the nodes below that are not drawn
    leads_to_best: bool = False


def _sets(labels: list[str], sets: tuple[tuple[Any, ...], ...], most: int) -> str:
    def one(members: tuple[Any, ...]) -> str:
        words = list(map(member, members))
        return "{" + ",".join(words if len(words) <= most else [*words[:2], "…", *words[3 - most :]]) + "}"

    return " ".join(one(members) if len(sets) == 1 else f"{name}{one(members)}" for name, members in zip(labels, sets))


def build_tree(verdict: Verdict) -> DrawnNode | None:
    instance, nodes, parents = verdict.instance, dict[int, DrawnNode](), dict[int, int | None]()
    labels, best = [label(slot) for slot in instance.sets], None
    for event in verdict.answers["native"].events if "native" in verdict.answers else ():
        directive = None if event.cut is None else instance.model.directives[event.cut]
        cut = f"{title(directive)}, line {directive.span.line}" if directive else ""
        if event.kind == "revisit":
            nodes[event.node].cut = f"later {cut}" if cut else nodes[event.node].cut
            continue
        kept = ""
        if event.incumbent is not None:
            kept = number(event.incumbent) if instance.objective else "solution"
        sets = (_sets(labels, event.builds, 8), _sets(labels, event.frees, 6))
        nodes[event.node] = DrawnNode(event.node, *sets, member(event.member) * event.excluded, kept, cut)
        parents[event.node], best = event.parent, event.node if kept else best
        if event.parent is not None:
            nodes[event.parent].children.append(nodes[event.node])
    for key in reversed(nodes):
        nodes[key].size += sum(child.size for child in nodes[key].children)
        nodes[key].leads_to_best = key == best or any(child.leads_to_best for child in nodes[key].children)
    return nodes.get(1)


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
        node.folded = sum(child.size for child in node.children if child.number not in kept)
        node.children = [child for child in node.children if child.number in kept]
        waiting += [(child, depth + 1) for child in node.children]
    return len(kept)


def caption(verdict: Verdict, drawn: int, recorded: int) -> str:
    total = verdict.answers["native"].stats.get("nodes", recorded)
    if drawn == total:
        return f"All {plural(total, 'node')}."
    late = f", and the {total - recorded:,} after the first {recorded:,} were not recorded" * (total > recorded)
    return f"{drawn:,} of {total:,} nodes: {recorded - drawn:,} are folded away{late}."


def render_tree(verdict: Verdict) -> Group:
    root = build_tree(verdict)
    if root is None:
        return section("Search tree", text("The native engine returned no tree."))
    drawn, lines, stack = fold(root, 100, 20), [], [(root, "", "")]
    while stack:
        node, lead, indent = stack.pop()
        line = Text(no_wrap=True, overflow="ellipsis").append(lead, "dim").append(f"{node.number} ", "dim")
        line.append(text(node.build + f" not {node.excluded}" * bool(node.excluded), "bold" * node.leads_to_best))
        line.append(text(f"  ★ {node.incumbent}" * bool(node.incumbent), GOOD))
        line.append(text(f"  ✂ {node.cut}" * bool(node.cut), "red"))
        line.append(text(f"  +{node.folded:,} folded" * bool(node.folded), "yellow"))
        lines.append(line.append(text(f"  free {node.free}", "dim")))
        for k, child in enumerate(reversed(node.children)):
            stack.append((child, indent + ("├─" if k else "└─"), indent + ("│ " if k else "  ")))
    legend = text(f"{caption(verdict, drawn, root.size)} ★ marks an incumbent, ✂ a cut.", "dim")
    return section("Search tree", *lines, legend)
