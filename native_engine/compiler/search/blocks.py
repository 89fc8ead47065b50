"""`do` blocks as lines of the search's own loop, with its masks, lookups and running totals.

A block that cannot be written so, or that a routine runs faster, is left to a routine.
"""

from __future__ import annotations

from collections.abc import Iterable
from functools import partial

from dsref.language import model as m
from dsref.language import nodes as n
from native_engine.compiler.code.arithmetic import Num
from native_engine.compiler.code.emitter import Code, bare, tupled
from native_engine.compiler.code.runtime import Memory
from native_engine.compiler.expressions import bridge, quantities
from native_engine.compiler.expressions.loops import loop, opening_in_order
from native_engine.compiler.passes.blocks import flow, scans_own_tables
from native_engine.compiler.state.context import Context, Scope, Unspecialised
from native_engine.routines.loops import can_assign_at_once

_BLOCK = "@block"  # what is remembered under this name holds until the block ends


def write(c: Context, block: m.Procedure) -> None:
    if block.span in c.lessons.routine_blocks or scans_own_tables(c.facts, block, c.routines.kinds):
        bridge.run_procedure(c, block)
        return
    kept, c.in_block = dict(c.layout.kept), True
    try:
        c.code.add(c.code.apart(BlockWriter(c, block).write)[1])
    except Unspecialised:
        c.lessons.routine_blocks.add(block.span)
        c.lessons.changed, c.layout.kept = True, kept
    finally:
        c.in_block = False
    c.code.forget(_BLOCK, *m.assigned(block))


def _is_counted(loop: n.Node) -> bool:
    """Its turns count toward the limit, and look at the clock. An innermost `for` is short, and is spared that."""
    inner = (part for child in loop.children for part in child.walk())
    return isinstance(loop, m.Repeat) or (
        isinstance(loop, m.For) and any(isinstance(x, m.For | m.Repeat) for x in inner)
    )


