"""How far `prove` takes each bundled set of directives."""

import dsref
from benchmarks.common import EXAMPLES, ROOT, heading, row

LIMIT = 5  # seconds


def reach():
    heading(f"Proved in {LIMIT} s", "directives", "status", "to size", "what stops it")
    for path in [*sorted(EXAMPLES.glob("*/*.dir")), *sorted(ROOT.glob("dsref/data/families/models/2/*.dir"))]:
        is_family = path.parent.name == "2"
        functions = next(path.parent.glob("*.py"), None)
        proof = dsref.prove(
            path.with_suffix(".mod"), path, time_limit=LIMIT, functions=functions, allow_dominance=is_family
        )
        reasons = dict.fromkeys(found["reason"] for found in proof.directives if found["reason"])
        row(f"family {path.stem}" if is_family else path.stem, proof.status, proof.size, "; ".join(reasons))
