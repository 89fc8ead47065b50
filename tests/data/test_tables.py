"""A table is read in the one way that fits the declarations, or refused. Nothing in it is dropped without a word."""

import gzip
import json
from fractions import Fraction

import openpyxl
import pytest

import dsref
from dsref.errors import Source
from dsref.loading.load import load_instance

TRADE = "set FROM; set TO; param cost {FROM, TO}; var x binary;"
SQUARE = "param n := 3; param dist {1..n, 1..n}; var x binary;"
GEAR = "set GEAR; param worth {GEAR}; param weight {GEAR}; param capacity default 0; var x binary;"
SETS = "data; set FROM := a b; set TO := u v;"
COST = {("a", "u"): 1, ("a", "v"): 2, ("b", "u"): 3, ("b", "v"): 4}
DIST = {(i, j): 10 * i + j for i in (1, 2, 3) for j in (1, 2, 3)}


def read(model, *files, data=None):
    instance = load_instance([Source("m.mod", model), *files], data)
    return instance.data, " ".join(warning.summary() for warning in instance.warnings)


@pytest.mark.parametrize(
    ("sets", "name", "text"),
    [
        ("", "d.csv", "TO,FROM,cost\nu,a,1\nv,a,2\nu,b,3\nv,b,4\n"),
        ("", "d.csv", "cost,to,from\n1,u,a\n2,v,a\n3,u,b\n4,v,b\n"),
        (SETS, "d.csv", "p,q,cost\nu,a,1\nv,a,2\nu,b,3\nv,b,4\n"),
        (SETS, "cost.csv", ",a,b\nu,1,3\nv,2,4\n"),
        (SETS, "cost.csv", "u,v\n1,2\n3,4\n"),
        (SETS, "cost.csv", "a,1,2\nb,3,4\n"),
        (SETS, "cost.csv", "1,2\n3,4\n"),
        (SETS, "cost.csv", "a,u,1\na,v,2\nb,u,3\nb,v,4\n"),
        ("", "cost.csv", "FROM,TO,amount\na,u,1\na,v,2\nb,u,3\nb,v,4\n"),
        ("", "cost.csv", "TO,a,b\nu,1,3\nv,2,4\n"),
        ("", "cost.csv", "FROM\\TO,u,v\na,1,2\nb,3,4\n"),
        ("", "d.json", json.dumps({"cost": [{"TO": t, "FROM": f, "cost": c} for (f, t), c in COST.items()]})),
        ("", "d.json", json.dumps([{"cost": c, "TO": t, "FROM": f} for (f, t), c in COST.items()])),
    ],
)
def test_subscripts_go_by_their_headers_and_their_members(write, sets, name, text):
    store, warnings = read(TRADE + sets, write(name, text))
    assert (store.whole("cost"), warnings) == (COST, "")


@pytest.mark.parametrize(
    "text",
    [
        "11,12,13\n21,22,23\n31,32,33\n",
        "1,2,3\n11,12,13\n21,22,23\n31,32,33\n",
        "1,11,12,13\n2,21,22,23\n3,31,32,33\n",
        ",1,2,3\n1,11,12,13\n2,21,22,23\n3,31,32,33\n",
        "".join(f"{i},{j},{x}\n" for (i, j), x in DIST.items()),
    ],
)
def test_a_matrix_loses_nothing_to_labels_that_it_lacks(write, text):
    assert read(SQUARE, write("dist.csv", text))[0].whole("dist") == DIST


def test_numbers_that_could_be_labels_are_not_guessed_at(write):
    with pytest.raises(dsref.InputError, match="label"):
        read("set S; param dist {S, S}; var x binary;", write("dist.csv", "0,5,7\n5,0,2\n7,2,0\n"))


@pytest.mark.parametrize(
    "text",
    [
        "capacity,5\n\nGEAR,worth,weight\na,1,2\nb,3,4\n",
        "GEAR,worth,weight\na,1,2\nb,3,4\n\ncapacity,5\n",
        "GEAR,worth,weight\na,1,2\nb,3,4\ncapacity,5,\n",
        "GEAR,worth,weight,,capacity,5\na,1,2\nb,3,4\n",
        "GEAR,worth,weight,,capacity\na,1,2,,5\nb,3,4\n",
        "GEAR,worth,weight,capacity\na,1,2,5\nb,3,4,5\n",
    ],
)
def test_a_scalar_near_a_table(write, text):
    store, warnings = read(GEAR, write("d.csv", text))
    assert (store.whole("capacity"), store.whole("worth"), warnings) == ({(): 5}, {("a",): 1, ("b",): 3}, "")


