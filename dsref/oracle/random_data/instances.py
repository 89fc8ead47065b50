"""Random data for a model, drawn from what its declarations allow.

Numbers are kept small and are often copies or sums of earlier ones, so that ties occur and limits are met exactly.
"""

from __future__ import annotations

import math
from collections.abc import Callable, Iterable
from dataclasses import dataclass, field
from fractions import Fraction
from graphlib import CycleError, TopologicalSorter
from typing import Any

from dsref.data.facts import Array, Default, Entries, Fact, Key, SetData
from dsref.data.objects import read_objects
from dsref.errors import Errors, InputError, Source
from dsref.language import nodes as n
from dsref.language.model import Declaration, Let, Model, free_name
from dsref.language.text import PathLike
from dsref.loading.filling import Filling
from dsref.loading.inputs import read_inputs
from dsref.loading.load import guarded, instantiate
from dsref.loading.settling import settle
from dsref.semantics import numbers
from dsref.semantics.commands import Runner
from dsref.semantics.evaluator import Env
from dsref.semantics.functions import Functions, FunctionSource
from dsref.semantics.instance import Instance
from dsref.semantics.members import Members
from dsref.semantics.numbers import INFINITY, Number
from dsref.semantics.store import Store

Data = dict[str, Any]
Dice = Callable[[int, int], int]  # a whole number between the ends; a lower one gives simpler data


@dataclass
class Template:
    """A model, with the data that its files fix."""

    model: Model
    facts: list[Fact]
    functions: Functions
    open_names: list[str] = field(default_factory=list)  # what is left to draw, each after what it depends on

    def store(self) -> Store:
        """A new one, which holds only what the files fix."""
        store = Store(self.model, self.functions)
        Filling(store).add([fact for fact in self.facts if isinstance(fact, Entries | SetData)], Errors())
        return store

    def instance(self, data: Data) -> Instance:
        with guarded():
            errors = Errors()
            facts = settle(self.model, [*self.facts, *read_objects(data, self.model)], {}, errors)
            errors.raise_any()
            return instantiate(self.model, facts, self.functions, {}, True)


def read_template(files: Iterable[PathLike | Source], functions: FunctionSource = None) -> Template:
    with guarded():
        inputs, errors = read_inputs(files), Errors()
        template = Template(
            inputs.model, settle(inputs.model, list(inputs.items(errors)), {}, errors), Functions(functions)
        )
        errors.raise_any()
    model = inputs.model
    if not model.decisions and not model.programme.variables:
        raise InputError("there is nothing to decide", hint="a problem needs a file that declares a var_set or a var")
    given = {fact.name for fact in template.facts if isinstance(fact, Entries | SetData | Default | Array)}
    given |= {p.target.name for part in (*model.commands, *model.directives) for p in part.walk() if isinstance(p, Let)}
    try:
        graph = {name: sorted(d.names(n.Kind.DATA) - {name}) for name, d in model.declarations.items()}
        order = list(TopologicalSorter(graph).static_order())
    except CycleError:
        order = list(model.declarations)
    declared = (model.declarations[name] for name in order if name not in given)
    template.open_names = [d.name for d in declared if d.definition is None and not d.after_solve]
    return template


def sizing(model: Model) -> set[str]:
    """The parameters that set the size of a set, and so must stay small."""
    parts = (*model.declarations.values(), *model.decisions.values(), model.programme)
    ranges = [p for part in parts for p in part.walk() if isinstance(p, n.Range)]
    lengths = [d.maxlen for d in model.decisions.values() if d.maxlen]
    bounds = [bound for variable in model.programme.variables if variable.integer for bound in variable.upper]
    names = {name for part in (*ranges, *lengths, *bounds) for name in part.names(n.Kind.DATA)}
    return names | {read for name in names for read in model.declarations[name].names(n.Kind.DATA)}


