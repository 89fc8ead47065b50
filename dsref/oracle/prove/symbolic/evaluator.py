"""The symbolic evaluator: sections 3 to 5 of the language, one method for each kind of node.

A method returns the value that the node has where it is defined, and tells `need` where that is.
"""

from __future__ import annotations

from collections.abc import Callable, Iterator, Mapping
from functools import partial, reduce
from typing import Any, NamedTuple, Protocol

from dsref.data.facts import Key
from dsref.language import nodes as n
from dsref.oracle.prove.symbolic import arithmetic, ranges, scalars
from dsref.oracle.prove.symbolic.logic import Beyond, Formula, all_of, any_of, both, either, implies, negated
from dsref.oracle.prove.symbolic.polynomials import is_whole, plus
from dsref.oracle.prove.symbolic.sets import Occurrence, Place, SymbolicSet, at_index, by_keys
from dsref.oracle.prove.symbolic.tables import UNDEFINED, Formulae, Maybe, Table, Waiting, merged, one_of
from dsref.semantics import numbers
from dsref.semantics.evaluator import Env
from dsref.semantics.members import parts_of
from dsref.semantics.numbers import Undefined

# A name that the prover could not compute holds the reason.
State = dict[str, Table | Beyond]


class Data(Protocol):
    remembered: dict[n.Expr, Maybe]
    recurrences: Mapping[str, n.Recurrence]

    def read(self, name: str, key: Key) -> Maybe: ...
    def tick(self) -> None: ...


class Binding(NamedTuple):
    """One turn of a loop, which happens if its guard holds."""

    guard: Formula
    env: Env
    place: Place


