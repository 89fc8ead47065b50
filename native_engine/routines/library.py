"""Makes routines, and holds the data that they read."""

from __future__ import annotations

import re
from collections.abc import Callable, Iterable, Mapping, Sequence
from contextlib import suppress
from dataclasses import replace
from functools import lru_cache, partial
from types import CodeType
from typing import Any, NamedTuple

from dsref.data.facts import Key
from dsref.errors import InputError, Span
from dsref.language import model as m
from dsref.language import nodes as n
from dsref.limits import enforce, limit
from dsref.semantics.evaluator import Evaluator
from dsref.semantics.instance import Instance
from dsref.semantics.numbers import Undefined
from dsref.semantics.recurrences import Entries
from dsref.semantics.store import Missing
from native_engine.numeric.branching import NodeEvaluator
from native_engine.routines import runtime
from native_engine.routines.expressions import ExpressionWriter, Scope, listed
from native_engine.routines.kinds import Ceilings, Kind, Kinds
from native_engine.routines.lists import as_lists, list_sizes
from native_engine.routines.runtime import NO_VALUE, Memo, State, lifted, lifted_entries, lowered, lowered_entries
from native_engine.routines.statements import StatementWriter
from native_engine.tree import Quantities, define

Routine = Callable[..., Any]  # of a state, and then of its dummies. It returns None for an undefined value.

_BREATH = 2_000  # turns of loops between two looks at the clock


class Form(NamedTuple):
    is_indexed: bool
    is_set: bool


def _forms(instance: Instance) -> dict[str, Form]:
    """Of every name that a node has."""
    found: dict[str, Form] = {}
    for name, decision in instance.model.decisions.items():
        is_indexed = bool(decision.indexing.levels)
        found |= dict.fromkeys((name, m.free_name(name)), Form(is_indexed, True)) | {
            m.branch_name(name): Form(is_indexed, False)
        }
    for part in (part for directive in instance.model.directives for part in directive.walk()):
        if isinstance(part, m.Definition):
            found[part.name] = Form(bool(part.indexing.levels), part.value.type.kind == "set")
        elif isinstance(part, m.Let):
            found[part.target.name] = Form(bool(part.target.subscripts), part.target.type.kind == "set")
    return found


def can_compile(node: n.Node) -> bool:
    return not any(isinstance(part, n.Solved | n.Listing) for part in node.walk())


@lru_cache(maxsize=512)
def _compiled(text: str) -> CodeType:
    """The instances of one model mostly have the same text, and `fuzz` tries thousands."""
    return compile(text, "<routine>", "exec")


def _running_entries(formulas: dict[str, Callable[..., Any]]) -> Entries:
    def compute(name: str, key: Key) -> Any:
        try:
            return formulas[name](*key)
        except NO_VALUE:
            raise Undefined from None

    return Entries(compute)


