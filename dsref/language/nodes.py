"""Resolved expressions: few kinds, each typed and tied to its place in the source.

The resolver rewrites the rest of the language into these, so that the evaluator and the engines have little to
implement. Two nodes are equal when they are written alike, wherever they stand.
"""

from __future__ import annotations

from collections.abc import Callable, Iterator
from dataclasses import dataclass, field, replace
from enum import Enum
from functools import cached_property
from typing import Any, Literal, NamedTuple, Self, TypeVar, dataclass_transform

from dsref.errors import NOWHERE, Span

T = TypeVar("T")


class Type(NamedTuple):
    kind: str  # number, symbol (a number or a string), logical, tuple, set or table
    dimension: int = 1  # of a tuple or of a set's members; 0 for `{}`, which fits any
    order: str = ""  # of a decision set or a declared one: ordered, circular or sequence

    def __str__(self) -> str:
        if self.kind == "tuple":
            return f"a tuple of {self.dimension}"
        if self.kind == "set" and self.dimension > 1:
            return f"a set of {self.dimension}-tuples"
        return "a condition" if self.kind == "logical" else f"a {self.kind}"


NUMBER, SYMBOL, LOGICAL = Type("number"), Type("symbol"), Type("logical")


def member_type(dimension: int) -> Type:
    return Type("tuple", dimension) if dimension > 1 else SYMBOL


class Kind(Enum):
    """What a name refers to."""

    DATA = "data"
    DECISION = "decision"  # in a directive, the build set
    VARIABLE = "variable"
    FREE = "free"
    BRANCH = "branch"
    QUANTITY = "quantity"
    RUNNING = "running"
    REPORT = "report"  # declared after `solve`, and so computed from the solution


@dataclass_transform(frozen_default=True, field_specifiers=(field,))
def node(cls: type[T]) -> type[T]:
    return dataclass(frozen=True, eq=False, repr=False)(cls)


@node
class Node:
    span: Span = field(default=NOWHERE, kw_only=True)

    @cached_property
    def _key(self) -> tuple[Any, ...]:
        names = (name for name in self.__dataclass_fields__ if name not in ("span", "labels", "label"))
        return (type(self), *(getattr(self, name) for name in names))

    @cached_property
    def _hash(self) -> int:
        return hash(self._key)

    def __hash__(self) -> int:
        return self._hash

    def __eq__(self, other: object) -> bool:
        return self is other or (isinstance(other, Node) and self._hash == other._hash and self._key == other._key)

    def __getstate__(self) -> dict[str, Any]:
        return {name: getattr(self, name) for name in self.__dataclass_fields__}  # hashes differ between processes

    def __repr__(self) -> str:
        return f"{type(self).__name__}{self._key[1:]}"

    @cached_property
    def children(self) -> tuple[Node, ...]:
        parts = (item for value in self._key for item in (value if type(value) is tuple else (value,)))
        return tuple(part for part in parts if isinstance(part, Node))

    @cached_property
    def depth(self) -> int:
        return 1 + max((child.depth for child in self.children), default=0)

    @cached_property
    def dummies(self) -> frozenset[int]:
        """The levels of the dummies that this reads and does not bind."""
        if isinstance(self, Dummy):
            return frozenset((self.level,))
        read = frozenset[int]().union(*(child.dummies for child in self.children))
        indexing = getattr(self, "indexing", None)
        return read.difference(indexing.levels) if indexing else read

    @cached_property
    def reads(self) -> frozenset[tuple[Kind, str]]:
        if isinstance(self, Running):
            return self.rests_on.union({(Kind.RUNNING, self.name)}, *(child.reads for child in self.children))
        own = {(self.kind, self.name)} if isinstance(self, Ref | Whole) else set()
        return frozenset(own).union(*(child.reads for child in self.children))

    @cached_property
    def static(self) -> bool:
        """Does it follow from data and dummies alone?"""
        return (
            not isinstance(self, Solved | Running)
            and all(child.static for child in self.children)
            and (not isinstance(self, Ref | Whole) or self.kind is Kind.DATA)
        )

    def names(self, kind: Kind) -> set[str]:
        return {name for read, name in self.reads if read is kind}

    def walk(self) -> Iterator[Node]:
        stack: list[Node] = [self]
        while stack:
            yield (top := stack.pop())
            stack += reversed(top.children)

    def map_children(self, change: Callable[[Any], Any]) -> Self:
        def mapped(value: Any) -> Any:
            if type(value) is tuple:
                return tuple(map(mapped, value))
            return change(value) if isinstance(value, Node) else value

        return replace(self, **{name: mapped(getattr(self, name)) for name in self.__dataclass_fields__})


