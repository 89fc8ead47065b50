import json
import subprocess
import sys
import time

import pytest

import dsref
from dsref.oracle.corpus.building import JOURNAL
from dsref.oracle.corpus.corpus_file import read_cases
from tests.support import ROOT, example, validate

MODEL = example("knapsack")[:2]


def untimed(folder):
    return [{key: value for key, value in case.items() if key != "seconds"} for case in read_cases(folder)]


def test_a_build_redoes_only_what_changed_and_survives_a_bad_instance(tmp_path, write):
    dsref.corpus.generate(tmp_path, MODEL, 4, seed=1)
    write("bad.dat", "param capacity := -1;")
    first = dsref.corpus.build(tmp_path, MODEL, jobs=2)
    assert (first.counts["confirmed"], first.problems[0]["files"][-1], first.exit_status) == (4, "bad.dat", 1)
    validate("corpus", json.loads((tmp_path / "expected.json").read_text()))
    write("bad.dat", "param capacity := 1; set GEAR := ;")
    assert dsref.corpus.check(tmp_path).problems[0]["kind"] == "changed"
    again = dsref.corpus.build(tmp_path)
    assert (again.counts["solved"], again.counts["reused"], dsref.corpus.check(tmp_path).exit_status) == (1, 4, 0)
    content = json.loads((tmp_path / "expected.json").read_text())
    content["cases"][0] |= {"objective": 9, "objective_exact": "9"}
    write("expected.json", json.dumps(content))
    assert dsref.corpus.check(tmp_path).problems[0]["kind"] == "solution"


def test_how_an_answer_is_confirmed(tmp_path, write):
    write("public/two", "2 5\n3 4\n4 2\n")
    dsref.corpus.build(tmp_path / "public", node_limit=1)
    (case,) = read_cases(tmp_path / "public")
    assert (case["objective"], case["confirmed_by"]) == (4, "a certificate")
    write("lost/a.dat", example("lost-tour")[2].read_text())
    assert dsref.corpus.build(tmp_path / "lost", example("lost-tour")[:2]).exit_status == 1
    assert "objective" not in read_cases(tmp_path / "lost")[0]
    write("short/a.dat", example("knapsack")[2].read_text())
    assert dsref.corpus.build(tmp_path / "short", MODEL, time_limit=0).exit_status == 3
    assert not read_cases(tmp_path / "short")[0]["confirmed"]


def test_a_killed_build_resumes_to_the_same_file(tmp_path):
    for name in ("a", "b"):
        dsref.corpus.generate(tmp_path / name, MODEL, 60)
    journal = tmp_path / "a" / JOURNAL
    with subprocess.Popen(
        [sys.executable, "-m", "dsref", "corpus", "build", tmp_path / "a", "--model", *MODEL]
    ) as process:
        while not journal.exists() or journal.read_text().count("\n") < 6:
            time.sleep(0.01)
        process.kill()
    assert dsref.corpus.build(tmp_path / "a", MODEL).counts["reused"] >= 5
    dsref.corpus.build(tmp_path / "b", MODEL, jobs=2)
    assert untimed(tmp_path / "a") == untimed(tmp_path / "b")


def test_a_cluster_that_loses_a_worker(tmp_path):
    distributed = pytest.importorskip("distributed")
    dsref.corpus.generate(tmp_path / "c", MODEL, 40)
    with distributed.LocalCluster(n_workers=0, host="127.0.0.1", dashboard_address=None, processes=True) as cluster:
        command = [sys.executable, "-m", "distributed.cli.dask_worker", cluster.scheduler_address, "--nthreads", "1"]
        command += ["--no-nanny", "--no-dashboard", "--host", "127.0.0.1"]
        workers = [subprocess.Popen(command, stderr=subprocess.DEVNULL) for _ in range(2)]
        try:
            cluster.wait_for_workers(2, timeout=60)
            found = dsref.corpus.build(
                tmp_path / "c",
                MODEL,
                scheduler=cluster.scheduler_address,
                progress=lambda done, _: done == 5 and workers[0].kill(),
            )
            assert workers[0].wait(10) != 0
        finally:
            for worker in workers:
                worker.kill()
                worker.wait()
    assert (found.counts["confirmed"], dsref.corpus.check(tmp_path / "c").exit_status) == (40, 0)


def test_the_bundled_corpus_fits_the_schema():
    validate("corpus", json.loads((ROOT / "corpora/conformance/expected.json").read_text()))
