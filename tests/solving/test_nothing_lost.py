"""A limit, a signal or a full disk costs the user nothing that was finished, and leaves nothing behind."""

import json
import os
import signal
import subprocess
import sys
import time
from unittest import mock
from xml.etree import ElementTree

import psutil
import pytest

import dsref
from dsref.oracle.corpus import reference
from dsref.oracle.corpus.building import alone_in
from dsref.solving.processes import Pool
from dsref.solving.protocol import Answer
from dsref.solving.running import Run
from tests.support import cli, example

SMALL = "var_set T within 1..3; maximize Z: card(T);"
WIDE = """var_set T within 1..3000; maximize Z: card(T); enumerate T: build_set B, free_set F;
param at child node {i in 1..300}: q[i] := i + card(F); bound at child node: 3000 + sum {i in 1..2} q[i];
select parent node: smallest card(B);"""
posix = pytest.mark.skipif(os.name == "nt", reason="it needs POSIX signals and devices")


def started(*arguments, **options):
    return subprocess.Popen([sys.executable, "-m", "dsref", *map(str, arguments)], **options)


def until(condition):
    deadline = time.monotonic() + 60
    while not (found := condition()):
        assert time.monotonic() < deadline
        time.sleep(0.05)
    return found


def test_a_task_writes_nothing_outside_its_scratch_folder(write, tmp_path):
    model = write("own/m.mod", SMALL)
    with Pool() as pool:
        case = reference.solve_task(reference.Task([str(model)], {str(model): b""}, 5, 100), pool)
    assert case["status"] == "error" and model.read_text() == SMALL
    write("corpus/expected.json", json.dumps({"format": 1, "cases": [{"files": [str(model)], "status": "unknown"}]}))
    before = model.stat().st_mtime_ns
    assert dsref.corpus.build(tmp_path / "corpus").counts["confirmed"] == 1
    assert model.stat().st_mtime_ns == before


def test_a_killed_engine_is_tried_again(write, tmp_path):
    write("m.mod", SMALL)

    def killed(pool, names, *_, **__):
        return Run({names[0]: Answer("error", message="its process was killed by signal 9", is_cut_short=True)})

    with mock.patch.object(reference, "run_engines", killed):
        assert "killed" in dsref.corpus.build(tmp_path).problems[0]["reason"]
    assert dsref.corpus.build(tmp_path).counts == {"solved": 1, "reused": 0, "confirmed": 1}


def test_a_second_build_is_turned_away(write, tmp_path):
    write("m.mod", SMALL)
    with alone_in(tmp_path):
        ended = cli("corpus", "build", tmp_path)
    assert ended.returncode == 2 and "another build" in ended.stderr
    assert os.listdir(tmp_path) == ["m.mod"]


def test_limits_travel_with_a_task(monkeypatch):
    monkeypatch.setenv("DSREF_LIMIT_SET_SIZE", "1000")  # so that it is put back
    try:
        case = reference.solve_remotely(
            reference.Task(["m.mod"], {"m.mod": SMALL.encode()}, 5, 100, limits={"set_size": "2"})
        )
    finally:
        dsref.limits.adopt_limits({})
    assert "limit of 2 members" in case["error"]


@pytest.mark.skipif(not os.path.exists("/dev/full"), reason="it needs a device that is always full")
def test_the_answer_is_shown_when_its_page_cannot_be_written():
    ended = cli("solve", *example("knapsack"), "--engine", "native", "--html", "/dev/full")
    assert ended.returncode == 2 and "OPTIMAL" in ended.stdout and "cannot write" in ended.stderr


@posix
def test_sigterm_leaves_no_scratch_file(write, tmp_path):
    process = started("solve", write("m.mod", WIDE), "--engine", "native", "--trace", tmp_path / "t.jsonl")
    until(lambda: len(os.listdir(tmp_path)) > 1)
    process.send_signal(signal.SIGTERM)
    assert process.wait() == 143 and os.listdir(tmp_path) == ["m.mod"]


@posix
def test_sigterm_ends_the_engine_that_is_being_graded():
    process = started("conform", "--command", f"{sys.executable} -c 'import time; time.sleep(100)'")
    (engine,) = until(psutil.Process(process.pid).children)
    process.send_signal(signal.SIGTERM)
    assert process.wait() == 143 and not engine.is_running()


@posix
def test_a_reader_that_leaves_is_no_failed_check():
    process = started("check", *example("knapsack"), stdout=subprocess.PIPE)
    process.stdout.close()
    assert process.wait() == 141


def test_a_search_stops_at_its_memory_limit(write):
    ended = cli("solve", write("m.mod", WIDE), "--engine", "native", "--limit", "memory=90", "--json")
    result = json.loads(ended.stdout)
    assert (ended.returncode, result["status"]) == (3, "feasible") and result["bound"] >= 3000
    assert "90 megabytes" in result["warnings"][0]


def test_the_time_limit_covers_loading(write):
    text = SMALL + "param k default 0; repeat { let k := k + 1; };"
    ended = cli("solve", write("m.mod", text), "--time-limit", "0", "--limit", "loop_steps=1e12", "--json")
    assert (ended.returncode, json.loads(ended.stdout)["status"]) == (3, "unknown")


def test_a_lack_of_memory_in_loading_is_an_input_error(write):
    with (
        mock.patch("dsref.loading.load.settle", side_effect=MemoryError),
        pytest.raises(dsref.InputError, match="memory"),
    ):
        dsref.load(write("m.mod", SMALL))


def test_junit_counts_skips_on_the_suite_alone():
    root = ElementTree.fromstring(dsref.Conformance(0, 0, 2, "answers", {}, [], False).to_junit())
    assert "skipped" not in root.attrib and root[0].get("skipped") == "2"
