"""The certifier proves what is true, and the checker accepts nothing else."""

import os
import random
import subprocess
import sys
from fractions import Fraction

import pytest

import dsref
from cp_backend import ENGINE
from dsref.solving.protocol import Claim, Monitor, NoCertificate
from tests.agreement.properties import loaded
from tests.generators import structures
from tests.generators.models import write_case
from tests.support import cli, example, exhaust, instance_of, optimum

KNAPSACK = """param w {i in 1..8} := 3 + i * 7 mod 11; var_set T within 1..8;
maximize Z: sum {i in T} (w[i] + i mod 3); s.t. Room: sum {i in T} w[i] <= 27;"""


def _cases(count):
    for seed in range(count):
        if found := loaded(write_case(random.Random(seed))):
            yield found
    for seed, writer in enumerate(structures.WRITERS):
        instance = instance_of(structures.write_structure(random.Random(seed), writer))
        yield instance, exhaust(instance)


def test_the_exhausted_optimum_is_certified_and_no_worse_claim_is():
    certified = refused = 0
    for instance, solutions in _cases(60):
        best = optimum(instance, solutions)
        by_worth = sorted(solutions, key=lambda point: instance.sign * solutions[point])
        try:
            ENGINE.certifier.prove(instance, Claim(by_worth[-1] if by_worth else None, tuple(by_worth[:3])), Monitor(5))
            certified += 1
        except NoCertificate as reason:
            assert "too long" in str(reason) or "limit" in str(reason), reason
            continue
        for claim in [None, *by_worth[:1]] if by_worth else ():
            if claim is None or (best is not None and solutions[claim] != best):
                with pytest.raises(NoCertificate, match="better solution"):
                    ENGINE.certifier.prove(instance, Claim(claim, ()), Monitor(20))
                refused += 1
    assert certified >= 45
    assert refused >= 30


def test_an_objective_that_the_encoding_has_fixed_is_certified(tmp_path):
    text = """var_set Bin {1..3} within 1..9; minimize Z: card {b in 1..3: card(Bin[b]) > 0};
    s.t. Once {i in 1..9}: exactly 1 {b in 1..3} (i in Bin[b]); s.t. Fits {b in 1..3}: sum {i in Bin[b]} i <= 16;"""
    assert dsref.solve(dsref.loads(text), "cpsat", certificate=tmp_path / "c.json").confirmed_by == "a certificate"


def test_a_linear_programme_clears_only_parts_that_hold_nothing_better():
    instance, source, cleared = instance_of(KNAPSACK), random.Random(0), 0
    solutions, screen = exhaust(instance), ENGINE.certifier.screen(instance, Monitor())
    for _ in range(300):
        held = [(0, member, source.random() < 0.5) for member in source.sample(range(1, 9), source.randint(0, 8))]
        inside = [x for (members,), x in solutions.items() if all((m in members) == is_in for _, m, is_in in held)]
        threshold = source.choice([None, max(inside, default=0) + Fraction(source.randint(-3, 6), 2)])
        if screen.is_barren(held, threshold):
            cleared += 1
            assert not inside if threshold is None else all(value <= threshold for value in inside)
    assert cleared > 80


def test_the_lone_checker_needs_nothing_of_dsref(tmp_path):
    assert cli("solve", *example("tour"), "--certificate", tmp_path / "c.json.gz").returncode == 0
    (tmp_path / "checker.py").write_text(source := cli("checker").stdout)
    assert len(source.splitlines()) <= 300
    (tmp_path / "bad.json").write_text("[]")
    runs = (
        subprocess.run([sys.executable, "-IS", "checker.py", name], cwd=tmp_path) for name in ("c.json.gz", "bad.json")
    )
    assert [done.returncode for done in runs] == [0, 1]


def test_a_certificate_is_tied_to_its_data(tmp_path):
    path = tmp_path / "c.json"
    dsref.solve(dsref.loads(KNAPSACK), "cpsat", certificate=path)
    assert dsref.verify(dsref.loads(KNAPSACK), certificate=path).ok
    assert not dsref.verify(dsref.loads(KNAPSACK.replace("27", "28")), certificate=path).ok


def test_it_is_tied_alike_in_any_process(tmp_path):
    files, path = example("vehicle-routing"), tmp_path / "c.json"
    assert cli("solve", *files, "--certificate", path, env=os.environ | {"PYTHONHASHSEED": "1"}).returncode == 0
    assert cli("verify", *files, "--certificate", path, env=os.environ | {"PYTHONHASHSEED": "2"}).returncode == 0
