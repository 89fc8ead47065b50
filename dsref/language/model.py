"""A resolved model: its declarations, commands and directives."""

from __future__ import annotations

from dataclasses import dataclass
from typing import Literal

from dsref.errors import Diagnostic
from dsref.language.nodes import Expr, Indexing, Node, Programme, Ref, node

When = Literal["root", "child", "parent"]
Word = Literal["fathom", "bound", "free", "prune", "dominate", "select child", "select parent"]

CUTTING: tuple[Word, ...] = ("fathom", "bound", "prune", "dominate")


@node
class Declaration(Node):
    """A `set` or a `param`."""

    name: str
    indexing: Indexing
    is_set: bool
    dimension: int = 1
    flags: tuple[str, ...] = ()  # integer, binary, symbolic, ordered, circular
    restrictions: tuple[Restriction, ...] = ()
    definition: Expr | None = None
    default: Expr | None = None
    after_solve: bool = False
    ordering: Ordering | None = None

    @property
    def arity(self) -> int:
        return len(self.indexing.levels)


@node
class Ordering(Node):
    """`ordered by`."""

    by: Expr | None  # None for the order of numbers and strings themselves
    is_reversed: bool


@node
class Restriction(Node):
    operator: str  # a comparison, `in` or `within`
    operand: Expr


@node
class DecisionSet(Node):
    name: str
    indexing: Indexing
    ground: Expr
    order: str  # "" for a plain set, or ordered, circular, sequence
    maxlen: Expr | None


# Commands


@node
class Let(Node):
    indexing: Indexing
    target: Ref
    value: Expr


@node
class For(Node):
    indexing: Indexing
    body: tuple[Node, ...]


@node
class Repeat(Node):
    before: Expr | None  # go on while this holds
    body: tuple[Node, ...]
    after: Expr | None


@node
class Branch(Node):
    condition: Expr
    then: tuple[Node, ...]
    otherwise: tuple[Node, ...]


@node
class Jump(Node):
    word: str  # break, continue


@node
class Check(Node):
    indexing: Indexing
    condition: Expr


@node
class Print(Node):
    word: str  # display, printf, print
    indexing: Indexing
    items: tuple[Expr, ...]


# Directives


@node
class Enumerate(Node):
    decision: str
    indexing: Indexing  # its dummies, if it has any, are the subscripts of the decision set
    start: Expr | None
    binary: bool


@node
class Directive(Node):
    when: When


@node
class Definition(Directive):
    name: str
    indexing: Indexing
    value: Expr
    carried: bool = False
    derived: bool = False
    optional: bool = False  # the start of a declared name that a `do` block assigns; it need not have a value


@node
class Procedure(Directive):
    body: tuple[Node, ...]
    carried: bool = False


@node
class Action(Directive):
    """A directive that acts on the search, and defines nothing."""

    word: Word
    value: Expr
    decision: str = ""  # whose free set it reads or changes
    subscripts: tuple[int, ...] = ()  # the levels of the dummies of that set's `enumerate`
    sign: int = 1  # of `select parent`: 1 for largest


@dataclass(frozen=True)
class Model:
    declarations: dict[str, Declaration]
    decisions: dict[str, DecisionSet]
    programme: Programme
    functions: dict[str, Node]
    commands: tuple[Node, ...]
    checks: tuple[Check, ...]
    reports: tuple[Node, ...]  # the commands after `solve`
    enumerations: dict[str, Enumerate]
    directives: tuple[Directive, ...]
    warnings: tuple[Diagnostic, ...]


def free_name(decision: str) -> str:
    """The name under which a node holds the free set of a decision set."""
    return f"{decision}.free"


def branch_name(decision: str) -> str:
    return f"{decision}.member"


def assigned(directive: Node) -> set[str]:
    """The quantities to which a directive, or a statement of a block, gives values."""
    if isinstance(directive, Definition):
        return {directive.name}
    return {part.target.name for part in directive.walk() if isinstance(part, Let)}


def assigned_tables(block: Node) -> set[str]:
    """The indexed quantities to which a block gives entries."""
    return {part.target.name for part in block.walk() if isinstance(part, Let) and part.target.subscripts}


def word_of(directive: Directive) -> Word | None:
    return directive.word if isinstance(directive, Action) else None


def title(directive: Directive) -> str:
    """How reports name a directive."""
    if isinstance(directive, Action):
        return directive.word
    return f"definition of {directive.name}" if isinstance(directive, Definition) else "do"
