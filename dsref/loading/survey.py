"""The expressions that can be undefined, and so can rule solutions out without a word (rule 5.5)."""

from __future__ import annotations

from collections.abc import Iterator
from itertools import product
from typing import Any

from dsref.errors import Diagnostic
from dsref.language import nodes as n
from dsref.loading.reach import Chosen, Walk
from dsref.semantics.evaluator import Env
from dsref.semantics.instance import Instance
from dsref.semantics.members import Members
from dsref.semantics.numbers import Undefined

_SURVEY_STEPS = 200_000  # after these, the survey lists whatever it has not cleared
_PARTIAL = {
    **dict.fromkeys(("/", "div", "mod"), "the divisor may be zero"),
    **dict.fromkeys(("^", "sqrt", "log", "log10", "acos", "asin", "substr"), "it may leave the function's domain"),
}


def can_be_undefined(instance: Instance) -> list[Diagnostic]:
    """The expressions of the model that may be undefined at some value of the decisions (rule 5.5)."""
    survey = _Survey(instance)
    survey.visit(instance.model.programme, {}, frozenset())
    return [Diagnostic(f"{span.brief()} can be undefined: {reason}", span) for span, reason in survey.found.items()]


class _Survey(Walk):
    def __init__(self, instance: Instance) -> None:
        super().__init__(instance)
        self.found: dict[Any, str] = {}
        self.steps = 0
        self._filled: list[n.Expr] = []  # the sets that an enclosing loop shows not to be empty

    def risky(self, node: n.Node, chosen: Chosen, numeric: Chosen = frozenset()) -> bool:
        return not isinstance(node, n.Const | n.Dummy)

    def note(self, error: Undefined) -> None:
        self.found.setdefault(error.span, error.reason)

    def bindings(self, binders: tuple[n.Binder, ...], env: Env, chosen: Chosen) -> Iterator[tuple[Env, Chosen]]:
        self._filled += [binder.set for binder in binders[:1]]
        for binding in super().bindings(binders, env, chosen):
            self.steps += 1
            yield binding
            if self.steps > _SURVEY_STEPS:
                levels = {level for binder in binders for _, level in binder.fresh}
                yield {k: v for k, v in env.items() if k not in levels}, chosen | levels
                break
        del self._filled[len(self._filled) - len(binders[:1]) :]

    def inspect(self, node: n.Node, env: Env) -> None:
        if node.span not in self.found and (reason := self.reason(node, env)):
            self.found[node.span] = reason

    def choices(self, value: n.Expr, env: Env) -> Members | None:
        if self.known(value, env):
            return Members([self.store.evaluator.maybe(value, env)])
        if isinstance(value, n.Member | n.Step):
            return self.cover(value.set if isinstance(value, n.Member) else value.origin.set, env)
        if isinstance(value, n.Ord) and value.set.type.order != "sequence" and (found := self.cover(value.set, env)):
            return Members(range(1, len(found) + 1))
        return None

    def reason(self, node: n.Node, env: Env) -> str:
        match node:
            case n.Ref(n.Kind.DATA, name, subscripts):
                axes = [self.choices(subscript, env) for subscript in subscripts]
                indexing = self.store.declarations[name].indexing
                self.steps += sum(len(axis or ()) for axis in axes)
                keys = [] if None in axes else list(product(*filter(None, axes)))
                if None in axes or not (
                    self.store.covers(indexing, keys) or all(self.store.indexes(indexing, key) for key in keys)
                ):
                    return f"the subscript may lie outside the indexing set of {name}"
            case n.Member(members, position) if members not in self._filled or position not in (None, n.ONE):
                return "the set may be empty" if position in (None, n.ONE) else "the position may not exist"
            case n.Recurrence():
                return "an entry may be read where it does not exist, or may need its own value"
            case n.Fail(reason):
                return reason
            case n.Step(wraps=False):
                return "the position may not exist"
            case n.Ord(member, members) if members not in self._filled or not member.dummies:
                return "" if isinstance(member, n.Member | n.Step) else "it may not be a member"
            case n.Call(function, operands) if function in _PARTIAL:
                last = self.store.evaluator.maybe(operands[-1], env) if self.known(operands[-1], env) else None
                is_safe = type(last) is int and last >= 0 if function == "^" else bool(last)
                return "" if is_safe and len(operands) == 2 else _PARTIAL[function]
            case n.Call("*", operands) if any(map(_may_be_infinite, operands)):
                return "" if any(isinstance(x, n.Const) and x.value for x in operands) else "it may be 0 * Infinity"
            case n.Add(terms) if sum(map(_may_be_infinite, terms)) > 1:
                return "it may be Infinity - Infinity"
        return ""


def _may_be_infinite(node: n.Expr) -> bool:
    return any(isinstance(p, n.Reduce) and p.operator in ("min", "max") and not p.static for p in node.walk())