@pytest.mark.parametrize("row", ["Total,4.3,6", "Total,4,6", "Average,2.2,3", "Sum,4.33,6", "mean,2.165,3", ",4.33,6"])
def test_a_summary_row_is_no_member(write, row):
    with pytest.raises(dsref.InputError):
        read(GEAR, write("d.csv", f"GEAR,worth,weight\na,1.33,2\nb,3,4\n{row}\n"))


def test_a_comment_that_could_be_a_row_draws_a_warning(write):
    store, warnings = read(GEAR, write("d.csv", '# my gear\nGEAR,worth,weight\n# 1,1,2\n"#2",3,4\n'))
    assert store.whole("worth") == {("#2",): 3}
    assert "d.csv:3" in warnings and "d.csv:1" not in warnings
    assert "read as data" in read(GEAR, write("d.csv", "GEAR,worth\n#1,1\n"))[1]


def test_a_cell_that_is_not_used_is_reported(write):
    assert "wieght" in read(GEAR, write("d.csv", "GEAR,worth,wieght\na,1,2\n"))[1]
    assert "column 4" in read(GEAR, write("d.csv", "GEAR,worth\na,1\nb,2,,stray\n"))[1]


def test_one_decimal_mark_serves_a_column(write):
    store, _ = read(GEAR, write("d.csv", "GEAR;worth\na;1.100\nb;1.060,5\nc;inf\n"))
    assert list(store.whole("worth").values()) == [1100, Fraction(2121, 2), float("inf")]


def test_a_quoted_label_keeps_its_spelling(write):
    store, _ = read(GEAR, write("d.csv", 'GEAR,worth\n"00420",1\n"1.10",2\n"7",3\n'))
    assert list(store.whole("worth")) == [("00420",), ("1.10",), (7,)]


def workbook(tmp_path, rows, change=lambda book: None):
    book = openpyxl.Workbook()
    for row in rows:
        book.active.append(row)
    change(book)
    book.save(tmp_path / "d.xlsx")
    return tmp_path / "d.xlsx"


def test_a_formula_that_was_never_computed_is_refused(tmp_path):
    with pytest.raises(dsref.InputError, match="formula"):
        read(GEAR, workbook(tmp_path, [["GEAR", "worth"], ["a", "=1+2"]]))


def test_a_merged_cell_fills_its_range(tmp_path):
    rows = [["FROM", "TO", "cost"], ["a", "u", 1], [None, "v", 2], ["b", "u", 3], [None, "v", 4]]
    path = workbook(tmp_path, rows, lambda book: [book.active.merge_cells(x) for x in ("A2:A3", "A4:A5")])
    assert read(TRADE, path)[0].whole("cost") == COST


def test_a_hidden_sheet_is_not_read_without_a_word(tmp_path):
    def hide(book):
        book.create_sheet("old").append(["capacity", 9])
        book["old"].sheet_state = "hidden"

    assert "hidden" in read(GEAR, workbook(tmp_path, [["GEAR", "worth"], ["a", 1]], hide))[1]


def test_json_as_programs_write_it(write):
    content = {"name": "first", "C": [[1, 2], [3]], "GEAR": [{"id": "a", "worth": 1}, {"id": "b", "worth": 2}]}
    store, warnings = read(GEAR + "set C {1..2};", write("d.json", json.dumps(content)))
    assert {key: list(value) for key, value in store.whole("C").items()} == {(1,): [1, 2], (2,): [3]}
    assert store.whole("worth") == {("a",): 1, ("b",): 2}
    assert "name" in warnings


def test_the_rows_of_a_frame_are_the_first_subscript():
    pandas = pytest.importorskip("pandas")
    frame = pandas.DataFrame([[1, 2], [3, 4]], index=["a", "b"], columns=["u", "v"])
    assert read(TRADE, data={"cost": frame})[0].whole("cost") == COST
    assert read(TRADE + SETS, data={"cost": frame.T})[0].whole("cost") == COST
    assert read(TRADE, data={"cost": frame.stack()})[0].whole("cost") == COST
    unlabelled = pandas.DataFrame([[11, 12, 13], [21, 22, 23], [31, 32, 33]])
    assert read(SQUARE, data={"dist": unlabelled})[0].whole("dist") == DIST


def test_a_packed_file_is_read_as_what_it_holds(write):
    assert read(TRADE, write("cost.csv.gz", gzip.compress(b",u,v\na,1,2\nb,3,4\n")))[0].whole("cost") == COST


def test_check_says_how_each_file_was_read(write):
    path = write("cost.csv", "TO,a,b\nu,1,3\nv,2,4\n")
    summary = dsref.check(dsref.load(write("m.mod", TRADE), path))
    assert "TO" in summary.files[str(path)][0] and "cost.csv" in str(summary)
