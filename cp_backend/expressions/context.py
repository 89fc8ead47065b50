"""What the files of this folder may ask of the encoder that calls them."""

from __future__ import annotations

from collections.abc import Callable, Mapping
from typing import Any, Protocol, TypeVar

from cp_backend.encodings.base import Encoding
from cp_backend.flat.linear import Linear
from cp_backend.flat.model import Flat
from cp_backend.values.forms import Amount, Cases, Subset, Truth, Value
from dsref.data.facts import Key
from dsref.language import nodes as n
from dsref.semantics.evaluator import Env, Evaluator
from dsref.semantics.instance import Instance

T = TypeVar("T")
Entry = tuple[str, Key]  # a name with its subscripts


class RunningValues(Protocol):
    """The entries of running values (rule 8.5)."""

    generation: int  # what was encoded from their entries holds only while this stays the same

    def exactly(self, name: str, key: Key) -> Value: ...
    def at_most(self, name: str, key: Key, sign: int) -> Amount:
        """Something that `sign` times the entry does not exceed, and that the solver can lower until it is equal."""


class Encoder(Protocol):
    """Gives an expression in whichever form is asked for. `env` holds the values of its dummies."""

    instance: Instance
    flat: Flat
    evaluator: Evaluator  # for what rests on data alone
    sets: dict[Entry, Encoding]
    variables: dict[Entry, Linear]
    running: RunningValues
    is_fixed: bool  # its decisions are constants

    @property
    def work(self) -> int: ...
    def fixing(self, decisions: Mapping[Entry, Any]) -> Encoder: ...
    def data(self, node: n.Expr, env: Env) -> Any: ...
    def once(self, encode: Callable[[Encoder, Any, Env], T], node: n.Node, env: Env) -> T: ...
    def value(self, node: n.Expr, env: Env) -> Value: ...
    def amount(self, node: n.Expr, env: Env) -> Amount: ...
    def cases(self, node: n.Expr, env: Env) -> Cases: ...
    def truth(self, node: n.Expr, env: Env) -> Truth: ...
    def subset(self, node: n.Expr, env: Env) -> Subset: ...
