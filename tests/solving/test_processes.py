"""Engines run in processes of their own: limits, crashes, hangs and Ctrl-C."""

import json
import os
import signal
import subprocess
import sys
import time

import psutil
import pytest

import dsref
from dsref.solving import warm
from dsref.solving.protocol import Answer, Settings
from dsref.solving.running import Run
from dsref.solving.verdict import conclude
from tests.support import cli, instance_of

HARD = """set S := 1..60; param w {i in S, k in 1..6} := (i * i * k * 7919 + i * k * k * 104729) mod 9973;
var_set T within S; minimize Z: sum {k in 1..6} abs(2 * sum {i in T} w[i, k] - sum {i in S} w[i, k]);"""
CALLING = "function f; var_set T within 1..3; maximize Z: card(T); fathom at child node: f(T) > 0;"


@pytest.fixture(autouse=True)
def no_warm_engines():
    """Other tests leave theirs for the next call."""
    warm._shelf.close()


def children():
    return [p for p in psutil.Process().children(recursive=True) if "dsref.solving.worker" in " ".join(p.cmdline())]


def test_a_time_limit_reports_the_best_so_far(write):
    result = dsref.solve(dsref.load(write("hard.mod", HARD)), time_limit=1)
    assert (result.status, result.exit_status, result.agreement) == ("feasible", 3, "unconfirmed")
    warm._shelf.close()  # none may be left but those that are kept warm
    assert not children()


@pytest.mark.parametrize(
    ("misbehave", "status"), [(lambda _: os._exit(9), "error"), (lambda _: time.sleep(600), "unknown")]
)
def test_one_engine_fails_and_the_other_answers(write, misbehave, status):
    result = dsref.solve(dsref.load(write("f.mod", CALLING), functions={"f": misbehave}))
    assert (result.status, result.objective, result.agreement) == ("optimal", 3, "unconfirmed")
    assert result.engines["native"].status == status
    assert not children()


@pytest.mark.skipif(os.name == "nt", reason="POSIX signals")
@pytest.mark.parametrize("name", ["SIGINT", "SIGKILL"])
def test_a_signal_leaves_no_process_behind(write, name):
    command = [sys.executable, "-m", "dsref", "solve", write("hard.mod", HARD), "--json"]
    with subprocess.Popen(
        command, stdout=subprocess.PIPE, preexec_fn=lambda: signal.signal(signal.SIGINT, signal.SIG_DFL)
    ) as process:
        while (
            len(engines := psutil.Process(process.pid).children()) < 2
            or min(sum(e.cpu_times()[:2]) for e in engines) < 2
        ):
            time.sleep(0.1)
        process.send_signal(getattr(signal, name))
        output = process.stdout.read()
    if name == "SIGINT":
        assert (process.returncode, json.loads(output)["status"]) == (130, "feasible")
    assert all(engine.status() == psutil.STATUS_ZOMBIE for engine in psutil.wait_procs(engines, 5)[1])


def test_a_switch_shows_where_an_engine_crashed(write):
    files = [write("f.mod", CALLING), "--functions", write("f.py", "import os\ndef f(_): os.abort()")]
    assert "f.py" not in cli("solve", *files, "--engine", "native").stderr
    assert 'f.py", line 2 in f' in cli("solve", *files, "--engine", "native", "--traceback").stderr


RIGHT = Answer("optimal", ((1, 2),), 2, 2)


@pytest.mark.parametrize(
    ("other", "agreement", "exit_status"),
    [
        (Answer("optimal", ((2, 3),), 2, 2), "agree", 0),
        (Answer("optimal", ((1,),), 1, 1), "disagree", 1),
        (Answer("infeasible"), "disagree", 1),
        (Answer("feasible", ((1,),), 1, 1), "disagree", 1),
        (Answer("feasible", ((1,),), 1, 3), "unconfirmed", 0),
        (Answer("optimal", ((1, 2, 3),), 3, 3), "unconfirmed", 1),
        (Answer("optimal", ((1, 2),), 5, 5), "unconfirmed", 1),
    ],
)
def test_the_verdict(other, agreement, exit_status):
    instance = instance_of("var_set T within 1..3; maximize Z: card(T); s.t. K: card(T) <= 2;")
    result = conclude(instance, Settings(), Run({"native": other, "cpsat": RIGHT}))
    assert (result.status, result.objective, result.agreement, result.exit_status) == (
        "optimal",
        2,
        agreement,
        exit_status,
    )


def test_an_equal_optimum_does_not_hide_a_lost_solution(write):
    problem = dsref.load(write("m.mod", "var_set T within 1..3; minimize Z: card(T); prune at child node: {2};"))
    result = dsref.solve(problem, "both", enumerate="feasible")
    assert (result.agreement, result.solution_count, result.engines["native"].solution_count) == ("disagree", 8, 4)
