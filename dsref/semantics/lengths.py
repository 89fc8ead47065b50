"""The greatest length of a sequence (rule 3.2)."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import dataclass

from dsref.data.facts import Key, show, show_entry
from dsref.errors import InputError
from dsref.language import nodes as n
from dsref.language.model import DecisionSet, Model
from dsref.limits import enforce
from dsref.semantics import numbers
from dsref.semantics.evaluator import Env, Evaluator
from dsref.semantics.members import parts_of
from dsref.semantics.numbers import INFINITY, Number


def greatest_length(model: Model, decision: DecisionSet, key: Key, evaluator: Evaluator, env: Env) -> int:
    lengths: list[Number] = [INFINITY]
    if decision.maxlen is not None:
        lengths.append(evaluator.number(decision.maxlen, env))
        if type(lengths[1]) is not int or lengths[1] < 0:
            raise InputError(f"maxlen must be a whole number from 0 up, not {show(lengths[1])}", decision.maxlen.span)
    for constraint in model.programme.constraints:
        lengths += _Inference(decision.name, key, evaluator).lengths(constraint.condition, {})
    if min(lengths) == INFINITY:
        message = f"the sequence {show_entry(decision.name, key)} has no greatest length"
        raise InputError(message, decision.span, f"add maxlen n, or a constraint card({decision.name}) <= n")
    longest = max(0, numbers.apply("floor", min(lengths)))
    enforce("set_size", longest, f"the greatest length of {decision.name}", decision.span)
    return longest


@dataclass
class _Inference:
    name: str
    key: Key
    evaluator: Evaluator

    def is_it(self, part: n.Expr, env: Env) -> bool:
        if not isinstance(part, n.Ref) or part.name != self.name or not all(s.static for s in part.subscripts):
            return False
        return tuple(self.evaluator.maybe(subscript, env) for subscript in part.subscripts) == self.key

    def lengths(self, condition: n.Expr, env: Env) -> Iterator[Number]:
        for part in n.conjuncts(condition):
            if isinstance(part, n.Compare):
                yield from self.by_size(part.left, part.operator, part.right, env)
                yield from self.by_size(part.right, n.MIRRORED[part.operator], part.left, env)
            elif isinstance(part, n.Reduce) and part.operator == "forall" and self.name in part.names(n.Kind.DECISION):
                *outer, last = part.indexing.binders
                if part.indexing.static:
                    for inner in self.evaluator.bindings(part.indexing, env):
                        yield from self.lengths(part.body, inner)
                elif all(binder.static for binder in outer) and not last.fixed and part.indexing.condition is None:
                    for inner in self.evaluator.tuples(tuple(outer), env):
                        yield from self.by_position(part.body, last, inner) if self.is_it(last.set, inner) else ()

    def by_size(self, size: n.Expr, operator: str, most: n.Expr, env: Env) -> Iterator[Number]:
        if isinstance(size, n.Card) and operator in ("<", "<=", "=") and most.static and self.is_it(size.set, env):
            value = self.evaluator.number(most, env)
            yield numbers.apply("ceil", value) - 1 if operator == "<" else value

    def by_position(self, body: n.Expr, binder: n.Binder, env: Env) -> Iterator[Number]:
        """The greatest position that `(ord(p), ...) in S` allows."""
        position = n.Ord(n.tuple_of(binder.pattern), binder.set, True)
        for part in n.conjuncts(body):
            if isinstance(part, n.In) and part.set.static and part.set.dummies <= env.keys():
                for place, component in enumerate(n.components(part.member)):
                    if component == position:
                        allowed = (parts_of(member)[place] for member in self.evaluator.value(part.set, env))
                        yield max((x for x in allowed if type(x) is int), default=0)
