"""Hypothesis strategies, for users' own tests."""

from __future__ import annotations

from typing import Any

from hypothesis import assume
from hypothesis import strategies as _st

from dsref.errors import InputError as _InputError
from dsref.language.text import PathLike as _PathLike
from dsref.loading.load import Problem as _Problem
from dsref.oracle.random_data import instances as _instances
from dsref.semantics.functions import FunctionSource as _FunctionSource

__all__ = ["data", "instances"]


def _draws(files: tuple[Any, ...], size: int | None, functions: _FunctionSource) -> _st.SearchStrategy[Any]:
    template = _instances.read_template(files, functions)
    size = size or _instances.default_size(template.model)

    @_st.composite
    def drawn(draw: _st.DrawFn) -> Any:
        for _ in range(5):
            try:
                values = _instances.Drawing(template, lambda low, high: draw(_st.integers(low, high)), size).data()
                return values, _Problem(template.instance(values), tuple(map(str, files)), values)
            except _InputError:
                continue
        return assume(False)

    return drawn()


def instances(
    *files: _PathLike, size: int | None = None, functions: _FunctionSource = None
) -> _st.SearchStrategy[_Problem]:
    """Problems made of these files and random data for whatever they leave open. `problem.data` is that data.

    `size` is the most members that a drawn set has.
    """
    return _draws(files, size, functions).map(lambda pair: pair[1])


def data(
    *files: _PathLike, size: int | None = None, functions: _FunctionSource = None
) -> _st.SearchStrategy[dict[str, Any]]:
    """The same data alone, in the form that `dsref.load(..., data=)` takes."""
    return _draws(files, size, functions).map(lambda pair: pair[0])
