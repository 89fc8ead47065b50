"""Shows that the tests can fail: plants one fault at a time in a copy of the project, and runs CI's tests on it."""

import shutil
import subprocess
import sys
import tempfile
from pathlib import Path

from tests.support import ROOT

FAULTS = [
    ("cp_backend/encodings/circuit.py", "positions[i]: -1}, 1, 1)", "positions[i]: -1}, 2, 2)"),
    ("cp_backend/encodings/circuit.py", "if every_value else set()", "if False else set()"),
    ("cp_backend/encodings/sequence.py", "(place + offset - 1) % length + 1", "(place + offset) % length + 1"),
    ("cp_backend/expressions/positions.py", "faults += flat.under(guard, [~found.exists])", "pass"),
    ("cp_backend/expressions/indexing.py", "faults += flat.under(guard, [undefined])", "pass"),
    (
        "cp_backend/expressions/conditions.py",
        "return Truth(falsity(flat, truth), truth.undefined)",
        "return Truth(~truth.true)",
    ),
    ("cp_backend/flat/integers.py", "math.ceil(constant) - 1 if strict", "math.ceil(constant) if strict"),
    ("cp_backend/flat/integers.py", "linear.constant // base) + carry", "linear.constant // base + 1) + carry"),
    (
        "cp_backend/expressions/indexing.py",
        "return position or tuple(env[level] for _, level in binder.fresh)",
        "return position",
    ),
    ("cp_backend/expressions/by_decisions.py", "faults.append(literal)", "options.append((literal, 0))"),
    ("cp_backend/flat/logarithms.py", "* sign + error", "* sign"),
    ("cp_backend/flat/logarithms.py", "(*guards, is_defined)", "guards"),
    ("cp_backend/mip/solve.py", "if _has_ray(mip.without_guarded_rows()):", "if False:"),
    ("cp_backend/mip/solvers.py", "if any(row.guards for row in mip.rows):", "if False:"),
    ("native_engine/ledger.py", "return value > self.best or", "return value >= self.best or"),
    ("native_engine/tree.py", "return [*ranks, -node.number]", "return [*ranks, node.number]"),
    ("native_engine/compiler/expressions/masks.py", "(0 if {place} < 0 else", "(0 if {place} <= 0 else"),
    (
        "native_engine/compiler/expressions/totals.py",
        "for member in start if c.facts.drops else ():",
        "for member in ():",
    ),
    ("native_engine/compiler/code/arithmetic.py", 'code.fail_if(f"{top} != {top}")', "pass"),
    ("native_engine/compiler/passes/depth_first.py", "return sign > 0 and _only_grows(", "return _only_grows("),
]
TESTS = ["tests/cp_backend", "tests/native_engine", "tests/agreement"]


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