class Evaluator:
    def __init__(self, data: Data, state: State | None = None) -> None:
        self.data = data
        self.state: State = {} if state is None else state
        self._needs: list[Formula] = []
        self._running: dict[str, Maybe] = {}
        self._waiting = Waiting()

    # What is defined (rule 5.3)

    def need(self, condition: Formula) -> None:
        if condition is False:
            raise Undefined
        self._needs.append(condition)

    def sure(self, found: Maybe) -> Any:
        self.need(found.defined)
        return found.value

    def attempt(self, compute: Callable[..., Any], *arguments: Any) -> Maybe:
        outer, self._needs = self._needs, []
        try:
            value = compute(*arguments)
            defined = all_of(self._needs)
            return UNDEFINED if defined is False else Maybe(value, defined)
        except Undefined:
            return UNDEFINED
        finally:
            self._needs = outer

    def provided(self, guard: Formula, compute: Callable[..., Any], *arguments: Any) -> Any:
        """What is computed only if the guard holds. None if it never has a value."""
        value, defined = UNDEFINED if guard is False else self.attempt(compute, *arguments)
        self.need(implies(guard, defined))
        return value

    def maybe(self, node: n.Expr, env: Env) -> Maybe:
        return self.attempt(self.value, node, env)

    def is_true(self, node: n.Expr, env: Env) -> Formula:
        value, defined = self.maybe(node, env)
        return defined is not False and both(defined, value)

    def value(self, node: n.Expr, env: Env) -> Any:
        method = _METHODS[type(node)]
        if not node.static or node.dummies or not node.children:
            return method(self, node, env)
        if node not in self.data.remembered:
            self.data.remembered[node] = self.attempt(method, self, node, env)
        return self.sure(self.data.remembered[node])

    def number(self, node: n.Expr, env: Env) -> Any:
        return scalars.number(self.need, self.value(node, env))

    # Single values

    def key(self, subscripts: tuple[n.Expr, ...], env: Env) -> Key:
        return tuple([self.value(subscript, env) for subscript in subscripts])

    def table(self, name: str) -> Table:
        found = self.state.get(name, Table())
        if isinstance(found, Beyond):
            raise Beyond(*found.args)
        return found

    def _ref(self, node: n.Ref, env: Env) -> Any:
        key = self.key(node.subscripts, env)
        return self.sure(
            self.data.read(node.name, key) if node.kind is n.Kind.DATA else self.table(node.name).read(key)
        )

    def _whole(self, node: n.Whole, env: Env) -> Table:
        return Table() if node.static else self.table(node.name)  # data is the same at every node

    def _running_value(self, node: n.Running, env: Env) -> Any:
        if node.name not in self._running:
            self._running[node.name] = self.attempt(self._recurrence, self.data.recurrences[node.name])
        return self.sure(self.sure(self._running[node.name]).read(self.key(node.subscripts, env)))

    def _recurrence(self, recurrence: n.Recurrence) -> Formulae:
        indexing = recurrence.indexing
        if indexing.names(n.Kind.RUNNING) or any(binder.dummies for binder in indexing.binders):
            raise Beyond("a running value whose indexing sets depend on one another")

        def compute(key: Key) -> Any:
            env = dict(zip(indexing.levels, key))
            self.need(indexing.condition is None or self.value(indexing.condition, env))
            return self.number(recurrence.body, env)

        domain = self.domain(n.Indexing(indexing.binders), {})
        return Formulae(domain, partial(self.attempt, compute), self._waiting)

    def _call(self, node: n.Call, env: Env) -> Any:
        operands = self.key(node.operands, env)
        if scalars.is_known(operands):
            return numbers.apply(node.function, *operands)
        function = arithmetic.function_named(node.function)
        return function(self.need, *(scalars.number(self.need, operand) for operand in operands))

    def _if(self, node: n.If, env: Env) -> Any:
        condition = self.value(node.condition, env)
        then = self.provided(condition, self.value, node.then, env)
        found = merged(condition, then, self.provided(negated(condition), self.value, node.otherwise, env))
        self.need(found is not None)
        return found

    # Conditions

    def _compare(self, node: n.Compare, env: Env) -> Formula:
        if isinstance(node.left, n.Card) and node.right == n.ZERO and node.operator in ("=", ">"):
            is_empty = self.value(node.left.set, env).is_empty  # far cheaper than counting
            return is_empty if node.operator == "=" else negated(is_empty)
        return scalars.compare(node.operator, self.value(node.left, env), self.value(node.right, env))

    def _any_is(self, decisive: bool, conditions: list[tuple[Formula, n.Expr, Env]]) -> Formula:
        """Rule 5.3: one true operand decides `or`, and one false operand `and`, whatever the others are."""
        deciding, all_defined = [], []
        for guard, condition, env in conditions:
            value, defined = self.maybe(condition, env)
            deciding.append(defined is not False and both(guard, defined, value if decisive else negated(value)))
            all_defined.append(implies(guard, defined))
            if deciding[-1] is True:
                break
        is_decided = any_of(deciding)
        self.need(either(is_decided, all_of(all_defined)))
        return is_decided if decisive else negated(is_decided)

    def _junction(self, node: n.Junction, env: Env) -> Formula:
        return self._any_is(node.operator == "or", [(True, operand, env) for operand in node.operands])

    def contains(self, members: n.Expr, member: Any, env: Env) -> Formula:
        if isinstance(members, n.Range):
            return ranges.holds(self.need, self._ends(members, env), member, members.static)
        return self.value(members, env).holds(member)

    # Sets

    def _ends(self, node: n.Range, env: Env) -> list[Any]:
        return [self.number(part, env) for part in (node.start, node.stop, node.step)]

    def _set_literal(self, node: n.SetLiteral, env: Env) -> SymbolicSet:
        items = self.key(node.items, env)
        return SymbolicSet.gathered(Occurrence(True, item, at_index(k)) for k, item in enumerate(items))

    def _set_operation(self, node: n.SetOperation, env: Env) -> SymbolicSet:
        left, right = self.value(node.left, env), self.value(node.right, env)
        if node.operator == "cross":
            pairs = ((a, b) for a in left.occurrences() for b in right.occurrences(a.guard, a.place))
            return SymbolicSet.gathered(b._replace(value=parts_of(a.value) + parts_of(b.value)) for a, b in pairs)
        if node.operator in ("union", "inter"):
            return left.then(right) if node.operator == "union" else left.where(right.holds)
        kept = left.where(lambda x: negated(right.holds(x)))
        return kept if node.operator == "diff" else kept.then(right.where(lambda x: negated(left.holds(x))))

    # Positions (rules 3.1 and 3.3)

    def _member(self, node: n.Member | n.Step, env: Env) -> Any:
        members = self.value(node.set if isinstance(node, n.Member) else node.origin.set, env)
        return self.sure(one_of(members.at(self._position(node, members, env))))

    def _position(self, node: n.Member | n.Step, members: SymbolicSet, env: Env) -> Any:
        """None is the last."""
        if isinstance(node, n.Member):
            return None if node.position is None else self.number(node.position, env)
        start, offset = self._ord(node.origin, env), arithmetic.finite(self.need, self.number(node.offset, env))
        self.need(is_whole(offset))
        return ranges.wrapped(plus(start, offset), members.size) if node.wraps else plus(start, offset)

    def _ord(self, node: n.Ord, env: Env) -> Any:
        member, members = self.value(node.member, env), self.value(node.set, env)
        if node.carried and isinstance(node.member, n.Member | n.Step):
            position = self._position(node.member, members, env)
            return members.size if position is None else arithmetic.finite(self.need, position)
        return env[~max(node.member.dummies)] if node.carried else self.sure(one_of(members.position_of(member)))

    # Indexing

    def _turns(self, binder: n.Binder, outer: Binding, once: bool) -> list[Binding]:
        self.data.tick()
        members = self.value(binder.set, outer.env)
        fixed = [(place, self.value(part, outer.env)) for place, part in binder.fixed]
        turns = []
        for position, (guard, member, place) in enumerate(self._members(binder, members, once), 1):
            parts = parts_of(member)
            guard = both(outer.guard, guard, *(scalars.equal(parts[at], value) for at, value in fixed))
            env = outer.env | {level: parts[at] for at, level in binder.fresh}
            if binder.fresh and binder.set.type.order == "sequence":
                env[~binder.fresh[-1][1]] = position
            if guard is not False:
                turns.append(Binding(guard, env, outer.place + place))
        return turns

    def _members(self, binder: n.Binder, members: SymbolicSet, once: bool) -> Iterator[Occurrence]:
        if members.items is not None:
            return (Occurrence(True, member, at_index(k)) for k, member in enumerate(members.items))
        if binder.set.type.order == "sequence":
            raise Beyond("a sequence that is picked by the data")
        guards = members.distinct if once else members.guards
        return (Occurrence(guard, member, ((members.before, member),)) for member, guard in guards.items())

    def tuples(self, binders: tuple[n.Binder, ...], env: Env, once: bool = True) -> list[Binding]:
        """Each binding of the dummies, before the condition. Unless `once`, equal members may each have a turn."""
        found = [Binding(True, env, ())]
        for binder in binders:
            turns = (self.provided(outer.guard, self._turns, binder, outer, once) for outer in found)
            found = [turn for some in turns for turn in some or ()]
        return found

    def bindings(self, indexing: n.Indexing, env: Env, once: bool = True) -> list[Binding]:
        found = self.tuples(indexing.binders, env, once)
        if indexing.condition is None:
            return found
        met = self.each(indexing.condition, found, self.value)
        return [turn._replace(guard=guard) for turn, holds in met if (guard := both(turn.guard, holds)) is not False]

    def each(self, node: n.Expr, turns: list[Binding], read: Callable[..., Any]) -> list[tuple[Binding, Any]]:
        values = ((turn, self.provided(turn.guard, read, node, turn.env)) for turn in turns)
        return [(turn, value) for turn, value in values if value is not None]

    def domain(self, indexing: n.Indexing, env: Env) -> dict[Key, Formula]:
        found: dict[Key, Formula] = {}
        for turn in self.bindings(indexing, env):
            key = tuple(turn.env[level] for level in indexing.levels)
            found[key] = either(found.get(key, False), turn.guard)
        return found

    def _reduce(self, node: n.Reduce, env: Env) -> Any:
        operator = node.operator
        if operator in ("exists", "forall"):
            turns = self.tuples(node.indexing.binders, env, once=False)
            return self._any_is(operator == "exists", [(turn.guard, node.joined, turn.env) for turn in turns])
        turns = self.bindings(node.indexing, env, once=operator in ("sum", "prod", "alldiff"))
        values = self.each(node.body, turns, self.number if node.type == n.NUMBER else self.value)
        return _FOLDS[operator](self, [Occurrence(turn.guard, value, turn.place) for turn, value in values])

    def _keyed(self, node: n.Arg | n.Sort, env: Env) -> list[tuple[Occurrence, Any]]:
        keys = self.each(node.key, self.bindings(node.indexing, env, once=False), self.number)
        return [(Occurrence(turn.guard, self.value(node.member, turn.env), turn.place), key) for turn, key in keys]

    def _arg(self, node: n.Arg, env: Env) -> SymbolicSet:
        keyed = [(x, key if node.operator == "min" else arithmetic.negative(key)) for x, key in self._keyed(node, env)]
        least = arithmetic.least((x.guard, key) for x, key in keyed)
        return SymbolicSet.gathered(x._replace(guard=both(x.guard, arithmetic.at_most(key, least))) for x, key in keyed)

    def _terms(self, node: n.Terms, env: Env) -> tuple[Key, list[Any]]:
        return self.key(node.same, env), [self.number(term, env) for term in node.ranks]


