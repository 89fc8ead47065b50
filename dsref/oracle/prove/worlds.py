"""A world is all the data of one shape at once: what the files fix is known, and the rest is unknowns."""

from __future__ import annotations

from collections.abc import Callable, Iterator, Mapping
from contextlib import suppress
from dataclasses import dataclass
from functools import partial
from typing import Any

from dsref.data.facts import Key, show_entry
from dsref.errors import Errors
from dsref.language import nodes as n
from dsref.language.model import Declaration
from dsref.loading.filling import Filling
from dsref.oracle.prove import unknowns
from dsref.oracle.prove.shapes import Dimensions, Shape, rested_on
from dsref.oracle.prove.symbolic import scalars
from dsref.oracle.prove.symbolic.arithmetic import Extended, finite
from dsref.oracle.prove.symbolic.commands import Runner
from dsref.oracle.prove.symbolic.evaluator import Evaluator
from dsref.oracle.prove.symbolic.intervals import Interval
from dsref.oracle.prove.symbolic.logic import Beyond, Formula, all_of, any_of, both, either, flag, implies, negated
from dsref.oracle.prove.symbolic.polynomials import is_whole, variable
from dsref.oracle.prove.symbolic.scalars import Name
from dsref.oracle.prove.symbolic.sets import SymbolicSet, by_keys
from dsref.oracle.prove.symbolic.tables import UNDEFINED, Formulae, Maybe, Table, Waiting, merged, one_of
from dsref.oracle.prove.symmetry import Symmetry, is_plain_member
from dsref.oracle.random_data.instances import Data, Template, holds_numbers
from dsref.semantics.evaluator import Env
from dsref.semantics.members import Members, member_of
from dsref.semantics.store import Store


class NoData(Exception):
    """No data of this shape meets the declarations."""


class NoValue(Beyond):
    """An entry that is neither given nor open."""


@dataclass(frozen=True)
class Setting:
    """What all the worlds of a run share."""

    template: Template
    dimensions: Dimensions
    fixed: Store
    tick: Callable[[], None]  # raises when the time is up
    is_possible: Callable[[Formula], bool]

    @staticmethod
    def of(template: Template, tick: Callable[[], None], is_possible: Callable[[Formula], bool]) -> Setting:
        fixed = Store(template.model, template.functions)
        Filling(fixed).add(template.facts, Errors())
        return Setting(template, Dimensions.of(template), fixed, tick, is_possible)


