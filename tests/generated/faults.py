"""Shows that the tests can fail: plants one fault at a time in a copy of the project, and runs CI's tests on it."""

import shutil
import subprocess
import sys
import tempfile
from pathlib import Path

from tests.support import ROOT

FAULTS = [
    ("cp_backend/encodings/circuit.py", "found[j] - found[i] - 1, guards", "found[j] - found[i] - 2, guards"),
    ("cp_backend/encodings/circuit.py", "if every_value:", "if False:"),
    ("cp_backend/encodings/sequence.py", "(place + offset - 1) % length + 1", "(place + offset) % length + 1"),
    ("cp_backend/positions.py", "faults += flat.under(guard, [~found.exists])", "pass"),
    ("cp_backend/indexing.py", "faults += flat.under(guard, [undefined])", "pass"),
    ("cp_backend/conditions.py", "return Truth(falsity(flat, truth), truth.undefined)", "return Truth(~truth.true)"),
    ("cp_backend/integers.py", "math.ceil(constant) - 1 if strict", "math.ceil(constant) if strict"),
    ("cp_backend/integers.py", "linear.constant // base) + carry", "linear.constant // base + 1) + carry"),
    ("cp_backend/indexing.py", "return position or tuple(env[level] for _, level in binder.fresh)", "return position"),
    ("cp_backend/by_decisions.py", "faults.append(literal)", "options.append((literal, 0))"),
    ("cp_backend/logarithms.py", "* sign + error", "* sign"),
    ("cp_backend/logarithms.py", "(*guards, is_defined)", "guards"),
    ("cp_backend/mip/solve.py", "if _has_ray(programme.without_guarded_rows()):", "if False:"),
    ("cp_backend/mip/solvers.py", "if any(row.guards for row in programme.rows):", "if False:"),
    ("native_engine/ledger.py", "return value > self.best or", "return value >= self.best or"),
    ("native_engine/tree.py", "return [*ranks, -node.number]", "return [*ranks, node.number]"),
    ("native_engine/compiler/masks.py", "[bisect_right({sorted_keys}", "[bisect_left({sorted_keys}"),
    ("native_engine/compiler/totals.py", "for member in start if c.facts.drops else ():", "for member in ():"),
    ("native_engine/compiler/arithmetic.py", 'code.fail_if(f"{top} != {top}")', "pass"),
    ("native_engine/compiler/passes.py", "sign > 0 and facts.is_build(members)", "facts.is_build(members)"),
]
TESTS = [*(f"tests/test_{name}.py" for name in ("variables", "nonlinear", "engines", "cases")), "tests/generated"]


def is_caught(name, right, wrong):
    with tempfile.TemporaryDirectory() as folder:
        copy = shutil.copytree(ROOT, Path(folder, "project"), ignore=shutil.ignore_patterns(".*"))
        source = (copy / name).read_text()
        assert right in source, f"{name} no longer holds: {right}"
        (copy / name).write_text(source.replace(right, wrong, 1))
        command = [sys.executable, "-m", "pytest", "-x", "-q", "--tb=no", *TESTS]
        return subprocess.run(command, cwd=copy, capture_output=True, check=False).returncode == 1


if __name__ == "__main__":
    missed = 0
    for fault in FAULTS:
        caught = is_caught(*fault)
        missed += not caught
        print("caught" if caught else "MISSED", fault[0], "->", fault[2], flush=True)
    sys.exit(bool(missed))
