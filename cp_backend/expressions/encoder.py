"""Expressions to values in a flat model. What rests on data alone is evaluated; the rest goes by its kind."""

from __future__ import annotations

from collections.abc import Callable, Mapping
from typing import Any, TypeVar

from cp_backend.encodings.base import Encoding, Known
from cp_backend.expressions import cases, conditions, scalars, sets
from cp_backend.expressions.context import Encoder, RunningValues
from cp_backend.expressions.running.recurrences import Recurrences
from cp_backend.flat.linear import FALSE, TRUE, Linear
from cp_backend.flat.model import Flat
from cp_backend.flat.tabulation import TooManyValues
from cp_backend.values.forms import Amount, Cases, Subset, Truth, Value, as_amount, constant
from dsref.data.facts import Key
from dsref.language import nodes as n
from dsref.semantics.evaluator import Env, Evaluator
from dsref.semantics.instance import Instance
from dsref.semantics.numbers import Undefined
from dsref.semantics.store import Missing

T = TypeVar("T")


class ExpressionEncoder:
    """The `Encoder`. It encodes each expression once for each value of its dummies."""

    def __init__(self, instance: Instance, flat: Flat, evaluator: Evaluator | None = None) -> None:
        self.instance, self.flat = instance, flat
        self.evaluator = evaluator or Evaluator(instance.data)
        self.sets: dict[tuple[str, Key], Encoding] = {}
        self.variables: dict[tuple[str, Key], Linear] = {}
        self.recurrences = Recurrences(self)
        self.running: RunningValues = self.recurrences
        self.is_fixed = False
        self._done: dict[Any, Any] = {}

    @property
    def work(self) -> int:
        """About how many steps the encoding has taken."""
        return len(self._done) + 8 * self.flat.size

    def fixing(self, decisions: Mapping[tuple[str, Key], Any]) -> ExpressionEncoder:
        """An encoder to which these decisions are constants, and so is whatever it makes of them."""
        other = ExpressionEncoder(self.instance, Flat(for_mip=False), self.evaluator)
        other.flat.growing, other.is_fixed = self.flat.growing, True
        for name, value in decisions.items():
            if name in self.sets:
                other.sets[name] = Known(other.flat, value)
            else:
                other.variables[name] = Linear({}, value)
        return other

    def forget(self) -> None:
        """Literals have been fixed, so what is encoded from now on may come out simpler."""
        self._done.clear()

    def data(self, node: n.Expr, env: Env) -> Any:
        """The value of an expression of data, or None. Rule 5.7 has shown that no missing entry can be read."""
        try:
            return self.evaluator.value(node, env)
        except (Undefined, Missing):
            return None

    def once(self, encode: Callable[[Encoder, Any, Env], T], node: n.Node, env: Env) -> T:
        key = (encode, node, *((env[level], env.get(~level)) for level in node.dummies))
        if self.running.generation and node.names(n.Kind.RUNNING):
            key += (self.running.generation,)
        if key not in self._done:
            outer = self.flat.growing
            if node.span.file and (not outer.file or isinstance(node, n.Reduce | n.Arg | n.Call | n.UserCall)):
                self.flat.growing = node.span
            try:
                self._done[key] = encode(self, node, env)
            except TooManyValues as error:  # each expression around this one may ask again, by another way
                self._done[key] = error
            finally:
                self.flat.growing = outer
        if isinstance(found := self._done[key], TooManyValues):
            raise found
        return found

    def value(self, node: n.Expr, env: Env) -> Value:
        return constant(self.data(node, env)) if node.static else self.once(scalars.encode, node, env)

    def amount(self, node: n.Expr, env: Env) -> Amount:
        return as_amount(self.flat, self.value(node, env))

    def cases(self, node: n.Expr, env: Env) -> Cases:
        return constant(self.data(node, env)) if node.static else self.once(cases.encode, node, env)

    def truth(self, node: n.Expr, env: Env) -> Truth:
        if not node.static:
            return self.once(conditions.encode, node, env)
        found = self.data(node, env)
        return Truth(TRUE if found else FALSE, TRUE if found is None else FALSE)

    def subset(self, node: n.Expr, env: Env) -> Subset:
        return self.once(sets.encode, node, env)