class World:
    """`picks` says which member each scalar such as `Home in CITIES` is, from those that differ under renaming."""

    def __init__(self, setting: Setting, shape: Shape, picks: tuple[int, ...]) -> None:
        self.setting, self.shape, self.model, self.tick = setting, shape, setting.template.model, setting.tick
        self.recurrences: Mapping[str, n.Recurrence] = {r.name: r for r in self.model.programme.recurrences}
        self.remembered: dict[n.Expr, Maybe] = {}
        self.assumed: list[Formula] = []  # all valid data meets these
        self.symmetry = Symmetry()
        self.names: list[Name] = []
        self.open: dict[str, dict[Key, Any]] = {name: {} for name in setting.template.open_names}
        self.omitted: dict[tuple[str, Key], Formula] = {}  # when an entry is left to a default that is infinite
        self.picks, self.alternatives = picks, list[int]()
        self._evaluator, self._waiting = Evaluator(self), Waiting()
        self._formulae: dict[str, Formulae] = {}
        self._assigned: dict[str, Table | Beyond] = {}
        self._sets_in_order = rested_on(self.model, [d.indexing for d in self.model.decisions.values()])

    def load(self) -> None:
        """Rule 1.1. Raises NoData. A check or a restriction that is beyond the prover is left out, which is safe."""
        for command in self.model.commands:
            try:
                self._run(command)
            except Beyond as reason:
                targets = (part.target.name for part in command.walk() if hasattr(part, "target"))
                self._assigned |= dict.fromkeys(targets, reason)
                self._forget()
        for name, declaration in self.model.declarations.items():
            is_restricted = declaration.restrictions or {"integer", "binary"} & set(declaration.flags)
            if name in self.open or (is_restricted and not declaration.after_solve):
                with suppress(Beyond):
                    self._restrict(declaration)
        for check in self.model.checks:
            with suppress(Beyond):
                self._run(check)

    def assume(self, condition: Formula) -> None:
        if condition is False:
            raise NoData
        self.assumed.append(condition)

    def granted(self, compute: Callable[..., Any], *arguments: Any) -> Any:
        """A value without which the data would be refused."""
        value, defined = self._evaluator.attempt(partial(compute, self._evaluator), *arguments)
        self.assume(defined)
        return value

    def is_possible(self, condition: Formula) -> bool:
        return self.setting.is_possible(both(condition, *self.assumed))

    def _run(self, command: n.Node) -> None:
        self.granted(
            lambda evaluator: Runner(evaluator, self._assign, self.is_possible, self.assume).run([command], {})
        )

    def _assign(self, guard: Formula, name: str, key: Key, value: Any) -> None:
        if isinstance(table := self._assigned.get(name, Table()), Table):
            self._assigned[name] = table.assigned(guard, key, value)
        self._forget()

    def _forget(self) -> None:
        self._formulae.clear()
        self.remembered.clear()

    # Entries

    def read(self, name: str, key: Key) -> Maybe:
        return self._entries(name).read(key)

    def _entries(self, name: str) -> Formulae:
        if name not in self._formulae:
            declaration = self.model.declarations[name]
            domain = self._evaluator.attempt(self._evaluator.domain, declaration.indexing, {}).value or {}
            compute = partial(self._evaluator.attempt, self._entry, declaration)
            self._formulae[name] = Formulae(domain, compute, self._waiting)
        return self._formulae[name]

    def _entry(self, declaration: Declaration, key: Key) -> Any:
        table = self._assigned.get(declaration.name, Table())
        if isinstance(table, Beyond):
            raise Beyond(*table.args)
        env = dict(zip(declaration.indexing.levels, key))
        value, is_assigned = table.read(key)
        try:
            original = self._evaluator.provided(negated(is_assigned), self._original, declaration, key, env)
        except NoValue:
            if is_assigned is False:
                raise
            original = self._evaluator.sure(Maybe(None, is_assigned))
        return self._in_order(declaration, merged(is_assigned, value, original), env)

    def _original(self, declaration: Declaration, key: Key, env: Env) -> Any:
        name, fixed = declaration.name, self.setting.fixed
        if name in self.open:
            return self._open_entry(declaration, key, env)
        given = {
            own: _symbolic(value) for own, value in fixed.given[name].items() if not scalars.is_known(key) or own == key
        }
        value, is_given = one_of((scalars.equal(key, own), value) for own, value in given.items())
        formula = declaration.definition or declaration.default
        if is_given is True or name in fixed.defaults:
            return merged(is_given, value, _symbolic(fixed.defaults.get(name)))
        if formula is None:
            entry = show_entry(name, key) if scalars.is_known(key) else f"an entry of {name}"
            raise NoValue(f"{entry}, to which the files give no value")
        return merged(is_given, value, self._evaluator.provided(negated(is_given), self._evaluator.value, formula, env))

    def _in_order(self, declaration: Declaration, members: Any, env: Env) -> Any:
        if (ordering := declaration.ordering) is None:
            return members
        by = ordering.by and self._evaluator.value(ordering.by, env)
        keys = ((x, one_of(by.position_of(x.value)).value or 0 if by else x.value) for x in members.occurrences())
        rising = by_keys(list(keys))
        return SymbolicSet(rising.guards, lambda a, b: rising.before(b, a)) if ordering.is_reversed else rising

    # Open data

    def _open_entry(self, declaration: Declaration, key: Key, env: Env) -> Any:
        name, entries = declaration.name, self.open[declaration.name]
        if not is_plain_member(key):
            raise Beyond(f"{name}, whose subscripts are computed from open numbers")
        if key not in entries:
            entries[key] = (self._open_set if declaration.is_set else self._open_parameter)(declaration, env)
        if declaration.is_set:
            return entries[key].members
        default = self._evaluator.maybe(declaration.default, env) if declaration.default else UNDEFINED
        if not isinstance(default.value, float | Extended):
            return entries[key]  # which may be any finite number, and so the default too
        return merged(both(self.omitted.setdefault((name, key), flag()), default.defined), default.value, entries[key])

    def _open_set(self, declaration: Declaration, env: Env) -> unknowns.OpenSet:
        name = declaration.name
        if declaration.restrictions:
            candidates = self._evaluator.value(declaration.restrictions[0].operand, env).distinct
            if not all(map(is_plain_member, candidates)):
                raise Beyond(f"{name}, which lies within a set of computed numbers")
            return unknowns.subset(candidates)
        if declaration.arity or declaration.dimension > 1:
            raise Beyond(f"the open set {name}, unless it is declared within another")
        is_in_order = name in self._sets_in_order  # then it gives the order of the search, which must be known
        found = unknowns.base_set(name, self.shape[name], holds_numbers(self.model, name), is_in_order)
        self.names += found.flags
        self.symmetry = self.symmetry if is_in_order else self.symmetry.with_family(tuple(found.flags))
        return found

    def _open_parameter(self, declaration: Declaration, env: Env) -> Any:
        name, rules = declaration.name, declaration.restrictions
        if name in self.setting.dimensions.scalars:
            return self.shape[name]
        pool = next((rule.operand for rule in rules if rule.operator == "in"), None)
        if pool is not None and not declaration.arity and not isinstance(pool, n.Range):
            members = list(self._evaluator.value(pool, env).guards)
            if all(map(is_plain_member, members)) and not all(map(scalars.is_number, members)):
                return self._picked(members)
        constants = [rule for rule in rules if not rule.operand.reads and not rule.operand.dummies]
        values = [(rule.operator, self._evaluator.maybe(rule.operand, {}).value) for rule in constants]
        bounds = [(op, x) for op, x in values if op in ("<", "<=", ">", ">=") and hasattr(x, "denominator")]
        if name in self.setting.dimensions.indexed:
            return variable(Interval(0, self.shape[name]), True)
        found = unknowns.parameter(declaration, bounds)
        self.names += [found] if isinstance(found, Name) else []
        return found

    def _picked(self, members: list[Any]) -> Any:
        choices = self.symmetry.representatives(members)
        if not choices:
            raise NoData
        member = choices[self.picks[len(self.alternatives)] if len(self.alternatives) < len(self.picks) else 0]
        self.alternatives.append(len(choices))
        self.symmetry = self.symmetry.after(member)
        return member

    def _restrict(self, declaration: Declaration) -> None:
        entries = self._entries(declaration.name)
        for key, guard in entries.domain.items():
            env = dict(zip(declaration.indexing.levels, key))
            meets, defined = self._evaluator.attempt(self._meets, declaration, entries.entry(key), env)
            self.assume(implies(guard, defined is not False and both(defined, meets)))

    def _meets(self, declaration: Declaration, entry: Maybe, env: Env) -> Formula:
        evaluator, conditions = self._evaluator, []
        value = evaluator.sure(entry)
        if not declaration.is_set and "symbolic" not in declaration.flags:
            x = scalars.number(evaluator.need, value)
            is_whole_number = is_whole(finite(lambda _: None, x))
            conditions += [either(is_whole_number, *_infinities(x))] * ("integer" in declaration.flags)
            conditions += [any_of(scalars.equal(x, bit) for bit in (0, 1))] * ("binary" in declaration.flags)
        for rule in declaration.restrictions:
            if rule.operator == "within":
                inside = ((guard, evaluator.contains(rule.operand, x, env)) for x, guard in value.guards.items())
                conditions += [implies(*pair) for pair in inside]
            elif rule.operator == "in":
                conditions.append(evaluator.contains(rule.operand, value, env))
            else:
                conditions.append(scalars.compare(rule.operator, value, evaluator.value(rule.operand, env)))
        return all_of(conditions)

    def data(self, reading: unknowns.Reading) -> Data:
        """It may hold entries that lie outside their indexing sets."""
        found: Data = {}
        for name, entries in self.open.items():
            given = {key: x for key, x in entries.items() if not reading.holds(self.omitted.get((name, key), False))}
            values = {member_of(reading.value(key)): reading.value(x) for key, x in given.items()}
            if self.model.declarations[name].arity or values:
                found[name] = values if self.model.declarations[name].arity else values[()]
        return found


def _infinities(x: Any) -> list[Formula]:
    return [scalars.equal(x, end) for end in (float("inf"), -float("inf"))]


def _symbolic(value: Any) -> Any:
    return SymbolicSet.listed(value) if isinstance(value, Members) else value


def worlds(setting: Setting, shape: Shape) -> Iterator[World]:
    """Between them they hold all the data of this shape, up to a renaming of members."""
    waiting: list[tuple[int, ...]] = [()]
    while waiting:
        world, is_valid = World(setting, shape, waiting.pop()), False
        with suppress(NoData):
            world.load()
            is_valid = True
        for k in range(len(world.picks), len(world.alternatives)):
            so_far = (*world.picks, *[0] * (k - len(world.picks)))
            waiting += [(*so_far, other) for other in range(1, world.alternatives[k])]
        if is_valid:
            yield world
