"""Runs the plain interpreter, with one fault planted, on some cases. Each trial needs a process of its own."""

import importlib.machinery
import os
import signal
import sys
from pathlib import Path
from unittest import mock

from tests.tools.mutants.mechanical import ROOT, TARGETS

_PATIENCE = 8  # seconds for one case; an engine that needs more has failed it


def plant(mutant):
    """Before any of the project is imported."""
    target, source = str(ROOT / mutant.file), mutant.source()
    if target.endswith(".lark"):
        read_text = Path.read_text
        Path.read_text = lambda path, **options: source if str(path) == target else read_text(path, **options)
        mock.patch("dsref.language.parser._cache_file", return_value=False).start()
        return
    loader = importlib.machinery.SourceFileLoader
    get_code = loader.get_code
    loader.get_code = lambda self, name: (
        compile(source, target, "exec") if self.path == target else get_code(self, name)
    )


def passes(case, level="complete"):
    """As `conform` grades it. `case["files"]` are paths."""
    from dsref.errors import InputError
    from dsref.limits import make_room
    from dsref.loading.load import load_instance
    from dsref.oracle.corpus.corpus_file import expected_of
    from dsref.solving.protocol import Monitor, Settings
    from native_engine import ENGINE

    make_room()
    try:
        instance = load_instance(case["files"], quiet=True)
        answer = ENGINE.solve(instance, Settings(interpret=True), Monitor())
    except InputError:
        return case["status"] == "refused"
    expected = expected_of(case, with_nodes=True)
    if answer.status != expected.status or expected.nodes not in (None, answer.stats["nodes"]):
        return False
    if expected.objective is not None and expected.exact and answer.objective != expected.objective:
        return False
    counts = {mode: case.get(f"{mode}_solutions") for mode in ("optimal", "feasible") if level == "complete"}
    return all(
        count is None or len(ENGINE.solve(instance, Settings(mode, interpret=True), Monitor()).points) == count
        for mode, count in counts.items()
    )


def _give_up(*_):
    raise TimeoutError


def first_failure(task):
    """The place of the first case that the mutant fails, or None. A case comes with its level."""
    mutant, cases = task
    sys.stderr = open(os.devnull, "w")  # noqa: SIM115
    signal.signal(signal.SIGALRM, _give_up)
    plant(mutant)
    for k, (case, level) in enumerate(cases):
        signal.alarm(_PATIENCE)
        try:
            if not passes(case, level):
                return k
        except Exception:
            return k
        finally:
            signal.alarm(0)
    return None


def lines_run(case):
    """So that a mutant is tried only on the cases that reach it."""
    files, seen = {str(ROOT / file): file for file in TARGETS}, set()

    def on_line(frame, *_):
        seen.add((files[frame.f_code.co_filename], frame.f_lineno))
        return on_line

    sys.settrace(lambda frame, *_: on_line if frame.f_code.co_filename in files else None)
    try:
        assert passes(case), f"the interpreter itself fails {case['files']}"
    finally:
        sys.settrace(None)
    return seen
