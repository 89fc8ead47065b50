"""What stands round the code of every directive."""

from __future__ import annotations

from collections.abc import Callable

from dsref.language.model import Directive
from native_engine.compiler.expressions import quantities
from native_engine.compiler.state.context import Context


def announce(c: Context, index: int, directive: Directive) -> None:
    c.code.comment(f"line {directive.span.line}: {directive.span.brief(90)}")
    if c.facts.tree.ledger.settings.profile:
        c.code.line(f"ledger.lap({index})")
    c.frame.begin()
    if c.fresh:
        quantities.refresh(c, directive)


def guarded(c: Context, index: int, emit: Callable[[], object], otherwise: str = "") -> bool:
    """Rule 7.8: an undefined directive does nothing but warn, and at the root not even that."""
    code, is_new = c.code, c.frame.parent is not None

    def handle() -> None:
        code.line(f"undefined({index}, nodes)" if is_new else f"if depth: undefined({index}, nodes - 1)")
        if otherwise:
            code.line(otherwise)

    return code.catching(emit, handle)