@node
class Expr(Node):
    type: Type = field(default=NUMBER, kw_only=True)


@node
class Const(Expr):
    value: Any


@node
class Dummy(Expr):
    """A dummy is known by its level: the number of dummies that were in scope when it was introduced."""

    level: int
    label: str = ""


@node
class Ref(Expr):
    kind: Kind
    name: str
    subscripts: tuple[Expr, ...] = ()


@node
class Whole(Expr):
    """An indexed name with no subscripts, as `display` and users' functions take it."""

    kind: Kind
    name: str


@node
class Running(Expr):
    """An entry of a defined variable that reads itself (rule 8.5). The resolver writes out those that do not."""

    name: str
    subscripts: tuple[Expr, ...]
    rests_on: frozenset[tuple[Kind, str]]  # all that its definition reads, directly or not


@node
class Fail(Expr):
    """Undefined, always. It stands for a use of these values, and so depends on what they depend on."""

    reason: str
    operands: tuple[Expr, ...] = ()


@node
class Tuple(Expr):
    items: tuple[Expr, ...]


@node
class Component(Expr):
    of: Expr
    index: int


@node
class Add(Expr):
    terms: tuple[Expr, ...]


@node
class Call(Expr):
    """An operator or a built-in function of single values. Each needs all its operands (rule 5.3)."""

    function: str
    operands: tuple[Expr, ...]


@node
class UserCall(Expr):
    function: str
    operands: tuple[Expr, ...]
    unordered: tuple[bool, ...]  # a set whose order the model cannot see is passed sorted


@node
class Compare(Expr):
    operator: str  # < <= = <> >= >
    left: Expr
    right: Expr


@node
class Not(Expr):
    operand: Expr


@node
class Junction(Expr):
    operator: str  # and, or
    operands: tuple[Expr, ...]


@node
class If(Expr):
    condition: Expr
    then: Expr
    otherwise: Expr


@node
class In(Expr):
    member: Expr
    set: Expr


@node
class Within(Expr):
    left: Expr
    right: Expr


@node
class SetOperation(Expr):
    operator: str  # union, diff, symdiff, inter, cross
    left: Expr
    right: Expr


@node
class Range(Expr):
    start: Expr
    stop: Expr
    step: Expr


@node
class SetLiteral(Expr):
    items: tuple[Expr, ...]


@node
class Card(Expr):
    set: Expr


@node
class Member(Expr):
    """The member at a position, or the last if there is none."""

    set: Expr
    position: Expr | None


@node
class Ord(Expr):
    member: Expr
    set: Expr
    carried: bool  # the member carries its position in this sequence (rule 3.3)


@node
class Step(Expr):
    """`next` and its kin."""

    origin: Ord
    offset: Expr
    wraps: bool


@node
class Binder(Node):
    """`(i, e) in S`. A part is the level of a new dummy, or an expression that selects a slice (rule 4.5)."""

    parts: tuple[int | Expr, ...]
    set: Expr
    labels: tuple[str, ...] = ()

    @cached_property
    def fresh(self) -> tuple[tuple[int, int], ...]:
        """The place and level of each new dummy."""
        return tuple((place, part) for place, part in enumerate(self.parts) if isinstance(part, int))

    @cached_property
    def fixed(self) -> tuple[tuple[int, Expr], ...]:
        return tuple((place, part) for place, part in enumerate(self.parts) if isinstance(part, Expr))

    @cached_property
    def pattern(self) -> tuple[Expr, ...]:
        """The components of the member that is bound."""
        labels = self.labels or ("",) * len(self.parts)
        return tuple(Dummy(p, label, type=SYMBOL) if isinstance(p, int) else p for p, label in zip(self.parts, labels))


@node
class Indexing(Node):
    binders: tuple[Binder, ...] = ()
    condition: Expr | None = None

    @cached_property
    def levels(self) -> tuple[int, ...]:
        return tuple(level for binder in self.binders for _, level in binder.fresh)

    @cached_property
    def is_product(self) -> bool:
        """Is it whole sets that do not depend on one another, with no condition?"""
        return self.condition is None and not any(binder.fixed or binder.dummies for binder in self.binders)

    @cached_property
    def subscripts(self) -> tuple[Expr, ...]:
        return tuple(binder.pattern[place] for binder in self.binders for place, _ in binder.fresh)


