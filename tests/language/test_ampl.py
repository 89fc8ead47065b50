"""Scripts as AMPL's users write them, and slips that would change a problem without a word."""

from fractions import Fraction

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import dsref
from dsref.semantics import bulk
from tests.support import ENGINES, exhaust, instance_of, optimum, run

MODEL = "var x integer >= 0; maximize Z: x; s.t. C: 2 * x <= 7;"
PACK = "set GEAR := {'tent', 'stove', 3}; var_set Pack within GEAR; maximize Z: card(Pack);"


def warnings_of(text):
    return " ".join(warning.summary() for warning in instance_of(text).warnings)


@pytest.mark.parametrize(
    ("text", "best"),
    [
        (f"reset; {MODEL}", 3),
        (f"var x binary; reset; {MODEL} solve; reset;", 3),
        (f"param k; {MODEL} s.t. D: x <= k; data; param k = 1; reset data; data; param k = 2;", 2),
        (f"param k default 0; {MODEL} s.t. D: x <= k; for {{i in 1..2}} {{let k := k + 1}}", 2),
        (f"{MODEL} option solver cplex, relax_integrality 1;", Fraction(7, 2)),
        (f"{MODEL} option relax_integrality 1; option relax_integrality 0;", 3),
        (f"{MODEL} solve; option relax_integrality 1;", 3),
        (f"{MODEL} option cplex_options 'mipgap=0 relax=0'; expand C; show; solve; quit; rubbish", 3),
        (f"{MODEL} print {{i in 1..2}}: x <= i;", 1),
        (f"{MODEL} print {{i in 1..2}}: i;", 3),
        (f"{MODEL} s.t. D: x <= length(substr('ab', 5)) + 1;", 1),
    ],
)
def test_a_script(text, best):
    assert [run(engine, instance_of(text)).objective for engine in ENGINES] == [best, best]


@pytest.mark.parametrize(
    ("condition", "count"),
    [
        ("numberof 1 in ({i in 1..3} x[i]) = 2", 6),
        ("numberof x[1] in (x[2], {i in 3..3} x[i], 3) = 0", 8),
        ("alldiff (x[1], x[2], x[3])", 6),
        ("alldiff ({i in 1..2} x[i], 1)", 6),
        ("alldiff ({i in 1..1} x[i], {i in 2..3} x[i])", 6),
    ],
)
def test_counting_over_a_list(condition, count):
    assert len(exhaust(instance_of(f"var x {{1..3}} integer >= 1, <= 3; s.t. C: {condition};"))) == count


@pytest.mark.parametrize(
    ("order", "members"),
    [("ordered by T", [2, 3, 1]), ("circular by reversed T", [1, 3, 2]), ("ordered by Integers", [1, 2, 3])],
)
def test_ordered_by(order, members):
    store = instance_of(f"set T ordered; set S {order}; var x binary; data; set S := 3 1 2; set T := 2 3 4 1;").data
    assert list(store.whole("S")[()]) == members


@pytest.mark.parametrize(
    "command",
    [
        "expand C;",
        "expand {i in 1..2}: C;",
        "display x, C.dual, x.rc;",
        "display _varname, _var;",
        "printf '%d', x > out.txt;",
        "display x >> out.txt; close out.txt;",
        "for {i in 1..2} { show; display x; } ",
        "if _total_solve_time > 1 then { display x; } else { xref x; }",
        "param gap := Z.relmipgap; display gap;",
        "data; write table T;",
    ],
)
def test_what_follows_solve_never_refuses_the_model(write, command, capsys):
    result = dsref.solve(dsref.load(write("m.run", f"{MODEL} solve; {command} printf 'end %d', x;")), "native")
    assert result.objective == 3 and "after solve" in " ".join(result.warnings)
    assert capsys.readouterr().err.endswith("end 3")


def test_reports_that_work(write, capsys):
    commands = "print _obj[1], solve_result; printf '%.0g %Q %q %Q', 1 / 8 + 1000, 'a', 'a', 2;"
    dsref.solve(dsref.load(write("m.run", f"{MODEL} solve; {commands}")), "native")
    assert capsys.readouterr().err == "3 solved\n1000.125 'a' a 2"


