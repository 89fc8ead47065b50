import re
from unittest import mock

import pytest
from hypothesis import assume, find, given, seed, settings
from hypothesis import strategies as st

from cp_backend.encodings.base import Encoding
from cp_backend.expressions.by_decisions import by_decisions
from cp_backend.expressions.encoder import ExpressionEncoder
from tests.agreement.properties import check_compiler, check_engines, loaded
from tests.generators import printer
from tests.generators.models import cases
from tests.support import ENGINES, attempt, exhaust, instance_of, optimum, run


def solvable(case):
    found = loaded(case)
    assume(found and found[1])
    return found


@pytest.mark.parametrize("batch", range(4))
def test_exhaustion_and_both_engines_give_the_same_solutions(batch):
    @seed(batch)
    @settings(max_examples=100)
    @given(cases())
    def check(case):
        check_engines(*solvable(case))

    check()


@pytest.mark.parametrize("batch", range(4))
def test_the_compiled_search_gives_the_trace_of_the_interpreter(batch):
    @seed(batch)
    @settings(max_examples=100)
    @given(cases(with_directives=True), st.sampled_from([None, "optimal", "feasible"]))
    def check(case, mode):
        check_compiler(solvable(case)[0], mode)

    check()


@settings(max_examples=60)
@given(cases())
def test_tabulating_by_the_decisions_gives_the_same_solutions(case):
    instance, solutions = solvable(case)
    plainly = ExpressionEncoder.value

    def value(encoder, node, env):
        return (not node.static and by_decisions(encoder, node, env)) or plainly(encoder, node, env)

    with mock.patch.object(ExpressionEncoder, "value", value):
        assert set(run("cpsat", instance, enumerate="feasible").points) == solutions.keys()
        assert run("cpsat", instance).objective == optimum(instance, solutions)


def test_a_model_that_shows_a_planted_fault_shrinks_to_a_few_lines():
    def shows_the_fault(case):
        found = loaded(case)
        return found and attempt("cpsat", found[0]).objective != optimum(*found)

    def one_too_many(encoding):
        return size(encoding) + 1

    size = Encoding.size
    with mock.patch.object(Encoding, "size", one_too_many):
        case = find(cases(), shows_the_fault, settings=settings(max_examples=1000))
    assert len(case.text.split("\n")) <= 5
    assert len(case.text) < 200, case.text
    assert "card(T)" in case.text


def answers(text):
    instance = instance_of(text)
    found = [run(engine, instance, enumerate="optimal") for engine in ENGINES]
    return [(answer.objective, len(answer.points)) for answer in found]


@settings(max_examples=20)
@given(cases())
def test_renaming_members_in_their_order_changes_nothing(case):
    solvable(case)
    assume(case.members and case.members[0].isalpha())
    model, _, data = case.text.partition("data;")
    data = re.sub(r"(?<!param )\b([abcd])\b", lambda m: m[1].upper(), data)
    assert answers(re.sub(r"'[abcd]'", lambda m: m[0].upper(), model) + "data;" + data) == answers(case.text)


@settings(max_examples=20)
@given(cases())
def test_reordering_members_changes_nothing_where_the_model_cannot_see_the_order(case):
    solvable(case)
    assume(
        not re.search(r"(first|last)\(S\)|, S[,)]|ord0?\(\w+\)|(next|prev)w?\(\w+\)", case.text.partition("data;")[0])
    )
    reordered = case.text.replace(f"set S := {' '.join(case.members)};", f"set S := {' '.join(case.members[::-1])};")
    assert answers(reordered) == answers(case.text)


@settings(max_examples=20)
@given(cases(), st.sampled_from(["3", "0.001", "10^19"]))
def test_scaling_the_objective_keeps_the_optimal_solutions(case, factor):
    instance, _ = solvable(case)
    assume(instance.objective)
    scaled = instance_of(case.text.replace("Z: 0 + ", f"Z: {factor} * "))
    for engine in ENGINES:
        assert set(run(engine, scaled, enumerate="optimal").points) == set(
            run(engine, instance, enumerate="optimal").points
        )


@settings(max_examples=20)
@given(cases())
def test_a_redundant_constraint_changes_nothing(case):
    solvable(case)
    assert answers(case.text.replace("data;", "subject to Idle: card(T) >= card(T union T);\ndata;")) == answers(
        case.text
    )


@settings(max_examples=60)
@given(cases())
def test_printing_then_parsing_changes_nothing(case):
    instance, solutions = solvable(case)
    kept = [line for line in case.text.split("\n") if not line.startswith(("maximize", "minimize", "subject to"))]
    assert exhaust(instance_of("\n".join([*printer.statements(instance.model.programme), *kept]))) == solutions
