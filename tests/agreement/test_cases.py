"""Every case of every corpus, by each engine alone."""

import json

import pytest

from dsref.errors import InputError
from dsref.loading.load import load_instance
from dsref.oracle.corpus.corpus_file import expected_of, read_cases
from dsref.oracle.outsiders import same_objective
from tests.support import ENGINES, ROOT, SHARED, exhaust, needs_shared, optimum, run

CONFORMANCE = ROOT / "corpora" / "conformance"
FOLDERS = [CONFORMANCE, *(path.parent for path in sorted(SHARED.glob("**/expected.json")))]
CASES = [(folder, case) for folder in FOLDERS for case in read_cases(folder) if case["status"] != "refused"]
CASES += [
    (path.parent, case)
    for path in sorted(SHARED.glob("cases/*/answers.json"))
    for case in json.loads(path.read_text())["cases"]
]
RULES = {1: 2, 2: 2, 3: 3, 4: 7, 5: 7, 7: 11, 8: 7}


def named(folder, case):
    return f"{folder.name}/" + "+".join(name.rpartition("/")[2] for name in case["files"])


def loaded(folder, case):
    return load_instance([folder / name for name in case["files"]], quiet=True)


@pytest.mark.parametrize(
    ("folder", "case", "engine"),
    [
        pytest.param(folder, case, engine, id=f"{engine}-{named(folder, case)}")
        for folder, case in CASES
        for engine in ENGINES
        if case.get("engine", engine) == engine
    ],
)
def test_case(folder, case, engine):
    instance, expected = loaded(folder, case), expected_of(case, with_nodes=engine == "native")
    answer = run(engine, instance, limit=120)
    assert answer.status == expected.status
    if expected.objective is not None:
        assert same_objective(instance, expected.objective, answer.objective)
        assert answer.objective == expected.objective or not expected.exact or instance.continuous
    if expected.nodes is not None:
        assert answer.stats["nodes"] == expected.nodes
    for mode in ("optimal", "feasible"):
        if f"{mode}_solutions" in case:
            assert len(run(engine, instance, enumerate=mode).points) == case[f"{mode}_solutions"]


@pytest.mark.parametrize("case", read_cases(CONFORMANCE), ids=lambda case: case["files"][-1])
def test_the_interpreter_and_exhaustion_bear_out_a_conformance_case(case):
    if case["status"] == "refused":
        with pytest.raises(InputError):
            run("native", loaded(CONFORMANCE, case), interpret=True)
        return
    instance = loaded(CONFORMANCE, case)
    answer = run("native", instance, interpret=True)
    assert answer.status == case["status"]
    assert answer.stats["nodes"] == (case.get("nodes") or run("native", instance).stats["nodes"])
    if instance.objective and not instance.variables and sum(slot.magnitude() for slot in instance.sets) < 3:
        assert optimum(instance, exhaust(instance)) == expected_of(case, False).objective


@needs_shared
def test_the_shared_cases_are_among_them():
    assert {"language", "paper", "extensions"} <= {folder.name for folder in FOLDERS}


def test_the_conformance_corpus_covers_every_rule():
    cases = read_cases(CONFORMANCE)
    wanted = {f"{section}.{k}" for section, count in RULES.items() for k in range(1, count + 1)} | {"6"}
    assert {rule for case in cases for rule in case["rules"]} == wanted
    assert len(cases) >= 150
