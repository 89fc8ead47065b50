"""Pictures: the search tree, two charts and a map. Every piece of text passes through `escape`."""

from __future__ import annotations

import html
import math
from collections.abc import Callable, Sequence
from typing import Any

from dsref.errors import printable
from dsref.report.parts import member, number, seconds
from dsref.report.solving import timeline
from dsref.report.tree import DrawnNode, build_tree, caption, fold
from dsref.solving.verdict import Verdict

INK, FAINT, GREEN, RED = "#1c2430", "#6b7686", "#16794c", "#b3372f"
COLOURS = ("#2563c4", "#d9730d", "#16794c", "#8a4fbf", "#b3372f", "#0e8a94")
_AXES = (
    ("coord_x", "coord_y"),
    ("x", "y"),
    ("xcoord", "ycoord"),
    ("x_coord", "y_coord"),
    ("lon", "lat"),
    ("longitude", "latitude"),
)


def escape(content: Any) -> str:
    return html.escape(printable(str(content)))


def _svg(width: float, height: float, title: str, parts: Sequence[str]) -> str:
    return (
        f'<svg xmlns="http://www.w3.org/2000/svg" viewBox="0 0 {width:.0f} {height:.0f}" width="{width:.0f}" '
        f'height="{height:.0f}" role="img" font-family="system-ui, sans-serif" font-size="12">'
        f"<title>{escape(title)}</title>"
        f'<rect width="100%" height="100%" fill="white"/>{"".join(parts)}</svg>'
    )


def _label(x: float, y: float, content: Any, colour: str = FAINT, anchor: str = "middle", size: int = 11) -> str:
    style = f'fill="{colour}" text-anchor="{anchor}" font-size="{size}"'
    return f'<text x="{x:.1f}" y="{y:.1f}" {style}>{escape(content)}</text>'


def _line(points: Sequence[tuple[float, float]], colour: str, width: float = 1, dashed: bool = False) -> str:
    path, dashes = " ".join(f"{x:.1f},{y:.1f}" for x, y in points), ' stroke-dasharray="5 4"' * dashed
    return f'<polyline points="{path}" fill="none" stroke="{colour}" stroke-width="{width}"{dashes}/>'


def _node_lines(node: DrawnNode) -> list[tuple[str, str, int]]:
    lines = [
        (node.build + f" not {node.excluded}" * bool(node.excluded), INK, 13),
        (f"#{node.number} free {node.free}", FAINT, 10),
    ]
    notes = (
        (node.incumbent, f"★ {node.incumbent}", GREEN),
        (node.cut, node.cut, RED),
        (node.folded, f"+{node.folded:,} folded", FAINT),
    )
    return lines + [(content, colour, 11) for present, content, colour in notes if present]


def _box_colours(node: DrawnNode) -> tuple[str, str]:
    if node.incumbent:
        return "#e7f6ee", GREEN
    return ("#fcefed", RED) if node.cut else ("#f5f7fa", "#aab2bf")


def tree_svg(verdict: Verdict) -> str:
    """Top down, as the paper draws it."""
    root = build_tree(verdict)
    if root is None:
        return _svg(300, 40, "Search tree", [_label(150, 24, "The native engine returned no tree.")])
    drawn, edges, boxes, bottom = fold(root, 48), list[str](), list[str](), [0.0]

    def width(node: DrawnNode) -> float:
        return 14 + max(len(content) * size * 0.6 for content, _, size in _node_lines(node))

    def extent(node: DrawnNode) -> float:
        return max(width(node) + 10, sum(map(extent, node.children)))

    def draw(node: DrawnNode, left: float, top: float) -> float:
        lines, x = _node_lines(node), left + extent(node) / 2
        height, start = 8 + 15 * len(lines), x - sum(map(extent, node.children)) / 2
        for child in node.children:
            edges.append(
                _line(
                    [(x, top + height), (draw(child, start, top + 112), top + 112)],
                    GREEN if child.leads_to_best else "#aab2bf",
                    1 + child.leads_to_best,
                )
            )
            start += extent(child)
        fill, stroke = _box_colours(node)
        boxes.append(
            f'<rect x="{x - width(node) / 2:.1f}" y="{top}" width="{width(node):.1f}" height="{height}" '
            f'rx="6" fill="{fill}" stroke="{stroke}"/>'
        )
        boxes.extend(
            _label(x, top + 16 + 15 * k, content, colour, size=size) for k, (content, colour, size) in enumerate(lines)
        )
        bottom[0] = max(bottom[0], top + height)
        return x

    draw(root, 10, 36)
    heading = _label(
        14, 20, f"{caption(verdict, drawn, root.size)} Green: an incumbent. Red: cut.", anchor="start", size=12
    )
    return _svg(max(720, extent(root) + 20), bottom[0] + 14, "Search tree", [heading, *edges, *boxes])


def _scale(low: float, high: float, start: float, end: float) -> Callable[[float], float]:
    return lambda value: start + (end - start) * ((value - low) / (high - low) if high > low else 0.5)


