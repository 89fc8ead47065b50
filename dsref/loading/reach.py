"""What the model and its directives can read, decided once before any engine runs (rules 5.6 and 5.7).

This walks each expression as the evaluator would, but without the decisions: a dummy over a decision set takes every
member of the ground set, and a dummy whose range cannot be told is left out of the environment.
"""

from __future__ import annotations

import math
from collections.abc import Iterator
from itertools import product
from typing import Any

from dsref.data.facts import Key
from dsref.language import model as m
from dsref.language import nodes as n
from dsref.loading.inside import reads_inside
from dsref.semantics.evaluator import Env
from dsref.semantics.instance import Instance
from dsref.semantics.members import Members, parts_of
from dsref.semantics.numbers import NotANumber, Undefined
from dsref.semantics.store import Missing, undefined_error

Chosen = frozenset[int]  # the dummies that range over a decision or a node, or that a condition on one has picked


def check_reach(instance: Instance) -> None:
    """Raise the input errors of rules 5.6 and 5.7."""
    walk = Walk(instance)
    for part in (instance.model.programme, *instance.model.directives):
        instance.data.restart_meter()
        if isinstance(part, m.Action) and part.subscripts:
            for key in (slot.key for slot in instance.sets if slot.name == part.decision):
                walk.visit(part, dict(zip(part.subscripts, key)), frozenset())
        elif not (isinstance(part, m.Definition) and part.optional):
            walk.visit(part, {}, frozenset())


