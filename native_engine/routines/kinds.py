"""What is known of values before the search: their kind, and whether they can index a list."""

from __future__ import annotations

from abc import ABC, abstractmethod
from collections.abc import Iterable, Mapping
from enum import Flag, auto
from fractions import Fraction
from functools import partial, reduce
from itertools import islice
from operator import or_
from typing import Any, Generic, TypeVar

from dsref.data.facts import Key
from dsref.errors import InputError
from dsref.language import model as m
from dsref.language import nodes as n
from dsref.semantics.instance import Instance
from dsref.semantics.members import Members
from native_engine.tree import Quantities

_MOST_DEFAULTS = 300_000  # entries of a parameter with a default; past that, they are read one by one


class Kind(Flag):
    """What a value can be besides an integer. Where it is nothing else, Python's own operators are exact."""

    WHOLE = 0
    FRACTION = auto()
    INFINITE = auto()
    TEXT = auto()
    ANY = FRACTION | INFINITE | TEXT


Dummies = Mapping[int, Kind]
T = TypeVar("T", Kind, int)

_BY_TYPE = {int: Kind.WHOLE, bool: Kind.WHOLE, Fraction: Kind.FRACTION, float: Kind.INFINITE, str: Kind.TEXT}
_KEEPING = ("neg", "abs", "*", "less", "min", "max", "mod")  # the functions that make no new kind of number
_ROUNDING = ("floor", "ceil", "round", "trunc", "div")


class Inference(ABC, Generic[T]):
    """Something that is known of every value of an expression. What holds of either of two is their `|`."""

    anything: T

    def __init__(self, instance: Instance, constants: Quantities, start: Quantities) -> None:
        self._instance, self._constants, self._start = instance, constants, start
        self._tables: dict[str, Mapping[Key, Any] | None] = {}
        self._fixed: dict[str, T] = {}
        self._named: dict[str, T] = {}  # quantities and running values, which widen until every assignment fits
        self._is_settled = False

    @abstractmethod
    def of_values(self, values: Iterable[Any]) -> T: ...

    @abstractmethod
    def _of_operation(self, node: n.Expr, dummies: Mapping[int, T]) -> T: ...

    def table(self, ref: n.Ref) -> Mapping[Key, Any] | None:
        """All the entries of data or of a constant, unless there are too many to list."""
        if ref.kind is not n.Kind.DATA:
            return self._constants[ref.name]
        if ref.name not in self._tables:
            self._tables[ref.name] = self._listed(ref.name)
        return self._tables[ref.name]

    def _listed(self, name: str) -> Mapping[Key, Any] | None:
        store = self._instance.data
        declaration = store.declarations[name]
        if declaration.definition or not store.has_formula(name):
            return store.known_entries(name)
        try:
            beyond = islice(store.evaluator.keys(declaration.indexing, {}), _MOST_DEFAULTS, None)
            return None if next(beyond, None) else store.whole(name)
        except InputError:
            return None

    def is_constant(self, ref: n.Ref | n.Whole) -> bool:
        return ref.kind is n.Kind.DATA or (ref.kind is n.Kind.QUANTITY and ref.name in self._constants)

    def named(self, name: str) -> T:
        if not self._is_settled:
            self._settle()
        return self._named[name] if name in self._named else self.of_values(())

    def _settle(self) -> None:
        self._is_settled = True
        model: m.Model = self._instance.model
        before: dict[str, T] | None = None
        for name in self._start.keys() - self._constants.keys():
            self._named[name] = self.of_values(self._start[name].values())
        for slot in self._instance.sets:
            for name in (slot.name, m.free_name(slot.name), m.branch_name(slot.name)):
                self._named[name] = self.named(name) | self.of_values(slot.ground)
        while before != self._named:
            before = dict(self._named)
            for part in (*model.programme.recurrences, *model.directives):
                self._assignments(part, {})

    def _assignments(self, node: n.Node, dummies: Mapping[int, T]) -> None:
        dummies = self.inside(node, dummies)
        if isinstance(node, m.Definition | m.Let | n.Recurrence):
            name = node.target.name if isinstance(node, m.Let) else node.name
            if name not in self._constants:
                value = node.body if isinstance(node, n.Recurrence) else node.value
                self._named[name] = self.named(name) | self.of(value, dummies)
        elif not isinstance(node, n.Expr | n.Indexing | m.Action):
            for child in node.children:
                self._assignments(child, dummies)

    def inside(self, node: n.Node, dummies: Mapping[int, T]) -> Mapping[int, T]:
        """With the dummies that the node introduces."""
        for binder in getattr(node, "indexing", n.Indexing()).binders:
            dummies = {**dummies, **dict.fromkeys((level for _, level in binder.fresh), self.of(binder.set, dummies))}
        return dummies

    def _joined(self, owner: n.Expr, dummies: Mapping[int, T], *parts: n.Expr) -> T:
        inner = self.inside(owner, dummies)
        return reduce(or_, (self.of(part, inner) for part in parts), self.of_values(()))

    def of(self, node: n.Expr, dummies: Mapping[int, T]) -> T:
        """Of a number or a symbol; for a set or a tuple, of any of its components."""
        match node:
            case n.Const(value):
                return self.of_values([value])
            case n.Dummy(level):
                return dummies.get(level, self.anything)
            case n.Ref() if self.is_constant(node):
                if node.name not in self._fixed:
                    table = self.table(node)
                    self._fixed[node.name] = self.anything if table is None else self.of_values(table.values())
                return self._fixed[node.name]
            case n.Ref(name=name) | n.Running(name):
                return self.named(name)
            case n.Tuple(items) | n.SetLiteral(items):
                return self._joined(node, dummies, *items)
            case (
                n.Component(part)
                | n.Member(part)
                | n.Step(n.Ord(set=part))
                | n.Arg(member=part)
                | n.Sort(member=part)
                | n.Reduce("setof" | "union" | "inter", _, part)
                | n.SetOperation("diff" | "inter", part)
            ):
                return self._joined(node, dummies, part)
            case n.If(_, left, right) | n.SetOperation(_, left, right):
                return self._joined(node, dummies, left, right)
        return self._of_operation(node, dummies)


