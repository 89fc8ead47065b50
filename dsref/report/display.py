"""Where reports go: a terminal, a pipe, a string or a notebook."""

from __future__ import annotations

import io
import os
import sys
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from typing import IO, Any

from rich.console import Console, RenderableType

from dsref.errors import InputError
from dsref.report.parts import BAD, Code, text
from dsref.report.solving import render_progress

_PATIENCE = 0.8  # seconds before progress is shown

_IN_ASCII = str.maketrans({"→": ">", "█": "#", "…": "~", "★": "*", "✂": "x", "≤": "<=", "≥": ">="})


def console_for(file: IO[str]) -> Console:
    is_plain = not file.isatty() or bool(os.environ.get("NO_COLOR"))
    width = None if file.isatty() or "COLUMNS" in os.environ else 80
    return Console(file=file, width=width, color_system=None if is_plain else "auto", force_terminal=file.isatty())


def show(content: RenderableType, file: IO[str] | None = None) -> None:
    file = file or sys.stdout
    console = console_for(file)
    if console.color_system:
        console.print(content, crop=False)
        return
    with console.capture() as capture:
        console.print(content, crop=False)
    plain = capture.get()
    if not (getattr(file, "encoding", None) or "utf").lower().startswith("utf"):
        plain = plain.translate(_IN_ASCII)
    file.write("".join(line.rstrip() + "\n" for line in plain.splitlines()))


def as_text(report: RenderableType) -> str:
    show(report, buffer := io.StringIO())
    return buffer.getvalue().strip("\n")


def as_html(report: RenderableType) -> str:
    console = Console(file=io.StringIO(), record=True, width=100, color_system="standard", force_jupyter=False)
    console.print(report, crop=False)
    return console.export_html(inline_styles=True, code_format='<pre style="line-height:1.25">{code}</pre>')


def show_error(error: InputError) -> None:
    console = console_for(sys.stderr)
    if not console.color_system:
        print(error, file=sys.stderr)
        return
    for diagnostic in error._diagnostics:
        head, *rest = str(diagnostic).split("\n")
        shown = text(head, "bold")
        shown.highlight_words(["error:"], BAD)
        console.print(shown, soft_wrap=True)
        for k, line in enumerate(rest):
            is_source = k == 0 and diagnostic.span.source.text
            style = "cyan" if "hint:" in line else BAD
            console.print(Code(line) if is_source else text(line, style), soft_wrap=True)


@contextmanager
def _live() -> Iterator[Callable[[Callable[[float], RenderableType]], None]]:
    """Progress on standard error: only on a terminal, and only once there is some waiting to do."""
    began, drawn, live = time.monotonic(), 0.0, list[Any]()

    def update(draw: Callable[[float], RenderableType]) -> None:
        nonlocal drawn
        elapsed = time.monotonic() - began
        if elapsed > max(_PATIENCE, drawn + 0.2) and sys.stderr.isatty():
            if not live:
                from rich.live import Live

                live.append(
                    Live(console=console_for(sys.stderr), transient=True, auto_refresh=False, redirect_stdout=False)
                )
                live[0].start()
            live[0].update(draw(elapsed), refresh=True)
            drawn = elapsed

    try:
        yield update
    finally:
        for display in live:
            display.stop()


@contextmanager
def engine_progress() -> Iterator[Callable[[dict[str, Any], int], None]]:
    with _live() as update:
        yield lambda answers, _: update(lambda elapsed: render_progress(answers, elapsed))


@contextmanager
def counting(noun: str) -> Iterator[Callable[[int, int], None]]:
    def line(done: int, total: int, elapsed: float) -> RenderableType:
        return text(f"{'█' * (30 * done // total):░<30} {done:,} of {total:,} {noun}, {elapsed:.0f} s")

    with _live() as update:
        yield lambda done, total: update(lambda elapsed: line(done, total, elapsed))
