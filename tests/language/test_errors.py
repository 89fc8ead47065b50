"""Bad input gets a place and a cause, and never a traceback."""

import json
import re

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import dsref
from dsref.errors import Source
from dsref.loading.load import load_instance
from tests.support import SHARED, cli, example, instance_of, needs_shared

HEAD = "set S := 1..3; param w {i in S} := i; var_set T within S;\n"


@pytest.mark.parametrize(
    ("line", "column", "words"),
    [
        ("maximize Z: card(T)\nsubject to K: 1 in T;", 20, "semicolon"),
        ("maximise Z: card(T);", 1, "did you mean maximize"),
        ("maximize Z: sum {i in T} (w[i];", 26, "never closed"),
        ("maximize Z: card(T) + ;", 23, "expected an expression"),
        ("param price := 1; maximize Z: prize;", 31, "did you mean price"),
        ("maximize Z: w[1, 2];", 13, "takes 1 subscript"),
        ("maximize Z: T + 1;", 13, "is a set"),
        ("var_set U within {1, 'a'}; maximize Z: sum {i in T, j in U} i * j;", 61, "not a number"),
        ("maximize Z: first(T);", 19, "plain decision set"),
        ("maximize Z: sum {(i, j) in T} 1;", 18, "1 component"),
        ("maximize Z: sum {i in T} w[9];", 26, "undefined"),
        ("subject to K: sum {i in T} w[i];", 15, "expected a condition"),
        ("subject to K: if 1 in T then (2 in T);", 15, "==>"),
        ("maximize Z: 1; minimize Y: 1;", 25, "at most one objective"),
        ("param k := card(T);", 17, "no value before"),
        ("param k; maximize Z: k;", 22, "k has no value"),
        ("param a {S}; maximize Z: a[card(T)]; data; param a := 1 1 2 2;", 26, r"a\[3\] has no value"),
        ("param a := b; param b := a;", 7, "in terms of itself"),
        ("check {i in S}: w[i] < 3;", 1, "fails at 3"),
        ("param k; solve; let k := 1;", 17, "cannot follow solve"),
        ("solve; solve;", 8, "second solve"),
        ("for {i in S} solve;", 14, "inside a loop"),
        ('printf "x" > "f";', 12, "cannot write a file"),
        ("param k default 0; repeat { }", 20, "limit"),
        ("param k := 9^9^9;", 12, "limit"),
        ("param k := sum {i in 1..10^5, j in 1..10^5} 1;", 17, "limit"),
        ("param k := " + "(" * 500 + "1" + ")" * 500 + ";", 212, "limit"),
        ("var x >= 0; maximize Z: x * x;", 25, "piecewise linear"),
        ("function f; maximize Z: f(1);", 10, "--functions"),
        ("enumerate T: build_set B; subject to K: card(B) > 0;", 46, "directives only"),
        ("param at child node: q := q + 1;", 1, "root definition"),
        ("subject to K: 1 in T; fathom at child node: K.slack < 0;", 45, "no slack"),
        ("param k; data; param k := 1,5;", 29, "one value"),
        ("param a {S}; data; param a := 1 1,000 2 5;", 33, "two values"),
        ("set A; data; set A := 1..5;", 23, "let"),
        ("set A; data; set A := x y x;", 27, "twice"),
        ("set A; param k; data; set A := x y\nparam k := 1;", 35, "semicolon"),
    ],
)
def test_a_mistake_is_placed_and_named(line, column, words):
    with pytest.raises(dsref.InputError, match=words) as caught:
        instance_of(HEAD + line)
    assert (caught.value.file, caught.value.line, caught.value.column) == ("test.mod", 2, column)


def test_several_mistakes_come_in_one_run():
    with pytest.raises(dsref.InputError) as caught:
        instance_of(HEAD + "maximize Z: a;\nsubject to K: b > 0;")
    assert re.findall(r"test.mod:(\d)", str(caught.value)) == ["2", "3"]


def test_an_exception_in_a_function_names_the_calling_line(write):
    model = write("f.mod", HEAD + "function f; maximize Z: card(T);\nfathom at child node: f(T) > 0;")
    with pytest.raises(dsref.InputError, match="ZeroDivisionError") as caught:
        dsref.solve(dsref.load(model, functions={"f": lambda members: -1 / (2 - len(members))}))
    assert caught.value.line == 3


def test_an_undefined_directive_warns_once_or_fails_under_strict(write):
    problem = dsref.load(write("u.mod", HEAD + "maximize Z: card(T); fathom at child node: 1 / (card(T) - 1) > 5;"))
    assert sum("undefined" in warning for warning in dsref.solve(problem, "native").warnings) == 1
    with pytest.raises(dsref.InputError, match="undefined"):
        dsref.solve(problem, "native", strict=True)


def test_a_limit_can_be_raised(write):
    model = write("big.mod", "param k := 10^5000; var_set T within 1..2;")
    assert cli("check", model).returncode == 2
    assert cli("check", model, "--limit", "digits=6000").returncode == 0


@needs_shared
def test_the_shared_bad_cases():
    for case in json.loads((SHARED / "cases/bad/errors.json").read_text())["cases"]:
        done = cli("solve", *case["files"], cwd=SHARED / "cases/bad")
        assert done.returncode == 2
        assert all(words in done.stderr for words in case["mentions"]), done.stderr


KNAPSACK = [Source(path.name, path.read_text()) for path in example("knapsack")]
VALID = [
    *(
        [Source(path.name, path.read_text()) for path in example(name)]
        for name in ("loading", "projects", "vehicle-routing", "greedy-bound")
    ),
    [KNAPSACK[0], Source("a.csv", "GEAR;worth;weight;capacity\na;1,5;2;9\nb;3;4;\n")],
    [
        KNAPSACK[0],
        Source("a.json", '{"GEAR": ["a", 2], "worth": {"a": 1, "2": 2}, "weight": [["a", 1], [2, 3]], "capacity": 4}'),
    ],
    [Source("a.tsp", "TYPE: TSP\nDIMENSION: 2\nEDGE_WEIGHT_TYPE: GEO\nNODE_COORD_SECTION\n1 0 0\n2 3.5 4\nEOF\n")],
    [Source("a", "2 5\n1 2\n3 4\n")],
]
PIECES = [*"(){}[];:,*.-'\"#\n", "", "0", ":=", "in", "1e9", "Infinity", "default", "(tr)", "/*", "data;", "null", "at"]


@settings(max_examples=600)
@given(st.randoms(use_true_random=True))
def test_a_mutated_file_gives_a_result_or_an_input_error(random):
    sources = list(random.choice(VALID))
    k = random.randrange(len(sources))
    words = re.findall(r"\w+|\s+|.", sources[k].text)
    for _ in range(random.randint(1, 2)):
        words[random.randrange(len(words))] = random.choice(random.choice([PIECES, words]))
    sources[k] = Source(sources[k].name, "".join(words))
    try:
        assert load_instance(sources, quiet=True).model.decisions
    except dsref.InputError as error:
        assert "error: " in str(error)
