"""Puts the facts that readers found into a store, and holds each value to its declaration (rule 2.1)."""

from __future__ import annotations

from collections.abc import Iterable, Iterator
from itertools import product
from typing import Any

from dsref.data.facts import Array, Default, Entries, Fact, Key, Reading, SetData, show, show_entry
from dsref.errors import Diagnostic, Errors, InputError, Span, suggest
from dsref.language import nodes as n
from dsref.language.model import Declaration, Restriction
from dsref.semantics import numbers
from dsref.semantics.members import Members, parts_of
from dsref.semantics.numbers import Undefined
from dsref.semantics.store import Missing, Store, undefined_error


class Filling:
    def __init__(self, store: Store) -> None:
        self.store = store
        self.warnings: list[Diagnostic] = []
        self.readings: list[Reading] = []
        self.assigned_at: dict[tuple[str, Key], Span] = {}
        self._facts: list[Entries | SetData | Default] = []

    def add(self, facts: Iterable[Fact], errors: Errors) -> None:
        found = list(facts)
        implied = [fact for fact in found if isinstance(fact, SetData) and fact.implied]
        for fact in found:
            with errors.gathered():
                if isinstance(fact, Diagnostic):
                    self.warnings.append(fact)
                elif isinstance(fact, Reading):
                    self.readings.append(fact)
                elif not isinstance(fact, Array) and not (isinstance(fact, SetData) and fact.implied):
                    self._add(fact)
        stated = {name for name, entries in self.store.given.items() if entries}
        for fact in implied:
            if fact.name not in stated:
                entries = self.store.given[fact.name]
                entries[()] = Members.of([*entries.get((), ()), *fact.members])
                self._facts.append(fact)
        errors.raise_any()
        for fact in found:
            if isinstance(fact, Array):
                with errors.gathered():
                    self._add(self._arranged(fact))
        errors.raise_any()

    def _add(self, fact: Entries | SetData | Default) -> None:
        declaration, given = self.store.declarations[fact.name], self.store.given[fact.name]
        if declaration.definition is not None:
            span = fact.span if isinstance(fact, Default) else fact.locate(-1)
            message = f"{fact.name} is defined by its declaration at {declaration.span.place}, and takes no data"
            raise InputError(message, span, "write default there in place of :=")
        if isinstance(fact, Default):
            if self.store.defaults.setdefault(fact.name, fact.value) != fact.value:
                raise InputError(f"{fact.name} is given two defaults", fact.span)
        elif isinstance(fact, SetData):
            if fact.key in given:
                raise self._twice(fact.name, fact.key, fact.locate(-1))
            members = given[fact.key] = Members.of(fact.members)
            if len(members) < len(fact.members):
                k = _first_repeat(fact.members, ())
                raise InputError(f"{show(fact.members[k])} is listed twice in {fact.name}", fact.locate(k))
        else:
            new = dict(zip(fact.keys, fact.values))
            if len(new) < len(fact.keys) or not given.keys().isdisjoint(new):
                k = _first_repeat(fact.keys, given)
                self._facts.append(fact)
                raise self._twice(fact.name, fact.keys[k], fact.locate(k))
            given.update(new)
        self._facts.append(fact)

    def _twice(self, name: str, key: Key, span: Span) -> InputError:
        first = self._origin(name, key)
        return InputError(f"{show_entry(name, key)} is given twice", span, f"it is also given at {first.place}")

    def _arranged(self, array: Array) -> Entries:
        declaration, evaluator = self.store.declarations[array.name], self.store.evaluator
        binders, values = declaration.indexing.binders, array.values
        if values and isinstance(values[0], list) and not any(binder.set.dummies for binder in binders):
            axes = [[parts_of(member) for member in evaluator.value(binder.set, {})] for binder in binders]
            keys = [sum(parts, ()) for parts in product(*axes)]
            fits = len(values) == len(axes[0])
            for axis in axes[1:]:
                fits = fits and all(isinstance(row, list) and len(row) == len(axis) for row in values)
                values = [item for row in values for item in row] if fits else []
            shape = " by ".join(str(len(axis)) for axis in axes)
        else:
            keys = self.store.domain(declaration)
            fits, shape = len(keys) == len(values), str(len(keys))
        fits = fits and not any(isinstance(value, list) for value in values)
        if array.rows:
            as_rows = len(set(array.rows.keys)) == len(array.rows.keys) and set(array.rows.keys) <= set(keys)
            if fits and as_rows:
                message = f"the data for {array.name} could be a matrix, or rows of two subscripts and a value"
                raise InputError(message, array.span, "give it by keys")
            if not fits:
                return array.rows
        if not fits:
            message = f"the data for {array.name} is neither rows of subscripts and a value, nor {shape} values"
            raise InputError(message, array.span)
        is_masked = declaration.indexing.condition is not None
        pairs = [(key, value) for key, value in zip(keys, values) if value is not None]
        pairs = [pair for pair in pairs if not is_masked or self.store.indexes(declaration.indexing, pair[0])]
        return Entries(array.name, [key for key, _ in pairs], [value for _, value in pairs], lambda _: array.span)

    def _origin(self, name: str, key: Key | None, member: Any = None) -> Span:
        """Where an entry, or a member of it, was given. The key None stands for the default."""
        if key is not None and (name, key) in self.assigned_at:
            return self.assigned_at[name, key]
        facts = [fact for fact in self._facts if fact.name == name]
        for fact in facts:
            if isinstance(fact, Entries) and key is not None and key in fact.keys:
                return fact.locate(fact.keys.index(key))
            if isinstance(fact, SetData) and fact.key == key and (member is None or member in fact.members):
                return fact.locate(-1 if member is None else fact.members.index(member))
        stated = (fact.span for fact in facts if isinstance(fact, Default))
        return next(stated, self.store.declarations[name].span)

    def validate(self, errors: Errors) -> None:
        for declaration in self.store.declarations.values():
            if not declaration.after_solve:
                self.store.restart_meter()
                with errors.gathered():
                    try:
                        for _, problem in zip(range(3), self._problems(declaration)):
                            errors.add(problem)
                    except Undefined as error:
                        raise undefined_error(error) from None
        errors.raise_any()

    def _problems(self, declaration: Declaration) -> Iterator[InputError]:
        store, name = self.store, declaration.name
        entries: dict[Any, Any] = store.given[name]
        for key in () if store.covers(declaration.indexing, entries) else entries:
            if key and not store.indexes(declaration.indexing, key):
                yield self._stranger(declaration, key)
        if store.has_formula(name):
            entries = entries | self._computed(declaration) if entries else self._computed(declaration)
        if not declaration.is_set and not any(restriction.dummies for restriction in declaration.restrictions):
            entries = {key: value for value, key in dict(zip(entries.values(), entries)).items()}  # each value once
        for key, value in entries.items():
            env = dict(zip(declaration.indexing.levels, key or ()))
            if not declaration.is_set and (problem := _against_flags(declaration, value)):
                yield InputError(f"{_entry(name, key)} is {show(value)}, but {problem}", self._origin(name, key))
                continue
            for restriction in declaration.restrictions:
                yield from self._against(restriction, name, key, value, env)

    def _computed(self, declaration: Declaration) -> dict[Any, Any]:
        """Its entries, or under the key None the default that they all have."""
        store, name, default = self.store, declaration.name, declaration.default
        is_uniform = name in store.defaults or (default is not None and not default.dummies)
        try:
            if declaration.arity and is_uniform and not any(r.dummies for r in declaration.restrictions):
                value = store.defaults.get(name)  # one test serves every entry, so none need be listed
                return {None: store.evaluator.value(default, {}) if value is None and default else value}
            return store.compute_all(declaration)
        except Missing:
            return {}  # an error only if something reads it (rule 5.7)

    def _stranger(self, declaration: Declaration, key: Key) -> InputError:
        problem, hint = f"{show_entry(declaration.name, key)} lies outside its indexing set", ""
        env = dict(zip(declaration.indexing.levels, key))
        for binder in declaration.indexing.binders:
            member = self.store.evaluator.value(n.tuple_of(binder.pattern), env)
            if not self.store.admits(binder.set, member, env):
                problem += f": {show(member)} is not in {binder.set.span.brief(30)}"
                if isinstance(binder.set, n.Ref) and not isinstance(member, tuple):
                    hint = suggest(show(member), map(show, self.store.evaluator.value(binder.set, env).items[:2000]))
                break
        return InputError(problem, self._origin(declaration.name, key), hint)

    def _against(self, rule: Restriction, name: str, key: Key | None, value: Any, env: Any) -> Iterator[InputError]:
        if rule.operator == "within":
            for member in () if self.store.admits_all(rule.operand, value.items) else value:
                if not self.store.admits(rule.operand, member, env):
                    message = f"{_entry(name, key)} holds {show(member)}, but must lie {rule.span.brief()}"
                    yield InputError(message, self._origin(name, key, member))
        elif not (
            self.store.admits(rule.operand, value, env)
            if rule.operator == "in"
            else numbers.compare(rule.operator, value, self.store.evaluator.value(rule.operand, env))
        ):
            message = f"{_entry(name, key)} is {show(value)}, but must be {rule.span.brief()}"
            yield InputError(message, self._origin(name, key), f"so says its declaration at {rule.span.place}")


def _entry(name: str, key: Key | None) -> str:
    return f"the default of {name}" if key is None else show_entry(name, key)


def _against_flags(declaration: Declaration, value: Any) -> str:
    if isinstance(value, str):
        return "" if "symbolic" in declaration.flags else "must be a number, since it is not declared symbolic"
    if "binary" in declaration.flags and value not in (0, 1):
        return "must be 0 or 1"
    is_whole = type(value) is int or numbers.is_infinite(value)
    return "must be an integer" if "integer" in declaration.flags and not is_whole else ""


def _first_repeat(items: list[Any], earlier: Iterable[Any]) -> int:
    seen = set(earlier)
    for k, item in enumerate(items):
        if item in seen:
            return k
        seen.add(item)
    return -1
