"""The plain evaluator: sections 3 to 5 of the language, one method for each kind of node. It judges every solution.

An undefined value is the exception `Undefined`, so it spreads by itself; the methods that catch it are the
exceptions of rule 5.3.
"""

from __future__ import annotations

from collections.abc import Callable, Iterable, Iterator, Mapping
from functools import cached_property
from itertools import product
from typing import Any, Protocol

from dsref.data.facts import Key, show, show_entry
from dsref.errors import InputError, placed
from dsref.language import nodes as n
from dsref.limits import enforce
from dsref.semantics import numbers
from dsref.semantics.members import Members, parts_of
from dsref.semantics.numbers import INFINITY, Number, Undefined
from dsref.semantics.recurrences import Entries

# The value of each dummy by its level. A dummy over a sequence keeps its position under ~level (rule 3.3).
Env = dict[int, Any]
# The values of decisions and of a node's sets and quantities, by name and subscripts. What is absent is undefined.
State = Mapping[str, Mapping[Key, Any]]


class Data(Protocol):
    remembered: dict[n.Expr, Any]
    recurrences: Mapping[str, n.Recurrence]

    def read(self, ref: n.Ref, key: Key) -> Any: ...
    def whole(self, name: str) -> dict[Key, Any]: ...
    def call(self, call: n.UserCall, operands: list[Any]) -> Any: ...


