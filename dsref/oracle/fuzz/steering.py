"""What to try next: new instances that grow as the run goes on, and variations of those that showed something rare.

The run goes in rounds. A round depends only on the seed and on the rounds before it, so any number of cores repeats it.
"""

from __future__ import annotations

import atexit
from collections import Counter
from collections.abc import Hashable, Iterator
from functools import cache, partial
from random import Random
from typing import NamedTuple

from dsref.errors import InputError
from dsref.oracle.audit.census import values_to_try
from dsref.oracle.fuzz.trials import Tester, Trial
from dsref.oracle.random_data.instances import Data, Drawing, default_size
from dsref.oracle.random_data.mutation import Mutator
from dsref.semantics.instance import Instance
from dsref.solving.helpers import cores, spread
from dsref.solving.processes import Pool
from dsref.solving.protocol import Monitor

_BATCH, _ROUND = 4, 16  # instances for one call of a helper, and batches in a round
_GROWTH = 3  # members, beyond the size that the run starts with
_MOST_VALUES, _MOST_NODES = 15_000, 600  # of an instance that is larger than the user asked for
_HOPELESS = 300  # invalid instances in a row
_ALONE = 1.0  # seconds; a shorter run is not worth starting processes for


class Order(NamedTuple):
    """For one instance."""

    seed: int
    sizes: tuple[int, int]  # the least and the most members of a new one
    parent: Data | None  # to vary, in place of drawing anew
    is_extra: bool  # it may be passed over, or audited in part, if it turns out large


def _drawn(tester: Tester, order: Order) -> tuple[Data, Instance]:
    template, source, invalid = tester.template, Random(order.seed), list[InputError]()
    mutator, (least, most) = Mutator(template, source), order.sizes
    for attempt in range(_HOPELESS):
        is_patient = attempt < 20
        try:
            data = (
                order.parent if is_patient and order.parent else Drawing(template, source.randint, most, least).data()
            )
            if is_patient and (order.parent or source.random() < 0.5):
                data = mutator.mutated(data)
            instance = template.instance(data)
        except InputError as error:
            invalid.append(error)
            continue
        if not order.is_extra or not is_patient or values_to_try(instance) <= _MOST_VALUES:
            return data, instance
        least, most = max(0, least - 1), max(1, most - attempt % 2)
    message, count = Counter(error.message for error in invalid).most_common(1)[0]
    span = next(error._span for error in invalid if error.message == message)
    hint = "a data file can fix the values that are hard to hit" if template.open_names else ""
    raise InputError(f"no valid instance could be drawn; {count} of {len(invalid)} ended with: {message}", span, hint)


def _trials(tester: Tester, pool: Pool, orders: list[Order]) -> Iterator[Trial | InputError]:
    for order in orders:
        try:
            data, instance = _drawn(tester, order)
        except InputError as error:
            yield error
        else:
            yield tester.audited(data, instance, pool, _MOST_NODES if order.is_extra else None)


@cache
def _helpers_own_pool() -> Pool:
    atexit.register((pool := Pool()).__exit__)
    return pool


def _in_helper(tester: Tester, orders: list[Order]) -> list[Trial | InputError]:
    return list(_trials(tester, _helpers_own_pool(), orders))


class Steering:
    def __init__(self, tester: Tester, seed: int, size: int | None) -> None:
        self._tester, self._source, self._is_growing = tester, Random(seed), size is None
        self._size = size or default_size(tester.template.model)
        self._holders: dict[Hashable, tuple[Data, bool]] = {}  # the latest instance with each trait, rare or common

    def _order(self, growth: int) -> Order:
        source = self._source
        seed, chance = source.getrandbits(48), source.random()
        if self._holders and chance < 0.45:
            return Order(seed, (0, self._size), *source.choice(list(self._holders.values())))
        if growth and chance > 0.8:
            size = self._size + source.randint(1, growth)
            return Order(seed, (size - 1, size), None, True)
        return Order(seed, (0, self._size), None, False)

    def trials(self, count: int, pool: Pool, helpers: Pool) -> Iterator[Trial]:
        """Raises InputError if the first cannot be drawn."""
        clock, tester = Monitor(), self._tester
        for number, start in enumerate(range(0, count, _BATCH * _ROUND)):
            growth = min(number, _GROWTH) if self._is_growing else 0
            orders = [self._order(growth) for _ in range(min(_BATCH * _ROUND, count - start))]
            for order, trial in zip(orders, self._run(tester, orders, pool, helpers, clock)):
                if isinstance(trial, Trial):
                    self._holders |= dict.fromkeys(trial.traits, (trial.data, order.is_extra))
                    yield trial
                elif order is orders[0] and not number:
                    raise trial

    def _run(
        self, tester: Tester, orders: list[Order], pool: Pool, helpers: Pool, clock: Monitor
    ) -> Iterator[Trial | InputError]:
        batches = [orders[k : k + _BATCH] for k in range(0, len(orders), _BATCH)]
        while batches and (clock.elapsed() < _ALONE or cores() == 1):
            yield from _trials(tester, pool, batches.pop(0))
        for found in spread(helpers, partial(_in_helper, tester), batches):
            yield from found
