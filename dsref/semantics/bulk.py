"""One formula of data at very many subscripts: a shortcut to the evaluator's values, some ten times as fast.

The formula is written out as a Python function that calls the evaluator's own arithmetic. That function either returns
what the evaluator would, or raises something. Whatever it raises, the caller asks the evaluator, which knows the rules
for undefined values and has the messages.
"""

from __future__ import annotations

from collections.abc import Callable, Iterable, Mapping
from typing import Any

from dsref.data.facts import Key
from dsref.language import nodes as n
from dsref.semantics import numbers
from dsref.semantics.evaluator import Evaluator

WORTHWHILE = 300  # evaluations

_OPERATORS = {"=": "==", "<>": "!="}


def _total(terms: list[Any]) -> Any:
    return sum(terms) if set(map(type, terms)) <= {int} else numbers.total(map(numbers.number, terms))


class _Writer:
    def __init__(self, evaluator: Evaluator, entries: Callable[[str], Mapping[Key, Any] | None]) -> None:
        self.evaluator, self.entries = evaluator, entries
        self.namespace: dict[str, Any] = {}

    def name(self, value: Any) -> str:
        self.namespace[name := f"k{len(self.namespace)}"] = value
        return name

    def tuple_of(self, items: Iterable[n.Expr]) -> str:
        return "(" + "".join(f"{self.code(item)}, " for item in items) + ")"

    def code(self, node: n.Expr) -> str:
        match node:
            case n.Const(value):
                return self.name(value)
            case n.Dummy(level):
                return f"d{level}"
            case n.Ref(n.Kind.DATA, name, subscripts):
                if (entries := self.entries(name)) is not None:
                    return f"{self.name(entries)}[{self.tuple_of(subscripts)}]"
                return f"{self.name(self.evaluator.data.read)}({self.name(node)}, {self.tuple_of(subscripts)})"
            case n.Tuple(items):
                return self.tuple_of(items)
            case n.Add(terms):
                return f"{self.name(_total)}([*{self.tuple_of(terms)}])"
            case n.Call(function, operands):
                return f"{self.name(numbers.apply)}({self.name(function)}, *{self.tuple_of(operands)})"
            case n.Compare(operator, left, right):
                return f"({self.code(left)} {_OPERATORS.get(operator, operator)} {self.code(right)})"
            case n.Not(operand):
                return f"(not {self.code(operand)})"
            case n.Junction(operator, operands):
                return "(" + f" {operator} ".join(map(self.code, operands)) + ")"
            case n.If(condition, then, otherwise):
                return f"({self.code(then)} if {self.code(condition)} else {self.code(otherwise)})"
            case n.In(member, members) if not isinstance(members, n.Range):
                return f"({self.code(member)} in {self.code(members)}.positions)"
            case n.Reduce("sum" | "min" | "max") if node.dummies and _is_innermost(node):
                return self.fold(node)
        env = ", ".join(f"{level}: d{level}" for level in node.dummies)
        return f"{self.name(self.evaluator.value)}({self.name(node)}, {{{env}}})"

    def fold(self, node: n.Reduce) -> str:
        (binder,), condition = node.indexing.binders, node.indexing.condition
        members = f"{self.name(self.evaluator.counted)}({self.name(binder)}, {self.code(binder.set)}.items)"
        values = f"[{self.code(node.body)} for {', '.join(f'd{level}' for _, level in binder.fresh)} in {members}"
        values += f" if {self.code(condition)}]" if condition else "]"
        if node.operator == "sum":
            return f"{self.name(_total)}({values})"
        return f"{self.name(numbers.number)}({node.operator}({values}))"


def _is_innermost(node: n.Reduce) -> bool:
    """Is it one loop over a whole set? The evaluator keeps the others, since it can tell early that they are vast."""
    binders = [part for part in node.walk() if isinstance(part, n.Binder)]
    return len(binders) == 1 and not binders[0].fixed


def shortcut(
    formula: n.Expr, levels: Iterable[int], evaluator: Evaluator, entries: Callable[[str], Mapping[Key, Any] | None]
) -> Callable[..., Any]:
    """The formula as a function of these dummies. `entries` gives those of a name, if one mapping has them all."""
    writer = _Writer(evaluator, entries)
    return eval(f"lambda {', '.join(f'd{level}' for level in levels)}: {writer.code(formula)}", writer.namespace)