class Evaluator:
    work = 0  # the turns of its loops, where they are counted

    def __init__(self, data: Data, state: State | None = None) -> None:
        self.data = data
        self.state: State = {} if state is None else state

    def value(self, node: n.Expr, env: Env) -> Any:
        return _METHODS[type(node)](self, node, env)

    def maybe(self, node: n.Expr, env: Env) -> Any:
        """The value, or None if it is undefined."""
        try:
            return self.value(node, env)
        except Undefined:
            return None

    def number(self, node: n.Expr, env: Env) -> Any:
        value = self.value(node, env)
        return value if type(value) is not str else _located(node, numbers.number, value)

    # Single values

    def _ref(self, node: n.Ref, env: Env) -> Any:
        key = tuple([self.value(subscript, env) for subscript in node.subscripts])
        if node.kind is n.Kind.DATA:
            return self.data.read(node, key)
        try:
            return self.state[node.name][key]
        except KeyError:
            raise Undefined(f"{show_entry(node.name, key)} has no value here", node.span) from None

    def _whole(self, node: n.Whole, env: Env) -> Any:
        return self.data.whole(node.name) if node.static else dict(self.state.get(node.name, ()))

    @cached_property
    def _entries(self) -> Entries:
        return Entries(lambda name, key: self.number(self.data.recurrences[name].body, self.at_entry(name, key)))

    def at_entry(self, name: str, key: Key) -> Env:
        """The dummies of a running value at one of its entries."""
        indexing = self.data.recurrences[name].indexing
        env = dict(zip(indexing.levels, key))
        is_inside = all(self.contains(b.set, self.value(n.tuple_of(b.pattern), env), env) for b in indexing.binders)
        if not is_inside or not (indexing.condition is None or self.value(indexing.condition, env)):
            raise Undefined(f"{show_entry(name, key)} does not exist: the subscript is outside the indexing set")
        return env

    def running(self, node: n.Running, env: Env) -> Any:
        key = tuple([self.value(subscript, env) for subscript in node.subscripts])
        return _located(node, self._entries.read, (node.name, key))

    def _listing(self, node: n.Listing, env: Env) -> dict[Key, Any]:
        entries = {key: self.maybe(node.entry, inner) for key, inner in self.keys(node.indexing, env)}
        return {key: value for key, value in entries.items() if value is not None}

    def _fail(self, node: n.Fail, env: Env) -> Any:
        raise Undefined(node.reason, node.span)

    def _call(self, node: n.Call, env: Env) -> Any:
        return _located(node, numbers.apply, node.function, *[self.value(operand, env) for operand in node.operands])

    def _user_call(self, node: n.UserCall, env: Env) -> Any:
        return self.data.call(node, [self.value(operand, env) for operand in node.operands])

    def _add(self, node: n.Add, env: Env) -> Any:
        return _located(node, numbers.total, [self.number(term, env) for term in node.terms])

    def _if(self, node: n.If, env: Env) -> Any:
        return self.value(node.then if self.value(node.condition, env) else node.otherwise, env)

    def solved(self, node: n.Solved, env: Env) -> Any:
        """Only an engine solves subproblems."""
        raise Undefined("a subproblem has a value only during the search", node.span)

    # Conditions

    def compare(self, node: n.Compare, env: Env) -> bool:
        return numbers.compare(node.operator, self.value(node.left, env), self.value(node.right, env))

    def _any_is(self, decisive: bool, conditions: Iterable[tuple[n.Expr, Env]]) -> bool:
        """Rule 5.3: one true operand decides `or`, and one false operand `and`, whatever the others are."""
        undefined = None
        for condition, env in conditions:
            try:
                if self.value(condition, env) == decisive:
                    return decisive
            except Undefined as error:
                undefined = undefined or error
        if undefined:
            raise undefined
        return not decisive

    def _junction(self, node: n.Junction, env: Env) -> bool:
        return self._any_is(node.operator == "or", [(operand, env) for operand in node.operands])

    def _in(self, node: n.In, env: Env) -> bool:
        return self.contains(node.set, self.value(node.member, env), env)

    def contains(self, members: n.Expr, member: Any, env: Env) -> bool:
        if not isinstance(members, n.Range):
            return member in self.value(members, env)
        start, step, count = self._progression(members, env)  # a range need not be listed to be tested
        if type(member) in (str, float):
            return False
        steps = numbers.divide(member - start, step) if count else -1
        return type(steps) is int and 0 <= steps < count

    def _within(self, node: n.Within, env: Env) -> bool:
        left, right = self.value(node.left, env), self.value(node.right, env)
        return all(member in right for member in left)

    # Sets

    def _progression(self, node: n.Range, env: Env) -> tuple[Any, Any, Any]:
        start, stop, step = (self.number(part, env) for part in (node.start, node.stop, node.step))
        if step == 0 or numbers.is_infinite(step):
            raise Undefined(f"a range cannot have the step {show(step)}", node.span)
        if start > stop if step > 0 else start < stop:
            return start, step, 0
        if numbers.is_infinite(start) or (numbers.is_infinite(stop) and not node.static):
            raise Undefined("a range cannot reach Infinity", node.span)
        return start, step, INFINITY if numbers.is_infinite(stop) else (stop - start) // step + 1

    def _range(self, node: n.Range, env: Env) -> Members:
        start, step, count = self._progression(node, env)
        enforce("set_size", count, "this range", node.span)
        return Members(numbers.simplest(start + k * step) for k in range(count))

    def _set_operation(self, node: n.SetOperation, env: Env) -> Members:
        left, right = self.value(node.left, env), self.value(node.right, env)
        if node.operator == "cross":
            enforce("set_size", len(left) * len(right), "this product", node.span)
            return Members.of(parts_of(a) + parts_of(b) for a, b in product(left, right))
        if node.operator == "union":
            return _limited(node, (*left, *right))
        kept = [member for member in left if (member in right) == (node.operator == "inter")]
        return Members.of(kept + [member for member in right if node.operator == "symdiff" and member not in left])

    # Positions (rules 3.1 and 3.3)

    def _member(self, node: n.Member | n.Step, env: Env) -> Any:
        members = self.value(node.set if isinstance(node, n.Member) else node.origin.set, env)
        return _located(node, members.at, self._position(node, members, env))

    def _position(self, node: n.Member | n.Step, members: Members, env: Env) -> Any:
        if isinstance(node, n.Member):
            return len(members) if node.position is None else self.number(node.position, env)
        start, offset = self._ord(node.origin, env), self.number(node.offset, env)
        if type(offset) is not int:
            raise Undefined("the step is not whole", node.span)
        return (start + offset - 1) % len(members) + 1 if node.wraps else start + offset

    def _ord(self, node: n.Ord, env: Env) -> int:
        member, members = self.value(node.member, env), self.value(node.set, env)
        if node.carried and isinstance(node.member, n.Member | n.Step):
            return self._position(node.member, members, env)
        if node.carried:
            return env[~max(node.member.dummies)]
        if member not in members:
            raise Undefined(f"{show(member)} is not in {node.set.span.brief(30)}", node.span)
        return members.positions[member]

    # Indexing

    def candidates(self, binder: n.Binder, env: Env) -> tuple[Members, Any]:
        """A binder's set, and the indices of the members that its slice selects."""
        members = self.value(binder.set, env)
        if not binder.fixed:
            return members, range(len(members))
        values = tuple([self.value(part, env) for _, part in binder.fixed])
        return members, members.slice(tuple([place for place, _ in binder.fixed]), values)

    def metered(self, binder: n.Binder, indices: Iterable[int]) -> Iterable[int]:
        """Where loading counts the turns of a loop against its limit."""
        return indices

    def counted(self, binder: n.Binder, members: tuple[Any, ...]) -> tuple[Any, ...]:
        """The same for a loop with no other inside it."""
        return members

    def tuples(self, binders: tuple[n.Binder, ...], env: Env) -> Iterator[Env]:
        """Each binding of the dummies, before the condition. The one dict is reused: copy it to keep it."""
        if not binders:
            yield env
            return
        binder, rest, env = binders[0], binders[1:], dict(env)
        members, indices = self.candidates(binder, env)
        items, fresh, is_single = members.items, binder.fresh, len(binder.parts) == 1
        carrier = ~fresh[-1][1] if fresh and binder.set.type.order == "sequence" else None
        for index in self.metered(binder, indices):
            for place, level in fresh:
                env[level] = items[index] if is_single else items[index][place]
            if carrier is not None:
                env[carrier] = index + 1
            if rest:
                yield from self.tuples(rest, env)
            else:
                yield env

    def bindings(self, indexing: n.Indexing, env: Env) -> Iterator[Env]:
        """Those that meet the condition. An undefined condition leaves the whole undefined (rule 5.4)."""
        found, condition = self.tuples(indexing.binders, env), indexing.condition
        return found if condition is None else (inner for inner in found if self.value(condition, inner))

    def keys(self, indexing: n.Indexing, env: Env) -> Iterator[tuple[Key, Env]]:
        levels = indexing.levels
        return ((tuple([inner[level] for level in levels]), inner) for inner in self.bindings(indexing, env))

    def _quantifier(self, node: n.Reduce, env: Env) -> bool:
        binders, condition = node.indexing.binders, node.joined
        if len(binders) > 1:
            for inner in self.tuples(binders[:-1], env):  # an undefined set spoils the braces, wherever it comes
                self.candidates(binders[-1], inner)
        return self._any_is(node.operator == "exists", ((condition, inner) for inner in self.tuples(binders, env)))

    def _reduce(self, node: n.Reduce, env: Env) -> Any:
        if node.operator in ("exists", "forall"):
            return self._quantifier(node, env)
        read = self.number if node.type == n.NUMBER else self.value
        values = (read(node.body, inner) for inner in self.bindings(node.indexing, env))
        if node.operator in ("setof", "union"):
            return _limited(node, values if node.operator == "setof" else (x for found in values for x in found))
        return _located(node, _FOLDS[node.operator], values)

    def _arg(self, node: n.Arg, env: Env) -> Members:
        found = [(self.number(node.key, e), self.value(node.member, e)) for e in self.bindings(node.indexing, env)]
        extreme = _FOLDS[node.operator](key for key, _ in found)
        return Members.of(member for key, member in found if key == extreme)

    def _sort(self, node: n.Sort, env: Env) -> Members:
        found = [(self.number(node.key, e), self.value(node.member, e)) for e in self.bindings(node.indexing, env)]
        return Members.of(member for _, member in sorted(found, key=lambda pair: pair[0]))

    def _terms(self, node: n.Terms, env: Env) -> tuple[tuple[Any, ...], tuple[Number, ...]]:
        same = tuple(_unordered(self.value(term, env)) for term in node.same)
        return same, tuple(self.number(term, env) for term in node.ranks)


