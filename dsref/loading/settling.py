"""Reads data whose meaning rests on other data: a table's labels are told apart by the sets that other files give."""

from __future__ import annotations

from collections.abc import Iterable, Mapping, Sequence
from typing import Any

from dsref.data.facts import Array, Axis, Default, Entries, Fact, Labels, Pending, SetData, exact
from dsref.errors import Errors, InputError
from dsref.language import nodes as n
from dsref.language.model import Let, Model
from dsref.loading.filling import Filling
from dsref.semantics.functions import Functions
from dsref.semantics.members import Members
from dsref.semantics.numbers import Undefined
from dsref.semantics.store import Store


class _Rest:
    """The `Knowledge` that some facts give. A set is computed when it is asked for, from only what it reads."""

    def __init__(self, model: Model, facts: Iterable[Fact], overrides: Mapping[str, Any]) -> None:
        self.was_asked = False
        self._model, self._overrides = model, overrides
        self._facts = [fact for fact in facts if isinstance(fact, Entries | SetData | Default | Array)]
        self._assigned = {p.target.name for command in model.commands for p in command.walk() if isinstance(p, Let)}
        self._labels: dict[Axis, Labels | None] = {}

    def is_given(self, name: str) -> bool:
        self.was_asked = True
        return name in self._assigned or any(fact.name == name for fact in self._facts)

    def labels(self, axis: Axis) -> Labels | None:
        self.was_asked = True
        if axis not in self._labels:
            found = (self._of(*holder, axis.is_own and k == 0) for k, holder in enumerate(axis.holders))
            self._labels[axis] = next(filter(None, found), None)
        return self._labels[axis]

    def _reads(self, members: n.Expr) -> set[str]:
        names, declarations = members.names(n.Kind.DATA), self._model.declarations
        while more := {read for name in names for read in declarations[name].names(n.Kind.DATA)} - names:
            names |= more
        return names

    def _of(self, members: n.Expr, place: int | None, is_exact: bool) -> Labels | None:
        names = self._reads(members)
        parts = [members, *(self._model.declarations[name] for name in names)]
        if not members.static or names & self._assigned:
            return None
        if any(isinstance(found, n.UserCall) for part in parts for found in part.walk()):
            return None
        facts = [fact for fact in self._facts if fact.name in names]
        stated = {fact.name for fact in facts if not (isinstance(fact, SetData) and fact.implied)}
        store = Store(self._model, Functions())
        try:
            Filling(store).add(facts, Errors())
            for name in names.intersection(self._overrides):
                store.assign(name, (), exact(self._overrides[name]))
            found = store.evaluator.value(members, {})
        except (InputError, Undefined):
            return None
        is_closed = all(fact.name in stated for fact in facts)
        return Labels(found if place is None else Members.of(x[place] for x in found), is_closed, is_exact)


def settle(model: Model, items: Sequence[Fact | Pending], overrides: Mapping[str, Any], errors: Errors) -> list[Fact]:
    """The facts, in their order.

    A pending item is read in the light of those before it. If it had to ask, it is read again in the light of them all.
    """
    read: list[list[Fact]] = [[] if callable(item) else [item] for item in items]
    pending = {k: item for k, item in enumerate(items) if callable(item)}
    failures: dict[int, InputError] = {}

    def attempt(k: int) -> bool:
        """Whether it had to ask."""
        rest = _Rest(model, (fact for j, facts in enumerate(read) if j != k for fact in facts), overrides)
        try:
            read[k] = pending[k](rest)
            failures.pop(k, None)
        except InputError as error:
            read[k], failures[k] = [], error
        return rest.was_asked

    asked = [k for k in pending if attempt(k)]
    for k in asked:
        if k != max(pending) or (k in failures and len(pending) > 1):
            attempt(k)
    for k in sorted(failures):
        errors.add(failures[k])
    return [fact for facts in read for fact in facts]
