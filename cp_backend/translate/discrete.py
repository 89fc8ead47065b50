"""An instance in integers alone, where it can be had so: with inferred bounds, and continuous times on a grid."""

from __future__ import annotations

from cp_backend.flat.linear import Scalar
from cp_backend.translate.bounds import lacks_bounds, with_inferred_bounds
from cp_backend.translate.times import on_a_grid
from cp_backend.translate.translation import Style, Translation, translate
from dsref.semantics.instance import Instance
from dsref.solving.protocol import Settings


def _is_structured(settings: Settings) -> bool:
    return not settings.enumerate and not settings.plain


def discrete(instance: Instance, settings: Settings) -> tuple[Instance, Scalar]:
    """The instance with what bounds can be found, and a grid for its continuous variables if there is one."""
    is_loose = instance.continuous or lacks_bounds(instance)
    if is_loose and _is_structured(settings) and (found := on_a_grid(instance)):
        return found
    return with_inferred_bounds(instance) if lacks_bounds(instance) else instance, None


def translated(instance: Instance, settings: Settings, grid: Scalar) -> Translation:
    style = Style(structured=_is_structured(settings), every_value=bool(settings.enumerate), grid=grid)
    found = translate(instance, style)
    if style.structured and found.flat.has_carries and not grid:  # one-sided rows leave digits to be guessed
        return translate(instance, Style())
    if grid:
        found.flat.note("times on a grid", f"steps of {grid}")
    return found
