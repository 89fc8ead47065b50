"""Every recogniser is a new way to prove something false, so each meets models that fire it and near misses."""

import random

import pytest

from tests.agreement.properties import check_structure
from tests.generators import structures
from tests.support import instance_of, run

MODELS = 30  # of each kind; `make soak` takes many more


@pytest.mark.parametrize("writer", structures.WRITERS, ids=lambda writer: writer.__name__)
def test_a_structured_encoding_keeps_the_optimum(writer):
    fired = set()
    for seed in range(MODELS):
        fired |= check_structure(structures.write_structure(random.Random(seed), writer), lists=seed < 4)
    assert fired >= structures.WRITERS[writer]


@pytest.mark.parametrize(
    ("writer", "spoil", "recogniser"),
    [
        *((structures.rounds, spoil, "multiple circuit") for spoil in (1, 2, 3, 4)),
        *((structures.bins, spoil, "symmetry") for spoil in (2, 4)),
        *((structures.lateness, spoil, "interchange") for spoil in (1, 2, 3)),
        *((structures.pairwise, spoil, "no overlap") for spoil in (3, 4)),
        (structures.shop, 2, "one-sided running value"),
    ],
)
def test_a_near_miss_does_not_fire(writer, spoil, recogniser):
    for seed in range(3):
        answer = run("cpsat", instance_of(writer(random.Random(seed), spoil)))
        assert answer.status == "infeasible" or recogniser not in answer.stats["recognised"]


SHOP = """set J := 1..3; param p {j in J} := 1.25 * j; var_set Q ordered within J; var S {j in J} >= (3 - j) / 2;
s.t. All: J within Q; s.t. Turn {j in Q: j <> last(Q)}: S[next(j)] >= S[j] + p[j];"""


@pytest.mark.parametrize(
    ("rest", "fires"),
    [
        ("minimize Z: max {j in J} (S[j] + p[j] + 2 * j);", True),
        ("minimize Z: sum {j in J} j * (S[j] less 1.1);", True),
        ("minimize Z: sum {j in J} S[j]; s.t. Either: S[1] >= 2.6 or S[2] >= S[3] + 4.1;", True),
        ("minimize Z: sum {j in J} S[j]; s.t. Sum: 3 * S[1] + S[2] >= 12.1;", False),
        ("minimize Z: sum {j in J} S[j]; s.t. Late: S[1] > 2;", False),
        ("minimize Z: S[1] - S[2] / 2; s.t. Near: S[2] <= S[1] + 3;", False),
    ],
)
def test_continuous_times_are_put_on_a_grid(rest, fires):
    instance = instance_of(SHOP + rest)
    answer = run("cpsat", instance)
    assert ("times on a grid" in answer.stats.get("recognised", ())) == fires
    assert answer.objective == pytest.approx(run("native", instance).objective, rel=0 if fires else 1e-6)