@pytest.mark.parametrize(
    ("text", "words"),
    [
        ("var x; minimize Z: <<1; 0, 2>> x;", "piecewise"),
        ("node A; arc x >= 0, from A;", "network"),
        ("var x; minimize Z {i in 1..2}: x;", "indexed objectives"),
        ("var x; minimize Y: x; minimize Z: x;", "several objectives"),
        ("table T IN 'a.csv': S <- [S];", "table"),
        (f"{MODEL} fix x := 1;", "fix"),
        (f"{MODEL} for {{i in 1..2}} {{ drop C; }}", "drop"),
        ("var x; s.t. C: x >= 0 complements x <= 1;", "complementarity"),
        (f"{MODEL} option cplex_options 'timelimit=3 relax';", "relax_integrality"),
        (f"{MODEL} solve; for {{i in 1..2}} {{ fix x; solve; }}", "fix"),
        (f"{MODEL} solve; let x := 1;", "let"),
    ],
)
def test_what_is_lacking_is_named(text, words):
    with pytest.raises(dsref.InputError, match=words):
        instance_of(text)


def test_a_constraint_that_was_meant_as_a_directive(write):
    with pytest.raises(dsref.InputError, match=r"at child node.*subject to"):
        dsref.load(write("m.mod", PACK), write("m.dir", "fathom {g in Pack}: card(Pack) > 1;"))
    assert "at child node" in warnings_of(f"{PACK} bound: card(Pack) <= 1;")
    assert not warnings_of(f"{PACK} s.t. bound: card(Pack) <= 1;")
    assert "changes the problem" in dsref.load(write("m.mod", PACK), write("m.dir", "C: card(Pack) > 1;")).warnings[0]


@pytest.mark.parametrize(
    ("condition", "hint"),
    [
        ("'tnet' not in Pack", "tent"),
        ("forall {g in Pack} g <> 'stvoe'", "stove"),
        ("card(Pack inter {'Tent', 3}) <= 1", "tent"),
        ("'3' not in Pack", "did you mean 3"),
    ],
)
def test_a_literal_that_can_never_be_a_member(condition, hint):
    assert hint in warnings_of(f"{PACK} s.t. C: {condition};")


@pytest.mark.parametrize("interpret", [False, True])
@pytest.mark.parametrize(("choice", "is_idle"), [("B", True), ("GEAR", True), ("F diff {first(F)}", False)])
def test_a_selection_that_never_narrows(choice, is_idle, interpret):
    instance = instance_of(f"{PACK} enumerate Pack: build_set B, free_set F; select child node: {choice};")
    assert bool(run("native", instance, interpret=interpret).warnings) == is_idle


def test_a_sequence_loses_its_repeats_in_an_if():
    text = "var_set T sequence maxlen 2 within {1}; maximize Z: 10 * card(T) + card(if 1 < 2 then T else T);"
    instance = instance_of(text)
    assert optimum(instance, exhaust(instance)) == 21


_TERMS = ["i", "j", "a[i]", "a[j + 1]", "1 / (i - j)", "sum {k in 1..i: k < j} k / 2", "min {k in j..i} a[k]", "0.5"]


@settings(max_examples=40)
@given(st.lists(st.sampled_from(_TERMS), min_size=3, max_size=3), st.sampled_from("+*/"), st.sampled_from(["<", "="]))
def test_a_formula_gives_the_same_in_bulk(terms, operator, comparison):
    def values(least):
        formula = f"if ({terms[0]}) {comparison} 2 or i = j then ({terms[1]}) {operator} ({terms[2]}) else -1"
        with pytest.MonkeyPatch.context() as patch:
            patch.setattr(bulk, "WORTHWHILE", least)
            try:
                text = f"param a {{i in 1..4}} := i / 2; param p {{i in 1..3, j in 1..3}} := {formula}; var x binary;"
                return instance_of(text).data.whole("p")
            except dsref.InputError as error:
                return error.message

    assert values(0) == values(10**9)
