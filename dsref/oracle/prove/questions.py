"""What `audit` asks of each ruling, as conditions that some data meets if the directive is unsound."""

from __future__ import annotations

from collections.abc import Container, Iterator
from dataclasses import dataclass, replace
from typing import NamedTuple

from dsref.oracle.prove.nodes import Node, Rules, Ruling
from dsref.oracle.prove.symbolic import arithmetic
from dsref.oracle.prove.symbolic.logic import Beyond, Formula, all_of, any_of, both, implies, negated
from dsref.oracle.prove.symbolic.polynomials import Real, at_most, less, variable
from dsref.oracle.prove.symbolic.sets import SymbolicSet
from dsref.oracle.prove.symbolic.tables import Maybe, same
from dsref.oracle.prove.symmetry import Symmetry
from dsref.oracle.prove.tree import Path, Tree
from dsref.oracle.prove.witnesses import Moves, Solution, Witnesses

Subject = int | str  # a directive's index, or the name of an ordered set whose start is in question


class Question(NamedTuple):
    """Each condition is narrower and dearer than the one before. If any cannot hold, the answer is no.

    Drawing one may raise Beyond.
    """

    subject: Subject
    conditions: Iterator[Formula]


@dataclass
class Questions:
    rules: Rules
    wanted: Container[Subject]  # which shrinks as directives are given up

    def __post_init__(self) -> None:
        self.loose, self.exact = Tree(self.rules, is_exact=False), Tree(self.rules, is_exact=True)
        self.witnesses = Witnesses(self.rules)

    def __iter__(self) -> Iterator[Question]:
        plan = self.rules.plan
        cutting = dict.fromkeys(k for k, _ in (*plan.root, *plan.child, *plan.parent) if k not in plan.dominations)
        for root, symmetry in self.loose.roots(self.rules.world.symmetry):
            yield from self._of_prefixes(root, symmetry)
            for path, after in self.loose.paths(root, symmetry):
                yield from self._of_node(path, after, [k for k in cutting if k in self.wanted])
                for directive in plan.dominations:
                    yield from self._of_dominance(directive, path, after)

    def _blank(self, root: Path) -> Node:
        """The node from which every value can be reached."""
        node = self.loose.node(root)
        empty = SymbolicSet.listed(())
        return replace(node, builds=tuple(empty if slot.order else b for slot, b in zip(self.rules.slots, node.builds)))

    def _of_prefixes(self, root: Path, symmetry: Symmetry) -> Iterator[Question]:
        starts = [(k, slot.name) for k, slot in enumerate(self.rules.slots) if root.prefixes[k]]
        blank, is_root = self._blank(root), self.loose.starts_so(root)
        for k, name in starts:
            for moves in self.witnesses.moves(blank, symmetry):
                if name not in self.wanted:
                    break
                if tuple(member for member, _ in moves[k][: len(root.prefixes[k])]) != root.prefixes[k]:
                    yield Question(name, iter([both(is_root, self.witnesses.solution(blank, moves).holds)]))

    # fathom, bound, prune and free

    def _of_node(self, path: Path, symmetry: Symmetry, directives: list[int]) -> Iterator[Question]:
        node = self.loose.node(path)
        acting = [k for k in directives if any(map(_may_act, self.loose.rulings(path, k)))]
        for moves in self.witnesses.moves(node, symmetry) if acting else ():
            if any(moves) and (solution := self.witnesses.solution(node, moves)).holds is not False:
                for directive in (k for k in acting if k in self.wanted):
                    yield Question(directive, self._conditions(path, directive, moves, solution))

    def _conditions(self, path: Path, directive: int, moves: Moves, solution: Solution) -> Iterator[Formula]:
        losses = [(r.before.reached, self._loses(r, moves, solution.gain)) for r in self.loose.rulings(path, directive)]
        yield both(solution.holds, any_of(loss for _, loss in losses))
        yield both(solution.holds, any_of(both(*pair) for pair in losses))
        exact = self.exact.rulings(path, directive)
        yield both(solution.holds, any_of(both(r.before.reached, self._loses(r, moves, solution.gain)) for r in exact))

    def _loses(self, ruling: Ruling, moves: Moves, gain: Real) -> Formula:
        """Where `free` reshapes the tree, a solution is kept if each node on the way has a free move toward it."""
        witnesses, action, k = self.witnesses, ruling.action, ruling.slot
        lay_below = witnesses.lies_below(ruling.before, moves, is_freed_later=action.when != "parent")
        if isinstance(ruling.value, Beyond):
            raise Beyond(*ruling.value.args)
        value, defined = ruling.value
        if defined is False:
            return False
        if action.word == "fathom":
            return both(lay_below, defined, value)
        if action.word == "bound":
            return both(lay_below, defined, arithmetic.less(self.rules.as_gain(value), gain))
        if not self.rules.slots[k].is_reshaped:
            return both(lay_below, negated(witnesses.lies_below(ruling.after, moves, action.when != "parent")))
        is_stuck = both(witnesses.begins_with(moves, k), negated(witnesses.can_step(ruling.after, moves, k)))
        return both(lay_below, defined, is_stuck, action.word == "free" or witnesses.can_step(ruling.before, moves, k))

    # dominate (rule 8.6)

    def _of_dominance(self, directive: int, loser: Path, symmetry: Symmetry) -> Iterator[Question]:
        node = self.loose.node(loser)
        if directive not in self.wanted or not any(map(_may_act, self.loose.rulings(loser, directive))):
            return
        for winner, after in self.loose.paths(Path(loser.prefixes), symmetry):
            if directive not in self.wanted:
                return
            if winner != loser and self._outranks(self.loose, directive, winner, loser) is not False:
                for moves in self.witnesses.moves(node, after):
                    if any(moves) and self.witnesses.solution(node, moves).holds is not False:
                        yield Question(directive, self._unmatched(directive, winner, loser, moves))

    def _outranks(self, tree: Tree, directive: int, winner: Path, loser: Path) -> Formula:
        """Can the loser be cut or closed for the winner?"""
        rulings = [*tree.rulings(winner, directive), *tree.rulings(loser, directive)]
        values = [ruling.value for ruling in rulings if isinstance(ruling.value, Maybe)]
        if len(values) < len(rulings):
            return True
        if len(values) < 2 or any(value.defined is False for value in values):
            return False
        ((own_same, own), (same_values, theirs)) = (value.value for value in values)
        alike = rulings[0].before.first_open == rulings[1].before.first_open and all_of(
            map(same, own_same, same_values)
        )
        is_no_worse = alike is not False and all_of(map(arithmetic.at_most, own, theirs))
        is_cut_itself = loser.leads_to(winner) and all_of(map(arithmetic.at_most, theirs, own))
        are_recorded = (both(value.defined, ruling.before.is_open) for value, ruling in zip(values, rulings))
        return both(alike, is_no_worse, negated(is_cut_itself), *are_recorded)

    def _unmatched(self, directive: int, winner: Path, loser: Path, moves: Moves) -> Iterator[Formula]:
        """The winner's first answer to a solution is to make the same moves. Only then are all its others tried."""
        if any(slot.is_reshaped for slot in self.rules.slots):
            raise Beyond("a dominate in a tree that free reshapes")
        for tree, tries_all in ((self.loose, False), (self.exact, False), (self.exact, True)):
            [won], [lost] = tree.rulings(winner, directive), tree.rulings(loser, directive)
            for value in (won.value, lost.value):
                if isinstance(value, Beyond):
                    raise Beyond(*value.args)
            losing, recorded = lost.before, tree.rulings(winner, self.rules.plan.dominations[-1])[0].before
            if loser.leads_to(winner):  # it is closed later, when it has given up the way to the winner
                losing = tree.left_behind(Path(winner.prefixes, winner.steps[: len(loser.steps) + 1]))
            solution = self.witnesses.solution(losing, moves)
            answers = self.witnesses.moves(recorded, Symmetry(), known=True) if tries_all else [moves]
            rivals = [self._rival(recorded, answer, losing, winner.leads_to(loser)) for answer in answers]
            yield both(
                *(self._outranks(tree, directive, winner, loser), recorded.reached, lost.before.reached),
                *(solution.holds, self.witnesses.lies_below(losing, moves)),
                all_of(implies(rival.holds, less(rival.gain, solution.gain)) for rival in rivals),
            )

    def _rival(self, winner: Node, moves: Moves, loser: Node, is_ancestor: bool) -> Solution:
        """What these moves lead the winner to, if that is at or below it and not below the loser."""
        witnesses, slots = self.witnesses, self.rules.slots
        for slot, build, way in zip(slots, winner.builds, moves):
            whole = [*(build.items or ()), *(member for member, _ in way)] if slot.order else []
            if len(whole) > slot.longest or (slot.order != "sequence" and len(set(whole)) < len(whole)):
                return Solution(False, 0)
        stays = negated(any_of(guard for way in moves for _, guard in way))
        is_offered = any_of((stays, witnesses.lies_below(winner, moves)))
        is_the_losers = is_ancestor and witnesses.is_value_below(loser, witnesses.sets_after(winner, moves))
        if (is_rival := both(is_offered, negated(is_the_losers))) is False:
            return Solution(False, 0)
        solution = self._surely(witnesses.solution(winner, moves))
        return solution._replace(holds=both(solution.holds, is_rival))

    def _surely(self, solution: Solution) -> Solution:
        """To say that nothing is as good, every solution must be known exactly."""
        if self.rules.world.model.programme.variables or solution.vagueness:
            raise Beyond(solution.vagueness or "numeric variables, where one solution must stand in for another")
        return solution

    # --allow-dominance

    def is_optimum_lost(self) -> Formula:
        """Is some solution better than all that the search reaches, where only bounds below its value cut?"""
        if self.rules.plan.dominations:
            raise Beyond("a dominate beside directives that lose solutions")
        best = variable()
        tree, cases = Tree(replace(self.rules, threshold=best), is_exact=True), []
        no_moves: Moves = ((),) * len(self.rules.slots)
        for root, symmetry in tree.roots(self.rules.world.symmetry):
            blank, missed = self._blank(root), []
            for path, _ in tree.paths(root, Symmetry()):
                node = tree.arrival(path)
                solution = self._surely(self.witnesses.solution(node, no_moves))
                missed.append(implies(both(node.reached, solution.holds), less(solution.gain, best)))
            solutions = (self.witnesses.solution(blank, moves) for moves in self.witnesses.moves(blank, symmetry))
            exists = any_of(both(solution.holds, at_most(best, solution.gain)) for solution in solutions)
            cases.append(both(tree.starts_so(root), exists, *missed))
        return any_of(cases)


def _may_act(ruling: Ruling) -> bool:
    if isinstance(ruling.value, Beyond) or ruling.action.word == "free":
        return True
    if ruling.action.word == "prune":
        return ruling.after.frees != ruling.before.frees
    return ruling.value.defined is not False and ruling.value.value is not False