@node
class Reduce(Expr):
    operator: str  # sum, prod, min, max, exists, forall, alldiff, setof, union, inter
    indexing: Indexing
    body: Expr

    @cached_property
    def is_braces(self) -> bool:
        """Is this `{i in A, j in B: c}`, the set of the tuples of its dummies?"""
        return self.operator == "setof" and components(self.body) == self.indexing.subscripts

    @cached_property
    def joined(self) -> Expr:
        """The operand of `exists` or `forall`, with the condition in the braces joined to it (rule 5.4)."""
        condition = self.indexing.condition
        if condition is None:
            return self.body
        if self.operator == "exists":
            return junction("and", (condition, self.body), self.span)
        return junction("or", (negation(condition), self.body), self.span)


@node
class Arg(Expr):
    operator: str  # min, max
    indexing: Indexing
    key: Expr
    member: Expr


@node
class Sort(Expr):
    """Rule 8.7."""

    indexing: Indexing
    key: Expr
    member: Expr


@node
class Listing(Expr):
    """The entries of a defined variable, as `display` takes them."""

    name: str
    indexing: Indexing
    entry: Expr


@node
class Terms(Expr):
    """What a `dominate` compares (rule 8.6). A rank is a number, turned so that the smaller is the better."""

    same: tuple[Expr, ...]
    ranks: tuple[Expr, ...]


@node
class Recurrence(Node):
    """The definition of a running value."""

    name: str
    indexing: Indexing
    body: Expr


@node
class Variable(Node):
    name: str
    indexing: Indexing
    integer: bool
    lower: tuple[Expr, ...]
    upper: tuple[Expr, ...]
    among: Expr | None


@node
class Objective(Node):
    name: str
    sign: int  # 1 to maximize, -1 to minimize
    body: Expr

    @property
    def sense(self) -> Literal["maximize", "minimize"]:
        return "maximize" if self.sign > 0 else "minimize"


@node
class Constraint(Node):
    name: str
    indexing: Indexing
    body: Expr

    @cached_property
    def condition(self) -> Expr:
        """The whole constraint as one condition (rule 5.4)."""
        if not self.indexing.binders:
            return self.body
        return Reduce("forall", self.indexing, self.body, type=LOGICAL, span=self.span)


@node
class Programme(Node):
    """Numeric variables, an objective and constraints: those of the model, or of a subproblem."""

    name: str
    variables: tuple[Variable, ...]
    objective: Objective | None
    constraints: tuple[Constraint, ...]
    recurrences: tuple[Recurrence, ...] = ()


@node
class Solved(Expr):
    """The optimum of a subproblem at this node, or the value there of one of its variables."""

    programme: Programme
    variable: str | None
    subscripts: tuple[Expr, ...] = ()


MIRRORED = {"<": ">", "<=": ">=", "=": "=", "<>": "<>", ">=": "<=", ">": "<"}
ZERO, ONE = Const(0), Const(1)
TRUE = Const(True, type=LOGICAL)
EMPTY = SetLiteral((), type=Type("set", 0))


def tuple_of(items: tuple[Expr, ...], span: Span = NOWHERE) -> Expr:
    return items[0] if len(items) == 1 else Tuple(items, type=Type("tuple", len(items)), span=span)


def components(member: Expr) -> tuple[Expr, ...]:
    if member.type.kind != "tuple":
        return (member,)
    if isinstance(member, Tuple):
        return member.items
    return tuple(Component(member, k, type=SYMBOL, span=member.span) for k in range(member.type.dimension))


def junction(operator: str, operands: tuple[Expr, ...] | list[Expr], span: Span = NOWHERE) -> Expr:
    return operands[0] if len(operands) == 1 else Junction(operator, tuple(operands), type=LOGICAL, span=span)


def negation(operand: Expr, span: Span = NOWHERE) -> Expr:
    return Not(operand, type=LOGICAL, span=span if span.file else operand.span)


def comparison(operator: str, left: Expr, right: Expr, span: Span = NOWHERE) -> Expr:
    return Compare(operator, left, right, type=LOGICAL, span=span)


def negative(operand: Expr) -> Expr:
    return Call("neg", (operand,), span=operand.span)


def conjuncts(condition: Expr | None) -> list[Expr]:
    if isinstance(condition, Junction) and condition.operator == "and":
        return [part for operand in condition.operands for part in conjuncts(operand)]
    return [] if condition is None else [condition]


def substitute(node: Any, replacement: Callable[[Node], Node | None]) -> Any:
    """The node with each outermost part replaced for which the function gives something."""
    found = replacement(node)
    return found if found is not None else node.map_children(lambda child: substitute(child, replacement))