def _sum(evaluator: Evaluator, terms: list[Occurrence]) -> Any:
    return arithmetic.total(evaluator.need, *(merged(guard, term, 0) for guard, term, _ in terms))


def _product(evaluator: Evaluator, factors: list[Occurrence]) -> Any:
    one: Any = 1
    return reduce(partial(arithmetic.multiply, evaluator.need), (merged(guard, x, 1) for guard, x, _ in factors), one)


def _union(_: Evaluator, sets: list[Occurrence]) -> SymbolicSet:
    return SymbolicSet.gathered(x for guard, members, place in sets for x in members.occurrences(guard, place))


def _common(evaluator: Evaluator, sets: list[Occurrence]) -> SymbolicSet:
    evaluator.need(any_of(guard for guard, _, _ in sets))
    return _union(evaluator, sets).where(lambda x: all_of(implies(guard, own.holds(x)) for guard, own, _ in sets))


def _all_different(_: Evaluator, values: list[Occurrence]) -> Formula:
    pairs = ((a, b) for k, a in enumerate(values) for b in values[:k])
    return negated(any_of(both(a.guard, b.guard, scalars.equal(a.value, b.value)) for a, b in pairs))


def _beyond(what: str) -> Callable[..., Any]:
    def refuse(*_: Any) -> Any:
        raise Beyond(what)

    return refuse


