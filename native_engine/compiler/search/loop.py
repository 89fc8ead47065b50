"""The loop of the compiled search: a stack where the order is provably depth-first, and a heap otherwise."""

from __future__ import annotations

from functools import partial

from dsref.language import nodes as n
from dsref.language.model import CUTTING, Action, Definition
from dsref.language.plan import Steps
from native_engine.compiler.search import free_sets
from native_engine.compiler.search.directives import OPEN, Directives
from native_engine.compiler.state.context import Context
from native_engine.compiler.state.frames import Frame


class SearchWriter:
    """Makes one attempt at the function `search`. An open node is a tuple of `fields`, after its ranks in a heap."""

    def __init__(self, context: Context) -> None:
        self.c, self.code, self.facts = context, context.code, context.facts
        self.directives = Directives(context)
        self.ledger = context.facts.tree.ledger
        self.parent = context.frame
        self.traced = self.ledger.on_event is not None
        if self.traced or not self.facts.depth_first:
            context.layout.kept["number"] = None
        self.fields = list(context.layout.kept)
        self.node = "(" + ", ".join(self.fields) + ")"
        # Where every free member is sure to become a child, the children are counted all at once.
        self.may_close = bool(self.facts.plan.parent or self.facts.plan.dominations)  # a step may end without a child
        self.counts_ahead = self.facts.counted and self.facts.depth_first and not self.may_close
        steps = (*self.facts.plan.child, *self.facts.plan.parent)
        self.cutters = [k for k, d in steps if isinstance(d, Action) and d.word in CUTTING]

    def write(self) -> None:
        """`search` takes the root's entry. Counters are locals, and reach the ledger only at checkpoints."""
        code, is_stack = self.code, self.facts.depth_first
        self.c.frame = Frame(self.c.layout, code, self.parent)
        self.directives.settle_best()
        self.c.frame = self.parent
        code.line(f"{self.node} = root")
        code.line("waiting, nodes, most_open, by_depth, chosen = [], 1, 1, list(ledger.by_depth), 0")
        if self.counts_ahead:
            code.line("by_depth[1] += free")
        if self.cutters:
            code.line(" = ".join(f"cuts{index}" for index in self.cutters) + " = 0")
        self.directives.read_best()
        if not is_stack:
            with code.nested("if free:"):
                self._enqueue("heappush")
        if self.facts.binary:
            code.line("excluding = False")
        current = self._current()
        books = (
            f"nodes, most_open, [{', '.join(f'cuts{index}' for index in self.cutters)}], by_depth, waiting, {current}"
        )
        with code.nested("try:"), code.loop("while True:"):
            code.line(f"stop = checkpoint({books})")
            code.line("if stop is None: return")
            with code.loop("for nodes in range(nodes + 1, stop + 1):"):
                self._step()
        with code.nested("finally:"):
            code.line(f"record({books})")

    def _current(self) -> str:
        """The code for a list of the open node that is held in locals, if one is."""
        if self.facts.depth_first:
            return f"[{self.node}] if free else []"
        return f"[{self.node}] if excluding else []" if self.facts.binary else "[]"

    def _step(self) -> None:
        c, code, plan = self.c, self.code, self.facts.plan
        if self.facts.binary:
            with code.nested("if excluding:"):
                code.line("excluding = False")
                self._create(plan.excluding, excluded=True)
        c.frame, c.fresh = self.parent, True
        with code.nested("while True:" if self.may_close else ""):
            self._next_parent()
            if self.traced and self.may_close:
                code.line("free_before = free")
            for index, domination in self.directives.dominations.items():
                if domination.terms.ranks:
                    domination.close_if_outdone(partial(self._leave_parent, index, []))
            self.directives.run(plan.parent, self._leave_parent)
        self.parent.restore({})
        free_sets.choose(c)
        if self.facts.binary:
            code.line("excluding = True")
            code.line("heappop(waiting)")
        elif not self.facts.depth_first:
            with code.nested("if free:"):
                self._enqueue("heapreplace")
            code.line("else: heappop(waiting)")
        self._create(plan.child, excluded=False)

    def _next_parent(self) -> None:
        code = self.code
        with code.nested("if not free:" if self.facts.depth_first else ""):
            with code.nested("if not waiting:"):
                code.line("nodes -= 1")
                code.line("return")
            if self.facts.depth_first:
                code.line(f"{self.node} = waiting.pop()")
            else:
                code.line("if len(waiting) > most_open: most_open = len(waiting)")
                ranks = len(self.facts.plan.keys) + len(self.c.lessons.optional_keys) + 1
                code.line(f"{'_, ' * ranks}{', '.join(self.fields)} = waiting[0]")

    def _leave_parent(self, cut: int | None, _: list[str]) -> None:
        code, c = self.code, self.c
        if not self.may_close:
            return
        if self.traced:
            reason = None if cut == OPEN else cut
            call = f"revisit(number, link, {c.free_mask()}, {reason}{self._by(reason)})"
            code.line(call if reason is not None else f"if free != free_before: {call}")
        if cut != OPEN:
            code.line("free = 0" if self.facts.depth_first else "heappop(waiting)")
        code.line("break" if cut == OPEN else "continue")

    def _enqueue(self, function: str) -> None:
        c, frame = self.c, self.c.frame
        names, c.fresh = frame.snapshot(), True
        c.code.remember("open", frame, self.facts.free_names)
        ranks = self.directives.keys()
        frame.begin()
        entry = [*ranks, f"-{frame.fetch('number')}", *(frame.fetch(name) for name in self.fields)]
        self.code.line(f"{function}(waiting, ({', '.join(map(str, entry))}))")
        frame.restore(names)

    def _create(self, steps: Steps, excluded: bool) -> None:
        """Rule 7.3."""
        c, code = self.c, self.code
        frame = c.frame = Frame(c.layout, code, self.parent, excluded)
        c.fresh = False
        frame.begin()
        if not self.counts_ahead:
            code.line(f"by_depth[{frame.fetch('depth')}] += 1")
        if self.ledger.settings.profile:
            code.line("ledger.lap(-1)")
        is_satisfiable = self.ledger.instance.objective is None and not self.ledger.settings.enumerate
        if self.traced or is_satisfiable:
            code.line("kept = None")
        if not excluded:
            self.directives.attempt()
        if is_satisfiable:
            frame.begin()
            with code.nested("if kept is not None:"):
                self._trace(None, [])
                code.line("raise Finished")
        self.directives.run(steps, self._leave_child)

    def _trace(self, cut: int | None, computed: list[str]) -> None:
        c = self.c
        if not self.traced:
            return
        entries = []
        for name in computed:
            if name in self.facts.totals or name in self.facts.by_steps:
                definition = next(d for _, d in self.facts.plan.child if isinstance(d, Definition) and d.name == name)
                value = n.Ref(n.Kind.QUANTITY, name) if name in self.facts.by_steps else definition.value
                decoded = f"{{(): {c.compile.raw(value, {})}}}"
            else:
                decoded = f"{c.lookups.name(c.shapes[name], 'a shape')}.decode({c.held(name)})"
            entries.append(f"{c.lookups.name(name, 'a name')}: {decoded}")
        step = f"({'slot' if self.facts.several else 1}, chosen, {c.frame.excluded})"
        node = f"nodes, number, {step}, {c.frame.fetch('link')}, {c.free_mask()}"
        self.code.line(f"if ledger.on_event: trace({node}, {{{', '.join(entries)}}}, kept, {cut}{self._by(cut)})")

    def _by(self, cut: int | None) -> str:
        """The last arguments of an event: the node that dominates, or the bound that cuts."""
        if cut in self.directives.dominations:
            return ", by"
        return f", None, {self.directives.bound_values[cut]}" if cut in self.directives.bound_values else ""

    def _leave_child(self, cut: int | None, computed: list[str]) -> None:
        code, frame = self.code, self.c.frame
        if cut == OPEN:
            frame.begin()
        self._trace(None if cut == OPEN else cut, computed)
        if cut == OPEN and self.facts.depth_first:
            changed = {name: frame.fetch(name) for name in self.fields if frame.fetch(name) != name}
            with code.nested("if free:"):
                code.line(f"waiting.append({self.node})")
                code.line("if len(waiting) >= most_open: most_open = len(waiting) + 1")
            if self.counts_ahead:
                code.line(f"by_depth[{frame.fetch('depth')} + 1] += free")
            is_safe = not set(changed.values()) & changed.keys()  # no new value is an old variable that changes
            for names in ([name] for name in changed) if is_safe else [list(changed)]:
                code.line(f"{', '.join(names)} = {', '.join(str(changed[name]) for name in names)}")
        elif cut == OPEN:
            self._enqueue("heappush")
        if cut != OPEN or frame.excluded:
            code.line("continue")