class Drawing:
    def __init__(self, template: Template, dice: Dice, most_members: int, least_members: int = 0) -> None:
        self.template, self.dice, self.sizes = template, dice, (least_members, most_members)
        self.store = template.store()
        self.sizing = sizing(template.model)
        self.earlier: list[list[Number]] = []  # the values of each indexed parameter so far
        self.spread = (3, 9, 5, 30)[dice(0, 3)] if not least_members else (20, 100, 9)[dice(0, 2)]
        self.denominator = (1, 1, 1, 2, 10)[dice(0, 4)]

    def chance(self, tenths: int) -> bool:
        return self.dice(0, 9) >= 10 - tenths

    def data(self) -> Data:
        """Raises InputError if the draws so far leave a declaration no value."""
        data: Data = {}
        for name in self.template.open_names:
            declaration = self.template.model.declarations[name]
            with guarded():
                self._run_commands(declaration)
                entries = self._entries(declaration)
            for key, value in entries.items():
                self.store.assign(name, key, value)
            plain = {k[0] if len(k) == 1 else k: list(v) if isinstance(v, Members) else v for k, v in entries.items()}
            if declaration.arity or entries:
                data[name] = plain if declaration.arity else plain[()]
        return data

    def _run_commands(self, declaration: Declaration) -> None:
        """Those that give something that this declaration reads."""
        for command in self.template.model.commands:
            targets = {part.target.name for part in command.walk() if isinstance(part, Let)}
            if targets & declaration.names(n.Kind.DATA):
                Runner(self.store.evaluator, lambda let, *entry: self.store.assign(let.target.name, *entry), True).run(
                    [command], {}
                )

    def _entries(self, declaration: Declaration) -> dict[Key, Any]:
        entries, style = dict[Key, Any](), self.dice(0, 5)
        for key in self.store.domain(declaration):
            env = dict(zip(declaration.indexing.levels, key))
            if declaration.default is None or self.chance(5):
                entries[key] = (
                    self._set(declaration, env) if declaration.is_set else self._value(declaration, env, style)
                )
                self.store.assign(declaration.name, key, entries[key])
        if declaration.arity and not declaration.is_set:
            self.earlier.append([value for value in entries.values() if not isinstance(value, str)])
        return entries

    def _size(self) -> int:
        least, most = self.sizes
        return max(self.dice(least, most), self.dice(least, most))

    def _set(self, declaration: Declaration, env: Env) -> Members:
        supersets = [self.store.evaluator.value(rule.operand, env) for rule in declaration.restrictions]
        if supersets:
            density = (5, 8, 10, 3, 7, 1)[self.dice(0, 5)]
            return Members(x for x in supersets[0] if all(x in other for other in supersets) and self.chance(density))
        if declaration.dimension > 1:
            pairs = range(2 * self._size())
            return Members.of(tuple(self.dice(1, self.sizes[1]) for _ in range(declaration.dimension)) for _ in pairs)
        stem = declaration.name[0].lower() if declaration.name[0].isascii() and declaration.name[0].isalpha() else "m"
        is_numeric = holds_numbers(self.template.model, declaration.name)
        return Members(k if is_numeric else f"{stem}{k}" for k in range(1, self._size() + 1))

    def _value(self, declaration: Declaration, env: Env, style: int) -> Any:
        rules = [(rule.operator, self.store.evaluator.value(rule.operand, env)) for rule in declaration.restrictions]

        def fits(value: Any) -> bool:
            return all(value in other if op == "in" else numbers.compare(op, value, other) for op, other in rules)

        pool = next((other for operator, other in rules if operator == "in"), None)
        pool = (0, 1) if pool is None and "binary" in declaration.flags else pool
        pool = ("a", "b", "c") if pool is None and "symbolic" in declaration.flags else pool
        if pool is None:
            candidate = self._number(declaration, rules, style)
            pool = next(([x] for x in (candidate, candidate + 1, candidate - 1) if fits(x)), [])
        if not (options := [value for value in pool if fits(value)]):
            raise InputError(f"no value of {declaration.name} meets its declaration", declaration.span)
        return options[self.dice(0, len(options) - 1)]

    def _number(self, declaration: Declaration, rules: list[tuple[str, Any]], style: int) -> Number:
        is_size = declaration.name in self.sizing
        is_whole = is_size or "integer" in declaration.flags or style % 2 == 0
        unit = Fraction(1, 1 if is_whole else self.denominator)
        low = max((x for op, x in rules if op in (">", ">=") and not isinstance(x, str)), default=-INFINITY)
        high = min((x for op, x in rules if op in ("<", "<=") and not isinstance(x, str)), default=INFINITY)
        if not is_whole and 0 < high - low < 3 * unit:
            unit = Fraction(high - low) / 10
        first = low if numbers.is_infinite(low) else math.ceil(low / unit) + (low % unit == 0 and (">", low) in rules)
        last = (
            high if numbers.is_infinite(high) else math.floor(high / unit) - (high % unit == 0 and ("<", high) in rules)
        )
        origin = max(first, min(last, 0))
        if is_size and not declaration.arity:
            steps = max(origin, self._size())
        elif self.earlier and not is_size and self.chance(_tenths_of_sums(declaration, style)):
            values = self.earlier[-1 - self.dice(0, len(self.earlier) - 1)]
            picks = self.dice(1, max(1, min(len(values), self.sizes[1]))) if values else 0
            steps = round(sum(values[self.dice(0, len(values) - 1)] for _ in range(picks)) / unit)
        else:
            steps = self.dice(0, self.sizes[1] if is_size else self.spread * min(unit.denominator, 4))
            steps = origin + (-steps if last <= 0 or (first < 0 and style == 1 and self.chance(4)) else steps)
        return numbers.simplest(max(first, min(last, steps)) * unit)


def _tenths_of_sums(declaration: Declaration, style: int) -> int:
    """How often a number is a sum of earlier ones. A scalar is most often a limit on them."""
    if not declaration.arity:
        return 8
    return 7 if style >= 3 else 0


def holds_numbers(model: Model, name: str) -> bool:
    """Does the model compute with the members of this set, or of sets within it, or name one by a number?"""
    related, parts = {name}, (*model.declarations.values(), model.programme, *model.directives, *model.commands)
    for _ in range(3):
        related |= {k for k, d in model.declarations.items() if d.is_set and d.names(n.Kind.DATA) & related}
        related |= {k for k, d in model.decisions.items() if d.ground.names(n.Kind.DATA) & related}
    related |= {free_name(decision) for decision in related}
    for part in (found for whole in parts for found in whole.walk()):
        binders = getattr(part, "indexing", n.Indexing()).binders
        levels = {k for b in binders if isinstance(b.set, n.Ref) and b.set.name in related for _, k in b.fresh}
        for inner in part.walk() if levels else ():
            is_arithmetic = isinstance(inner, n.Add | n.Range) or (isinstance(inner, n.Call) and inner.type == n.NUMBER)
            is_arithmetic |= isinstance(inner, n.Reduce | n.Compare) and any(
                getattr(child, "type", None) == n.NUMBER for child in (inner, *inner.children)
            )
            if is_arithmetic and any(isinstance(x, n.Dummy) and x.level in levels for x in inner.children):
                return True
    return False


def default_size(model: Model) -> int:
    """The most members that a drawn set has, such that exhaustion stays quick."""
    decisions = model.decisions.values()
    if len(decisions) > 1 or any(d.indexing.binders or d.ground.type.dimension > 1 for d in decisions):
        return 3
    if any(d.order == "sequence" for d in decisions):
        return 4
    return 5 if any(d.order for d in decisions) else 6
