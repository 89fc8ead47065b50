"""A tiny file of each family, whose optimum is worked out by hand."""

import pytest

import dsref
from tests.support import cli

FILES = {
    "cvrp": (  # 1-2-3-1 would be 12, but a van holds only one of them
        "NAME: t-n3-k2\nTYPE: CVRP\nDIMENSION: 3\nEDGE_WEIGHT_TYPE: EUC_2D\nCAPACITY: 5\n"
        "NODE_COORD_SECTION\n1 0 0\n2 3 0\n3 0 4\nDEMAND_SECTION\n1 0\n2 3\n3 3\nDEPOT_SECTION\n1\n-1\nEOF\n",
        14,
    ),
    "tsptw": ("3\n0 1 5\n5 0 1\n1 5 0\n0 99\n9 20\n0 6\n", 15),  # the cheap way round comes to stop 3 too late
    "sop": (  # 3 must come before 2
        "NAME: t\nTYPE: SOP\nDIMENSION: 4\nEDGE_WEIGHT_TYPE: EXPLICIT\nEDGE_WEIGHT_FORMAT: FULL_MATRIX\n"
        "EDGE_WEIGHT_SECTION\n4\n0 1 4 99\n-1 0 -1 2\n-1 3 0 1\n-1 -1 -1 0\nEOF\n",
        9,
    ),
    "binpacking": ("4\n10\n6\n6\n4\n5\n", 3),
    "jobshop": ("2 2\n0 3 1 2\n1 4 0 1\n", 6),
    "flowshop": ("2 2\n0 3 1 2\n0 1 1 4\n", 7),
    "qap": ("2\n0 1\n2 0\n0 3\n5 0\n", 11),
    "setcover": ("2 3\n2 2 5\n2 1 3\n2 2 3\n", 4),
    "mknap": ("3 2 0\n5 4 3\n2 2 1\n3 1 2\n4 3\n", 7),
    "clique": ("p edge 4 4\ne 1 2\ne 2 3\ne 1 3\ne 3 4\n", 3),
    "pmedian": ("3 3 1\n1 2 9\n2 3 4\n1 2 1\n", 5),  # the last length of an edge stands
    "uflp": ("2 2\n0 5\n0 3\n1\n1 9\n1\n2 4\n", 8),
}


@pytest.mark.parametrize("family", FILES)
def test_both_engines_find_the_optimum(write, family):
    text, optimum = FILES[family]
    result = dsref.solve(dsref.load(write("instance.txt", text), family=family), "both")
    assert (result.objective, result.agreement) == (optimum, "agree")


@pytest.mark.parametrize("family", FILES)
def test_a_truncated_or_foreign_file_is_refused(write, family):
    text = FILES[family][0]
    for wrong in (text[: 2 * len(text) // 3], "dear reader,\nhello\n"):
        with pytest.raises(dsref.InputError) as caught:
            dsref.load(write("instance.txt", wrong), family=family)
        assert caught.value.file.endswith("instance.txt")


def test_a_file_of_several_problems_says_how_many(write, tmp_path):
    path = write("two.txt", "2\n" + FILES["mknap"][0] + "1 1 0\n9\n1\n1\n")
    done = cli("check", path, "--family", "mknap")
    assert (done.returncode, "2 " in done.stderr) == (2, True)
    assert dsref.solve(dsref.load(path, family="mknap", instance=2), "native").objective == 9
    assert dsref.corpus.build(tmp_path, family="mknap").counts["confirmed"] == 2


def test_a_converted_file_is_the_same_problem(write, tmp_path):
    dsref.convert(write("shop", FILES["jobshop"][0]), tmp_path / "out", family="jobshop")
    assert dsref.solve(sorted((tmp_path / "out").iterdir()), "native").objective == 6
