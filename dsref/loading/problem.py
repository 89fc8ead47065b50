"""`load` and `loads`, and the forms in which the other functions take a problem."""

from __future__ import annotations

import os
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from typing import Any, Protocol

from dsref.data.facts import show, show_entry
from dsref.data.families.catalogue import Choice
from dsref.data.tables.records import is_frame, is_series
from dsref.errors import ArgumentError, GivenText, Source, printable, wrong_argument
from dsref.language.model import Declaration
from dsref.language.text import PathLike, normalised
from dsref.loading.load import guarded, load_instance
from dsref.semantics.functions import FunctionSource
from dsref.semantics.instance import Instance
from dsref.semantics.members import Members

_WIDTH = 100  # of a line of data, where a problem is printed


class Table(Protocol):
    """A pandas DataFrame or Series."""

    def items(self) -> Any: ...


GivenData = Mapping[str, Any] | Table | None


@dataclass(frozen=True)
class Recipe:
    """All that a problem is read from."""

    sources: tuple[PathLike | Source, ...]
    data: GivenData = None
    overrides: Mapping[str, Any] | None = None
    functions: FunctionSource = None
    choice: Choice = field(default_factory=Choice)

    @property
    def names(self) -> tuple[str, ...]:
        return tuple(source.name if isinstance(source, Source) else str(source) for source in self.sources)

    def instance(self, *more: PathLike) -> Instance:
        return load_instance([*self.sources, *more], self.data, self.overrides, self.functions, choice=self.choice)


class Problem:
    """A model with its directives and data, read and validated. `dsref.load` makes one, and `print` shows its data.

    Attributes:
        files: The paths that it was read from.
        data: What was given beside the files.
        values: Every set and parameter as it was loaded, from whatever source, in the form that `data` takes.
        warnings: What reading them gave cause for, one line each.
    """

    def __init__(self, instance: Instance, recipe: Recipe) -> None:
        self._instance, self._recipe = instance, recipe
        self.files = recipe.names
        self.data: dict[str, Any] = {} if recipe.data is None else dict(recipe.data.items())

    @property
    def warnings(self) -> list[str]:
        return [warning.summary() for warning in self._instance.warnings]

    def _entries(self) -> Iterator[tuple[Declaration, dict[tuple[Any, ...], Any]]]:
        for name, declaration in self._instance.model.declarations.items():
            with guarded():
                entries = {} if declaration.after_solve else self._instance.data.whole(name)
            if entries or (declaration.arity and not declaration.after_solve):
                yield declaration, {key: list(x) if isinstance(x, Members) else x for key, x in entries.items()}

    @property
    def values(self) -> dict[str, Any]:
        return {
            found.name: {k[0] if len(k) == 1 else k: x for k, x in entries.items()} if found.arity else entries[()]
            for found, entries in self._entries()
        }

    def __str__(self) -> str:
        lines = [f"Problem {' '.join(self.files)}"]
        for found, entries in self._entries():
            words = (f"{show_entry('', key)} {show(x)}".strip() for key, x in list(entries.items())[:_WIDTH])
            line = f"  {'set' if found.is_set else 'param'} {found.name} = {', '.join(words)}"
            size = len(entries[()]) if found.is_set and not found.arity else len(entries)
            lines.append(line if len(line) <= _WIDTH else f"{line[: _WIDTH - 20]} ... ({size:,} in all)")
        return "\n".join(map(printable, lines))

    def __repr__(self) -> str:
        return f"<dsref.Problem {' '.join(self.files)}" + (f" data={self.data!r:.2000}>" if self.data else ">")

    def _repr_html_(self) -> str:
        from html import escape

        return f"<pre>{escape(str(self))}</pre>"


Paths = PathLike | Sequence[PathLike]
Given = Problem | Paths


def paths_in(given: Sequence[Any]) -> list[PathLike]:
    """Paths and lists of paths, as one list."""
    paths = [path for item in given for path in (item if isinstance(item, list | tuple) else [item])]
    for path in paths:
        if not isinstance(path, str | os.PathLike | Source):
            hint = "give it as data=" if isinstance(path, Mapping) or is_frame(path) else ""
            raise wrong_argument("a path or a list of paths", path, hint)
        if isinstance(path, str) and ("\n" in path or path.rstrip().endswith(";")) and not os.path.exists(path):
            raise ArgumentError("expected a path, and this looks like text", hint="read text with dsref.loads")
    return paths


def recipe_of(given: Sequence[Given]) -> Recipe:
    """A problem, paths, or a problem and then more paths."""
    if not given or not isinstance(given[0], Problem):
        return Recipe(tuple(paths_in(given)))
    own = given[0]._recipe
    return Recipe((*own.sources, *paths_in(given[1:])), own.data, own.overrides, own.functions, own.choice)


def problem_of(given: Given) -> Problem:
    if isinstance(given, Problem):
        return given
    if not isinstance(given, str | os.PathLike | list | tuple):
        raise wrong_argument("a problem from dsref.load, a path or a list of paths", given)
    return load(given)


def instance_of(given: Given) -> Instance:
    return problem_of(given)._instance


def _loaded(recipe: Recipe) -> Problem:
    if not (recipe.data is None or isinstance(recipe.data, Mapping) or is_frame(recipe.data) or is_series(recipe.data)):
        hint = "name a data file among the files" if isinstance(recipe.data, str | os.PathLike) else ""
        raise wrong_argument("data as a dict by names, a DataFrame or a Series", recipe.data, hint)
    if not isinstance(recipe.overrides, Mapping | None):
        raise wrong_argument("overrides as a dict by names", recipe.overrides)
    return Problem(recipe.instance(), recipe)


def load(
    *files: Paths,
    data: GivenData = None,
    overrides: Mapping[str, Any] | None = None,
    functions: FunctionSource = None,
    family: str | None = None,
    instance: int | None = None,
) -> Problem:
    """Read a problem from model, directive and data files, in any order.

    `data` adds values as lists, dicts, NumPy arrays and pandas frames. `overrides` replaces scalar parameters, whatever
    else gives them. `functions` is a Python file, or a dict of callables, for the model's `function` declarations.
    `family` says what a public benchmark file is, and `instance` picks one from a file of several, counting from 1.
    """
    return _loaded(Recipe(tuple(paths_in(files)), data, overrides, functions, Choice(family, instance)))


def loads(
    text: str,
    *more_texts: str,
    data: GivenData = None,
    overrides: Mapping[str, Any] | None = None,
    functions: FunctionSource = None,
    family: str | None = None,
    instance: int | None = None,
) -> Problem:
    """`load` for text: each string is what a file would hold. Messages call them `<text 1>`, `<text 2>` and so on."""
    sources = []
    for number, content in enumerate((text, *more_texts), 1):
        if not isinstance(content, str):
            raise wrong_argument("text", content, "read files with dsref.load" * isinstance(content, os.PathLike))
        if "\n" not in content and ";" not in content and os.path.isfile(content):
            raise ArgumentError(f"expected text, and {content} is a path", hint="read files with dsref.load")
        sources.append(GivenText(f"<text {number}>", normalised("", content).text))
    return _loaded(Recipe(tuple(sources), data, overrides, functions, Choice(family, instance)))
