"""The values of sets and parameters: given, assigned, or computed from their declarations when first read."""

from __future__ import annotations

import math
from collections.abc import Collection, Mapping
from contextlib import suppress
from itertools import product, starmap, takewhile
from operator import itemgetter
from typing import Any

from dsref.data.facts import Key, show_entry, sort_key
from dsref.errors import InputError, Span
from dsref.language import nodes as n
from dsref.language.model import Declaration, Model
from dsref.limits import enforce
from dsref.semantics import bulk
from dsref.semantics.evaluator import Env, Evaluator
from dsref.semantics.functions import Functions
from dsref.semantics.members import Members
from dsref.semantics.metering import MeteredEvaluator
from dsref.semantics.numbers import INFINITY, Undefined

_DEEPEST = 12  # definitions that wait for one another on Python's stack; longer chains go on a list


class Missing(InputError):
    """An entry lies in its indexing set, but has no value (rule 5.7)."""


class _TooDeep(Exception):
    pass


class Store:
    def __init__(self, model: Model, functions: Functions) -> None:
        self.declarations, self.functions = model.declarations, functions
        self.given: dict[str, dict[Key, Any]] = {name: {} for name in model.declarations}
        self.recurrences: Mapping[str, n.Recurrence] = {found.name: found for found in model.programme.recurrences}
        self.defaults: dict[str, Any] = {}  # those that the data states
        self.remembered: dict[n.Expr, Any] = {}
        self.evaluator: Evaluator = MeteredEvaluator(self)
        self._computed: dict[str, dict[Key, Any]] = {name: {} for name in model.declarations}
        self._complete: set[str] = set()  # the names of which every entry has been computed
        self._waiting: list[tuple[str, Key]] = []
        self._readers: dict[str, set[str]] = {}

    def __getstate__(self) -> dict[str, Any]:
        return vars(self) | {"remembered": {}}

    def restart_meter(self) -> Evaluator:
        """Each statement has the whole limit on iterations to itself."""
        self.evaluator = MeteredEvaluator(self)
        return self.evaluator

    def finish_loading(self) -> None:
        self.evaluator = Evaluator(self)

    def read(self, ref: n.Ref, key: Key) -> Any:
        value = self.given[ref.name].get(key)
        return self.entry(ref.name, key, ref.span) if value is None else value

    def entry(self, name: str, key: Key, span: Span) -> Any:
        if (value := self.given[name].get(key)) is not None or (value := self._computed[name].get(key)) is not None:
            return value
        declaration = self.declarations[name]
        if key and not self.indexes(declaration.indexing, key):
            raise Undefined(f"{show_entry(name, key)} does not exist: the subscript is outside the indexing set", span)
        if name in self.defaults:
            return self.defaults[name]
        if not (declaration.definition or declaration.default):
            hint = f"give it in the data, or give {name} a default where it is declared, at {declaration.span.place}"
            raise Missing(f"{show_entry(name, key)} has no value", span, hint)
        if len(self._waiting) >= _DEEPEST:
            raise _TooDeep(name, key)
        return self._compute(name, key) if self._waiting else self._compute_chain(name, key)

    def _compute(self, name: str, key: Key) -> Any:
        declaration = self.declarations[name]
        formula = declaration.definition or declaration.default
        assert formula
        if (name, key) in self._waiting:
            raise InputError(f"{show_entry(name, key)} is defined in terms of itself", declaration.span)
        self._waiting.append((name, key))
        try:
            value = self.evaluator.value(formula, dict(zip(declaration.indexing.levels, key)))
        except Undefined as error:
            raise undefined_error(error, show_entry(name, key)) from None
        finally:
            self._waiting.pop()
        self._computed[name][key] = value = self._in_order(declaration, key, value)
        return value

    def _in_order(self, declaration: Declaration, key: Key, value: Any) -> Any:
        """A set as its `ordered by` has it. What does not belong comes last, and is reported with the rest."""
        if (ordering := declaration.ordering) is None:
            return value
        if ordering.by is None:
            return Members(sorted(value, key=sort_key, reverse=ordering.is_reversed))
        positions = self.evaluator.value(ordering.by, dict(zip(declaration.indexing.levels, key))).positions
        return Members(sorted(value, key=lambda x: positions.get(x, INFINITY), reverse=ordering.is_reversed))

    def put_in_order(self) -> None:
        """The same for the sets that were given or assigned."""
        for name, declaration in self.declarations.items():
            for key, value in list(self.given[name].items()) if declaration.ordering else ():
                with suppress(Missing):
                    if (ordered := self._in_order(declaration, key, value)) != value:
                        self.assign(name, key, ordered)

    def _all_entries(self, name: str) -> dict[Key, Any] | None:
        """The one mapping that holds its entries, unless they are spread over several."""
        if not self.has_formula(name):
            return self.given[name]
        return self._computed[name] if name in self._complete else None

    def compute_all(self, declaration: Declaration) -> dict[Key, Any]:
        """Every entry that can be computed from what has a value."""
        name, keys, formula = declaration.name, self.domain(declaration), declaration.definition
        is_plain = formula and not self.given[name] and not declaration.ordering and _can_repeat(formula)
        if formula and is_plain and len(keys) >= bulk.WORTHWHILE and name not in formula.names(n.Kind.DATA):
            work = self.evaluator.work
            with suppress(Exception):
                function = bulk.shortcut(formula, declaration.indexing.levels, self.evaluator, self._all_entries)
                self._computed[name] = dict(zip(keys, starmap(function, keys)))
                self._complete.add(name)
                return self._computed[name]
            self.evaluator.work = work
        found = {}
        for key in keys:
            with suppress(Missing):
                found[key] = self.entry(name, key, declaration.span)
        return found

    def _compute_chain(self, name: str, key: Key) -> Any:
        chain = {(name, key): None}
        while chain:
            try:
                self._compute(*next(reversed(chain)))
                chain.popitem()
            except _TooDeep as deeper:
                span = self.declarations[deeper.args[0]].span
                if deeper.args in chain:
                    raise InputError(f"{show_entry(*deeper.args)} is defined in terms of itself", span) from None
                enforce("loop_steps", len(chain) * _DEEPEST, "this recursive definition", span)
                chain[deeper.args[0], deeper.args[1]] = None
        return self._computed[name][key]

    def indexes(self, indexing: n.Indexing, key: Key, outer: Env | None = None) -> bool:
        """Does the key lie in the indexing set? This never lists a product to find out."""
        env = dict(outer or ())
        env.update(zip(indexing.levels, key))
        value = self.evaluator.value
        for binder in indexing.binders:
            parts = [env[part] if isinstance(part, int) else value(part, env) for part in binder.parts]
            if not self.admits(binder.set, parts[0] if len(parts) == 1 else tuple(parts), env):
                return False
        return indexing.condition is None or value(indexing.condition, env)

    def covers(self, indexing: n.Indexing, keys: Collection[Key]) -> bool:
        """A quick yes for many keys at once, where the indexing is a plain product. No means only: look closer."""
        if any(binder.fixed or binder.set.dummies for binder in indexing.binders):
            return False
        start = 0
        for binder in indexing.binders if keys else ():
            width = len(binder.parts)
            part = itemgetter(start if width == 1 else slice(start, start + width))
            if not self.admits_all(binder.set, keys if width == len(indexing.levels) > 1 else set(map(part, keys))):
                return False
            start += width
        if indexing.condition is None or not keys:
            return True
        with suppress(Exception):
            if len(keys) >= bulk.WORTHWHILE and _can_repeat(indexing.condition):
                return all(
                    starmap(bulk.shortcut(indexing.condition, indexing.levels, self.evaluator, self._all_entries), keys)
                )
        return False

    def admits_all(self, members: n.Expr, candidates: Collection[Any]) -> bool:
        """The same for many members of a set."""
        if members.dummies or not candidates:
            return not candidates
        if isinstance(members, n.Ref):
            held = self.evaluator.value(members, {})
            return tuple(candidates) == held.items or all(map(held.positions.__contains__, candidates))
        if isinstance(members, n.Reduce) and members.is_braces and members.type.dimension > 1:
            return self.covers(members.indexing, candidates)
        if isinstance(members, n.SetOperation) and members.operator == "cross" and members.type.dimension == 2:
            sides = enumerate((members.left, members.right))
            return all(self.admits_all(side, set(map(itemgetter(k), candidates))) for k, side in sides)
        return all(self.admits(members, candidate, {}) for candidate in candidates)

    def admits(self, members: n.Expr, member: Any, env: Env) -> bool:
        if isinstance(members, n.SetOperation) and members.operator == "cross":
            cut = max(1, members.left.type.dimension)
            left, right = (part[0] if len(part) == 1 else part for part in (member[:cut], member[cut:]))
            return self.admits(members.left, left, env) and self.admits(members.right, right, env)
        if isinstance(members, n.Reduce) and members.is_braces:
            return self.indexes(members.indexing, member if type(member) is tuple else (member,), env)
        return self.evaluator.contains(members, member, env)

    def domain(self, declaration: Declaration) -> list[Key]:
        binders = declaration.indexing.binders
        if declaration.indexing.is_product and all(len(binder.parts) == 1 for binder in binders):
            axes = list(takewhile(len, (self.evaluator.value(binder.set, {}) for binder in binders)))
            if len(axes) == len(binders):
                size = math.prod(map(len, axes))
                enforce("set_size", size, f"the indexing set of {declaration.name}", declaration.span)
                return list(product(*axes))
        keys: list[Key] = []
        for key, _ in self.evaluator.keys(declaration.indexing, {}):
            keys.append(key)
            if not len(keys) & 0xFFFF:
                enforce("set_size", len(keys), f"the indexing set of {declaration.name}", declaration.span)
        return keys

    def has_formula(self, name: str) -> bool:
        declaration = self.declarations[name]
        return bool(declaration.definition or declaration.default or name in self.defaults)

    def whole(self, name: str) -> dict[Key, Any]:
        """Every entry that has a value."""
        declaration, given = self.declarations[name], self.given[name]
        keys = (key for key in self.domain(declaration) if key in given or self.has_formula(name))
        return {key: self.entry(name, key, declaration.span) for key in keys}

    def known_entries(self, name: str) -> dict[Key, Any]:
        """Those that were given or have been computed."""
        computed, given = self._computed[name], self.given[name]
        return computed | given if computed and given else computed or given

    def call(self, call: n.UserCall, operands: list[Any]) -> Any:
        return self.functions.call(call, operands)

    def assign(self, name: str, key: Key, value: Any) -> None:
        """Carry out a `let`, and forget what was computed from the old value."""
        self.given[name][key] = value
        if name not in self._readers:
            readers = self._readers[name] = {name}
            while more := {k for k, d in self.declarations.items() if d.names(n.Kind.DATA) & readers} - readers:
                readers |= more
        for reader in self._readers[name]:
            self._computed[reader].clear()
            self._complete.discard(reader)
        stale = [node for node in self.remembered if any(read in self._readers[name] for _, read in node.reads)]
        for node in stale:
            del self.remembered[node]


def _can_repeat(formula: n.Expr) -> bool:
    """May it be evaluated again, if the shortcut fails? A user's function is called once for each entry."""
    return formula.static and not any(isinstance(part, n.UserCall) for part in formula.walk())


def undefined_error(error: Undefined, subject: str = "") -> InputError:
    """Rule 5.6: what is undefined whatever the decisions are is a mistake in the input."""
    return InputError(f"{subject or error.span.brief(50)} is undefined: {error.reason}", error.span)
