"""Every form of data gives the values that it spells."""

from fractions import Fraction

import numpy as np
import openpyxl
import pytest
from hypothesis import given
from hypothesis import strategies as st

import dsref
from dsref.data.writer import write_data
from dsref.language.text import normalised
from tests.support import example, instance_of, run

MODEL = "set A; set B; set P dimen 2; set Q {A}; param p {A, B}; param t {A, B, A}; param k; var x binary;"
SETS = "set A := a b; set B := 1 2;"
MATRIX = {("a", 1): 1, ("a", 2): 2, ("b", 2): 4}
GEAR = example("knapsack")[0]


@pytest.mark.parametrize(
    "text",
    [
        "param p := a 1 1, a 2 2, b 2 4;;",
        "param p: 1 2 := a 1 2 b . 4;",
        "param p (tr): a b := 1 1 . 2 2 4;",
        "param p: 1 := a 1 : 2 := a 2 b 4;",
        "param p := [a,*] 1 1 2 2 [*,2] b 4;",
        "param p := [a,1] 1 [*,*]: 2 := a 2 b 4;",
        "param: p := a 1 1 'a' 2 +2.0 \"b\" 2 4e0;",
        "param p := a 1 1; /* ; */ param p := a 2 2; # ;\nlet p['b', 2] := 2 * 2;",
    ],
)
def test_the_forms_of_a_parameter(text):
    assert instance_of(f"{MODEL} data; {SETS} {text}").data.whole("p") == MATRIX


@pytest.mark.parametrize(
    "text",
    [
        "set P := a 1 a 2 b 2;",
        "set P := (a,*) 1 2 (b,2);",
        "set P: 1 2 := a + + b - +;",
        "set P (tr): a b := 1 + - 2 + +;",
    ],
)
def test_the_forms_of_a_set(text):
    assert set(instance_of(f"{MODEL} data; {SETS} {text}").data.given["P"][()]) == MATRIX.keys()


def test_three_dimensions_and_defaults():
    data = instance_of(f"{MODEL} data; {SETS} param t default 7 := [*,1,*]: a b := a 1 . [b,2,*] a 3;").data.whole("t")
    assert (data["a", 1, "a"], data["a", 1, "b"], data["b", 2, "a"], len(data)) == (1, 7, 3, 8)


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16", "utf-16-le", "cp1252"])
@pytest.mark.parametrize("ending", ["\n", "\r\n", "\r"])
def test_text_as_editors_save_it(write, encoding, ending):
    text = "param\u00a0capacity := 5; # x\nparam: GEAR: worth weight :=\ncafé 1 2\n‘a b’ 3 4;".replace("\n", ending)
    assert dsref.load(GEAR, write("g.dat", text, encoding))._instance.data.whole("worth") == {("café",): 1, ("a b",): 3}


@pytest.mark.parametrize(
    ("name", "text"),
    [
        ("g.csv", "item,Worth, WEIGHT \na,1.5,2\nb,1200,4\n"),
        ("g.csv", "My gear;;\n\nItem;worth;weight;\na;1,5;2;\n;;\nb;1.200,0;4;\n"),
        ("g.tsv", "GEAR\tweight\tworth\tnote\na\t2\t1.5\tx, y\nb\t4\t1200\t\n"),
        ("g.csv", ',GEAR,worth,weight\n0,a,1.5,2\n1,b,"1,200",4\n'),
        ("g.json", '{"worth": {"a": 1.5, "b": 1200}, "weight": [["a", 2], ["b", 4]]}'),
        (
            "g.json",
            '{"GEAR": ["a", "b"], "worth": [1.5, 1200], "weight": [{"g": "a", "weight": 2}, {"g": "b", "weight": 4}]}',
        ),
    ],
)
def test_tables(write, name, text):
    problem = dsref.load(GEAR, write(name, text), write("s.csv", "name,value\nCapacity,5\n"))
    assert problem._instance.data.whole("worth") == {("a",): Fraction(3, 2), ("b",): 1200}
    assert run("native", problem._instance).objective == 1200
    assert any("note" in warning for warning in problem.warnings) == ("note" in text)


@pytest.mark.parametrize(
    ("text", "words"),
    [
        ("g;worth;weight\na;1.200;2\n", "ambiguous"),
        ("g,worth,weight\na,1,5,2\n", "more cells"),
        ("g,worth,weight\na,1,2\na,1,2\n", "twice"),
        ("g,worth,weight\na,one,2\n", "must be a number"),
        ("g,worth,weight\na,1,2\nb,2,2\nTotal,3,4\n", "total of the others"),
        ("g,price\na,1\n", "names a parameter"),
    ],
)
def test_a_doubtful_table_is_refused(write, text, words):
    with pytest.raises(dsref.InputError, match=words):
        dsref.load(GEAR, write("g.csv", text), overrides={"capacity": 5})


