"""What many tests share."""

import json
import subprocess
import sys
from itertools import product
from pathlib import Path

import jsonschema
import pytest

from dsref.errors import Source
from dsref.loading.load import load_instance
from dsref.semantics.judge import judge
from dsref.solving.protocol import Monitor, Settings, find_engine
from dsref.solving.verdict import checked

ROOT = Path(__file__).parent.parent
SHARED = ROOT.parent / "shared"
EXAMPLES = ROOT / "corpora" / "examples"
ENGINES = ("native", "cpsat")

needs_shared = pytest.mark.skipif(not SHARED.is_dir(), reason="the shared material is not beside this checkout")


def instance_of(text, data=None, **options):
    return load_instance([Source("test.mod", text)], data, quiet=True, **options)


def attempt(engine, instance, limit=60, **options):
    """One engine in this process. The evaluator checks its answer."""
    settings = Settings(**options)
    return checked(instance, settings, find_engine(engine).solve(instance, settings, Monitor(limit)))


def run(engine, instance, limit=60, **options):
    """An attempt that must not end in an error."""
    answer = attempt(engine, instance, limit, **options)
    assert answer.status != "error", f"{engine} {answer.message}"
    return answer


def candidates(instance):
    axes = [slot.values() for slot in instance.sets]
    axes += [slot.among or range(int(slot.lower), int(slot.upper) + 1) for slot in instance.variables]
    return list(product(*axes))


def exhaust(instance):
    """Every solution with its objective, by the evaluator alone."""
    values = {point: judge(instance, point).value for point in candidates(instance)}
    return {point: value for point, value in values.items() if value is not None}


def optimum(instance, solutions):
    return (max if instance.sign > 0 else min)(solutions.values(), default=None)


def example(name, suffixes=(".mod", ".dir", ".dat")):
    return [EXAMPLES / name / f"{name}{suffix}" for suffix in suffixes]


def cli(*arguments, **options):
    command = [sys.executable, "-m", "dsref", *map(str, arguments)]
    return subprocess.run(command, capture_output=True, encoding="utf-8", check=False, timeout=200, **options)


def validate(name, content):
    schema = json.loads((ROOT / "dsref" / "schemas" / f"{name}.schema.json").read_text())
    jsonschema.validate(content, schema)
