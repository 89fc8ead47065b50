"""The code of `dominate` (rule 8.6). One rank needs only a dict; more, or a trace, take `Records`."""

from __future__ import annotations

from collections.abc import Callable
from typing import Any

from dsref.language import nodes as n
from dsref.language.model import Action
from native_engine.compiler.code import arithmetic
from native_engine.compiler.code.emitter import Code, tupled
from native_engine.compiler.code.runtime import Space, scaled
from native_engine.compiler.expressions import bridge
from native_engine.compiler.passes.facts import NotCompiled
from native_engine.compiler.state.context import Context
from native_engine.compiler.state.frames import Field
from native_engine.records import Records


class Domination:
    """One directive. A node keeps its record in a field, as a pair of its `same` values and its ranks, or as None."""

    def __init__(self, c: Context, index: int, action: Action) -> None:
        assert isinstance(action.value, n.Terms)
        self.c, self.index, self.terms, self.field = c, index, action.value, f"record{index}"
        self.is_simple = len(self.terms.ranks) <= 1 and c.facts.tree.ledger.on_event is None
        self.records: Any = {} if self.is_simple else Records()
        self.name = c.lookups.name(self.records, f"the records of line {action.span.line}", "RECORDS")
        self._spaces: dict[int, Space | None] = {}  # by the place of a set among the `same` terms
        c.layout.fields[self.field] = Field(self._at_root, lambda *_: "None", excluding=True)
        c.layout.kept[self.field] = None
        if not self.is_simple:
            c.layout.kept["number"] = None

    def _at_root(self) -> Any:
        """The interpreter's record, in this code's form."""
        record: Any = self.c.facts.root.records.get(self.index)
        if record is None:
            return None
        (_, values), ranks = record
        held = (x if (space := self._spaces.get(k)) is None else space.mask(x) for k, x in enumerate(values))
        same = (1, *held) if self.c.facts.several else tuple(held)
        ranks = tuple(self._as_held(place, rank) for place, rank in enumerate(ranks))
        if self.is_simple:
            self.records[same] = ranks[0] if ranks else 0
            return same, self.records[same]
        self.records.add(same, ranks, 1)
        return same, ranks

    def _as_held(self, place: int, rank: Any) -> Any:
        """Over the rank's fixed denominator, if it has one."""
        bottom = self.c.lessons.denominators.get((self.index, place))
        if not bottom:
            return rank
        return rank * bottom if rank * bottom % 1 else scaled(rank, bottom)

    def _same(self, place: int, term: n.Expr) -> Code:
        c = self.c
        if term.type.kind == "table":
            return f"{bridge.evaluated(c, n.Terms((term,), (), type=term.type, span=term.span), {})}[0][0]"
        if term.type.kind != "set":
            return c.compile.raw(term, {})
        space = c.compile.space(term, {})
        if self._spaces.setdefault(place, space) is not space:
            raise NotCompiled("a set that a dominate compares has two numberings")
        return f"frozenset({c.compile.raw(term, {})})" if space is None else c.compile.mask(term, {}, space)

    def _rank(self, place: int, term: n.Expr) -> Code:
        value = self.c.compile.number(term, {})
        is_fixed = self.c.lessons.denominator((self.index, place), value.bottom) is not None
        return value.top if is_fixed else arithmetic.raw(value)

    def cuts(self) -> Code:
        """Compute a new node's record, and give the test of whether it is cut."""
        code = self.c.code
        opened = [self.c.frame.fetch("opened")] if self.c.facts.several else []
        same = code.assign(tupled([*opened, *(self._same(k, term) for k, term in enumerate(self.terms.same))]), "same")
        ranks = [self._rank(k, term) for k, term in enumerate(self.terms.ranks)]
        rank = code.assign((ranks or [0])[0] if self.is_simple else tupled(ranks), "rank")
        code.line(f"{self.c.frame.variable(self.field)} = {same}, {rank}")
        if self.is_simple:
            return f"{same} in {self.name} and {self.name}[{same}] <= {rank}"
        return f"(by := {self.name}.better({same}, {rank}))"

    def add(self) -> None:
        record = self.c.frame.fetch(self.field)
        adding = f"{self.name}[{record}[0]] = {record}[1]" if self.is_simple else f"{self.name}.add(*{record}, nodes)"
        self.c.code.line(f"if {record}: {adding}")

    def close_if_outdone(self, leave: Callable[[], None]) -> None:
        record = self.field
        test = (
            f"{self.name}[{record}[0]] < {record}[1]"
            if self.is_simple
            else f"(by := {self.name}.outdone_by(*{record}, number))"
        )
        with self.c.code.nested(f"if {record} and {test}:"):
            self.c.code.line(f"cuts{self.index} += 1")
            leave()