class BlockWriter:
    """Each quantity is its variable in the child's frame. A ratio is taken apart into two while the block runs."""

    def __init__(self, c: Context, block: m.Procedure) -> None:
        self.c, self.code, self.block = c, c.code, block
        self.names, (exposed, settled) = sorted(m.assigned(block)), flow(block.body)
        scratch, handed_on = c.facts.blocks[block.span]
        self.own_tables = {name for name in scratch if c.shapes[name].indexed}  # they start empty at each node
        exposed -= self.own_tables
        wanted = exposed.union(handed_on)  # by later directives, or by this one at a child
        self.outputs = [name for name in self.names if name in wanted]
        self.inputs = sorted(exposed.union(set(self.outputs) - settled) - c.facts.constants.keys())
        self.variables = {name: c.frame.own(c.lessons.field_of(name), name in self.inputs) for name in self.names}
        self.ratios = [name for name in self.names if c.shapes[name].kind == "ratio" and not c.shapes[name].indexed]

    def write(self) -> None:
        """Where the same inputs can come twice, the outputs are remembered by them."""
        c, code = self.c, self.code
        if (inputs := self._keys()) is None or not self.outputs or not bridge.is_costly(self.block):
            self._guarded()
            return
        memory = c.lookups.cached(("memory", self.block.span), Memory)
        name = c.lookups.name(memory, f"what line {self.block.span.line} has computed", "MEMORY")
        key, outputs = code.assign(tupled(inputs), "key"), tupled(self.variables[name] for name in self.outputs)
        with code.nested(f"if {key} in {name}:"):
            code.line(f"{outputs} = {name}[{key}]")
            code.line(f"{name}.uses += 1")
        with code.nested("else:"):
            self._guarded()
            code.line(f"{name}.offer({key}, {outputs})")

    def _keys(self) -> list[Code] | None:
        """The code of all that the block reads. None if that has a build set in it, or cannot be a key."""
        c, kinds = self.c, {kind for kind, _ in self.block.reads}
        if n.Kind.DECISION in kinds or any(c.shapes[name].indexed for name in self.inputs):
            return None
        keys = [
            c.compile.raw(n.Ref(n.Kind.QUANTITY, x), {}) if x in c.facts.by_steps else c.held(x) for x in self.inputs
        ]
        if n.Kind.FREE in kinds:
            keys.append(c.frame.fetch("free"))
        if n.Kind.BRANCH in kinds:
            keys += map(c.frame.fetch, ("opened", "member") if c.facts.several else ("member",))
        return keys

    def _guarded(self) -> None:
        """Half a computation must not pass for a whole one, so an undefined value leaves all its names undefined."""

        def undefined() -> None:
            if self.own_tables:
                self.code.line("raise NeedsHistory")  # an earlier node may have left the entry that is missing
                return
            for name, variable in self.variables.items():
                self.c.shapes.may_be_undefined(name)
                self.code.line(f"{variable} = {'{}' if self.c.shapes[name].indexed else None}")

        self.code.catching(self._body, undefined)

    def _body(self) -> None:
        code = self.code
        code.forget(*self.names)
        if any(map(_is_counted, self.block.walk())):
            code.line(f"turns, pause = 0, {self.c.routines.first_pause}")
        for name, variable in self.variables.items():
            if self.c.shapes[name].indexed:
                code.line(f"{variable} = {variable}.copy()" if name in self.inputs else f"{variable} = {{}}")
            elif name in self.ratios:
                code.remember(("denominator", variable), f"{variable}_bottom", frozenset([_BLOCK]))
                if name in self.inputs:
                    code.line(f"{variable}, {variable}_bottom = {variable} or (None, 1)")
        self._statements(self.block.body, {})
        for variable in (self.variables[name] for name in self.ratios if name in self.outputs):
            code.line(f"if {variable} is not None: {variable} = {variable}, {variable}_bottom")

    def _statements(self, statements: Iterable[n.Node], scope: Scope) -> None:
        for statement in statements:
            match statement:
                case m.Let(n.Indexing(()), n.Ref(subscripts=())):
                    self._let(statement, scope)
                case m.Let():
                    self._let_entries(statement, scope)
                case m.Jump(word):
                    self.code.line(word)
                case m.Branch():
                    self._branch(statement, scope)
                case m.For():
                    self._for(statement, scope)
                case m.Repeat():
                    self._repeat(statement, scope)

    def _let(self, let: m.Let, scope: Scope) -> None:
        c, name = self.c, let.target.name
        variable, value = self.variables[name], quantities.stored(c, name, let.value, scope)
        bottom = f"{variable}_bottom"
        match c.compile.scalar(let.value, scope) if name in self.ratios else None:
            case None:
                self.code.line(f"{variable} = {bare(value)}")
            case Num(top, own) if own == bottom:
                self.code.line(f"{variable} = {bare(top)}")
            case Num(top, int(fixed)):
                self.code.line(f"{variable}, {bottom} = {bare(top)}, {fixed}")
            case _:
                self.code.line(f"{variable}, {bottom} = {value}")
        self.code.forget(name)
        self.code.remember(("defined", variable), True, frozenset([_BLOCK]))

    def _let_entries(self, let: m.Let, scope: Scope) -> None:
        """Every value is computed before any is assigned."""
        c, code, name = self.c, self.code, let.target.name
        if not {*let.indexing.subscripts} <= {*let.target.subscripts} or not let.target.subscripts:
            raise Unspecialised  # two bindings may assign one entry, and then their order matters
        is_direct = not let.indexing.binders or can_assign_at_once(let)
        entries = self.variables[name] if is_direct else code.assign("{}", "entries")

        def assign(inner: Scope) -> None:
            key = quantities.key_of(c, let.target.subscripts, inner)
            code.line(f"{entries}[{key}] = {bare(quantities.stored(c, name, let.value, inner))}")

        loop(c, let, n.conjuncts(let.indexing.condition), scope, assign)
        if entries != self.variables[name]:
            code.line(f"{self.variables[name]}.update({entries})")
        code.forget(name)

    def _branch(self, branch: m.Branch, scope: Scope) -> None:
        with self.code.nested(f"if {bare(self.c.compile.condition(branch.condition, scope))}:"):
            self._statements(branch.then, scope)
        if branch.otherwise:
            with self.code.nested("else:"):
                self._statements(branch.otherwise, scope)

    def _count_turn(self, statement: n.Node) -> None:
        lookups, routines = self.c.lookups, self.c.routines
        breathe = lookups.cached(("breathe", statement.span), lambda: partial(routines.breathe, place=statement.span))
        self.code.line("turns += 1")
        self.code.line(f"if turns > pause: pause = {lookups.name(breathe, 'the limits on a loop', 'breathe')}(turns)")

    def _for(self, statement: m.For, scope: Scope) -> None:
        """The bindings are those at the loop's start. A test may wait for its turn if nothing can tell that it did."""
        c, code, changing = self.c, self.code, m.assigned(statement)
        if len(statement.indexing.binders) != 1:
            raise Unspecialised
        (binder,), condition = statement.indexing.binders, statement.indexing.condition
        lines, inner, tests = opening_in_order(c, binder, n.conjuncts(condition), scope)
        inner = {key: atom for key, atom in inner.items() if isinstance(key, int)}  # a quantity may change meanwhile
        code.forget(*changing)
        with code.loop(lines[0]) as body:
            body.items += lines[1:]
            if tests:
                test = n.junction("and", list(tests))
                passes, testing = code.apart(lambda: c.compile.condition(test, inner))
                if testing.raises or test.names(n.Kind.QUANTITY) & changing:
                    raise Unspecialised
                code.add(testing)
                code.line(f"if not {passes}: continue")
            if _is_counted(statement):
                self._count_turn(statement)
            self._statements(statement.body, inner)

    def _repeat(self, repeat: m.Repeat, scope: Scope) -> None:
        c, code = self.c, self.code
        again = code.assign("False", "again") if repeat.after is not None else ""
        code.forget(*m.assigned(repeat))
        with code.loop("while True:"):
            if repeat.after is not None:
                with code.nested(f"if {again}:"):
                    code.line(f"if not {c.compile.condition(repeat.after, scope)}: break")
                code.line(f"{again} = True")
            if repeat.before is not None:
                code.line(f"if not {c.compile.condition(repeat.before, scope)}: break")
            self._count_turn(repeat)
            self._statements(repeat.body, scope)
