"""An expression as one Python expression.

Each is written twice. The hasty text takes operands from left to right, and gives up at the first that is undefined.
Whatever it returns is right. The careful text goes on to see whether another operand decides (rule 5.3), and is run
only where the hasty one has given up.
"""

from __future__ import annotations

from collections.abc import Iterable, Mapping
from typing import Any, NamedTuple, Protocol

from dsref.language import nodes as n
from native_engine.routines.kinds import Dummies, Kind, Kinds

_PYTHON = {"=": "==", "<>": "!="}


class Constants(Protocol):
    """Users' values reach the text only by the names that this gives them."""

    kinds: Kinds

    def name(self, value: Any) -> str: ...
    def variable(self, name: str) -> str: ...
    def folded(self, node: n.Expr) -> str | None: ...
    def nested(self, ref: n.Ref, sizes: tuple[int, ...]) -> str | None: ...
    def evaluated(self, node: n.Expr, operands: Iterable[str]) -> str: ...
    def holds_sets(self, name: str) -> bool: ...


class Scope(NamedTuple):
    kinds: Dummies
    positions: Mapping[int, tuple[n.Expr, str]]  # for a dummy's last level: its set, and the variable of its position
    own: frozenset[int] = frozenset()  # the dummies that the statement at hand binds in comprehensions
    in_iterable: bool = False  # Python allows no := there
    read_ahead: Mapping[n.Ref, str] = {}  # the variables of entries that were read before the loop at hand


def listed(items: Iterable[str]) -> str:
    return "(" + "".join(f"{item}, " for item in items) + ")"


def unchecked(code: str) -> str:
    """For a sum or an ordering, which need no `+` to find that an entry of a list is missing."""
    return code.removeprefix("+")


