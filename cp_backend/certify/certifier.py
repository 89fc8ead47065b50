"""Proves an answer that an engine has given: choose the encoding, test it, and search."""

from __future__ import annotations

from collections.abc import Sequence
from importlib import import_module
from itertools import chain
from typing import Any

from cp_backend.certify.linear_model import LinearModel
from cp_backend.translate.bounds import lacks_bounds
from cp_backend.translate.discrete import discrete, translated
from dsref.errors import InputError
from dsref.semantics.instance import Instance, Point
from dsref.semantics.judge import judge
from dsref.semantics.numbers import Rational, simplest
from dsref.solving.protocol import Claim, Evidence, Monitor, NoCertificate, Screening, Settings

_FEW_VALUES = 5  # as a power of ten; with no more, any encoding will do
_ALIKE_IN_BOTH = {"successors", "clauses for pairs"}  # recognisers that give what the plain encoding has anyway
_LOSING = {"symmetry", "interchange", "partition", "multiple circuit", "times on a grid", "times as sums"}
_TESTING = 1.0  # seconds, for the neighbours
_LARGEST = 10**150


def _model(instance: Instance, is_plain: bool) -> LinearModel:
    settings = Settings(plain=is_plain)
    bounded, grid = discrete(instance, settings)
    if bounded.continuous and not grid:
        raise NoCertificate(f"{min(bounded.continuous)} is continuous, and a certificate is in whole numbers")
    if lacks_bounds(bounded):
        raise NoCertificate("a variable has no bounds, and none follow from the constraints")
    try:
        model = LinearModel(bounded, translated(bounded, settings, grid))
    except InputError as error:
        raise NoCertificate(error.message) from None
    if any(abs(c) > _LARGEST for c in (*model.numerator.values(), model.upper[model.divisor])):
        raise NoCertificate("the objective's numbers are too long for a certificate")
    if max(map(abs, model.lower + model.upper)) >= 2**61:
        raise NoCertificate("the objective's divisor is too long for a certificate")
    return model


def _preferred(instance: Instance) -> LinearModel:
    """The plain encoding, unless the problem is large and has a structure that only the other one shows."""
    is_loose = bool(instance.continuous) or lacks_bounds(instance)
    if not is_loose and sum(slot.magnitude() for slot in instance.slots) <= _FEW_VALUES:
        return _model(instance, is_plain=True)
    structured = _model(instance, is_plain=False)
    is_needed = structured.translation.flat.recognised.keys() - _ALIKE_IN_BOTH
    return structured if is_needed else _model(instance, is_plain=True)


def _assumed(model: LinearModel) -> list[str]:
    flat = model.translation.flat
    return [f"{name}: {'; '.join(places)}" for name, places in flat.recognised.items()] if flat.is_one_sided else []


class Certifier:
    def warm_up(self) -> None:
        import_module("cp_backend.certify.search")
        import_module("cp_backend.certify.admission")

    def linear_model(self, instance: Instance, is_plain: bool) -> tuple[dict[str, Any], list[str]]:
        """With what it assumes. This runs no solver."""
        model = _model(instance, is_plain)
        return model.to_json(), _assumed(model)

    def screen(self, instance: Instance, monitor: Monitor) -> Screening:
        from cp_backend.certify.screening import Screen

        model = _model(instance, is_plain=True)
        if model.lower[model.divisor] < model.upper[model.divisor]:
            raise NoCertificate("the objective is a ratio")
        return Screen(model, monitor)

    def prove(self, instance: Instance, claim: Claim, monitor: Monitor) -> Evidence:
        from cp_backend.certify.search import Better, Search, Stopped

        model, point, values = _preferred(instance), None, None
        value = None if claim.point is None else judge(instance, claim.point).value
        if claim.point is not None:
            if value is None:
                raise NoCertificate("the answer is no solution")
            point, values = _admitted(model, claim, value, monitor)
        search = Search(model, value, monitor)
        try:
            proof = search.prove()
        except Stopped:
            raise NoCertificate("a limit came first", bound=search.bound()) from None
        except Better as found:
            better = model.translation.point(found.args[0])
            worth = judge(instance, better).value
            if worth is None or (value is not None and not instance.is_better(worth, value)):
                raise NoCertificate("the linear model admits more than the problem does; please report this") from None
            raise NoCertificate("it met a better solution", better=better) from None
        is_plain = not model.translation.flat.is_one_sided
        return Evidence(model.to_json(), is_plain, _assumed(model), point, values, proof, search.nodes)


def _admitted(model: LinearModel, claim: Claim, value: Rational, monitor: Monitor) -> tuple[Point, Sequence[int]]:
    """An optimum, and the variables' values there. It is the claim's own, unless the encoding keeps only another."""
    from cp_backend.certify.admission import completed, first_refused, neighbours

    assert claim.point is not None
    instance, flat = model.instance, model.translation.flat
    keeps_all = _LOSING.isdisjoint(flat.recognised)
    values = completed(model, claim.point, value, monitor)
    if values is None and not keeps_all:
        values = completed(model, None, value, monitor)
    if monitor.stopped():
        raise NoCertificate("a limit came first")
    point = model.translation.point(values) if values and flat.is_one_sided else claim.point
    if values is None or (worth := judge(instance, point).value) is None or instance.is_better(value, worth):
        raise NoCertificate("the linear model does not admit the optimum; please report this")
    if worth != simplest(value):
        raise NoCertificate("it met a better solution", better=point)
    clock = Monitor(min(_TESTING, monitor.remaining() or _TESTING))
    others = ((other, x) for other in claim.others if (x := judge(instance, other).value) is not None)
    if keeps_all and first_refused(model, chain(others, neighbours(instance, claim.point, clock)), clock):
        raise NoCertificate("the linear model does not admit a solution at its value; please report this")
    return point, values
