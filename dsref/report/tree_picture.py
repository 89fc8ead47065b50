"""The search tree as SVG, from the top down as the paper draws it, and no wider than a page."""

from __future__ import annotations

import textwrap
from dataclasses import dataclass

from dsref.report.svg import FAINT, GREEN, GREY, INK, RED, label_at, line_through, picture
from dsref.report.tree import DrawnNode, build_tree, caption, fold, notes
from dsref.solving.verdict import Verdict

_PAGE, _MARGIN = 1600, 14  # pixels
_BOX, _COLUMN, _LINE, _DROP = 138, 156, 14, 44  # the width of a box and of its column; a line's height; between levels
_LETTERS = 21  # on a line
_COLOURS = {"kept": GREEN, "cut": RED, "pruned": "#8a4fbf", "folded": FAINT}


@dataclass
class _Placed:
    """A node's box. Children that are leaves share one column, a box under the other."""

    node: DrawnNode
    lines: list[tuple[str, str]]
    columns: list[list[_Placed]]

    @property
    def height(self) -> int:
        return 8 + _LINE * len(self.lines)

    @property
    def width(self) -> int:
        return max(_COLUMN, sum(column[0].width for column in self.columns))


def _placed(node: DrawnNode, stacks: bool) -> _Placed:
    parts = [(f"node {node.number}" + f": {node.step}" * bool(node.step), FAINT), (node.build, INK)]
    parts += [(f"free {node.free}", FAINT)] if node.children or node.folded else []
    parts += [(words, _COLOURS[kind]) for kind, words in notes(node)]
    lines = [(line, colour) for words, colour in parts for line in textwrap.wrap(words, _LETTERS, max_lines=6)]
    columns: list[list[_Placed]] = []
    leaves: list[_Placed] = []
    for child in node.children:
        if stacks and not child.children:
            columns += [] if leaves else [leaves]
            leaves.append(_placed(child, stacks))
        else:
            columns.append([_placed(child, stacks)])
    return _Placed(node, lines, columns)


class _Drawing:
    def __init__(self) -> None:
        self.edges: list[str] = []
        self.boxes: list[str] = []
        self.bottom = 0.0

    def _box(self, placed: _Placed, x: float, top: float) -> None:
        node = placed.node
        fill, stroke = ("#fcefed", RED) if node.cut and not node.children else ("#f5f7fa", GREY)
        if node.incumbent:
            fill, stroke = "#e7f6ee", GREEN
        shape = f'x="{x - _BOX / 2:.0f}" y="{top:.0f}" width="{_BOX}" height="{placed.height}" rx="6"'
        self.boxes.append(f'<rect {shape} fill="{fill}" stroke="{stroke}"/>')
        self.boxes += [label_at(x, top + 15 + _LINE * k, *line) for k, line in enumerate(placed.lines)]
        self.bottom = max(self.bottom, top + placed.height)

    def draw(self, placed: _Placed, left: float, top: float) -> None:
        x, foot = left + placed.width / 2, top + placed.height
        self._box(placed, x, top)
        for column in placed.columns:
            level, middle = foot + _DROP, left + column[0].width / 2
            for child in column:
                rail, side = middle - _BOX / 2 - 7, level + child.height / 2
                way = (
                    [(middle, level)] if len(column) == 1 else [(rail, foot + _DROP - 6), (rail, side), (middle, side)]
                )
                is_best = child.node.leads_to_best
                self.edges.append(line_through([(x, foot), *way], GREEN if is_best else GREY, 1 + is_best))
                self.draw(child, left, level)
                level += child.height + 8
            left += column[0].width


def tree_svg(verdict: Verdict) -> str:
    root = build_tree(verdict)
    if root is None:
        return picture(300, 40, "Search tree", [label_at(150, 24, "The native engine returned no tree.")])
    room, drawn = _PAGE - 2 * _MARGIN, fold(root, 80)
    placed = _placed(root, stacks=False)
    while placed.width > room and (placed := _placed(root, stacks=True)).width > room:
        drawn = fold(root, drawn - 1)
    drawing = _Drawing()
    drawing.draw(placed, _MARGIN, 40)
    legend = f"{caption(verdict, drawn, root.size)} ★ and green: an incumbent. ✂ and red: cut."
    heading = label_at(_MARGIN, 22, legend, anchor="start", size=12)
    width = max(placed.width + 2 * _MARGIN, min(_PAGE, 7 * len(legend)))
    return picture(width, drawing.bottom + _MARGIN, "Search tree", [heading, *drawing.edges, *drawing.boxes])
