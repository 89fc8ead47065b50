"""Random models with numeric variables, whose bounds may be near, far or missing."""

from fractions import Fraction

from dsref.semantics.judge import TOLERANCE, close
from dsref.solving.protocol import PROOFS
from tests.support import attempt, instance_of, run

UNITS = [[1], [1], [100], [Fraction(1, 1000), 1, 1000], [Fraction("3.141592653589793"), Fraction("1.414213562373095")]]
DOMAINS = {
    "near": [">= 0, <= w[i]", ">= -w[i], <= 9"],
    "far": [">= 0, <= 1e6", ">= -1e9, <= 1e9", ">= -5000, <= 7", ">= 0, <= 1e12"],
    "missing": [">= 0", ">= 0", "", "<= 7", "integer >= 0"],
}


def data(random, units=(1,)):
    return {name: [random.randint(1, 6) * random.choice(units) for _ in range(3)] for name in "wv"}


def term(random):
    i, j, k = random.randint(1, 3), random.randint(1, 3), random.randint(1, 4)
    return random.choice(
        [
            f"w[{i}] * x[{j}]",
            f"x[{i}] / {k}",
            "sum {i in T} x[i]",
            "sum {i in T} v[i]",
            f"card(T) * x[{i}]",
            f"abs(x[{i}] - x[{j}] - 1)",
            f"max(x[{i}], {k} - x[{j}])",
            f"min(x[{i}], x[{j}] + v[{i}])",
            "(max {i in S} (x[i] + w[i]))",
            f"(x[{i}] less {k})",
            f"(if x[{i}] > 0 then v[{j}])",
        ]
    )


def condition(random, is_ordered):
    i, k = random.randint(1, 3), random.randint(1, 4)
    other = random.choice(["x[i] = 9", "x[i] <= x[i mod 3 + 1] - 1", "i in T", "abs(x[i] - 8) <= 1"])
    chained = "card(T) >= 2 and forall {i in T: i <> last(T)} x[next(i)] >= x[i] + w[i] / 2"
    return random.choice(
        [
            f"{term(random)} + {term(random)} {random.choice(['<=', '>='])} {k}",
            f"{term(random)} - {term(random)} {random.choice(['<=', '>=', '='])} v[{i}]",
            f"x[{i}] = 0 or x[{i}] >= {k}",
            f"{i} not in T ==> x[{i}] = 0",
            "atmost1 {i in S} (x[i] > 0)",
            f"forall {{i in S}} (x[i] <= w[i] or {other})",
            *[chained] * is_ordered,
        ]
    )


def write_model(random, bounds):
    """The text and the data."""
    is_ordered = random.random() < 0.2
    text = f"""set S := 1..3; param w {{S}}; param v {{S}}; var_set T {"ordered" * is_ordered} within S;
    var x {{i in S}} {random.choice(DOMAINS[bounds])};
    {random.choice(["maximize", "minimize"])} Z: {term(random)} {random.choice("+-")} {term(random)} + {term(random)};
    """
    rules = "".join(f"subject to K{k}: {condition(random, is_ordered)};" for k in range(random.randint(1, 4)))
    return text + rules, data(random, random.choice(UNITS))


def floating(instance, limit):
    """The CP engine's answer, which the evaluator checks. To give up on floating point is no fault."""
    answer = attempt("cpsat", instance, limit)
    assert answer.status != "error" or "too coarse" in answer.message, answer.message
    return answer


def check_proofs(text, data, limit=60):
    """The native engine's exact simplex against SCIP and GLOP. Gives the status that both proved, or "unproved"."""
    instance = instance_of(text, data)
    native, mip = run("native", instance, limit), floating(instance, limit)
    if native.status not in PROOFS or mip.status not in PROOFS:
        return "unproved"
    assert native.status == mip.status
    assert native.status != "optimal" or close(native.objective, mip.objective, 10 * TOLERANCE)
    return native.status
