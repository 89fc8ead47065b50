"""The evaluator as loading uses it: with a limit on its work, so that a vast expression is refused early."""

from __future__ import annotations

from collections.abc import Iterator
from typing import Any

from dsref.language import nodes as n
from dsref.limits import enforce
from dsref.semantics.evaluator import Evaluator


class MeteredEvaluator(Evaluator):
    def counted(self, binder: n.Binder, members: tuple[Any, ...]) -> tuple[Any, ...]:
        self.work += len(members)
        enforce("iterations", self.work, "this loop", binder.span)
        return members

    def metered(self, binder: n.Binder, indices: Any) -> Iterator[int]:
        """A loop is refused as soon as its first turns show that the rest cannot fit."""
        self.work += len(indices)
        start = self.work
        enforce("iterations", start, "this loop", binder.span)
        for turn, index in enumerate(indices):
            if self.work - start > 200_000:
                enforce("iterations", (self.work - start) * len(indices) // turn // 2, "this loop", binder.span)
            yield index
