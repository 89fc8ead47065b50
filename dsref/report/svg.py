"""Pictures: two charts and a map. Every piece of text passes through `escape`."""

from __future__ import annotations

import html
import math
from collections.abc import Callable, Sequence
from itertools import pairwise
from typing import Any

from dsref.errors import printable
from dsref.report.parts import number, seconds
from dsref.report.solving import timeline
from dsref.semantics.instance import SetSlot, label, show_member
from dsref.solving.verdict import Verdict

INK, FAINT, GREEN, RED = "#1c2430", "#6b7686", "#16794c", "#b3372f"
GREY = "#aab2bf"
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


def picture(width: float, height: float, title: str, parts: Sequence[str]) -> str:
    return (
        f'<svg xmlns="http://www.w3.org/2000/svg" viewBox="0 0 {width:.0f} {height:.0f}" width="{width:.0f}" '
        f'height="{height:.0f}" role="img" font-family="system-ui, sans-serif" font-size="12">'
        f"<title>{escape(title)}</title>"
        f'<rect width="100%" height="100%" fill="white"/>{"".join(parts)}</svg>'
    )


def label_at(x: float, y: float, content: Any, colour: str = FAINT, anchor: str = "middle", size: int = 11) -> str:
    style = f'fill="{colour}" text-anchor="{anchor}" font-size="{size}"'
    return f'<text x="{x:.1f}" y="{y:.1f}" {style}>{escape(content)}</text>'


def line_through(points: Sequence[tuple[float, float]], colour: str, width: float = 1, dashed: bool = False) -> str:
    path, dashes = " ".join(f"{x:.1f},{y:.1f}" for x, y in points), ' stroke-dasharray="5 4"' * dashed
    return f'<polyline points="{path}" fill="none" stroke="{colour}" stroke-width="{width}"{dashes}/>'


def _axes(across: str, up: str) -> list[str]:
    """Of a chart, with their titles."""
    turned = f'<g transform="rotate(-90 12 122)">{label_at(12, 122, up, INK)}</g>'
    return [line_through([(70, 28), (70, 216), (450, 216)], GREY), label_at(260, 250, across, INK), turned]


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
        *_axes("time", verdict.instance.objective.name[:30]),
        label_at(70, 232, "0"),
        label_at(450, 232, seconds(end), anchor="end"),
    ]
    parts += [
        label_at(64, y(float(value)) + 4, f"{float(value):.7g}", anchor="end") for value in {min(values), max(values)}
    ]
    parts.append(label_at(450, 16, "solid: incumbent, dashed: bound", anchor="end"))
    for k, (name, points) in enumerate(series.items()):
        parts.append(label_at(70 + 60 * k, 16, name, COLOURS[k], "start", 12))
        for column in (1, 2):
            levels = ((point[0], point[column]) for point in points)
            known = [(x(min(moment, end)), y(float(level))) for moment, level in levels if level is not None]
            ends = [*(moment for moment, _ in known[1:]), x(verdict.answers[name].seconds)]
            steps = [
                corner for (moment, level), until in zip(known, ends) for corner in ((moment, level), (until, level))
            ]
            parts.append(line_through(steps, COLOURS[k], 2, dashed=column == 2))
            parts += [
                f'<circle cx="{a:.1f}" cy="{b:.1f}" r="2.5" fill="{COLOURS[k]}"/>' for a, b in known if column == 1
            ]
    return picture(460, 258, "Incumbent and bound over time", parts)


def depth_svg(counts: Sequence[int]) -> str:
    step, y = 380 / len(counts), _scale(0, max(counts), 216, 28)
    parts = [
        *_axes("depth", "nodes"),
        label_at(64, 219, "0", anchor="end"),
        label_at(64, 32, f"{max(counts):,}", anchor="end"),
    ]
    for depth, count in enumerate(counts):
        shape = f'x="{70 + depth * step + 0.1 * step:.1f}" y="{y(count):.1f}" '
        shape += f'width="{0.8 * step:.2f}" height="{216 - y(count):.1f}"'
        parts.append(f'<rect {shape} fill="{COLOURS[0]}"><title>depth {depth}: {count:,}</title></rect>')
        parts += [label_at(70 + (depth + 0.5) * step, 232, depth)] * (depth % -(-len(counts) // 14) == 0)
    return picture(460, 258, "Nodes by depth", parts)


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


def _colour(k: int) -> str:
    return COLOURS[k] if k < len(COLOURS) else f"hsl({k * 137 % 360} 60% 40%)"


def _arrow(start: tuple[float, float], end: tuple[float, float], colour: str) -> str:
    """A head in the middle of a leg."""
    angle = math.degrees(math.atan2(end[1] - start[1], end[0] - start[0]))
    place = f"translate({(start[0] + end[0]) / 2:.1f} {(start[1] + end[1]) / 2:.1f}) rotate({angle:.0f})"
    return f'<path d="M5 0L-4 4V-4Z" transform="{place}" fill="{colour}"/>'


def _round(stops: list[tuple[float, float]], colour: str) -> list[str]:
    legs = (leg for leg in pairwise(stops) if math.dist(*leg) > 14)
    return [line_through(stops, colour, 2), *(_arrow(*leg, colour) for leg in legs)]


def _depot(verdict: Verdict, routes: Sequence[tuple[SetSlot, Any]]) -> list[Any]:
    """Where ordered rounds leave it out: the one member that has a place, and that no route can hold."""
    if any(slot.order != "ordered" for slot, _ in routes):
        return []
    data = verdict.instance.data
    tables = (data.known_entries(name) for name in data.declarations if name.lower() in dict(_AXES))
    others = [key[0] for key in next(tables, {}) if not any(key[0] in slot.ground for slot, _ in routes)]
    return others if len(others) == 1 else []


def map_svg(verdict: Verdict) -> str | None:
    """The routes and their directions, where two parameters give each member's place."""
    routes = [(slot, value) for slot, value in zip(verdict.instance.sets, verdict.point or ()) if slot.order]
    depot = _depot(verdict, routes) if routes else []
    places = _coordinates(verdict, [*depot, *{m: None for slot, _ in routes for m in slot.ground}])
    if not places:
        return None
    (west, east), (south, north) = ((min(axis), max(axis)) for axis in zip(*places.values()))
    zoom = min(820 / (east - west or math.ulp(1)), 460 / (north - south or math.ulp(1)))
    at = {m: (50 + (x - west) * zoom, 30 + (north - y) * zoom) for m, (x, y) in places.items()}
    used, parts, foot = [(slot, value) for slot, value in routes if value], list[str](), 60 + (north - south) * zoom
    for k, (slot, value) in enumerate(used):
        stops = (*depot, *value, *depot, *value[: slot.order == "circular"])
        parts += _round([at[m] for m in stops], _colour(k))
        parts += [label_at(20 + 110 * (k % 8), foot + 16 * (k // 8), label(slot)[:16], _colour(k), "start", 12)]
    visited = {*depot, *(m for _, value in used for m in value)}
    starts = set(depot) or {value[0] for _, value in used}
    for m, (x, y) in at.items():
        style = f'r="{6 if m in starts else 3.5}" fill="{INK if m in visited else "white"}" stroke="{INK}"'
        parts.append(f'<circle cx="{x:.1f}" cy="{y:.1f}" {style}><title>{escape(show_member(m))}</title></circle>')
        parts += [label_at(x, y - 9, show_member(m)[:24])] * (len(at) <= 120)
    width, height = max(100 + (east - west) * zoom, 110 * min(8, len(used))), foot + 16 * (1 + len(used) // 8)
    return picture(width, height, f"Map; objective {number(verdict.objective)}", parts)