class Walk:
    def __init__(self, instance: Instance) -> None:
        self.store = instance.data
        self.grounds: dict[str, Members] = {}
        for name in instance.model.decisions:
            grounds = [slot.ground for slot in instance.sets if slot.name == name]
            joined = grounds[0] if len(grounds) == 1 else Members.of(x for ground in grounds for x in ground)
            self.grounds[name] = self.grounds[m.free_name(name)] = joined
        self._holes: dict[str, list[Key] | None] = {}
        self._inside = reads_inside(instance.model, (instance.model.programme, *instance.model.directives))
        self._risky: dict[tuple[int, Chosen, Chosen], tuple[bool, n.Node]] = {}  # by `id`; the node is kept alive
        self._seen: set[Any] = set()

    def known(self, node: n.Node, env: Env) -> bool:
        return node.static and node.dummies <= env.keys()

    def holes(self, name: str) -> list[Key] | None:
        """The entries with no value; None if the indexing set itself has none."""
        if name not in self._holes:
            store, declaration = self.store, self.store.declarations[name]
            self._holes[name] = []
            formula = declaration.definition or declaration.default
            try:
                if not store.has_formula(name) and not self._is_full(declaration):
                    self._holes[name] = [key for key in store.domain(declaration) if key not in store.given[name]]
                elif formula and any(self.holes(read) != [] for read in declaration.names(n.Kind.DATA) - {name}):
                    self._holes[name] = [key for key in store.domain(declaration) if self._lacks(name, key)]
            except Missing:
                self._holes[name] = None
        return self._holes[name]

    def _is_full(self, declaration: m.Declaration) -> bool:
        """Every given key lies in the indexing set, so counting them is enough."""
        sizes = (len(self.store.evaluator.value(binder.set, {})) for binder in declaration.indexing.binders)
        return declaration.indexing.is_product and math.prod(sizes) == len(self.store.given[declaration.name])

    def _lacks(self, name: str, key: Key) -> bool:
        try:
            self.store.entry(name, key, self.store.declarations[name].span)
        except Missing:
            return True
        return False

    def risky(self, node: n.Node, chosen: Chosen, numeric: Chosen = frozenset()) -> bool:
        """Could a visit raise? Skipping what cannot keeps this pass quick. `numeric` dummies are never strings."""
        if (key := (id(node), chosen, numeric)) not in self._risky:
            operands = node.children if isinstance(node, n.Compare) else (node,)
            if all(isinstance(operand, n.Const | n.Dummy) for operand in operands):
                found = False
            elif isinstance(node, n.Ref) and node.kind is n.Kind.DATA and self.holes(node.name) != []:
                found = True
            elif isinstance(node, n.Expr) and node.static and not node.dummies & chosen:
                found = not isinstance(node, n.Ref) or (bool(node.subscripts) and id(node) not in self._inside)
            else:
                binders = getattr(node, "indexing", n.Indexing()).binders
                inner = chosen.union(*({level for _, level in b.fresh} for b in binders if not b.set.static))
                for binder in binders:
                    levels = {level for _, level in binder.fresh}
                    numeric = numeric | levels if self._is_numeric(binder.set) else numeric - levels
                found = _takes_symbol(node, numeric) or any(self.risky(part, inner, numeric) for part in node.children)
            self._risky[key] = found, node
        return self._risky[key][0]

    def _is_numeric(self, members: n.Expr) -> bool:
        ground = self.grounds.get(members.name) if isinstance(members, n.Ref) else None
        return ground is not None and not any(isinstance(part, str) for x in ground for part in parts_of(x))

    def visit(self, node: n.Node, env: Env, chosen: Chosen) -> bool | None:
        """Walk a node. For a condition, return its value if data decides it."""
        if isinstance(node, n.Expr) and self.known(node, env):
            return self.evaluate(node, env, chosen)
        if node.static or isinstance(node, n.Reduce | n.Arg | n.Sort | m.For | m.Let | m.Repeat | m.Branch):
            mark = (node, node.dummies & chosen, tuple(env.get(level) for level in sorted(node.dummies)))
            if mark in self._seen and getattr(node, "type", None) != n.LOGICAL:
                return None
            self._seen.add(mark)
        match node:
            case n.Not(operand):
                return None if (found := self.visit(operand, env, chosen)) is None else not found
            case n.Junction(operator, operands):
                return self.junction(operator == "or", operands, env, chosen)
            case n.If(condition, then, otherwise) | m.Branch(condition, then, otherwise):
                decided = self.visit(condition, env, chosen)
                inner = chosen if decided is not None else chosen | condition.dummies
                for branch in {None: (then, otherwise), True: (then,), False: (otherwise,)}[decided]:
                    for part in branch if isinstance(branch, tuple) else (branch,):
                        self.visit(part, env, inner)
            case n.Constraint():
                self.visit(node.condition, env, chosen)
            case _ if not self.risky(node, chosen):
                pass
            case _ if (indexing := getattr(node, "indexing", None)) is not None:
                self.loop(node, indexing, env, chosen)
            case _:
                for child in node.children:
                    if self.risky(child, chosen):
                        self.visit(child, env, chosen)
                self.inspect(node, env)
        return None

    def evaluate(self, node: n.Expr, env: Env, chosen: Chosen) -> bool | None:
        try:
            value = self.store.evaluator.value(node, env)
        except Undefined as error:
            if isinstance(error, NotANumber) or not self.depends(node, error, chosen):
                raise undefined_error(error) from None
            self.note(error)
            return None
        return value if node.type == n.LOGICAL else None

    def depends(self, node: n.Expr, error: Undefined, chosen: Chosen) -> bool:
        """Does the part that is undefined read a chosen dummy, or one that ranges over a set that does?"""
        for part in node.walk():
            if isinstance(part, n.Binder) and part.dummies & chosen:
                chosen |= {level for _, level in part.fresh}
        culprit = next((part for part in node.walk() if part.span == error.span), node)
        return bool(culprit.dummies & chosen)

    def junction(self, decisive: bool, operands: tuple[n.Expr, ...], env: Env, chosen: Chosen) -> bool | None:
        if any(self.decides(operand, env) == decisive for operand in operands):
            for operand in operands:  # the others are not needed (rule 5.3), but those in front are still read
                if self.decides(operand, env) == decisive:
                    return decisive
                self.visit(operand, env, frozenset(env))
        inner = chosen.union(*(operand.dummies for operand in operands if not self.known(operand, env)))
        results = []
        for operand in operands:
            results.append(self.visit(operand, env, inner))
            if results[-1] == decisive:
                return decisive
        return None if None in results else not decisive

    def decides(self, condition: n.Expr, env: Env) -> bool | None:
        try:
            return self.store.evaluator.maybe(condition, env) if self.known(condition, env) else None
        except Missing:
            return None

    def loop(self, node: n.Node, indexing: n.Indexing, env: Env, chosen: Chosen) -> None:
        is_quantifier = isinstance(node, n.Reduce) and node.operator in ("exists", "forall")
        bodies = [child for child in node.children if child is not indexing]
        for inner, picked in self.bindings(indexing.binders, env, chosen - set(indexing.levels)):
            if is_quantifier and isinstance(node, n.Reduce):
                self.visit(node.joined, inner, picked)
                continue
            if indexing.condition is not None:
                decided = self.visit(indexing.condition, inner, picked)
                if decided is False:
                    continue
                if decided is None:
                    picked |= indexing.condition.dummies
            for body in bodies:
                if self.risky(body, picked):
                    self.visit(body, inner, picked)
            self.inspect(node, inner)

    def bindings(self, binders: tuple[n.Binder, ...], env: Env, chosen: Chosen) -> Iterator[tuple[Env, Chosen]]:
        if not binders:
            yield env, chosen
            return
        binder = binders[0]
        for child in binder.children:
            self.visit(child, env, chosen)
        levels = {level for _, level in binder.fresh}
        if not binder.static or binder.dummies & chosen or not binder.dummies <= env.keys():
            chosen |= levels
        members = self.cover(binder.set, env)
        if members is None:
            yield from self.bindings(binders[1:], {k: v for k, v in env.items() if k not in levels}, chosen)
            return
        fixed = {place: self.store.evaluator.maybe(e, env) for place, e in binder.fixed if self.known(e, env)}
        indices = members.slice(tuple(fixed), tuple(fixed.values())) if fixed else range(len(members))
        for index in self.store.evaluator.metered(binder, indices):
            parts = parts_of(members.items[index])
            yield from self.bindings(binders[1:], env | {level: parts[place] for place, level in binder.fresh}, chosen)

    def cover(self, members: n.Expr, env: Env) -> Members | None:
        """All that a set can hold, or None if that cannot be told."""
        if self.known(members, env):
            return self.store.evaluator.maybe(members, env) or Members()
        match members:
            case n.Ref(name=name):
                return self.grounds.get(name)
            case n.SetOperation(operator, left, right):
                first, second = self.cover(left, env), self.cover(right, env)
                if operator in ("diff", "inter"):
                    if first is not None and second is not None and self.known(right, env):
                        return Members(x for x in first if (x in second) == (operator == "inter"))
                    return second if first is None and operator == "inter" else first
                if first is None or second is None:
                    return None
                pairs = (parts_of(a) + parts_of(b) for a, b in product(first, second))
                return Members.of(pairs if operator == "cross" else (*first, *second))
            case n.Reduce("setof", indexing, body) | n.Arg(_, indexing, _, body) | n.Sort(indexing, _, body):
                found = []
                for inner, _ in self.bindings(indexing.binders, env, frozenset(env)):
                    if not any(self.decides(part, inner) is False for part in n.conjuncts(indexing.condition)):
                        if not self.known(body, inner):
                            return None
                        found.append(self.store.evaluator.maybe(body, inner))
                return Members.of(member for member in found if member is not None)
        return None

    def inspect(self, node: n.Node, env: Env) -> None:
        """Look at a node whose own value cannot be told."""
        for operand in _numeric_operands(node):
            if self.known(operand, env) and isinstance(self.store.evaluator.maybe(operand, env), str):
                try:
                    self.store.evaluator.number(operand, env)
                except Undefined as error:
                    raise undefined_error(error) from None
        if isinstance(node, n.Ref) and node.kind is n.Kind.DATA:
            holes = self.holes(node.name)
            if holes is None:
                self.store.domain(self.store.declarations[node.name])
            known = {k: self.store.evaluator.maybe(s, env) for k, s in enumerate(node.subscripts) if self.known(s, env)}
            for key in holes or ():
                if all(key[k] == value for k, value in known.items()):
                    self.store.read(node, key)

    def note(self, error: Undefined) -> None:
        """An expression is undefined at some choice, which rules that choice out."""


def _numeric_operands(node: n.Node) -> tuple[n.Expr, ...]:
    match node:
        case n.Add(terms) | n.Call(operands=terms) if getattr(node, "function", "") not in ("&", "length", "substr"):
            return terms
        case n.Reduce("sum" | "prod" | "min" | "max", _, body) | n.Arg(key=body) | n.Sort(key=body):
            return (body,)
        case n.Objective(body=body) | n.Recurrence(body=body):
            return (body,)
    return ()


def _takes_symbol(node: n.Node, numeric: Chosen) -> bool:
    symbols = (operand for operand in _numeric_operands(node) if operand.type == n.SYMBOL and operand.static)
    return any(not (isinstance(symbol, n.Dummy) and symbol.level in numeric) for symbol in symbols)
