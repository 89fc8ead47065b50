"""An expression of few decisions, tabulated over their values. Each entry is the encoder's own, made of constants."""

from __future__ import annotations

import math
from itertools import product
from typing import Any

from cp_backend.encodings.base import Positional
from cp_backend.expressions.context import Encoder
from cp_backend.expressions.set_values import lists, subsets
from cp_backend.flat.linear import FALSE, TRUE, Literal
from cp_backend.flat.tabulation import tabulate
from cp_backend.values.forms import Cases, as_cases
from dsref.language import nodes as n
from dsref.limits import limit
from dsref.semantics.evaluator import Env
from dsref.semantics.instance import SetSlot, VariableSlot
from dsref.semantics.members import Members

_MOST_ENTRIES = 20_000
_MOST_WORK = 1_000_000  # some seconds

Slot = SetSlot | VariableSlot


def _slots(encoder: Encoder, node: n.Expr) -> list[Slot]:
    names = node.names(n.Kind.DECISION) | node.names(n.Kind.VARIABLE)
    return [slot for slot in encoder.instance.slots if slot.name in names]


def decision_values(encoder: Encoder, node: n.Expr) -> float:
    """How many values the decisions that it reads have between them."""
    if (key := ("decision values", node.reads)) not in encoder.flat.cache:
        magnitude = sum(slot.magnitude() for slot in _slots(encoder, node))
        encoder.flat.cache[key] = 10 ** min(magnitude, 100)
    return encoder.flat.cache[key]


def _options(encoder: Encoder, slot: Slot) -> list[tuple[Literal, Any]]:
    if isinstance(slot, VariableSlot):
        return tabulate(encoder.flat, encoder.variables[slot.name, slot.key])
    holder = encoder.sets[slot.name, slot.key]
    if isinstance(holder, Positional):
        return lists(encoder.flat, holder, slot.order)
    return subsets(encoder.flat, holder.members)


def _fullest(slot: Slot) -> Any:
    if isinstance(slot, VariableSlot):
        return slot.upper
    return Members((slot.ground.items * slot.longest)[: slot.longest])


def by_decisions(encoder: Encoder, node: n.Expr, env: Env) -> Cases | None:
    """None if the table would be too large, or take too long."""
    flat, entries = encoder.flat, decision_values(encoder, node)
    if encoder.is_fixed or entries > min(_MOST_ENTRIES, limit("table_size")):
        return None
    slots = _slots(encoder, node)
    names = [(slot.name, slot.key) for slot in slots]
    sample = encoder.fixing(dict(zip(names, map(_fullest, slots))))
    sample.value(node, env)
    if entries * sample.work > _MOST_WORK:
        return None
    flat.grow(math.ceil(entries * sample.work))
    options, faults = [], []
    for combination in product(*(_options(encoder, slot) for slot in slots)):
        if (literal := flat.all_of(*(literal for literal, _ in combination))) == FALSE:
            continue
        fixed = encoder.fixing({name: value for name, (_, value) in zip(names, combination)})
        entry = as_cases(fixed.flat, fixed.value(node, env))
        if TRUE in entry.faults:
            faults.append(literal)
        else:
            (value,) = (value for holds, value in entry.options if holds == TRUE)
            options.append((literal, value))
    return Cases(options, faults)
