"""A structured model that is not yet sealed: what the recognisers read and change."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import dataclass, field

from cp_backend.encodings.base import Encoding
from cp_backend.encodings.order import Order
from cp_backend.expressions.context import Entry
from cp_backend.flat.linear import FALSE, TRUE, Linear
from cp_backend.flat.model import Flat, Row


@dataclass
class Draft:
    flat: Flat
    sets: dict[Entry, Encoding]
    goal: Linear  # to be maximized
    alike: dict[str, bool] = field(default_factory=dict)  # for each indexed set that has been asked about

    def families(self) -> Iterator[tuple[str, list[Entry]]]:
        """The indexed decision sets that have several entries."""
        found: dict[str, list[Entry]] = {}
        for entry in self.sets:
            found.setdefault(entry[0], []).append(entry)
        return ((name, entries) for name, entries in found.items() if len(entries) > 1)

    def permutations(self) -> list[Order]:
        """The ordered sets that hold their whole ground set."""
        orders = (found for found in self.sets.values() if isinstance(found, Order))
        return [order for order in orders if order.is_complete and not order.circular and len(order.nodes) > 2]

    def tidy(self) -> None:
        """Take out of the constraints what has been fixed since they were written, and write each row as `>=`."""
        flat, rows = self.flat, []
        for guards, terms, low, high in flat.rows:
            linear, live = flat.simplified(Linear(terms)), tuple(x for x in map(flat.known, guards) if x != TRUE)
            if low is None:
                linear, low, high = linear * -1, -high, None
            low, high = low - linear.constant, None if high is None else high - linear.constant
            is_met = not linear.terms and low <= 0 <= (high or 0)
            if FALSE not in live and not is_met:
                rows.append(Row(live, linear.terms, low, high))
        flat.rows = rows
        clauses = (tuple(x for x in map(flat.known, clause) if x != FALSE) for clause in flat.clauses)
        flat.clauses = [clause or (FALSE,) for clause in clauses if TRUE not in clause]
        flat.choices = [tuple(x for x in map(flat.known, choice) if x != FALSE) or (FALSE,) for choice in flat.choices]
        self.goal = flat.simplified(self.goal)
