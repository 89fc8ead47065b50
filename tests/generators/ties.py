"""Random models with a planted solution that lies exactly on every constraint, where floating point is least sure."""

from fractions import Fraction

from dsref.semantics.judge import TOLERANCE, close
from tests.generators.mixed import floating
from tests.support import instance_of

DOMAINS = {"binary": 1, "integer >= 0, <= 4": 4, "integer >= 0": 4, ">= 0, <= 4": 4, ">= 0": 4, ">= 0, <= 0": 0}
FORMS = [
    "{0} = {1}",
    "{0} >= {1}",
    "{0} = {1} or z >= 1000",
    "{0} <= {1} or z >= 1000",
    "{0} >= {1} and {0} <= {1}",
    "{0} > {1} ==> z >= 1000",
    "abs({0} - {1}) <= z",
]


def write_tie(random):
    """The text, the data, and the objective of the planted solution."""
    kinds = random.choices(list(DOMAINS), [3, 2, 3, 1, 1, 1], k=random.randint(2, 4))
    planted = [random.choice([0, DOMAINS[kind], random.randint(0, DOMAINS[kind])]) for kind in kinds]
    names = [f"x{k}" for k in range(len(kinds))]
    text, data = "var z >= 0;" + "".join(f"var {x} {kind};" for x, kind in zip(names, kinds)), {}
    text += f"minimize Z: z + {' + '.join(names)};"
    for row in range(random.choice([1, 1, 2])):
        grain, size = 10 ** random.choice([0, 1, 2, 3, 4, 5, 7, 9, 12, 15]), random.choice([1, 1, 100, 10000])
        sizes = [random.choice([Fraction(random.randint(grain, 30 * grain), grain)] * 2 + [1, 3]) for _ in names]
        weights = [random.choice([size, -size]) * c for c in sizes]
        data |= {f"c{row}": weights, f"t{row}": sum(c * x for c, x in zip(weights, planted))}
        total = " + ".join(f"c{row}[{k + 1}] * {x}" for k, x in enumerate(names))
        text += f"param c{row} {{1..{len(names)}}}; param t{row};"
        text += f"s.t. K{row}: {random.choice(FORMS).format(total, f't{row}')};"
    if random.random() < 0.6:
        text += "".join(f"s.t. Gap_{x}: {x} <= 5 or abs({x} - 8) <= 1;" for x in names[:2])
    return text, data, sum(planted)


def check_tie(text, data, planted, limit=60):
    """No proof may deny the planted solution. Gives the status."""
    answer = floating(instance_of(text, data), limit)
    assert answer.status not in ("infeasible", "unbounded")
    assert answer.status != "optimal" or answer.objective <= planted or close(answer.objective, planted, 10 * TOLERANCE)
    return answer.status