def test_a_workbook(tmp_path, write):
    book = openpyxl.Workbook()
    for title, rows in {
        "p": [["Title"], [None, 1, 2], ["a", 1, 2], ["b", None, 4]],
        "more": [["k", 0.1 + 0.2]],
    }.items():
        sheet = book.create_sheet(title)
        for row in rows:
            sheet.append(row)
    book.save(tmp_path / "b.xlsx")
    data = dsref.load(write("m.mod", MODEL), tmp_path / "b.xlsx")._instance.data
    assert (data.whole("p"), data.whole("k")) == (MATRIX, {(): Fraction(3, 10)})
    book["more"]["B1"] = "=1+1"
    book.save(tmp_path / "b.xlsx")
    with pytest.raises(dsref.InputError, match="formula"):
        dsref.load(tmp_path / "m.mod", tmp_path / "b.xlsx")


def test_arrays_and_overrides():
    given = {"A": np.array(["a", "b"]), "B": np.arange(1, 3), "p": np.array([[0.1, 2], [3, 4]]), "k": np.float32(0.5)}
    data = instance_of(MODEL, given).data
    assert (data.whole("p")["a", 1], data.whole("p")["b", 1], data.whole("k")[()]) == (
        Fraction(1, 10),
        3,
        Fraction(1, 2),
    )
    assert instance_of(MODEL + "let k := 1;", overrides={"k": 2}).data.whole("k") == {(): 2}


words = st.text(st.characters(exclude_categories=["C", "Zl", "Zp"]), max_size=4).map(lambda s: normalised("", s).text)
members = st.one_of(
    words, st.sampled_from([".", "+", "1", "default", "a;b", "*", "tr", "#"]), st.integers(), st.fractions()
)


@given(st.lists(members, unique=True, max_size=4), st.fractions())
def test_written_data_reads_back(names, value):
    data = {
        "A": names,
        "B": [1],
        "P": [(x, x) for x in names],
        "Q": {x: [x] for x in names},
        "p": {(x, 1): value for x in names},
    }
    expected = instance_of(MODEL, data | {"k": value})
    found = instance_of(MODEL + "\ndata;\n" + write_data(expected.model, data | {"k": value}))
    assert found.data.given == expected.data.given


FULL = [[0, 1, 2, 3], [1, 0, 4, 5], [2, 4, 0, 6], [3, 5, 6, 0]]
LAYOUTS = {
    "FULL_MATRIX": " ".join(str(x) for row in FULL for x in row),
    **dict.fromkeys(("UPPER_ROW", "LOWER_COL"), "1 2 3 4 5 6"),
    **dict.fromkeys(("LOWER_ROW", "UPPER_COL"), "1 2 4 3 5 6"),
    **dict.fromkeys(("UPPER_DIAG_ROW", "LOWER_DIAG_COL"), "0 1 2 3 0 4 5 0 6 0"),
    **dict.fromkeys(("LOWER_DIAG_ROW", "UPPER_DIAG_COL"), "0 1 0 2 4 0 3 5 6 0"),
}


@pytest.mark.parametrize("layout", LAYOUTS)
def test_every_explicit_layout(write, layout):
    text = f"TYPE: TSP\nDIMENSION: 4\nEDGE_WEIGHT_TYPE: EXPLICIT\nEDGE_WEIGHT_FORMAT: {layout}\nEDGE_WEIGHT_SECTION\n"
    cost = dsref.load(write("any", text + LAYOUTS[layout]))._instance.data.whole("cost")
    assert cost == {(i + 1, j + 1): FULL[i][j] for i in range(4) for j in range(4) if i != j}


@pytest.mark.parametrize(
    ("metric", "point", "distance"),
    [("EUC_2D", "1.5 2", 3), ("CEIL_2D", "1 1", 2), ("MAN_2D", "1.3 1.3", 3), ("MAX_2D", "1.4 2.5", 3),
     ("ATT", "10 0", 4), ("GEO", "0 1", 112), ("EUC_3D", "1 2 2", 3), ("MAN_3D", "1 2 2", 5), ("MAX_3D", "1 2 4", 4)],
)  # fmt: skip
def test_every_metric_and_conversion(write, tmp_path, metric, point, distance):
    origin = " 0" * len(point.split())
    path = write(
        "two.tsp", f"TYPE: TSP\nDIMENSION: 2\nEDGE_WEIGHT_TYPE: {metric}\nNODE_COORD_SECTION\n1{origin}\n2 {point}\nEOF"
    )
    for files in ([path], dsref.convert(path, tmp_path / "out").files):
        assert run("native", dsref.load(*files)._instance).objective == 2 * distance