_FOLDS: dict[str, Callable[[Evaluator, list[Occurrence]], Any]] = {
    "sum": _sum,
    "prod": _product,
    "min": lambda _, values: arithmetic.least((guard, x) for guard, x, _ in values),
    "max": lambda _, values: arithmetic.greatest((guard, x) for guard, x, _ in values),
    "setof": lambda _, values: SymbolicSet.gathered(values),
    "union": _union,
    "inter": _common,
    "alldiff": _all_different,
}
_METHODS: dict[type, Callable[[Evaluator, Any, Env], Any]] = {
    n.Const: lambda self, node, env: node.value,
    n.Dummy: lambda self, node, env: env[node.level],
    n.Ref: Evaluator._ref,
    n.Whole: Evaluator._whole,
    n.Fail: lambda self, node, env: self.need(False),
    n.Tuple: lambda self, node, env: self.key(node.items, env),
    n.Component: lambda self, node, env: self.value(node.of, env)[node.index],
    n.Add: lambda self, node, env: arithmetic.total(self.need, *[self.number(term, env) for term in node.terms]),
    n.Call: Evaluator._call,
    n.UserCall: _beyond("a Python function"),
    n.Solved: _beyond("a subproblem"),
    n.Listing: _beyond("a defined variable with no subscripts"),
    n.If: Evaluator._if,
    n.Compare: Evaluator._compare,
    n.Not: lambda self, node, env: negated(self.value(node.operand, env)),
    n.Junction: Evaluator._junction,
    n.In: lambda self, node, env: self.contains(node.set, self.value(node.member, env), env),
    n.Within: lambda self, node, env: self.value(node.left, env).within(self.value(node.right, env)),
    n.Range: lambda self, node, env: ranges.listed(self.need, self._ends(node, env)),
    n.SetLiteral: Evaluator._set_literal,
    n.SetOperation: Evaluator._set_operation,
    n.Card: lambda self, node, env: self.value(node.set, env).size,
    n.Member: Evaluator._member,
    n.Step: Evaluator._member,
    n.Ord: Evaluator._ord,
    n.Reduce: Evaluator._reduce,
    n.Arg: Evaluator._arg,
    n.Sort: lambda self, node, env: by_keys(self._keyed(node, env)),
    n.Running: Evaluator._running_value,
    n.Terms: Evaluator._terms,
}
