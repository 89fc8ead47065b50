"""Runs commands (rule 2.2) on unknown data. Both branches of an `if` are run, and every loop is unrolled."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Iterator
from dataclasses import dataclass
from typing import Any

from dsref.data.facts import Key
from dsref.language import model as m
from dsref.language import nodes as n
from dsref.oracle.prove.symbolic.evaluator import Binding, Evaluator
from dsref.oracle.prove.symbolic.logic import Beyond, Formula, any_of, both, either, negated
from dsref.oracle.prove.symbolic.sets import SymbolicSet, earlier
from dsref.oracle.prove.symbolic.tables import one_of
from dsref.semantics.evaluator import Env

_MOST_ROUNDS = 24  # of a `repeat` whose end depends on the data
_MOST_KNOWN_ROUNDS = 10_000


@dataclass
class _Loop:
    broken: Formula = False  # when a `break` has been met


@dataclass
class Runner:
    """Each method takes the condition under which it is reached, and returns that under which the next one is."""

    evaluator: Evaluator
    assign: Callable[[Formula, str, Key, Any], None]
    is_possible: Callable[[Formula], bool]  # False only if it surely is not
    check: Callable[[Formula], None] = lambda holds: None

    def run(self, commands: Iterable[n.Node], env: Env, reached: Formula = True, loop: _Loop | None = None) -> Formula:
        for command in commands:
            after = self.evaluator.provided(reached, self._command, command, env, reached, loop or _Loop())
            reached = False if after is None else after
        return reached

    def _command(self, command: n.Node, env: Env, reached: Formula, loop: _Loop) -> Formula:
        evaluator = self.evaluator
        match command:
            case m.Let(indexing, target, value):
                entry = n.Tuple((n.Tuple(target.subscripts), value))
                for turn, (key, new) in list(self._in_order(entry, indexing, env, target)):
                    self.assign(both(reached, turn.guard), target.name, key, new)
            case m.For(indexing, body):
                own = _Loop()
                for turn in in_turn(evaluator.bindings(indexing, env)):
                    self.run(body, turn.env, both(reached, negated(own.broken), turn.guard), own)
            case m.Repeat():
                self._repeat(command, env, reached)
            case m.Branch(condition, then, otherwise):
                holds = evaluator.value(condition, env)
                left = self.run(then, env, both(reached, holds), loop)
                right = self.run(otherwise, env, both(reached, negated(holds)), loop)
                return either(left, right) if any(isinstance(part, m.Jump) for part in command.walk()) else reached
            case m.Jump("break"):
                loop.broken = either(loop.broken, reached)
                return False
            case m.Jump():
                return False
            case m.Check(indexing, condition):
                for turn, holds in evaluator.each(condition, evaluator.bindings(indexing, env), evaluator.value):
                    self.check(either(negated(both(reached, turn.guard)), holds))
            case m.Print(_, indexing, items):  # only for whether they are defined
                shown = n.Tuple(tuple(item for item in items if not isinstance(item, n.Listing)))
                evaluator.each(shown, evaluator.bindings(indexing, env), evaluator.value)
        return reached

    def _in_order(self, entry: n.Expr, indexing: n.Indexing, env: Env, target: n.Ref) -> list[tuple[Binding, Any]]:
        """The order of an indexed `let` matters only if it can give one entry two values."""
        turns = self.evaluator.bindings(indexing, env)
        own_levels = {part.level for part in target.subscripts if isinstance(part, n.Dummy)}
        is_ordered = not own_levels >= set(indexing.levels) or any(b.set.type.order for b in indexing.binders)
        return self.evaluator.each(entry, list(in_turn(turns)) if is_ordered else turns, self.evaluator.value)

    def _repeat(self, command: m.Repeat, env: Env, going: Formula) -> None:
        own, open_rounds = _Loop(), 0
        for _ in range(_MOST_KNOWN_ROUNDS):
            was_going, going = going, self._while(command.before, env, going)
            self.evaluator.data.tick()
            if going is False or (going is not was_going and not self.is_possible(going)):
                return
            self.run(command.body, env, going, own)
            going = self._while(command.after, env, both(going, negated(own.broken)))
            open_rounds += going is not was_going
            if going is False or (going is not was_going and not self.is_possible(going)):
                return
            if open_rounds > _MOST_ROUNDS:
                break
        raise Beyond("a loop with no bound")

    def _while(self, condition: n.Expr | None, env: Env, going: Formula) -> Formula:
        holds = True if condition is None else self.evaluator.provided(going, self.evaluator.value, condition, env)
        return going if holds is True else holds is not None and both(going, holds)


def in_turn(turns: list[Binding]) -> Iterator[Binding]:
    """In the order in which they happen. If that depends on the data, so do the dummies of each."""
    order = SymbolicSet(
        {k: turn.guard for k, turn in enumerate(turns)}, lambda i, j: earlier(turns[i].place, turns[j].place)
    )
    if all(order.before(i, j) is True for j in range(len(turns)) for i in range(j)):
        yield from turns
        return
    for position in range(1, len(turns) + 1):
        cases = [(guard, turns[k].env) for guard, k in order.at(position) if guard is not False]
        if cases:
            env = {level: one_of((guard, own[level]) for guard, own in cases).value for level in cases[0][1]}
            yield Binding(any_of(guard for guard, _ in cases), env, ())
