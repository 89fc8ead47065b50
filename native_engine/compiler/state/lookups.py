"""Hoisting. Whatever follows from data and a few numbered members is evaluated for all of them before the search."""

from __future__ import annotations

import math
from collections.abc import Callable, Hashable, Iterable, Iterator, Mapping, Sequence
from itertools import product
from typing import Any, NamedTuple, TypeVar

from dsref.data.facts import sort_key
from dsref.errors import InputError
from dsref.language import nodes as n
from dsref.semantics.evaluator import Env, Evaluator
from dsref.semantics.numbers import INFINITY, Undefined, is_infinite
from dsref.semantics.store import Missing
from native_engine.compiler.code.arithmetic import Num, Raw, constant
from native_engine.compiler.code.emitter import Code, Emitter
from native_engine.compiler.code.runtime import NAMESPACE, Space, scaled
from native_engine.compiler.passes.facts import NotCompiled, PollingEvaluator

T = TypeVar("T")

MOST_CELLS = 300_000
PAST_A_LIMIT = "a value that the search may never need passes a limit"
_MOST_STORED_BITS = 20_000
Row = Mapping[int | str, Any]  # the values of dummies, by level, and of node's values, by name


class Atom(NamedTuple):
    """An integer of the compiled code, and what each of its values stands for. None is a value that it never has."""

    code: str
    rows: Sequence[Row | None]


class Lookup(NamedTuple):
    """A value for each combination of the atoms. None is undefined."""

    atoms: tuple[Atom, ...]
    cells: dict[tuple[int, ...], Any]

    @property
    def values(self) -> list[Any]:
        return [value for value in self.cells.values() if value is not None]

    @property
    def is_total(self) -> bool:
        return None not in self.cells.values()

    def map(self, function: Callable[[Any], Any]) -> Lookup:
        return Lookup(
            self.atoms, {key: None if value is None else function(value) for key, value in self.cells.items()}
        )


class _Bits:
    def __getitem__(self, k: int) -> int:
        return 1 << k >> 1


