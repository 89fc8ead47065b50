"""What each value can be besides an integer. Where it is nothing else, Python's own operators are exact."""

from __future__ import annotations

from collections.abc import Iterable, Mapping
from enum import Flag, auto
from fractions import Fraction
from functools import reduce
from itertools import islice
from operator import or_
from typing import Any

from dsref.data.facts import Key
from dsref.errors import InputError
from dsref.language import model as m
from dsref.language import nodes as n
from dsref.semantics.instance import Instance
from dsref.semantics.members import Members

_MOST_DEFAULTS = 300_000  # entries of a parameter with a default; past that, they are read one by one


class Kind(Flag):
    """Of a number or a symbol; for a set or a tuple, of any of its components."""

    WHOLE = 0
    FRACTION = auto()
    INFINITE = auto()
    TEXT = auto()
    ANY = FRACTION | INFINITE | TEXT


Dummies = Mapping[int, Kind]

_BY_TYPE = {int: Kind.WHOLE, bool: Kind.WHOLE, Fraction: Kind.FRACTION, float: Kind.INFINITE, str: Kind.TEXT}
_KEEPING = ("neg", "abs", "*", "less", "min", "max", "mod")  # the functions that make no new kind of number
_ROUNDING = ("floor", "ceil", "round", "trunc", "div")


def kind_of_values(values: Iterable[Any]) -> Kind:
    values = list(values)
    types = set(map(type, values))
    inner = (part for value in values if isinstance(value, tuple | Members) for part in value)
    found = kind_of_values(inner) if types & {tuple, Members} else Kind.WHOLE
    return reduce(or_, (_BY_TYPE.get(kind, Kind.WHOLE) for kind in types), found)


class Kinds:
    def __init__(self, instance: Instance, constants: Mapping[str, Mapping[Key, Any]]) -> None:
        self._instance, self._constants = instance, constants
        self._tables: dict[str, Mapping[Key, Any] | None] = {}
        self._fixed: dict[str, Kind] = {}
        self._named: dict[str, Kind] = {}  # quantities and running values, which widen until every assignment fits
        for slot in instance.sets:
            for name in (slot.name, m.free_name(slot.name), m.branch_name(slot.name)):
                self._named[name] = self._named.get(name, Kind.WHOLE) | kind_of_values(slot.ground)
        self._is_settled = False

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

    def named(self, name: str) -> Kind:
        if not self._is_settled:
            self._is_settled, model, before = True, self._instance.model, None
            while before != self._named:
                before = dict(self._named)
                for part in (*model.programme.recurrences, *model.directives):
                    self._assignments(part, {})
        return self._named.get(name, Kind.WHOLE)

    def _assignments(self, node: n.Node, dummies: Dummies) -> None:
        dummies = self.inside(node, dummies)
        if isinstance(node, m.Definition | m.Let | n.Recurrence):
            name = node.target.name if isinstance(node, m.Let) else node.name
            if name not in self._constants:
                value = node.body if isinstance(node, n.Recurrence) else node.value
                self._named[name] = self.named(name) | self.of(value, dummies)
        elif not isinstance(node, n.Expr | n.Indexing | m.Action):
            for child in node.children:
                self._assignments(child, dummies)

    def inside(self, node: n.Node, dummies: Dummies) -> Dummies:
        """With the dummies that the node introduces."""
        for binder in getattr(node, "indexing", n.Indexing()).binders:
            dummies = {**dummies, **dict.fromkeys((level for _, level in binder.fresh), self.of(binder.set, dummies))}
        return dummies

    def of(self, node: n.Expr, dummies: Dummies) -> Kind:
        def joined(*parts: n.Expr) -> Kind:
            return reduce(or_, (self.of(part, self.inside(node, dummies)) for part in parts), Kind.WHOLE)

        match node:
            case n.Const(value):
                return kind_of_values([value])
            case n.Dummy(level):
                return dummies.get(level, Kind.ANY)
            case n.Ref() if self.is_constant(node):
                if node.name not in self._fixed:
                    table = self.table(node)
                    self._fixed[node.name] = Kind.ANY if table is None else kind_of_values(table.values())
                return self._fixed[node.name]
            case n.Ref(name=name) | n.Running(name):
                return self.named(name)
            case n.Card() | n.Ord() | n.Fail() | n.Call("length"):
                return Kind.WHOLE
            case n.Tuple(items) | n.SetLiteral(items):
                return joined(*items)
            case (
                n.Component(part) | n.Member(part) | n.Step(n.Ord(set=part)) | n.Arg(member=part) | n.Sort(member=part)
            ):
                return joined(part)
            case n.If(_, left, right) | n.SetOperation(_, left, right):
                return joined(left, right)
            case n.Reduce("setof" | "union" | "inter", _, body):
                return joined(body)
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
