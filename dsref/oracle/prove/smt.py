"""Puts a condition to z3, as SMT-LIB text. No name or string of the user's reaches that text."""

from __future__ import annotations

import math
from collections.abc import Iterable, Iterator
from fractions import Fraction
from typing import Any, Literal, NamedTuple

import z3

from dsref.oracle.prove.products import lemmas, products_in
from dsref.oracle.prove.symbolic.logic import Formula, Term, serial_of
from dsref.oracle.prove.symbolic.polynomials import Monomial, Polynomial, Unknown, facts_of, terms_of
from dsref.semantics.numbers import simplest


class Reply(NamedTuple):
    status: Literal["sat", "unsat", "unknown"]
    values: dict[Term, Any]  # of the flags and the variables, if it is sat
    is_relaxed: bool = False  # products were replaced, so only `unsat` can be trusted


class _Script:
    def __init__(self, condition: Formula, relaxing: bool) -> None:
        self.terms: set[Term] = set()
        self.polynomials: dict[Polynomial, None] = {}
        self.asserted: list[Formula] = []
        self._add([condition])
        self.is_relaxed = relaxing and bool(products := products_in(self.polynomials))
        if self.is_relaxed:
            self._add(lemmas([t.operands[0] for t in self._in_order() if t.operator in ("<=", "=")], products))
        self.names: dict[Term | Monomial, str] = {}

    def _add(self, conditions: Iterable[Formula]) -> None:
        stack: list[Any] = list(conditions)
        self.asserted += stack
        while stack:
            part = stack.pop()
            if isinstance(part, tuple):
                stack += part
            elif isinstance(part, Polynomial) and part not in self.polynomials:
                self.polynomials[part] = None
                stack += part.terms
            elif isinstance(part, Term) and part not in self.terms:
                self.terms.add(part)
                facts = facts_of(part) if isinstance(part, Unknown) else []
                self.asserted += facts
                stack += (*part.operands, *facts)

    def _in_order(self) -> list[Term]:
        return sorted(self.terms, key=serial_of)

    def text(self) -> str:
        """Terms are named by `let`, since z3 would keep a `define-fun` from one question to the next."""
        declarations, bindings = [], []
        for k, product in enumerate(products_in(self.polynomials) if self.is_relaxed else ()):
            self.names[product] = f"p{k}"
            declarations.append(f"(declare-const p{k} Real)")
        for k, term in enumerate(self._in_order()):
            self.names[term] = name = f"t{k}"
            if term.operator == "flag":
                declarations.append(f"(declare-const {name} Bool)")
            elif isinstance(term, Unknown) and term.operator != "if":
                declarations += self._declaration(name, term)
            else:
                operands = [*map(self._text, term.operands), *["0.0"] * (term.operator in ("<=", "="))]
                bindings.append(f"(let (({name} ({term.operator.replace('if', 'ite')} {' '.join(operands)})))")
        whole = f"(and true {' '.join(map(self._text, self.asserted))})"
        return "\n".join([*declarations, "(assert", *bindings, whole, ")" * (len(bindings) + 1)])

    def _declaration(self, name: str, unknown: Unknown) -> Iterator[str]:
        is_integer = unknown.is_whole and unknown.operator != "least"
        self.names[unknown] = f"(to_real {name})" if is_integer else name
        yield f"(declare-const {name} {'Int' if is_integer else 'Real'})"
        low, high, low_is_open, high_is_open = unknown.interval
        for relation, end, is_open in ((">", low, low_is_open), ("<", high, high_is_open)):
            if end not in (math.inf, -math.inf):
                yield f"(assert ({relation}{'' if is_open else '='} {self.names[unknown]} {self._text(end)}))"

    def _text(self, part: Any) -> str:
        if isinstance(part, Term):
            return self.names[part]
        if isinstance(part, bool):
            return str(part).lower()
        if isinstance(part, Polynomial):
            return f"(+ 0.0 {' '.join(self._term(monomial, factor) for monomial, factor in terms_of(part).items())})"
        size = f"{abs(part.numerator)}.0"
        size = size if part.denominator == 1 else f"(/ {size} {part.denominator}.0)"
        return f"(- {size})" if part < 0 else size

    def _term(self, monomial: Monomial, coefficient: Any) -> str:
        factors = [self.names[monomial]] if monomial in self.names else [self.names[factor] for factor in monomial]
        factors = factors if coefficient == 1 and factors else [self._text(coefficient), *factors]
        return factors[0] if len(factors) == 1 else f"(* {' '.join(factors)})"


class Solver:
    def __init__(self) -> None:
        self._context = z3.Context()

    def ask(self, condition: Formula, seconds: float, relaxing: bool = True) -> Reply:
        """Can it hold?"""
        if isinstance(condition, bool):
            return Reply("sat" if condition else "unsat", {})
        script = _Script(condition, relaxing)
        solver = z3.SimpleSolver(ctx=self._context) if relaxing else z3.Solver(ctx=self._context)
        solver.set(timeout=max(1, round(1000 * min(seconds, 1e6))))
        solver.from_string(script.text())
        outcome = solver.check()
        if outcome == z3.sat:
            return Reply("sat", _values(script, solver.model()), script.is_relaxed)
        if outcome == z3.unknown and "keyboard" in solver.reason_unknown():
            raise KeyboardInterrupt
        return Reply("unsat" if outcome == z3.unsat else "unknown", {}, script.is_relaxed)


def _values(script: _Script, model: Any) -> dict[Term, Any]:
    declared = {declaration.name(): declaration for declaration in model.decls()}
    names = ((term, script.names[term]) for term in script.terms if term.operator in ("flag", "variable"))
    plain = ((term, name.removeprefix("(to_real ").rstrip(")")) for term, name in names)
    return {term: _plain(model.eval(declared[name](), True)) for term, name in plain if name in declared}


def _plain(value: Any) -> Any:
    if z3.is_bool(value):
        return z3.is_true(value)
    rational = value.approx(12) if z3.is_algebraic_value(value) else value
    return simplest(Fraction(rational.as_string()))