class Lookups:
    """The constants of the compiled code. They outlast each attempt at writing it."""

    def __init__(self, evaluator: Evaluator, ground: Space, poll: Callable[[], None]) -> None:
        self.namespace: dict[str, Any] = dict(NAMESPACE)
        self.notes: dict[str, str] = {}
        self.ground, self._spaces, self._none = ground, [ground], Space(())
        self._ordered = [ground]
        self._evaluator, self._poll = evaluator, poll
        self._kept: dict[Any, Any] = {}
        self._names: dict[int, str] = {}

    def cached(self, key: Hashable, make: Callable[[], T]) -> T:
        """A value that follows from its key alone. Nothing changes it afterwards."""
        if key not in self._kept:
            self._kept[key] = make()
        return self._kept[key]

    def name(self, value: Any, note: str, stem: str = "T") -> str:
        """Users' values reach the code only by such names, and never as text."""
        if id(value) not in self._names:
            name = self._names[id(value)] = f"{stem}{len(self._names)}"
            self.namespace[name], self.notes[name] = value, note
        return self._names[id(value)]

    def integer(self, value: int, note: str) -> Code:
        return value if abs(value) < 2**200 else self.name(self.cached(("integer", value), lambda: value), note, "K")

    def space(self, members: Iterable[Any]) -> Space:
        """A numbering that covers these. A new one is in ascending order, so that a highest bit is a maximum."""
        wanted = set(members)
        found = (
            next((space for space in self._spaces if wanted <= space.numbers.keys()), None) if wanted else self._none
        )
        if found is None:
            self._spaces.append(found := Space(sorted(wanted, key=sort_key)))
        return found

    def space_in_order(self, order: tuple[Any, ...]) -> Space:
        """A numbering in which the first of these members is the highest."""
        found = next((space for space in self._ordered if space.follows(order)), None) if order else self._none
        if found is None:
            self._ordered.append(found := Space(reversed(order)))
        return found

    def bits(self, space: Space) -> str:
        """The lookup of each member's bit. It grows with the square of the space, so a vast one is not stored."""

        def make() -> Any:
            return [1 << k >> 1 for k in range(len(space) + 1)] if len(space) <= _MOST_STORED_BITS else _Bits()

        return self.name(self.cached(("bits", space), make), "bits", "BIT")

    def rows(self, space: Space, keys: tuple[tuple[int | None, int | str], ...], may_be_none: bool = False) -> Any:
        """The rows of an atom that numbers a space. Each key takes one component of the member, or all of it."""

        def make() -> list[Row | None]:
            found = [{key: x if place is None else x[place] for place, key in keys} for x in space.members[1:]]
            return [{} if may_be_none else None, *found]

        return self.cached(("rows", space, keys, may_be_none), make)

    def work_of(self, atoms: Sequence[Atom], compute: Callable[[Evaluator, Env], Any]) -> int:
        """The turns of loops that one cell takes, judged by the last."""
        axes = [[row for row in atom.rows if row is not None] for atom in atoms]
        if not all(axes):
            return 0
        counters = list[Evaluator]()

        def counted(evaluator: Evaluator, env: Env) -> Any:
            counters.append(evaluator)
            return compute(evaluator, env)

        self.at(_joined(enumerate(rows[-1] for rows in axes)), counted)
        return counters[0].work

    def at(self, row: Row, compute: Callable[[Evaluator, Env], Any]) -> Any:
        """Evaluate under a row. Rule 5.7 has shown that a missing entry is never read, so it may count as undefined."""
        env, state = {}, dict(self._evaluator.state)
        for key, value in row.items():
            if isinstance(key, int):
                env[key] = value
            else:
                state[key] = {(): value}
        try:
            return compute(PollingEvaluator(self._evaluator.data, state, self._poll), env)
        except (Undefined, Missing):
            return None
        except InputError:
            raise NotCompiled(PAST_A_LIMIT) from None

    def combinations(self, atoms: Sequence[Atom]) -> Iterator[tuple[tuple[int, ...], Row]]:
        axes = [[(k, row) for k, row in enumerate(atom.rows) if row is not None] for atom in atoms]
        for count, choice in enumerate(product(*axes)):
            if count & 0x7F == 0x7F:
                self._poll()
            yield tuple([k for k, _ in choice]), choice[0][1] if len(choice) == 1 else _joined(choice)

    def tabulate(self, key: Any, atoms: tuple[Atom, ...], compute: Callable[[Evaluator, Env], Any]) -> Lookup:
        def make() -> dict[tuple[int, ...], Any]:
            return {index: self.at(row, compute) for index, row in self.combinations(atoms)}

        return self.filled(key, atoms, make)

    def filled(self, key: Any, atoms: tuple[Atom, ...], make: Callable[[], dict[tuple[int, ...], Any]]) -> Lookup:
        return Lookup(atoms, self.cached((key, *(id(atom.rows) for atom in atoms)), make))

    def derived(self, lookup: Lookup, purpose: Any, function: Callable[[Any], Any]) -> Lookup:
        return Lookup(lookup.atoms, self.cached((id(lookup.cells), purpose), lambda: lookup.map(function).cells))

    def read(self, code: Emitter, lookup: Lookup, note: str, checked: bool = True) -> Code:
        """The code that reads a lookup."""

        def nested(prefix: tuple[int, ...]) -> Any:
            if len(prefix) == len(lookup.atoms):
                return lookup.cells.get(prefix)
            return [nested((*prefix, k)) for k in range(len(lookup.atoms[len(prefix)].rows))]

        first: Any = next(iter(lookup.cells.values()), None)
        if type(first) in (int, bool) and all(value == first for value in lookup.cells.values()):
            return self.integer(int(first), note)
        if len(lookup.atoms) == 1 and all(type(x) is int and key == (x,) for key, x in lookup.cells.items()):
            return lookup.atoms[0].code
        content = self.cached((id(lookup.cells), "list"), lambda: (lookup.cells, nested(())))[1]
        read = self.name(content, note) + "".join(f"[{atom.code}]" for atom in lookup.atoms)
        if checked and not lookup.is_total:
            read = code.assign(read)
            code.fail_if(f"{read} is None")
        return read

    def scaling(self, values: Sequence[Any]) -> int:
        """A common denominator, or 0 if it would dwarf each value's own."""
        bottoms = {value.denominator for value in values if not is_infinite(value)}
        common, most = 1, max(2**30, 1024 * max(bottoms, default=1))
        for bottom in bottoms:
            if (common := math.lcm(common, bottom)) > most:
                return 0
        return common

    def scalar(self, code: Emitter, lookup: Lookup, note: str) -> Num | Raw:
        values = lookup.values
        if any(isinstance(value, str | tuple) for value in values):
            return Raw(str(self.read(code, lookup, note)))
        if not lookup.atoms and values:
            found = constant(values[0])
            return found._replace(top=self.integer(found.top, note)) if isinstance(found.top, int) else found
        flags = (INFINITY in values, -INFINITY in values, all(value > 0 for value in values))
        if scale := self.scaling(values):
            return Num(self.read(code, self.derived(lookup, "scaled", lambda x: scaled(x, scale)), note), scale, *flags)
        tops = self.derived(lookup, "top", lambda x: x if is_infinite(x) else x.numerator)
        bottoms = self.derived(lookup, "bottom", lambda x: 1 if is_infinite(x) else x.denominator)
        top = self.read(code, tops, f"numerator of {note}")
        return Num(top, self.read(code, bottoms, f"denominator of {note}", checked=False), *flags)


def _joined(choice: Iterable[tuple[int, Row]]) -> Row:
    return {key: value for _, row in choice for key, value in row.items()}


def fits(atoms: Iterable[Atom], more: int = 1) -> bool:
    return more * math.prod(len(atom.rows) for atom in atoms) <= MOST_CELLS


def stand_in(name: str, like: n.Expr) -> n.Expr:
    """A name for a value of the node that an atom numbers."""
    return n.Ref(n.Kind.QUANTITY, name, type=like.type, span=like.span)
