"""The CP engine: bound, encode, solve. It ignores the directives, since it is there to check them."""

from __future__ import annotations

from importlib import import_module

from cp_backend.certify.certifier import Certifier
from cp_backend.flat.linear import Scalar
from cp_backend.translate.bounds import lacks_bounds, with_inferred_bounds
from cp_backend.translate.discrete import discrete, translated
from cp_backend.translate.translation import Style, translate
from dsref.errors import InputError
from dsref.semantics.instance import Instance, label
from dsref.semantics.judge import judge
from dsref.semantics.numbers import is_infinite
from dsref.solving.protocol import Answer, Monitor, Settings


class CpEngine:
    certifier = Certifier()

    def warm_up(self) -> None:
        """OR-Tools is slow to import, and `recognised` does without it."""
        import_module("cp_backend.cpsat.search")

    def recognised(self, instance: Instance) -> dict[str, list[str]]:
        """Under the name of each recogniser that fires, what it fires on."""
        instance, grid = discrete(instance, Settings())
        if (instance.continuous and not grid) or lacks_bounds(instance):
            return {}
        return {name: list(found) for name, found in translated(instance, Settings(), grid).flat.recognised.items()}

    def solve(self, instance: Instance, settings: Settings, monitor: Monitor) -> Answer:
        instance, grid = discrete(instance, settings)
        if (grid or not instance.continuous) and not lacks_bounds(instance):
            return _exactly(instance, settings, monitor, grid)
        from cp_backend.mip.solve import solve

        answer = solve(translate(instance, Style(for_mip=True)), instance.sign, monitor)
        if not instance.continuous and answer.status == "optimal" and answer.point is not None:
            # One solution bounds the objective, which often bounds every variable and allows an exact proof.
            value = judge(instance, answer.point).value
            if value is not None and settings.enumerate != "feasible":
                instance = with_inferred_bounds(instance, instance.sign * value)
            if not lacks_bounds(instance):
                exact = _exactly(instance, settings, monitor)
                return exact if exact.status == "optimal" or settings.enumerate else answer
        if settings.enumerate and answer.status != "infeasible":
            slot = next(slot for slot in instance.variables if is_infinite(slot.lower) or is_infinite(slot.upper))
            span = next(v.span for v in instance.model.programme.variables if v.name == slot.name)
            raise InputError(f"the solutions cannot be listed, since {label(slot)} has no bounds", span)
        return answer


def _exactly(instance: Instance, settings: Settings, monitor: Monitor, grid: Scalar = None) -> Answer:
    from cp_backend.cpsat.search import Search

    return Search(translated(instance, settings, grid), instance, settings, monitor).solve()