def progress_svg(verdict: Verdict) -> str | None:
    series = {name: timeline(engine) for name, engine in verdict.answers.items()}
    values = [value for points in series.values() for point in points for value in point[1:] if value is not None]
    if not values or not verdict.instance.objective or not all(-1e300 <= value <= 1e300 for value in values):
        return None
    end = max(engine.seconds for engine in verdict.answers.values())
    x, y = _scale(0, end, 70, 450), _scale(float(min(values)), float(max(values)), 210, 34)
    parts = [
        _line([(70, 28), (70, 216), (450, 216)], "#aab2bf"),
        _label(70, 232, "0"),
        _label(450, 232, seconds(end), anchor="end"),
    ]
    parts += [
        _label(64, y(float(value)) + 4, f"{float(value):.7g}", anchor="end") for value in {min(values), max(values)}
    ]
    parts.append(_label(450, 16, "solid: incumbent, dashed: bound", anchor="end"))
    for k, (name, points) in enumerate(series.items()):
        parts.append(_label(70 + 60 * k, 16, name, COLOURS[k], "start", 12))
        for column in (1, 2):
            levels = ((point[0], point[column]) for point in points)
            known = [(x(min(moment, end)), y(float(level))) for moment, level in levels if level is not None]
            ends = [*(moment for moment, _ in known[1:]), x(verdict.answers[name].seconds)]
            steps = [
                corner for (moment, level), until in zip(known, ends) for corner in ((moment, level), (until, level))
            ]
            parts.append(_line(steps, COLOURS[k], 2, dashed=column == 2))
            parts += [
                f'<circle cx="{a:.1f}" cy="{b:.1f}" r="2.5" fill="{COLOURS[k]}"/>' for a, b in known if column == 1
            ]
    return _svg(460, 240, "Incumbent and bound over time", parts)


def depth_svg(counts: Sequence[int]) -> str:
    step, y = 380 / len(counts), _scale(0, max(counts), 216, 20)
    parts = [_line([(70, 16), (70, 216), (450, 216)], "#aab2bf"), _label(64, 24, f"{max(counts):,}", anchor="end")]
    for depth, count in enumerate(counts):
        shape = f'x="{70 + depth * step + 0.1 * step:.1f}" y="{y(count):.1f}" '
        shape += f'width="{0.8 * step:.2f}" height="{216 - y(count):.1f}"'
        parts.append(f'<rect {shape} fill="{COLOURS[0]}"><title>depth {depth}: {count:,}</title></rect>')
        parts += [_label(70 + (depth + 0.5) * step, 232, depth)] * (depth % -(-len(counts) // 14) == 0)
    return _svg(460, 240, "Nodes by depth", parts)


def _coordinates(verdict: Verdict, members: Sequence[Any]) -> dict[Any, tuple[float, float]] | None:
    data = verdict.instance.data
    by_case = {name.lower(): name for name, d in data.declarations.items() if d.arity == 1 and not d.is_set}
    for axes in _AXES:
        tables = [data.known_entries(by_case[axis]) for axis in axes if axis in by_case]
        found = {m: [table.get((m,)) for table in tables] for m in members}
        if len(tables) == 2 and all(
            x is not None and not isinstance(x, str) and abs(x) < 1e300 for p in found.values() for x in p
        ):
            return {m: (float(a), float(b)) for m, (a, b) in found.items()}  # type: ignore[arg-type]
    return None


def map_svg(verdict: Verdict) -> str | None:
    """The routes, where two parameters give each member's place."""
    routes = [(slot, value) for slot, value in zip(verdict.instance.sets, verdict.point or ()) if slot.order]
    places = _coordinates(verdict, list({m: None for slot, _ in routes for m in slot.ground}))
    if not places:
        return None
    (west, east), (south, north) = ((min(axis), max(axis)) for axis in zip(*places.values()))
    zoom = min(820 / (east - west or math.ulp(1)), 460 / (north - south or math.ulp(1)))
    at = {m: (50 + (x - west) * zoom, 30 + (north - y) * zoom) for m, (x, y) in places.items()}
    parts = [
        _line([at[m] for m in (*value, *value[: slot.order == "circular"])], COLOURS[k % 6], 2)
        for k, (slot, value) in enumerate(routes)
    ]
    visited, starts = {m for _, value in routes for m in value}, {value[0] for _, value in routes if value}
    for m, (x, y) in at.items():
        style = f'r="{6 if m in starts else 3.5}" fill="{INK if m in visited else "white"}" stroke="{INK}"'
        parts.append(f'<circle cx="{x:.1f}" cy="{y:.1f}" {style}><title>{escape(member(m))}</title></circle>')
        parts += [_label(x, y - 9, member(m)[:24])] * (len(at) <= 120)
    return _svg(
        100 + (east - west) * zoom, 60 + (north - south) * zoom, f"Map; objective {number(verdict.objective)}", parts
    )
