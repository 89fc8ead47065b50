"""The code of a node's directives (rules 7.3 to 7.8), and of its trial as a solution."""

from __future__ import annotations

from collections.abc import Callable
from contextlib import ExitStack
from functools import partial, reduce

from dsref.language import nodes as n
from dsref.language.model import Action, Definition, Procedure, assigned
from dsref.language.plan import Steps, free_remains
from dsref.semantics.numbers import INFINITY, Number
from native_engine.compiler.code import arithmetic
from native_engine.compiler.code.arithmetic import Num
from native_engine.compiler.code.emitter import Block, Code, bare
from native_engine.compiler.expressions import quantities
from native_engine.compiler.expressions.atoms import can_tabulate
from native_engine.compiler.search import blocks, free_sets
from native_engine.compiler.search.dominance import Domination
from native_engine.compiler.search.guards import announce, guarded
from native_engine.compiler.state.context import Context
from native_engine.compiler.state.frames import Field

# Ends the work on a node. It is told what cut the node, or OPEN, and the quantities that were computed.
Leave = Callable[[int | None, list[str]], None]
OPEN = -1


class Directives:
    """Writes what happens at one node, for whichever frame the context holds."""

    def __init__(self, context: Context) -> None:
        self.c = context
        self.ledger = context.facts.tree.ledger
        self.sign = self.ledger.instance.sign
        self.best = Num("best", "best_bottom", False, True)  # the incumbent, as if the objective were maximized
        self._latest_bound = ""
        self.bound_values: dict[int | None, Code] = {}  # the code for each `bound`, where it was last computed
        actions = ((k, d) for k, d in context.facts.plan.child if isinstance(d, Action) and d.word == "dominate")
        self.dominations = {index: Domination(context, index, action) for index, action in actions}

    def run(self, steps: Steps, leave: Leave) -> None:
        c, computed, is_checked = self.c, list[str](), self.c.frame.parent is None
        for position, (index, directive) in enumerate([*steps, (0, None)]):
            if not is_checked and not free_remains(steps, position):
                c.frame.begin()
                with c.code.nested(f"if not {c.frame.fetch('free')}:"):
                    leave(None, computed)
                is_checked = True
            if is_checked:
                c.code.remember("open", c.frame, c.facts.free_names)
            if directive is None:
                break
            is_implicit = isinstance(directive, Definition) and directive.name in (*c.facts.totals, *c.facts.by_steps)
            if not is_implicit:
                announce(c, index, directive)
            if isinstance(directive, Procedure):
                blocks.write(c, directive)
            elif isinstance(directive, Definition) and not is_implicit:
                quantities.define(c, directive)
            elif isinstance(directive, Action) and directive.word in ("free", "prune"):
                free_sets.change(c, index, directive, is_checked)
                is_checked = False
            elif index in self.dominations:
                self._dominate(self.dominations[index], partial(leave, index, computed))
            elif isinstance(directive, Action):
                test = partial(self._bound, index) if directive.word == "bound" else self._fathom
                self._cut_if(index, partial(test, directive), partial(leave, index, computed), directive.word)
            computed = sorted({*computed, *assigned(directive)})
        leave(OPEN, computed)

    def _dominate(self, domination: Domination, leave: Callable[[], None]) -> None:
        c, index = self.c, domination.index

        def emit() -> None:
            with c.code.nested(f"if {domination.cuts()}:"):
                c.code.line(f"cuts{index} += 1")
                leave()

        guarded(c, index, emit, f"{c.frame.variable(domination.field)} = None")
        c.frame.own(domination.field, keep_value=False)
        for each in self.dominations.values() if index == max(self.dominations) else ():
            each.add()

    def _cut_if(self, index: int, test: Callable[[], Code], leave: Callable[[], None], word: str) -> None:
        c, field = self.c, f"bound{index}"

        def emit() -> None:
            with c.code.nested(f"if {bare(test())}:"):
                c.code.line(f"cuts{index} += 1")
                leave()
            if word == "bound":  # kept, for the best bound among the open nodes
                c.code.line(f"{c.frame.variable(field)} = {self._latest_bound}")

        if word != "bound":
            guarded(c, index, emit)
            return
        at_root = c.facts.root.bounds.get(index, INFINITY)
        c.layout.fields[field] = Field(lambda: self._at_root(index, at_root), lambda parent, _: parent.fetch(field))
        c.layout.kept[field] = None
        guarded(c, index, emit, f"{c.frame.variable(field)} = {field}" if c.frame.parent else "")
        c.frame.own(field, keep_value=False)

    def _at_root(self, index: int, value: Number) -> object:
        bottom = self.c.lessons.denominators[index]
        return value * bottom if isinstance(bottom, int) else (value, 1)

    def _fathom(self, action: Action) -> Code:
        return self.c.compile.condition(action.value, {})

    def _oriented(self, value: Num) -> Num:
        return value if self.sign > 0 else arithmetic.negative(value)

    def _bound(self, index: int, action: Action) -> Code:
        """Rules 7.5 and 7.10."""
        c = self.c
        margin = None
        if parts := self._whole_and_fraction(action.value):  # `(whole - best) * d + n` saves a product
            value = arithmetic.add(c.code, *parts)
            margin = arithmetic.add(c.code, arithmetic.add(c.code, parts[0], arithmetic.negative(self.best)), parts[1])
        else:
            value = arithmetic.named(c.code, self._oriented(c.compile.number(action.value, {})))
        is_fixed = c.lessons.denominator(index, value.bottom) is not None
        self._latest_bound = str(value.top) if is_fixed else f"{value.top}, {value.bottom}"
        self.bound_values[index] = arithmetic.raw(self._oriented(value))
        operator = "<" if self.ledger.settings.enumerate == "optimal" else "<="
        if margin:
            return f"{margin.top} {operator} 0"
        is_hopeless = f" or {value.top} == -INF" if operator == "<" and value.down else ""
        return arithmetic.compare(c.code, operator, value, self.best) + is_hopeless

    def _whole_and_fraction(self, bound: n.Expr) -> tuple[Num, Num] | None:
        """The parts of a finite sum in which just one term carries a denominator of its own."""
        c, terms = self.c, bound.terms if isinstance(bound, n.Add) else ()
        if len(terms) < 2 or not isinstance(self.best.bottom, int) or can_tabulate(c, bound, {}):
            return None
        parts = [self._oriented(c.compile.number(term, {})) for term in terms]
        whole = [part for part in parts if isinstance(part.bottom, int)]
        if len(whole) != len(parts) - 1 or not all(part.finite for part in parts):
            return None
        fraction = next(part for part in parts if part not in whole)
        return reduce(partial(arithmetic.add, c.code), whole), fraction._replace(bottom=c.code.named(fraction.bottom))

    def _cost(self, emit: Callable[[], object]) -> int:
        def measure() -> int:
            emit()
            return self.c.code.block.cost

        return self.c.trial(measure)

    def settle_best(self) -> None:
        """Give the incumbent the objective's own denominator, where that is fixed."""
        instance, c = self.ledger.instance, self.c
        if not instance.variables:
            bottom = c.trial(lambda: self._objective().bottom)
            self.best = self.best._replace(bottom=bottom if isinstance(bottom, int) else "best_bottom")

    def _objective(self) -> Num:
        objective = self.ledger.instance.objective
        return self._oriented(self.c.compile.number(objective.body, {})) if objective else Num(0)

    def read_best(self) -> None:
        bottom = self.best.bottom
        is_fixed = isinstance(bottom, int)
        self.c.code.line(
            f"best = scaled(ledger.best, {bottom})" if is_fixed else "best, best_bottom = ratio(ledger.best)"
        )

    def _compute_ahead(self) -> None:
        """The totals that the first test of a node reads may serve its constraints too."""
        first = next((d for _, d in self.c.facts.plan.child if isinstance(d, Action)), None)
        if first is not None and first.word in ("fathom", "bound"):
            read = self.c.compile.condition if first.word == "fathom" else self.c.compile.scalar
            for name in self.c.trial(lambda: (read(first.value, {}), list(self.c.frame.snapshot()))[1]):
                if name in self.c.lessons.total_fields.values():
                    self.c.frame.fetch(name)

    def attempt(self) -> None:
        """Try the build set as a solution. The cheap tests go first, and the objective first among equals."""
        c, instance = self.c, self.ledger.instance
        c.frame.begin()
        self._compute_ahead()
        found: list[Num] = []

        def improves() -> Code:
            found[:] = [value := arithmetic.named(c.code, self._objective())]
            operator = {None: ">", "optimal": ">="}.get(self.ledger.settings.enumerate)
            tests = [arithmetic.compare(c.code, operator, value, self.best)] if operator else []
            return " and ".join(tests + ([] if value.finite else [f"-INF < {value.top} < INF"])) or "True"

        tests: list[Callable[[], Code]] = [] if instance.variables else [improves]
        tests += [partial(c.compile.condition, condition, {}) for condition in self.ledger.on_sets_alone]
        tests.sort(key=self._cost)

        def emit() -> None:
            with ExitStack() as nest:
                for position, test in enumerate(tests):
                    if position:
                        c.frame.begin()
                    header = f"if {bare(test())}:"
                    if position == 0:
                        nest.callback(c.frame.restore, c.frame.snapshot())
                    nest.enter_context(c.code.nested(header))
                c.frame.begin()
                path = c.frame.fetch("path")
                c.code.line(
                    f"kept = keep({path}, {arithmetic.raw(found[0])}, nodes)"
                    if found
                    else f"kept = complete({path}, nodes)"
                )
                self.read_best()

        c.code.catching(emit, tuple)

    def keys(self) -> list[Code]:
        """The place of the node in the heap (rule 7.6)."""
        c, ranks = self.c, list[Code]()
        for index, action in c.facts.plan.keys:
            announce(c, index, action)
            missing, rank = c.code.temporary("missing"), c.code.temporary("rank")

            def emit(index: int = index, action: Action = action, rank: str = rank) -> None:
                value = c.compile.number(action.value, {})
                value = arithmetic.negative(value) if action.sign > 0 else value
                is_fixed = c.lessons.denominator(index, value.bottom) is not None  # a parent's key meets a child's
                c.code.line(f"{rank} = {bare(value.top) if is_fixed else arithmetic.raw(value)}")

            flag = Block()
            c.code.add(flag)
            if guarded(c, index, emit, f"{missing}, {rank} = 1, 0"):
                c.lessons.key_may_be_undefined(index)
            if index in c.lessons.optional_keys:
                flag.items.append(f"{missing} = 0")
                ranks.append(missing)
            ranks.append(rank)
        return ranks