class Routines:
    """`start` has the quantities as they are before any routine runs, and `constants` those that none changes."""

    def __init__(self, instance: Instance, constants: Quantities, start: Quantities, poll: Callable[[], None]) -> None:
        self.instance, self.constants, self._poll = instance, constants, poll
        self.kinds, self._ceilings = Kinds(instance, constants, start), Ceilings(instance, constants, start)
        self.forms = _forms(instance)
        self.unassigned = frozenset[str]()  # the tables that are known to start empty, besides a block's scratch
        self.indexed = {name for name, form in self.forms.items() if form.is_indexed}
        self.sources: dict[str, str] = {}  # the hasty text of each routine, under the model's own words
        self._namespace: dict[str, Any] = {"breathe": self.breathe, "running_entries": _running_entries}
        self._namespace |= runtime.NAMESPACE
        self._names: dict[Any, str] = {}
        self._variables: dict[str, str] = {}
        self._nested: dict[tuple[str, n.Kind], dict[Any, Any]] = {}

    @property
    def first_pause(self) -> int:
        """The turns that a block may take before it first breathes."""
        return min(_BREATH, limit("loop_steps"))

    def breathe(self, turns: int, place: Span) -> int:
        enforce("loop_steps", turns, "this loop", place)
        self._poll()
        return min(turns + _BREATH, limit("loop_steps"))

    # Between the evaluator's form of a state and this one

    def lowered(self, quantities: Mapping[str, Mapping[Key, Any]]) -> State:
        found = {
            name: lowered_entries(quantities.get(name, {}), form.is_indexed)
            for name, form in self.forms.items()
            if name not in self.constants
        }
        for name in self.instance.model.decisions:
            sets = {key: members.items for key, members in quantities.get(name, {}).items()}
            found[name] = lowered_entries(sets, self.forms[name].is_indexed)
        return {name: value for name, value in found.items() if value is not None}

    def lifted(self, state: State, names: Iterable[str]) -> Quantities:
        forms = self.forms
        return {
            name: lifted_entries(state.get(name, {} if forms[name].is_indexed else None), *forms[name])
            for name in names
        }

    def _evaluator(self, state: State) -> Evaluator:
        return NodeEvaluator(
            self.instance.data, self.constants | self.lifted(state, state.keys() & self.forms.keys()), self._poll
        )

    # What the writers ask for

    def name(self, value: Any) -> str:
        if id(value) not in self._names:
            self._namespace[self._names.setdefault(id(value), f"k{len(self._names)}")] = value
        return self._names[id(value)]

    def variable(self, name: str) -> str:
        return self._variables.setdefault(name, f"v{len(self._variables)}_{re.sub(r'[^A-Za-z0-9]', '_', name)[:30]}")

    def holds_sets(self, name: str) -> bool:
        return self.forms[name].is_set

    def _is_constant(self, node: n.Node) -> bool:
        return all(
            kind is n.Kind.DATA or (kind is n.Kind.QUANTITY and name in self.constants) for kind, name in node.reads
        )

    def folded(self, node: n.Expr) -> str | None:
        """What follows from data alone is computed once for each value of its dummies, when it is first needed."""
        if isinstance(node, n.Const):
            return (
                str(node.value)
                if type(node.value) in (int, bool) and 0 <= node.value < 2**64
                else self.name(node.value)
            )
        is_costly = isinstance(node, n.Reduce | n.Arg | n.Sort | n.Ord | n.Step | n.SetOperation)
        if (node.dummies and not is_costly) or not self._is_constant(node):
            return None
        if node.dummies and any(isinstance(part, n.Ord) and part.carried for part in node.walk()):
            return None
        if node not in self._names:
            levels, evaluator = sorted(node.dummies), NodeEvaluator(self.instance.data, self.constants, self._poll)
            memo = Memo(lambda *values: _found(evaluator, node, dict(zip(levels, values))))
            self._names[node] = f"{self.name(memo)}[{listed(f'd{level}' for level in levels)}]"
            if not levels and not any(
                isinstance(part, n.Binder | n.Range | n.UserCall | n.SetOperation) for part in node.walk()
            ):
                with suppress(*NO_VALUE, InputError):
                    self._names[node] = self.name(memo[()])
        return self._names[node]

    def _rows(self, ref: n.Ref) -> dict[Any, Any] | None:
        """Made once, for the hasty text and the careful one."""
        if (key := (ref.name, ref.kind)) not in self._nested:
            if (entries := self.kinds.table(ref)) is None:
                return None
            table: dict[Any, Any] = {}
            for (*outer, last), value in entries.items():
                row = table
                for part in outer:
                    row = row.get(part) or row.setdefault(part, {})
                row[last] = lowered(value)
            self._nested[key] = table
        return self._nested[key]

    def nested(self, ref: n.Ref, sizes: tuple[int, ...]) -> str | None:
        """A dict for each subscript, which is faster than one by tuples; or lists, of these sizes."""
        if (key := ("nested", ref.name, ref.kind, sizes)) not in self._names:
            if (table := self._rows(ref)) is None:
                return None
            self._names[key] = self.name(as_lists(table, sizes) if sizes else table)
        return self._names[key]

    def evaluated(self, node: n.Expr, operands: Iterable[str]) -> str:
        """One rare operation on values that the routine has computed, by the evaluator."""
        data = self.instance.data

        def evaluate(*values: Any) -> Any:
            if isinstance(node, n.UserCall):
                return data.call(node, [lifted(x, part.type.kind == "set") for x, part in zip(values, node.operands)])
            parts: list[n.Expr] = [n.Const(value) for value in values]
            if isinstance(node, n.Ref):
                return _found(Evaluator(data), replace(node, subscripts=tuple(parts)), {})
            span = node.set if isinstance(node, n.In) else node
            if not span.static:  # a range that reads a decision may not reach Infinity (rule 5.3)
                parts[-2] = n.Ref(n.Kind.QUANTITY, "")
            else:
                parts[-2] = n.Dummy(0)
            members = n.Range(*parts[-3:], type=span.type, span=span.span)
            whole = n.In(parts[0], members) if isinstance(node, n.In) else members
            return _found(Evaluator(data, {"": {(): values[-2]}}), whole, {0: values[-2]})

        return f"{self.name(evaluate)}({', '.join(operands)})"

    # Routines

    def _taken(self, name: str, is_changed: bool, expressions: ExpressionWriter) -> list[str]:
        """The line that gives a name its value from the state, if it needs one."""
        variable, label, is_scratch = self.variable(name), self.name(name), name in expressions.scratch
        if name in expressions.lists:
            return [f"{variable} = [None] * {expressions.lists[name][0]}"]
        if self.forms[name].is_indexed:
            return [f"{variable} = {{}}" if is_scratch else f"{variable} = state[{label}]{'.copy()' * is_changed}"]
        return [] if is_scratch else [f"if {label} in state: {variable} = state[{label}]"]

    def _function(
        self,
        owner: n.Node,
        arguments: Sequence[str],
        body: Callable[[StatementWriter], list[str]],
        is_careful: bool,
        scratch: frozenset[str],
    ) -> Routine:
        writer, changed, lines = StatementWriter(ExpressionWriter(self, is_careful, scratch)), set[str](), []
        if isinstance(owner, m.Procedure):
            changed, lines = m.assigned(owner), [f"turns, pause = 0, {self.first_pause}"]
            empty = scratch | self.unassigned
            writer.write.lists = {} if is_careful else list_sizes(owner, self.kinds, self._ceilings, empty)
        read = {name for kind, name in owner.reads if kind is not n.Kind.DATA}
        for name in sorted(read & self.forms.keys() - self.constants.keys() | changed):
            lines += self._taken(name, name in changed, writer.write)
        lines += writer.running_values(
            [r for r in self.instance.model.programme.recurrences if (n.Kind.RUNNING, r.name) in owner.reads]
        )
        text = "\n    ".join([f"def routine({', '.join(['state', *arguments])}):", *lines, *body(writer)])
        self.sources.setdefault(owner.span.brief(90), text)
        exec(_compiled(text), self._namespace)
        routine: Routine = self._namespace.pop("routine")
        return routine

    def _routine(
        self,
        owner: n.Node,
        arguments: Sequence[str],
        body: Callable[[StatementWriter], list[str]],
        scratch: frozenset[str] = frozenset(),
    ) -> Routine | None:
        """None if it must be left to the evaluator."""
        if not can_compile(owner):
            return None
        try:
            hasty, careful = (self._function(owner, arguments, body, care, scratch) for care in (False, True))
        except (SyntaxError, RecursionError, MemoryError) as error:
            if isinstance(error, SyntaxError) and "too many" not in str(error):
                raise
            return None
        may_recover = not isinstance(owner, n.Expr) or any(
            isinstance(part, n.Junction | n.Binder | n.Running) for part in owner.walk()
        )

        gives_up: tuple[type[Exception], ...] = (*NO_VALUE, RecursionError)
        if isinstance(owner, m.Procedure):
            gives_up += (TypeError,)  # at an entry that a list lacks

        def routine(*values: Any) -> Any:
            try:
                return hasty(*values)
            except gives_up:
                return runtime.maybe(partial(careful, *values)) if may_recover else None

        routine.hasty = hasty  # type: ignore[attr-defined]
        return routine

    def expression(self, node: n.Expr, positions: Sequence[int] = (), as_number: bool = False) -> Routine:
        """Its arguments are the state, its dummies by level, and the positions that these levels carry (rule 3.3)."""
        levels = sorted(node.dummies)
        scope = Scope(dict.fromkeys(levels, Kind.ANY), {level: (n.ZERO, f"p{level}") for level in positions})
        arguments = [*(f"d{level}" for level in levels), *(f"p{level}" for level in positions)]
        value = n.Add((node,), span=node.span) if as_number else node

        def by_evaluator(state: State, *values: Any) -> Any:
            env = dict(zip([*levels, *(~level for level in positions)], values))
            return lowered(self._evaluator(state).maybe(value, env))

        return self._routine(value, arguments, lambda writer: writer.returning(value, scope)) or by_evaluator

    def definition(
        self, directive: m.Definition | m.Procedure, scratch: frozenset[str] = frozenset(), outputs: Sequence[str] = ()
    ) -> Routine:
        """It returns the new value of each name that it assigns, or of the `outputs`, in a tuple."""
        names = list(outputs if outputs or scratch else sorted(m.assigned(directive)))
        undefined: tuple[Any, ...] = tuple({} if self.forms[name].is_indexed else None for name in names)

        def by_evaluator(state: State) -> tuple[Any, ...]:
            if scratch:
                raise runtime.NeedsHistory
            found = define(directive, self._evaluator(state))
            return tuple(lowered_entries(found[name], self.forms[name].is_indexed) for name in names)

        def block(writer: StatementWriter) -> list[str]:
            assert isinstance(directive, m.Procedure)
            results = [
                f"as_dict({self.variable(name)})" if name in writer.write.lists else self.variable(name)
                for name in names
            ]
            if writer.write.is_careful:
                results = [f"{'kept' if name in scratch else 'maybe'}(lambda: {self.variable(name)})" for name in names]
            return [*writer.block(directive.body, Scope({}, {})), f"return {listed(results)}"]

        if isinstance(directive, m.Procedure):
            compiled = self._routine(directive, (), block, scratch)
            return (
                (lambda state: undefined if (found := compiled(state)) is None else found) if compiled else by_evaluator
            )
        if not directive.indexing.binders:
            value = self.expression(directive.value)
            return lambda state: (value(state),)
        entries = (
            self._routine(directive, (), lambda writer: writer.entries(directive))
            if directive.indexing.levels
            else None
        )
        return (lambda state: (entries(state) or {},)) if entries else by_evaluator


def define_at_root(instance: Instance, poll: Callable[[], None], directive: m.Directive, at: Evaluator) -> Quantities:
    """As `tree.define`. A block with a loop in it is worth compiling even to run it once."""
    if not any(isinstance(part, m.For | m.Repeat) for part in directive.walk()):
        return define(directive, at)
    assert isinstance(directive, m.Procedure)
    names, read = sorted(m.assigned(directive)), directive.names(n.Kind.QUANTITY)
    start = {name: dict(entries) for name, entries in at.state.items() if name in read or name in names}
    own = Routines(instance, {name: start[name] for name in start if name not in names}, start, poll)
    own.unassigned = frozenset(name for name in names if not start.get(name))
    values = own.definition(directive)(own.lowered(at.state))
    found = own.lifted({name: value for name, value in zip(names, values) if value is not None}, names)
    at.state.update(found)  # type: ignore[attr-defined]
    return found


def _found(evaluator: Evaluator, node: n.Expr, env: dict[int, Any]) -> Any:
    try:
        value = evaluator.value(node, env)
    except Missing:  # rule 5.7 has shown that it is never needed
        raise KeyError from None
    return lowered(value)