def _unordered(value: Any) -> Any:
    """Rule 8.6: sets are the same if their members are."""
    if isinstance(value, dict):
        return frozenset((key, _unordered(entry)) for key, entry in value.items())
    return frozenset(value) if isinstance(value, Members) else value


def _located(node: n.Expr, function: Callable[..., Any], *operands: Any) -> Any:
    """Apply a function that knows no places, and give its errors this node's."""
    try:
        return function(*operands)
    except Undefined as error:
        error.span = error.span if error.span.file else node.span
        raise
    except InputError as error:
        raise placed(error, node.span) from None


def _limited(node: n.Expr, members: Iterable[Any]) -> Members:
    found: dict[Any, None] = {}
    for member in members:
        found[member] = None
        if not len(found) & 0xFFF:
            enforce("set_size", len(found), "this set", node.span)
    enforce("set_size", len(found), "this set", node.span)
    return Members(found)


def _product(factors: Iterable[Any]) -> Any:
    total: Number = 1
    for factor in factors:
        total = numbers.multiply(total, factor)
    return total


def _common(operands: Iterable[Members]) -> Members:
    sets = list(operands)
    if not sets:
        raise Undefined("inter over no sets")
    return Members.of(member for member in sets[0] if all(member in other for other in sets))


def _all_different(operands: Iterable[Any]) -> bool:
    values = list(operands)
    return len(set(values)) == len(values)


