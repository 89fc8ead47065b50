"""CP-SAT refuses early what cannot fit, and takes what can."""

from unittest import mock

import pytest

import dsref
from cp_backend.flat.model import Flat
from cp_backend.translate.translation import Style, translate
from dsref.limits import limit
from tests.support import instance_of


def instance(size, kind, statement):
    return instance_of(f"set S := 1..{size}; var_set T {kind} within S; {statement};")


@pytest.mark.parametrize(
    ("size", "kind", "statement", "named"),
    [
        (400, "", "maximize Z: sum {i in T, j in T, k in T} (i * j mod k)", "sum {i in T, j in T, k in T}"),
        (100, "ordered", "maximize Z: sum {i in T, j in T, k in T} (i * j mod k)", "sum {i in T, j in T, k in T}"),
        (130, "", "maximize Z: card(setof {i in T, j in T, k in T} (i * j + k))", "setof {i in T"),
        (30, "sequence maxlen 30", "maximize Z: prod {i in T, j in T} (1 + i / j)", "prod {i in T, j in T}"),
        (120, "ordered", "s.t. K {i in T, j in T, k in T}: ord(i) + ord(j) <> 2 * ord(k)", "ord(i) + ord(j)"),
        (40, "", "maximize Z: log(prod {i in T} (1 - i / 997))", "prod {i in T}"),
    ],
)
def test_a_refusal_comes_early_and_names_its_expression(size, kind, statement, named):
    with (
        mock.patch("cp_backend.translate.translation.Flat", return_value=(flat := Flat(for_mip=False))),
        pytest.raises(dsref.InputError, match="passes the limit") as refusal,
    ):
        translate(instance(size, kind, statement), Style())
    assert named in refusal.value.message
    assert flat.size < limit("encoding_size") / 4


@pytest.mark.parametrize(
    ("size", "objective"), [(320, "sum {i in T} ord(i) * i"), (80, "sum {i in T, j in T} abs(ord(i) - ord(j))")]
)
def test_what_the_first_terms_build_for_all_is_not_forecast_for_each(size, objective):
    flat = translate(instance(size, "ordered", f"maximize Z: {objective}"), Style()).flat
    assert size**2 < flat.size < limit("encoding_size") / 4
