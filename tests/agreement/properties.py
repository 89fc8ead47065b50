"""What must hold of every generated case. The tests and the soak both check these."""

from dataclasses import replace
from unittest import mock

from dsref.errors import InputError
from dsref.semantics.judge import evaluator_at, value_of
from dsref.solving.protocol import PROOFS, Monitor, Settings, find_engine
from native_engine import engine as engine_module
from native_engine import race
from native_engine.compiler import NotCompiled
from native_engine.compiler.expressions import cells
from native_engine.interpreter import Interpreter
from native_engine.ledger import IDLE_SELECTION
from tests.support import ENGINES, attempt, candidates, exhaust, instance_of, optimum, run


def loaded(case):
    """None for a case that is rightly refused: something in it is undefined whatever the decisions, or vast."""
    try:
        instance = instance_of(case.text)
        return instance, exhaust(instance)
    except InputError as error:
        reasons = (" is undefined: ", "passes the limit", "the build set starts ")
        assert any(reason in error.message for reason in reasons), f"{error}\n{case.text}"
        return None


def check_engines(instance, solutions):
    """Exhaustion and both engines give the same solutions with the same values. Returns how the space divides."""
    best = optimum(instance, solutions)
    for engine in ENGINES:
        listed = run(engine, instance, enumerate="feasible")
        assert listed.status in PROOFS, f"{engine} ran out of time"
        assert set(listed.points) == solutions.keys(), engine
        assert listed.objective == best, engine
        alone = run(engine, instance)
        assert (alone.status, alone.objective) == ("optimal" if solutions else "infeasible", best), engine
        if engine == "cpsat":  # a small model is solved without presolve, and a large one with it
            assert run(engine, instance, other_presolve=True).objective == best, "presolve"
        optimal = run(engine, instance, enumerate="optimal")
        assert set(optimal.points) == {point for point, value in solutions.items() if value == best}, engine
    return "no solution" if not solutions else "mixed" if len(solutions) < len(candidates(instance)) else "all"


def _exhausted_by_sets(instance):
    """As `exhaust`, but without the reasons for each failure, which take most of its time."""
    values = {
        point: value_of(instance.model.programme, evaluator_at(instance, point)) for point in candidates(instance)
    }
    return {point: value for point, value in values.items() if value is not None}


def check_structure(text, lists=False):
    """CP-SAT finds the optimum of exhaustion, with presolve and without. Returns the recognisers that fired."""
    instance = instance_of(text)
    solutions = _exhausted_by_sets(instance)
    expected = ("optimal" if solutions else "infeasible", optimum(instance, solutions))
    for other_presolve in (False, True):
        answer = attempt("cpsat", instance, other_presolve=other_presolve, workers=1)
        assert (answer.status, answer.objective) == expected, f"{answer.message} {answer.objective} {expected}\n{text}"
    for engine in ENGINES if lists and len(solutions) < 300 and len(candidates(instance)) < 1000 else ():
        assert set(run(engine, instance, enumerate="feasible").points) == solutions.keys(), f"{engine}\n{text}"
    return set(answer.stats["recognised"])


def _searched(instance, settings):
    try:
        answer = find_engine("native").solve(instance, settings, Monitor(60))
    except InputError as error:
        return error.line, False
    stats = {key: answer.stats.get(key) for key in ("nodes", "directives", "nodes_by_depth", "open_nodes")}
    events = [
        event._replace(
            quantities={
                name: {k: _unordered(v) for k, v in entries.items()} for name, entries in event.quantities.items()
            },
        )
        for event in answer.events
    ]
    warned = [warning.span.line for warning in answer.warnings if warning.message != IDLE_SELECTION]
    outcome = (answer.status, answer.point, answer.objective, answer.bound, answer.points)
    return (events, *outcome, stats, warned), answer.stats["compiled"]


def _unordered(value):
    return frozenset(value) if hasattr(value, "positions") else value


class FellBack(AssertionError):
    """The search was left to the interpreter, so to compare it with the interpreter would show nothing."""


def check_compiler(instance, mode):
    """The compiled search gives the interpreter's trace, and the same result when tracing is compiled out."""
    for settings in (Settings(enumerate=mode, tree_nodes=10**6), Settings(enumerate=mode), Settings(node_limit=5)):
        expected, _ = _searched(instance, replace(settings, interpret=True))
        for is_general in (False, True):
            found, is_compiled = _compiled(instance, settings, is_general)
            _check_same(found, expected, settings)
    return is_compiled


def _compiled(instance, settings, is_general):
    """By the special loop wherever there is one, or by the general search. Some runs fill lookups as if large."""
    with mock.patch.object(Interpreter, "run", side_effect=FellBack), mock.patch.object(race, "HEAD_START", 60):
        if not is_general:
            with mock.patch.object(cells, "FEWEST", cells.FEWEST if settings.tree_nodes == 10**6 else 0):
                return _searched(instance, settings)
        with mock.patch.object(engine_module, "compile_search", side_effect=NotCompiled):
            return _searched(instance, settings)


def _check_same(found, expected, settings):
    if isinstance(found, tuple) and isinstance(expected, tuple):
        for ours, theirs in zip(found[0], expected[0]):
            assert ours == theirs, f"compiled {ours}\ninterpreted {theirs}"
        if settings.node_limit:  # a stopped search counts its open nodes at another moment
            found[-2]["open_nodes"] = expected[-2]["open_nodes"]
    assert found == expected, f"compiled {found}\ninterpreted {expected}"[-1500:]
