"""Hypothesis strategies, for users' own tests."""

from __future__ import annotations

from dataclasses import replace as _replace
from typing import Any

from hypothesis import assume
from hypothesis import strategies as _st

from dsref.errors import InputError as _InputError
from dsref.loading.problem import Given as _Given
from dsref.loading.problem import Problem as _Problem
from dsref.loading.problem import recipe_of as _recipe_of
from dsref.oracle.random_data import instances as _instances
from dsref.semantics.functions import FunctionSource as _FunctionSource

__all__ = ["data", "instances"]


def _draws(files: tuple[Any, ...], size: int | None, functions: _FunctionSource) -> _st.SearchStrategy[Any]:
    recipe = _recipe_of(files)
    recipe = _replace(recipe, functions=functions or recipe.functions)
    template = _instances.read_template(recipe.sources, recipe.functions)
    size = size or _instances.default_size(template.model)

    @_st.composite
    def drawn(draw: _st.DrawFn) -> Any:
        for _ in range(5):
            try:
                values = _instances.Drawing(template, lambda low, high: draw(_st.integers(low, high)), size).data()
                return values, _Problem(template.instance(values), _replace(recipe, data=values))
            except _InputError:
                continue
        return assume(False)

    return drawn()


def instances(
    *files: _Given, size: int | None = None, functions: _FunctionSource = None
) -> _st.SearchStrategy[_Problem]:
    """Problems made of these files and random data for whatever they leave open. `problem.data` is that data.

    `size` is the most members that a drawn set has.
    """
    return _draws(files, size, functions).map(lambda pair: pair[1])


def data(
    *files: _Given, size: int | None = None, functions: _FunctionSource = None
) -> _st.SearchStrategy[dict[str, Any]]:
    """The same data alone, in the form that `dsref.load(..., data=)` takes."""
    return _draws(files, size, functions).map(lambda pair: pair[0])