class ExpressionWriter:
    def __init__(self, constants: Constants, is_careful: bool, scratch: frozenset[str] = frozenset()) -> None:
        self.constants, self.kinds, self.is_careful = constants, constants.kinds, is_careful
        self.scratch = scratch  # quantities that start empty, in place of what the parent left in them
        self.lists: Mapping[str, tuple[int, ...]] = {}  # the sizes of the tables that are held in lists
        self.never_wraps = False  # a step back from the first member gives up, though it has a value
        self.ahead: list[str] = []  # lines that must come before the statement at hand
        self._count = 0

    def temporary(self) -> str:
        self._count += 1
        return f"t{self._count}"

    def kind(self, node: n.Expr, scope: Scope) -> Kind:
        return self.kinds.of(node, scope.kinds)

    def number(self, node: n.Expr, scope: Scope) -> str:
        code = self.code(node, scope)
        return f"number({code})" if Kind.TEXT in self.kind(node, scope) else code

    def tidy(self, node: n.Expr, scope: Scope) -> str:
        """A value that is to be kept. A sum of fractions may be a whole number, and must then be an int."""
        is_computed = node.type.kind in ("number", "symbol") and not isinstance(node, n.Ref | n.Dummy | n.Const)
        code = self.code(node, scope)
        return f"simplest({code})" if is_computed and Kind.FRACTION in self.kind(node, scope) else code

    def key(self, subscripts: Iterable[n.Expr], scope: Scope) -> str:
        parts = [self.tidy(subscript, scope) for subscript in subscripts]
        return parts[0] if len(parts) == 1 else listed(parts)

    def code(self, node: n.Expr, scope: Scope) -> str:
        if found := self.constants.folded(node):
            return found
        match node:
            case n.Dummy(level):
                return f"d{level}"
            case n.Ref():
                return scope.read_ahead.get(node) or "+" * (node.name in self.lists) + self._ref(node, scope)
            case n.Running(name, subscripts):
                return f"{self.constants.variable(name)}{listed(self.tidy(part, scope) for part in subscripts)}"
            case n.Fail():
                return "fail()"
            case n.Tuple(items):
                return listed(self.tidy(item, scope) for item in items)
            case n.Component(of, index):
                return f"{self.code(of, scope)}[{index}]"
            case n.Add(terms):
                parts = [self.number(term, scope) for term in terms]
                total = "(" + " + ".join(map(unchecked, parts) if parts[1:] else parts).replace("+ -", "- ") + ")"
                return f"defined{total}" if sum(Kind.INFINITE in self.kind(x, scope) for x in terms) > 1 else total
            case n.Call():
                return self._call(node, scope)
            case n.If(condition, then, otherwise):
                return f"({self.code(then, scope)} if {self.code(condition, scope)} else {self.code(otherwise, scope)})"
            case n.Card(members):
                return f"len({self.code(members, scope)})"
            case n.Member() | n.Step():
                return self._member(node, scope)
            case n.Ord():
                return self._position(node, scope)
            case n.Reduce("exists" | "forall"):
                return self._quantifier(node, scope)
            case n.Reduce():
                return self._reduce(node, scope)
            case n.Terms(same, ranks):
                ranked = (
                    f"simplest({self.number(x, scope)})"
                    if Kind.FRACTION in self.kind(x, scope)
                    else self.number(x, scope)
                    for x in ranks
                )
                return listed([listed(self._unordered(term, scope) for term in same), listed(ranked)])
            case n.UserCall(_, operands):
                return self.constants.evaluated(node, [self.tidy(operand, scope) for operand in operands])
        return self._condition(node, scope) if node.type == n.LOGICAL else self._set(node, scope)

    def _ref(self, node: n.Ref, scope: Scope) -> str:
        if not self.kinds.is_constant(node):
            read = variable = self.constants.variable(node.name)
            if node.subscripts:
                read += f"[{(key := self.key(node.subscripts, scope))}]"
            if self.is_careful and node.name in self.scratch:
                return (
                    f"({read} if {key} in {variable} else no_history())" if node.subscripts else f"kept(lambda: {read})"
                )
            return read
        parts = [self.tidy(subscript, scope) for subscript in node.subscripts]
        if (table := self.constants.nested(node, self.lists.get(node.name, ()))) is None:
            return self.constants.evaluated(node, parts)
        is_row_known = len(parts) > 1 and parts[0].isidentifier() and not node.subscripts[0].dummies & scope.own
        if is_row_known and scope.own and not self.is_careful:
            key = parts.pop(0)
            row = f"{table}[{key}]" if node.name in self.lists else f"{table}.get({key}, NOTHING)"
            self.ahead.append(f"{(table := self.temporary())} = {row}")
        return table + "".join(f"[{part}]" for part in parts)

    def _unordered(self, node: n.Expr, scope: Scope) -> str:
        if isinstance(node, n.Whole):
            if self.kinds.is_constant(node):
                return f"{self.constants.folded(n.Terms((node,), ()))}[0][0]"
            return f"unordered({self.constants.variable(node.name)}, {self.constants.holds_sets(node.name)})"
        return f"frozenset({self.code(node, scope)})" if node.type.kind == "set" else self.code(node, scope)

    def _extreme(self, function: str, a: str, b: str, scope: Scope) -> str:
        if scope.in_iterable or self.is_careful:
            return f"{function}({a}, {b})"
        (a, set_a), (b, set_b) = ((x, x) if x.isalnum() else (t := self.temporary(), f"({t} := {x})") for x in (a, b))
        return f"({a} if {set_a} {'<' if function == 'min' else '>'} {set_b} else {b})"

    def _call(self, node: n.Call, scope: Scope) -> str:
        function, operands = node.function, node.operands
        kinds = [self.kind(operand, scope) & ~Kind.TEXT for operand in operands]
        is_finite = not any(Kind.INFINITE in kind for kind in kinds)
        inner = operands[0]
        quotient = inner.operands if isinstance(inner, n.Call) and inner.function == "/" and is_finite else ()
        if function in ("floor", "ceil") and quotient and Kind.INFINITE not in self.kind(quotient[1], scope):
            top, bottom = (self.number(part, scope) for part in quotient)
            return f"({top} // {bottom})" if function == "floor" else f"(-(-{top} // {bottom}))"
        values = [
            self.tidy(x, scope) if function in ("&", "length", "substr") else self.number(x, scope) for x in operands
        ]
        match function, values:
            case "neg", [a]:
                return f"-({a})"
            case "abs", [a]:
                return f"abs({a})"
            case "*", [a, b]:
                return f"({a} * {b})" if is_finite else f"defined({a} * {b})"
            case "less", [a, b]:
                return self._extreme("max", f"({a} - {b})" if is_finite else f"defined({a} - {b})", "0", scope)
            case "min" | "max", [a, b]:
                return self._extreme(function, a, b, scope)
            case "min" | "max", _:
                return f"{function}({listed(values)})"
            case "floor" | "ceil" | "round" | "trunc", [a] if Kind.FRACTION not in kinds[0]:
                return a
            case "^", [a, "2"] if is_finite:
                return f"(({a}) ** 2)"
        return f"apply({self.constants.name(node.span)}, {function!r}, {', '.join(values)})"

    def _condition(self, node: n.Expr, scope: Scope) -> str:
        match node:
            case n.Not(operand):
                return f"(not {self.code(operand, scope)})"
            case n.Junction(operator, operands):
                tests = [self.code(operand, scope) for operand in operands]
                if self.is_careful:
                    return f"decided({operator == 'or'}, {listed(f'lambda: {test}' for test in tests)})"
                return "(" + f" {operator} ".join(tests) + ")"
            case n.Compare(">", n.Card(members), n.Const(0)):
                return f"(not not {self.code(members, scope)})"
            case n.Compare(operator, left, right):
                a, b = self.code(left, scope), self.code(right, scope)
                if operator in _PYTHON:
                    return f"({a} {_PYTHON[operator]} {b})"
                if Kind.TEXT in self.kind(left, scope) | self.kind(right, scope):
                    return f"compare({operator!r}, {a}, {b})"
                return f"({unchecked(a)} {operator} {unchecked(b)})"
            case n.In(member, n.Range(start, stop, step)) if not self._is_whole(node.set, scope):
                return self.constants.evaluated(node, [self.tidy(part, scope) for part in (member, start, stop, step)])
            case n.In(member, n.Range(start, stop)):
                return f"({self.tidy(member, scope)} in range({self.code(start, scope)}, {self.code(stop, scope)} + 1))"
            case n.In(member, members):
                return f"({self.code(member, scope)} in {self.code(members, scope)})"
        assert isinstance(node, n.Within)
        return f"within({self.code(node.left, scope)}, {self.code(node.right, scope)})"

    def _is_whole(self, node: n.Expr, scope: Scope) -> bool:
        return (
            isinstance(node, n.Range)
            and node.step == n.ONE
            and not self.kind(node.start, scope) | self.kind(node.stop, scope)
        )

    def _set(self, node: n.Expr, scope: Scope) -> str:
        match node:
            case n.Range(start, stop) if self._is_whole(node, scope):
                place = self.constants.name(node.span)
                return f"whole_range({self.code(start, scope)}, {self.code(stop, scope)}, {place})"
            case n.Range(start, stop, step):
                return self.constants.evaluated(node, [self.tidy(part, scope) for part in (start, stop, step)])
            case n.SetLiteral(items):
                return "{" + ", ".join(f"{self.tidy(item, scope)}: None" for item in items) + "}"
            case n.SetOperation("diff", left, n.SetLiteral((item,))):
                return f"without({self.code(left, scope)}, {self.code(item, scope)})"
            case n.SetOperation(operator, left, right):
                return f"{operator}({self.code(left, scope)}, {self.code(right, scope)})"
        assert isinstance(node, n.Arg | n.Sort)
        loops, inner = self.loops(node, scope)
        pairs = f"[({self.number(node.key, inner)}, {self.tidy(node.member, inner)}) {loops}]"
        return f"extremes({node.operator}, {pairs})" if isinstance(node, n.Arg) else f"in_order({pairs})"

    # Positions (rules 3.1 and 3.3)

    def _in_line(self, members: n.Expr, scope: Scope) -> str:
        is_tuple = isinstance(members, n.Ref) and members.kind is n.Kind.DECISION
        return self.code(members, scope) if is_tuple else f"tuple({self.code(members, scope)})"

    def _position(self, node: n.Member | n.Step | n.Ord, scope: Scope) -> str:
        if isinstance(node, n.Member):
            line = self._in_line(node.set, scope)
            position = self.number(node.position, scope) if node.position else f"len({line})"
            return f"moved(0, {position}, len({line}), False)"
        if isinstance(node, n.Step):
            size = f"len({self.code(node.origin.set, scope)})"
            wraps = node.wraps and not self.never_wraps
            return f"moved({self._position(node.origin, scope)}, {self.number(node.offset, scope)}, {size}, {wraps})"
        if node.carried and isinstance(node.member, n.Member | n.Step):
            return self._position(node.member, scope)
        members, variable = scope.positions.get(max(node.member.dummies, default=-1), (None, ""))
        if variable and (node.carried or (members == node and node.set.type.order != "sequence")):
            return variable
        return f"({self._in_line(node.set, scope)}.index({self.code(node.member, scope)}) + 1)"

    def _member(self, node: n.Member | n.Step, scope: Scope) -> str:
        if isinstance(node, n.Step):
            line, wraps = self._in_line(node.origin.set, scope), node.wraps and not self.never_wraps
            if node.offset == n.ONE:
                return f"{line}[{self._position(node.origin, scope)}{f' % len({line})' * wraps}]"
            if node.offset == n.Const(-1) and wraps:
                return f"{line}[{self._position(node.origin, scope)} - 2]"
            return f"{line}[{self._position(node, scope)} - 1]"
        if node.position == n.ONE:
            return self._first(node.set, scope)
        line = self._in_line(node.set, scope)
        return f"at({line}, {self.number(node.position, scope)})" if node.position else f"{line}[-1]"

    def _first(self, members: n.Expr, scope: Scope) -> str:
        """The first of an `arg min` is found without listing the others."""
        if (
            not isinstance(members, n.Arg)
            or not isinstance(members.member, n.Dummy)
            or len(members.indexing.levels) > 1
        ):
            return f"first({self.code(members, scope)})"
        loops, inner = self.loops(members, scope)
        dummy, key = self.code(members.member, inner), self.number(members.key, inner)
        if not loops.startswith(f"for {dummy} in "):
            return f"first({self.code(members, scope)})"
        candidates = f"[{dummy} {loops}]" if members.indexing.condition else loops.removeprefix(f"for {dummy} in ")
        table = key.removesuffix(f"[{dummy}]")
        function = f"{table}.__getitem__" if table != key and table.isidentifier() else f"lambda {dummy}: {key}"
        return f"{members.operator}({candidates}, key={function})"

    # Indexing

    def loops(self, owner: Any, scope: Scope, with_condition: bool = True) -> tuple[str, Scope]:
        """The clauses of a comprehension, and the scope inside it."""
        clauses, inner = self.clauses(owner, scope, with_condition)
        return " ".join(clauses), inner

    def clauses(self, owner: Any, scope: Scope, with_condition: bool = True) -> tuple[list[str], Scope]:
        """A `for` for each binder, and an `if`."""
        clauses, inner = [], scope
        for binder in owner.indexing.binders:
            members = self.code(binder.set, inner._replace(in_iterable=True))
            target = ", ".join(f"d{part}" if isinstance(part, int) else "_" for part in binder.parts)
            own = n.Ord(n.tuple_of(binder.pattern), binder.set, False)
            is_numbered = bool(binder.fresh) and (binder.set.type.order == "sequence" or own in owner.walk())
            if binder.fixed:
                values = listed(self.code(part, inner._replace(in_iterable=True)) for _, part in binder.fixed)
                members = f"sliced({members}, {tuple(place for place, _ in binder.fixed)}, {values}, {is_numbered})"
            elif is_numbered:
                members = f"enumerate({members}, 1)"
            levels = [level for _, level in binder.fresh]
            positions = {level: found for level, found in inner.positions.items() if level not in levels}
            if is_numbered:
                positions[levels[-1]] = (own, f"p{levels[-1]}")
                target = f"p{levels[-1]}, ({target})"
            kinds = {**inner.kinds, **dict.fromkeys(levels, self.kind(binder.set, inner))}
            inner = inner._replace(kinds=kinds, positions=positions, own=inner.own.union(levels))
            clauses.append(f"for {target} in {members}")
        if with_condition and owner.indexing.condition:
            clauses.append(f"if {self.code(owner.indexing.condition, inner)}")
        return clauses, inner

    def bound(self, indexing: n.Indexing, inner: Scope) -> list[str]:
        """The variables that the clauses set."""
        return [
            *(f"d{k}" for k in indexing.levels),
            *(inner.positions[k][1] for k in indexing.levels if k in inner.positions),
        ]

    def _quantifier(self, node: n.Reduce, scope: Scope) -> str:
        loops, inner = self.loops(node, scope, with_condition=False)
        test = self.code(node.joined, inner)
        if self.is_careful:
            defaults = ", ".join(f"{variable}={variable}" for variable in self.bound(node.indexing, inner))
            return f"decided({node.operator == 'exists'}, [lambda {defaults}: {test} {loops}])"
        later = node.indexing.binders[1:]
        may_stop = all(
            isinstance(b.set, n.Ref) and not b.set.subscripts and not b.fixed and b.set.kind is not n.Kind.QUANTITY
            for b in later
        )
        tests = f"{test} {loops}" if may_stop else f"[{test} {loops}]"  # an undefined set spoils the braces anywhere
        return f"{'any' if node.operator == 'exists' else 'all'}({tests})"

    def _reduce(self, node: n.Reduce, scope: Scope) -> str:
        loops, inner = self.loops(node, scope)
        match node.operator:
            case "setof":
                return f"{{{self.tidy(node.body, inner)}: None {loops}}}"
            case "union":
                member, members = self.temporary(), self.code(node.body, inner._replace(in_iterable=True))
                return f"{{{member}: None {loops} for {member} in {members}}}"
            case "inter" | "alldiff":
                function = "common" if node.operator == "inter" else "all_different"
                return f"{function}([{self.code(node.body, inner)} {loops}])"
        values = f"[{self.number(node.body, inner)} {loops}]"
        if node.operator in ("min", "max"):
            return f"{node.operator}({values} or ({'INF' if node.operator == 'min' else '-INF'},))"
        found = f"{node.operator}({values})"
        return f"defined({found})" if Kind.INFINITE in self.kind(node.body, inner) else found