def _remembered(method: Callable[[Evaluator, Any, Env], Any]) -> Callable[[Evaluator, Any, Env], Any]:
    """What rests on data alone is computed once."""

    def once(self: Evaluator, node: Any, env: Env) -> Any:
        if node.dummies or not node.static:
            return method(self, node, env)
        if (found := self.data.remembered.get(node)) is None:
            found = self.data.remembered[node] = method(self, node, env)
        return found

    return once


_FOLDS: dict[str, Callable[..., Any]] = {  # with the values of rule 5.2 for no operands
    "sum": numbers.total,
    "prod": _product,
    "min": lambda values: min(values, default=INFINITY),
    "max": lambda values: max(values, default=-INFINITY),
    "inter": _common,
    "alldiff": _all_different,
}
_METHODS: dict[type, Callable[[Evaluator, Any, Env], Any]] = {
    n.Const: lambda self, node, env: node.value,
    n.Dummy: lambda self, node, env: env[node.level],
    n.Ref: Evaluator._ref,
    n.Whole: _remembered(Evaluator._whole),
    n.Fail: Evaluator._fail,
    n.Tuple: lambda self, node, env: tuple([self.value(item, env) for item in node.items]),
    n.Component: lambda self, node, env: self.value(node.of, env)[node.index],
    n.Add: Evaluator._add,
    n.Call: Evaluator._call,
    n.UserCall: Evaluator._user_call,
    n.Solved: lambda self, node, env: self.solved(node, env),
    n.If: Evaluator._if,
    n.Compare: lambda self, node, env: self.compare(node, env),
    n.Not: lambda self, node, env: not self.value(node.operand, env),
    n.Junction: Evaluator._junction,
    n.In: Evaluator._in,
    n.Within: Evaluator._within,
    n.Range: _remembered(Evaluator._range),
    n.SetLiteral: lambda self, node, env: Members.of([self.value(item, env) for item in node.items]),
    n.SetOperation: _remembered(Evaluator._set_operation),
    n.Card: lambda self, node, env: len(self.value(node.set, env)),
    n.Member: Evaluator._member,
    n.Step: Evaluator._member,
    n.Ord: Evaluator._ord,
    n.Reduce: _remembered(Evaluator._reduce),
    n.Arg: _remembered(Evaluator._arg),
    n.Sort: _remembered(Evaluator._sort),
    n.Running: lambda self, node, env: self.running(node, env),
    n.Listing: Evaluator._listing,
    n.Terms: Evaluator._terms,
}
