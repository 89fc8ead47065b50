"""The CP engine: bound, encode, solve. It ignores the directives, since it is there to check them."""

from __future__ import annotations

from cp_backend.cpsat.search import Search
from cp_backend.translate.bounds import lacks_bounds, with_inferred_bounds
from cp_backend.translate.translation import translate
from dsref.errors import InputError
from dsref.semantics.instance import Instance, label
from dsref.semantics.judge import judge
from dsref.semantics.numbers import is_infinite
from dsref.solving.protocol import Answer, Monitor, Settings


class CpEngine:
    def solve(self, instance: Instance, settings: Settings, monitor: Monitor) -> Answer:
        if lacks_bounds(instance):
            instance = with_inferred_bounds(instance)
        if not instance.continuous and not lacks_bounds(instance):
            return _exactly(instance, settings, monitor)
        from cp_backend.mip.solve import solve

        answer = solve(translate(instance, for_mip=True), instance.sign, monitor)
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


def _exactly(instance: Instance, settings: Settings, monitor: Monitor) -> Answer:
    translation = translate(instance, for_mip=False, every_value=bool(settings.enumerate))
    return Search(translation, instance.sign, settings, monitor).solve()
