"""The decision sets of a world."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import dataclass
from typing import Any

from dsref.data.facts import Key
from dsref.language import nodes as n
from dsref.language.model import Action, DecisionSet
from dsref.oracle.prove.symbolic.evaluator import Binding, Evaluator
from dsref.oracle.prove.symbolic.logic import Beyond
from dsref.oracle.prove.symbolic.polynomials import at_most
from dsref.oracle.prove.symbolic.scalars import is_known
from dsref.oracle.prove.symbolic.sets import SymbolicSet, earlier
from dsref.oracle.prove.symmetry import is_plain_member
from dsref.oracle.prove.worlds import World
from dsref.semantics.evaluator import Env
from dsref.semantics.lengths import greatest_length

_LENGTH = "a sequence whose greatest length depends on open data that sizes nothing"


@dataclass(frozen=True)
class Slot:
    name: str
    key: Key
    ground: SymbolicSet
    order: str
    longest: int
    start: SymbolicSet
    is_binary: bool
    is_reshaped: bool  # by a `free` at child nodes


def slots_of(world: World) -> Iterator[Slot]:
    """In the order of the search. Raises NoData."""
    model = world.model
    frees = {d.decision for d in model.directives if isinstance(d, Action) and (d.word, d.when) == ("free", "child")}
    for name in dict.fromkeys([*model.enumerations, *model.decisions]):
        decision, enumeration = model.decisions[name], model.enumerations.get(name)
        for env in _known(world.granted(Evaluator.bindings, decision.indexing, {}), f"{name}, whose indexing is open"):
            key = tuple(env[level] for level in decision.indexing.levels)
            found = world.granted(Evaluator.value, decision.ground, env)
            if not all(map(is_plain_member, found.guards)):
                raise Beyond(f"the ground set of {name}, which is computed from open numbers")
            ground, start = SymbolicSet(found.distinct, found.before), SymbolicSet.listed(())
            longest = _longest(world, decision, key, env) if decision.order == "sequence" else len(ground.guards)
            if enumeration and enumeration.start:
                start = world.granted(Evaluator.value, enumeration.start, dict(zip(enumeration.indexing.levels, key)))
                world.assume(start.within(ground))
                world.assume(at_most(start.size, longest))
            is_binary = bool(enumeration and enumeration.binary)
            yield Slot(name, key, ground, decision.order, longest, start, is_binary, name in frees)


def _known(turns: list[Binding], otherwise: str) -> list[Env]:
    """They must all happen, and in this order."""
    in_order = all(earlier(a.place, b.place) is True for a, b in zip(turns, turns[1:]))  # noqa: RUF007
    if not in_order or not all(turn.guard is True for turn in turns):
        raise Beyond(otherwise)
    return [turn.env for turn in turns]


def _longest(world: World, decision: DecisionSet, key: Key, env: Env) -> int:
    plain: Any = _KnownOnly(world)
    return greatest_length(world.model, decision, key, plain, env)


@dataclass
class _KnownOnly:
    """As much of the plain evaluator as rule 3.2 uses, for values that are the same in all of a world."""

    world: World

    def number(self, node: n.Expr, env: Env) -> Any:
        value = self.world.granted(Evaluator.number, node, env)
        if not is_known(value):
            raise Beyond(_LENGTH)
        return value

    def maybe(self, node: n.Expr, env: Env) -> Any:
        value, defined = Evaluator(self.world).maybe(node, env)
        if not isinstance(defined, bool) or (defined and not is_plain_member(value)):
            raise Beyond(_LENGTH)
        return value

    def value(self, node: n.Expr, env: Env) -> list[Any]:
        guards = self.world.granted(Evaluator.value, node, env).guards
        if not all(guard is True and is_known(member) for member, guard in guards.items()):
            raise Beyond(_LENGTH)
        return list(guards)

    def bindings(self, indexing: n.Indexing, env: Env) -> list[Env]:
        turns = self.world.granted(Evaluator.bindings, indexing, env)
        if not all(turn.guard is True for turn in turns):
            raise Beyond(_LENGTH)
        return [turn.env for turn in turns]

    def tuples(self, binders: tuple[n.Binder, ...], env: Env) -> list[Env]:
        return self.bindings(n.Indexing(binders), env)
