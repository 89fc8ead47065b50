"""The values of sets and parameters: given, assigned, or computed from their declarations when first read."""

from __future__ import annotations

from collections.abc import Collection
from operator import itemgetter
from typing import Any

from dsref.data.facts import Key, show_entry
from dsref.errors import InputError, Span
from dsref.language import nodes as n
from dsref.language.model import Declaration, Model
from dsref.limits import enforce
from dsref.semantics.evaluator import Env, Evaluator
from dsref.semantics.functions import Functions
from dsref.semantics.metering import MeteredEvaluator
from dsref.semantics.numbers import Undefined

_DEEPEST = 12  # definitions that wait for one another on Python's stack; longer chains go on a list


class Missing(InputError):
    """An entry lies in its indexing set, but has no value (rule 5.7)."""


class _TooDeep(Exception):
    pass


class Store:
    def __init__(self, model: Model, functions: Functions) -> None:
        self.declarations, self.functions = model.declarations, functions
        self.given: dict[str, dict[Key, Any]] = {name: {} for name in model.declarations}
        self.defaults: dict[str, Any] = {}  # those that the data states
        self.remembered: dict[n.Expr, Any] = {}
        self.evaluator: Evaluator = MeteredEvaluator(self)
        self._computed: dict[str, dict[Key, Any]] = {name: {} for name in model.declarations}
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
        self._computed[name][key] = value
        return value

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
        start = 0
        if not indexing.is_product:
            return False
        for binder in indexing.binders if keys else ():
            width = len(binder.parts)
            used = set(map(itemgetter(start if width == 1 else slice(start, start + width)), keys))
            if isinstance(binder.set, n.Ref):
                used.difference_update(self.evaluator.value(binder.set, {}))
            if not all(self.admits(binder.set, member, {}) for member in used):
                return False
            start += width
        return True

    def admits(self, members: n.Expr, member: Any, env: Env) -> bool:
        if isinstance(members, n.SetOperation) and members.operator == "cross":
            cut = max(1, members.left.type.dimension)
            left, right = (part[0] if len(part) == 1 else part for part in (member[:cut], member[cut:]))
            return self.admits(members.left, left, env) and self.admits(members.right, right, env)
        if isinstance(members, n.Reduce) and members.is_braces:
            return self.indexes(members.indexing, member if type(member) is tuple else (member,), env)
        return self.evaluator.contains(members, member, env)

    def domain(self, declaration: Declaration) -> list[Key]:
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
        return self._computed[name] | self.given[name]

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
        stale = [node for node in self.remembered if any(read in self._readers[name] for _, read in node.reads)]
        for node in stale:
            del self.remembered[node]


def undefined_error(error: Undefined, subject: str = "") -> InputError:
    """Rule 5.6: what is undefined whatever the decisions are is a mistake in the input."""
    return InputError(f"{subject or error.span.brief(50)} is undefined: {error.reason}", error.span)