class Ceilings(Inference[int]):
    """A number that no value exceeds, if all are whole and none is negative: then they can index a list.

    It is all their bits together, so 7 for the members of `1..4`. It is negative if they may be anything else.
    """

    anything = -1

    def of_values(self, values: Iterable[Any]) -> int:
        found = 0
        for value in values:
            if isinstance(value, tuple | Members):
                value = self.of_values(value)
            if type(value) is not int or value < 0:
                return self.anything
            found |= value
        return found

    def _of_operation(self, node: n.Expr, dummies: Mapping[int, int]) -> int:
        if not isinstance(node, n.Range) or node.step != n.ONE:
            return self.anything
        ends = self._joined(node, dummies, node.start, node.stop)
        return ends if ends < 0 else (1 << ends.bit_length()) - 1


class Kinds(Inference[Kind]):
    anything = Kind.ANY

    def of_values(self, values: Iterable[Any]) -> Kind:
        values = list(values)
        types = set(map(type, values))
        inner = (part for value in values if isinstance(value, tuple | Members) for part in value)
        found = self.of_values(inner) if types & {tuple, Members} else Kind.WHOLE
        return reduce(or_, (_BY_TYPE.get(kind, Kind.WHOLE) for kind in types), found)

    def _of_operation(self, node: n.Expr, dummies: Dummies) -> Kind:
        joined = partial(self._joined, node, dummies)
        match node:
            case n.Card() | n.Ord() | n.Fail() | n.Call("length"):
                return Kind.WHOLE
            case n.Reduce(operator, _, body):
                return joined(body) & ~Kind.TEXT | (Kind.INFINITE if operator in ("min", "max") else Kind.WHOLE)
            case n.Range(start, _, step):
                return joined(start, step) & Kind.FRACTION
            case n.Add(operands):
                return joined(*operands) & ~Kind.TEXT
            case n.Call("&" | "substr"):
                return Kind.TEXT
            case n.Call(function, operands):
                found = joined(*operands) & ~Kind.TEXT
                if function == "div" or (function in _ROUNDING and len(operands) == 1):
                    return found & Kind.INFINITE
                is_whole_power = function == "^" and isinstance(operands[1], n.Const) and type(operands[1].value) is int
                return found if function in _KEEPING or is_whole_power else found | Kind.FRACTION
        return Kind.ANY
