"""A programme as far as it is linear at one node of the search over its variables.

A node is an interval for each of some linear forms. Whatever those intervals do not settle raises `Unsettled`, which
says how to branch so that they do.
"""

from __future__ import annotations

import math
from collections.abc import Iterable, Iterator, Sequence
from fractions import Fraction
from typing import Any, NamedTuple

from dsref.language import nodes as n
from dsref.semantics import numbers
from dsref.semantics.evaluator import Env, Evaluator
from dsref.semantics.instance import STRICTNESS, VariableSlot
from dsref.semantics.members import Members
from dsref.semantics.numbers import INFINITY, Number, Undefined
from dsref.semantics.recurrences import Entries
from native_engine.numeric.simplex import FREE, Form, Interval

Requirement = tuple[n.Expr, Env]


class Infeasible(Exception):
    pass


class Unsettled(Exception):
    """Branch on these intervals of a form. With none, the form is a discrete variable that must be fixed."""

    def __init__(self, form: Form, cases: Sequence[Interval] = ()) -> None:
        self.form, self.cases = form, cases


class Affine(NamedTuple):
    terms: dict[int, Number]
    constant: Number

    def scaled(self, factor: Number) -> Affine:
        terms = {k: c * factor for k, c in self.terms.items()} if factor else {}
        return Affine(terms, numbers.multiply(self.constant, factor))


def total(parts: Iterable[Affine]) -> Affine:
    terms: dict[int, Number] = {}
    constant: Number = 0
    for part in parts:
        constant = numbers.add(constant, part.constant)
        for variable, coefficient in part.terms.items():
            terms[variable] = terms.get(variable, 0) + coefficient
    return Affine({} if numbers.is_infinite(constant) else {k: c for k, c in terms.items() if c}, constant)


