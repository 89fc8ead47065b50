"""The commands that follow `solve` (rule 2.2), with the solution in view."""

from __future__ import annotations

from collections.abc import Iterator, Mapping
from typing import Any

from dsref.data.facts import Key
from dsref.errors import Diagnostic, InputError
from dsref.language.model import Declaration
from dsref.language.resolver.names import OUTCOMES
from dsref.semantics.commands import Runner
from dsref.semantics.evaluator import Evaluator
from dsref.semantics.instance import Instance, Point
from dsref.semantics.metering import MeteredEvaluator
from dsref.semantics.numbers import Undefined
from dsref.semantics.store import undefined_error


class _Late(Mapping[Key, Any]):
    """A set or parameter that is declared after `solve`, computed as it is read."""

    def __init__(self, declaration: Declaration, evaluator: Evaluator, given: Mapping[Key, Any]) -> None:
        self._declaration, self._evaluator, self._values = declaration, evaluator, dict(given)
        self._keys: dict[Key, None] | None = None

    def _domain(self) -> dict[Key, None]:
        if self._keys is None:
            self._keys = {key: None for key, _ in self._evaluator.keys(self._declaration.indexing, {})}
        return self._keys

    def __getitem__(self, key: Key) -> Any:
        if key not in self._values:
            formula = self._declaration.definition or self._declaration.default
            if formula is None or key not in self._domain():
                raise KeyError(key)
            self._values[key] = self._evaluator.value(formula, dict(zip(self._declaration.indexing.levels, key)))
        return self._values[key]

    def __iter__(self) -> Iterator[Key]:
        return (key for key in self._domain() if key in self)

    def __len__(self) -> int:
        return sum(1 for _ in self)


def run_reports(instance: Instance, point: Point, is_proved: bool) -> Iterator[Diagnostic]:
    """A mistake here must not cost the user the answer, so it becomes a warning."""
    state: dict[str, Any] = instance.state(point)
    state |= {name: {(): value} for name, value in zip(OUTCOMES, ("solved", 0) if is_proved else ("limit", 400))}
    evaluator = MeteredEvaluator(instance.data, state)
    for name, declaration in instance.model.declarations.items():
        if declaration.after_solve:
            state[name] = _Late(declaration, evaluator, instance.data.given[name])
    for command in instance.model.reports:
        try:
            try:
                Runner(evaluator).run([command], {})
            except Undefined as error:
                raise undefined_error(error) from None
            except RecursionError:
                raise InputError("a definition is nested too deeply", command.span) from None
        except InputError as error:
            yield Diagnostic(f"a command after solve stopped: {error.message}", error._span)
