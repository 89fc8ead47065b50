"""Inputs to an instance, in the order of rule 1.1: declarations, data, commands, checks."""

from __future__ import annotations

import gc
import traceback
from collections.abc import Iterable, Iterator, Mapping
from contextlib import contextmanager
from dataclasses import replace
from typing import Any

from dsref.data.facts import Fact, Key, declaration_for, exact
from dsref.data.families.catalogue import Choice
from dsref.data.objects import read_objects
from dsref.errors import NOWHERE, Errors, InputError, Source, Span
from dsref.language.model import Let, Model
from dsref.language.text import PathLike
from dsref.limits import make_room
from dsref.loading.filling import Filling
from dsref.loading.inputs import read_inputs
from dsref.loading.linearity import check_linear
from dsref.loading.reach import check_reach
from dsref.loading.settling import settle
from dsref.loading.slips import find_slips
from dsref.semantics.commands import Runner
from dsref.semantics.functions import Functions, FunctionSource
from dsref.semantics.instance import Instance, set_slots, variable_slots
from dsref.semantics.numbers import Undefined
from dsref.semantics.store import Store, undefined_error


def load_instance(
    files: Iterable[PathLike | Source],
    data: Any = None,
    overrides: Mapping[str, Any] | None = None,
    functions: FunctionSource = None,
    quiet: bool = False,
    choice: Choice = Choice(),  # noqa: B008
) -> Instance:
    with guarded(), _collector_paused():
        inputs, errors = read_inputs(files, choice), Errors()
        items = list(inputs.items(errors))
        with errors.gathered():
            items += () if data is None else read_objects(data, inputs.model)
        facts = settle(inputs.model, items, overrides or {}, errors)
        errors.raise_any()
        return instantiate(inputs.model, facts, Functions(functions), overrides or {}, quiet)


@contextmanager
def _collector_paused() -> Iterator[None]:
    """Millions of new tuples would set the garbage collector going again and again, with nothing to find."""
    was_enabled = gc.isenabled()
    gc.disable()
    try:
        yield
    finally:
        if was_enabled:
            gc.enable()


@contextmanager
def guarded() -> Iterator[None]:
    """Whatever goes wrong in reading is the input's fault, and is reported as that."""
    make_room()
    try:
        yield
    except Undefined as error:
        raise undefined_error(error) from None
    except RecursionError:
        raise InputError("the definitions rest on one another too deeply", hint="raise --limit nesting=N") from None
    except MemoryError as error:
        traceback.clear_frames(error.__traceback__)  # they hold what filled the memory
        raise InputError("there is not enough memory to load this problem") from None


def instantiate(
    model: Model, facts: Iterable[Fact], functions: Functions, overrides: Mapping[str, Any], quiet: bool
) -> Instance:
    errors = Errors()
    for name, declared in model.functions.items():
        if name not in functions:
            errors.add(InputError(f"the function {name} is not given", declared.span, "use --functions FILE.py"))
    store = Store(model, functions)
    filling = Filling(store)
    filling.add(facts, errors)
    for name, value in overrides.items():
        _override(model, filling, name, value)

    def assign(command: Let, key: Key, value: Any) -> None:
        if command.target.name not in overrides:
            store.assign(command.target.name, key, value)
            filling.assigned_at[command.target.name, key] = command.span

    store.put_in_order()
    for command in model.commands:
        Runner(store.restart_meter(), assign, quiet).run([command], {})
        store.put_in_order()
    filling.validate(errors)
    for check in model.checks:
        with errors.gathered(), guarded():
            Runner(store.restart_meter()).run([check], {})
    errors.raise_any()

    if not model.decisions and not model.programme.variables:
        hint = "a problem needs a file that declares a var_set or a var"
        raise InputError("there is nothing to decide", _any_place(model), hint)
    evaluator = store.restart_meter()
    sets, variables = tuple(set_slots(model, evaluator)), tuple(variable_slots(model.programme, evaluator))
    instance = Instance(model, store, sets, variables, readings=tuple(filling.readings))
    check_reach(instance)
    check_linear(model)
    warnings = (*model.warnings, *filling.warnings, *find_slips(instance))
    store.finish_loading()
    return replace(instance, warnings=warnings)


def _any_place(model: Model) -> Span:
    return next((declaration.span for declaration in model.declarations.values()), NOWHERE)


def _override(model: Model, filling: Filling, name: str, value: Any) -> None:
    span = Span(Source("--set", f"{name}={value}"), 0, len(name))
    if declaration_for(model, name, span, is_set=False).arity:
        raise InputError(f"{name} is indexed, and only a scalar can be overridden", span)
    if exact(value) is None:
        raise InputError(f"{name} needs a number or a string", span)
    filling.store.assign(name, (), exact(value))
    filling.assigned_at[name, ()] = span