class Relaxation(Evaluator):
    def __init__(self, outer: Evaluator, slots: Sequence[VariableSlot]) -> None:
        super().__init__(outer.data, outer.state)
        self._outer, self.slots = outer, slots
        self._index = {(slot.name, slot.key): k for k, slot in enumerate(slots)}
        self._names = {(n.Kind.VARIABLE, slot.name) for slot in slots}
        self.enter({})

    def enter(self, intervals: dict[Form, Interval]) -> None:
        """Go to another node. Within one, intervals only narrow, so what has been settled stays so."""
        self.intervals = intervals
        self._affine_entries = Entries(
            lambda name, key: self.affine(self.data.recurrences[name].body, self.at_entry(name, key))
        )

    def running(self, node: n.Running, env: Env) -> Any:
        return self._fixed(self.affine(node, env)) if node.rests_on & self._names else super().running(node, env)

    def solved(self, node: n.Solved, env: Env) -> Any:
        return self._outer.solved(node, env)

    def _variable(self, node: n.Ref, env: Env) -> int:
        key = tuple(self.value(subscript, env) for subscript in node.subscripts)
        if (node.name, key) not in self._index:
            raise Undefined(f"{node.name} has no such subscript", node.span)
        return self._index[node.name, key]

    def value(self, node: n.Expr, env: Env) -> Any:
        if isinstance(node, n.Ref) and (node.kind, node.name) in self._names:
            return self._fixed(Affine({self._variable(node, env): 1}, 0))
        if isinstance(node, n.Arg) and node.key.reads & self._names:
            return self._arg_by_signs(node, env)
        return super().value(node, env)

    def _arg_by_signs(self, node: n.Arg, env: Env) -> Any:
        found = [(self.affine(node.key, e), self.value(node.member, e)) for e in self.bindings(node.indexing, env)]
        best = self._extreme(node.operator, [key for key, _ in found])
        return Members.of(member for key, member in found if self._holds("=", key, best))

    def _fixed(self, affine: Affine) -> Number:
        value = affine.constant
        for variable, coefficient in affine.terms.items():
            low, high = self.intervals[((variable, 1),)]
            if low != high:
                raise Unsettled(((variable, 1),))
            value += coefficient * low
        return numbers.simplest(value)

    def _any_is(self, decisive: bool, conditions: Iterable[Requirement]) -> bool:
        waiting: list[Unsettled] = []

        def settled() -> Iterator[Requirement]:
            for condition, env in conditions:
                try:
                    found = self.maybe(condition, env)
                except Unsettled as unsettled:
                    waiting.append(unsettled)
                else:
                    yield (n.Fail("") if found is None else n.Const(found)), env
            if waiting:
                raise waiting[0]

        return super()._any_is(decisive, settled())

    def affine(self, node: n.Expr, env: Env) -> Affine:
        match node:
            case _ if not node.reads & self._names:
                pass
            case n.Ref(n.Kind.VARIABLE):
                return Affine({self._variable(node, env): 1}, 0)
            case n.Running(name, subscripts, rests_on) if rests_on & self._names:
                return self._affine_entries.read((name, tuple(self.value(subscript, env) for subscript in subscripts)))
            case n.Add(terms):
                return total([self.affine(term, env) for term in terms])
            case n.If(condition, then, otherwise):
                return self.affine(then if self.value(condition, env) else otherwise, env)
            case n.Reduce("sum" | "min" | "max" as operator, indexing, body):
                parts = [self.affine(body, inner) for inner in self.bindings(indexing, env)]
                return total(parts) if operator == "sum" else self._extreme(operator, parts)
            case n.Call("neg" | "*" | "/" | "abs" | "less" | "min" | "max" as function, operands):
                return self._piecewise(function, [self.affine(operand, env) for operand in operands])
        return Affine({}, self.number(node, env))

    def _piecewise(self, function: str, parts: list[Affine]) -> Affine:
        if not any(part.terms for part in parts):
            return Affine({}, numbers.apply(function, *(part.constant for part in parts)))
        match function, parts:
            case "neg", [a]:
                return a.scaled(-1)
            case "abs", [a]:
                return self._extreme("max", [a, a.scaled(-1)])
            case "less", [a, b]:
                return self._extreme("max", [total([a, b.scaled(-1)]), Affine({}, 0)])
            case "/", [a, b]:
                return a.scaled(numbers.divide(1, self._fixed(b)))
            case "*", _:
                discrete, other = sorted(parts, key=lambda p: (self._is_continuous(p.terms), len(p.terms)))
                factor, zero = self._fixed(discrete), Affine({}, 0)
                if numbers.is_infinite(factor) and other.terms:
                    other = Affine({}, self._holds(">", other, zero) - self._holds("<", other, zero))
                return other.scaled(factor)
        return self._extreme(function, parts)

    def _extreme(self, operator: str, parts: list[Affine]) -> Affine:
        best = Affine({}, INFINITY if operator == "min" else -INFINITY)
        for part in parts:
            if self._holds("<=" if operator == "min" else ">=", part, best, either_at_a_tie=True):
                best = part
        return best

    def _is_continuous(self, variables: Iterable[int]) -> bool:
        return any(self.slots[k].continuous for k in variables)

    def _cases(self, left: Affine, right: Affine, gapless: bool = False) -> tuple[Form, dict[int, Interval]] | None:
        """The form in `left - right`, and its interval for each sign of the difference. None if it has no variable."""
        if numbers.is_infinite(left.constant) or numbers.is_infinite(right.constant):
            return None
        terms, constant = total([left, right.scaled(-1)])
        if not terms:
            return None
        numerators, denominators = zip(*(c.as_integer_ratio() for c in terms.values()))
        scale = Fraction(math.lcm(*denominators), math.gcd(*numerators)) * (1 if terms[min(terms)] > 0 else -1)
        form, point = tuple((k, int(c * scale)) for k, c in sorted(terms.items())), numbers.simplest(-constant * scale)
        if self._is_continuous(terms):
            gap = 0 if gapless else STRICTNESS * abs(scale)
            below, above = point - gap, point + gap
        else:
            unit = Fraction(1, math.lcm(*(x.denominator for k in terms for x in self.slots[k].among or ())))
            below, above = (math.ceil(point / unit) - 1) * unit, (math.floor(point / unit) + 1) * unit
        side = 1 if scale > 0 else -1
        return form, {-side: (-INFINITY, below), 0: (point, point), side: (above, INFINITY)}

    def range_of(self, form: Form) -> Interval:
        ends = [[c * end for end in self.intervals[((k, 1),)]] for k, c in form]
        low, high = self.intervals.get(form, FREE)
        return max(low, _sum(map(min, ends))), min(high, _sum(map(max, ends)))

    def _holds(self, operator: str, left: Affine, right: Affine, either_at_a_tie: bool = False) -> bool:
        if (found := self._cases(left, right, either_at_a_tie)) is None:
            return numbers.compare(operator, left.constant, right.constant)
        form, cases = found
        (low, high), point, side = self.range_of(form), cases[0][0], 1 if cases[1][1] == INFINITY else -1
        signs = [sign for sign, fits in ((-side, low < point), (0, low <= point <= high), (side, high > point)) if fits]
        if either_at_a_tie and len(signs) == 2:
            signs.remove(0)
        outcomes = {numbers.compare(operator, sign, 0) for sign in signs}
        if len(outcomes) > 1:
            true, false = _split(operator, cases)
            raise Unsettled(form, true + false)
        if not outcomes:
            raise Infeasible
        return outcomes.pop()

    def _sides(self, node: n.Compare, env: Env) -> tuple[Affine, Affine] | None:
        """The sides of a comparison of numbers that reads a variable."""
        sides = (node.left, node.right)
        if not node.reads & self._names or node.left.type.kind == "tuple":
            return None
        if any(side.type != n.NUMBER and not _is_numeric(self, side, env) for side in sides):
            return None
        return self.affine(node.left, env), self.affine(node.right, env)

    def compare(self, node: n.Compare, env: Env) -> bool:
        sides = self._sides(node, env)
        return super().compare(node, env) if sides is None else self._holds(node.operator, *sides)

    def narrow(self, form: Form, interval: Interval) -> None:
        known = self.intervals.get(form, FREE)
        low, high = max(known[0], interval[0]), min(known[1], interval[1])
        slot = self.slots[form[0][0]]
        if len(form) == 1 and slot.among is not None:
            values = [x for x in slot.among if low <= x <= high]
            low, high = (values[0], values[-1]) if values else (1, 0)
        elif all(self.slots[k].integer for k, _ in form):
            low, high = numbers.apply("ceil", low), numbers.apply("floor", high)
        if low > high:
            raise Infeasible
        self.intervals[form] = (low, high)

    def require(self, condition: n.Expr, env: Env) -> Iterator[tuple[Requirement, Unsettled]]:
        """Narrow the intervals by what the condition implies, and yield the parts of it that remain open."""
        try:
            for part in self._parts(condition, env):
                yield from self.require(*part)
        except Undefined:
            raise Infeasible from None
        except Unsettled as unsettled:
            yield (condition, env), unsettled

    def _parts(self, condition: n.Expr, env: Env) -> list[Requirement]:
        match condition:
            case _ if not condition.reads & self._names:
                pass
            case n.Junction("and", operands):
                return [(operand, env) for operand in operands]
            case n.Reduce("forall", indexing):
                return [(condition.joined, dict(inner)) for inner in self.tuples(indexing.binders, env)]
            case n.Junction("or", operands):
                open_operands = [operand for operand in operands if self._is_open(operand, env)]
                settled = (self.maybe(operand, env) for operand in operands if operand not in open_operands)
                if len(open_operands) == 1 and not any(settled):
                    return [(open_operands[0], env)]
            case n.Compare(operator) if operator != "<>":
                if (sides := self._sides(condition, env)) and (found := self._cases(*sides)):
                    self.narrow(found[0], _split(operator, found[1])[0][0])
                    return []
        if not self.value(condition, env):
            raise Infeasible
        return []

    def _is_open(self, condition: n.Expr, env: Env) -> bool:
        try:
            self.maybe(condition, env)
        except Unsettled:
            return True
        return False

    def optimistic(self, node: n.Expr, env: Env, sign: int) -> Affine:
        """An affine function that `sign * node` cannot exceed. It raises `Unsettled` if it knows none."""
        match node:
            case n.Add(terms):
                return total([self.optimistic(term, env, sign) for term in terms])
            case n.Reduce("sum", indexing, body):
                return total([self.optimistic(body, inner, sign) for inner in self.bindings(indexing, env)])
            case n.Call("neg", (operand,)):
                return self.optimistic(operand, env, -sign)
            case n.Call("*", (factor, other)) if not factor.reads & self._names:
                if 0 < (scale := self.number(factor, env)) < INFINITY:
                    return self.optimistic(other, env, sign).scaled(scale)
            case n.If(condition, then, otherwise) if self._is_open(condition, env):
                return Affine({}, max(self._highest(self.optimistic(part, env, sign)) for part in (then, otherwise)))
        return self.affine(node, env).scaled(sign)

    def _highest(self, affine: Affine) -> Number:
        return numbers.add(affine.constant, self.range_of(tuple(affine.terms.items()))[1])


def _is_numeric(relaxation: Relaxation, side: n.Expr, env: Env) -> bool:
    while isinstance(side, n.If):
        side = side.then if relaxation.value(side.condition, env) else side.otherwise
    return side.type == n.NUMBER or not isinstance(relaxation.value(side, env), str)


def _sum(values: Iterable[Number]) -> Number:
    return total(Affine({}, value) for value in values).constant


def _split(operator: str, cases: dict[int, Interval]) -> tuple[list[Interval], list[Interval]]:
    """The intervals in which a comparison is true, and those in which it is false."""

    def where(outcome: bool) -> list[Interval]:
        found = [cases[sign] for sign in (-1, 0, 1) if numbers.compare(operator, sign, 0) == outcome]
        if len(found) == 2 and cases[0] in found and operator not in ("=", "<>"):
            return [(min(low for low, _ in found), max(high for _, high in found))]
        return found

    return where(True), where(False)
