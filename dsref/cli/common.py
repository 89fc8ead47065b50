"""The options that commands share, and how a command ends."""

from __future__ import annotations

import json
import os
from collections.abc import Callable, Sequence
from contextlib import AbstractContextManager
from pathlib import Path
from typing import Any, NoReturn

import click

from dsref.data.facts import literal
from dsref.errors import InputError
from dsref.language.syntax import unquote
from dsref.loading.load import Problem, load
from dsref.report import display
from dsref.report.records import Report

PATH = click.Path()
POSITIVE, SECONDS = click.IntRange(min=1), click.FloatRange(min=0)

files = click.argument("files", nargs=-1, required=True, type=PATH, metavar="FILE...")
as_json = click.option("--json", "as_json", is_flag=True, help="Print one JSON object and nothing else.")
overrides = click.option("--set", "overrides", multiple=True, metavar="NAME=VALUE", help="Override a scalar parameter.")
functions = click.option("--functions", type=PATH, metavar="F.py", help="Python functions that the model may call.")
time_limit = click.option("--time-limit", type=SECONDS, metavar="S", help="Stop after this many seconds.")
node_limit = click.option("--node-limit", type=POSITIVE, metavar="N", help="Stop the native search at this many nodes.")
seed = click.option("--seed", default=0, metavar="N", help="The seed of all that is random.")
dominance = click.option(
    "--allow-dominance", is_flag=True, help="Accept the loss of solutions no better than one kept."
)
jobs = click.option("--jobs", type=POSITIVE, default=1, metavar="N", help="How many run at once.")
size = click.option("--size", type=POSITIVE, metavar="N", help="The most members that a drawn set has.")
# These two are set before the engines start, and so before the arguments are parsed.
traceback = click.option("--traceback", is_flag=True, expose_value=False, help="Show where an engine crashed.")
limits = click.option(
    "--limit", multiple=True, expose_value=False, metavar="NAME=N", help="Raise a limit on input size."
)


def counting(noun: str) -> AbstractContextManager[Callable[[int, int], None]]:
    return display.counting(noun)


def read_problem(files: Sequence[str], settings: Sequence[str], functions: str | None) -> Problem:
    overrides = {}
    for setting in settings:
        name, sign, value = (part.strip() for part in setting.partition("="))
        if not sign or not value:
            raise InputError(f"--set takes NAME=VALUE, not {setting}")
        overrides[name] = unquote(value) if len(value) > 1 and value[0] == value[-1] in "'\"" else literal(value)
    return load(*files, overrides=overrides, functions=functions)


def check_output(path: str | None, inputs: Sequence[str]) -> None:
    """Before the work is done, and not after it."""
    if path is None:
        return
    if any(os.path.exists(path) and os.path.exists(other) and os.path.samefile(path, other) for other in inputs):
        raise InputError(f"{path} is an input, and would be overwritten")
    folder = next(parent for parent in Path(path).absolute().parents if parent.exists())
    if os.path.isdir(path) or not folder.is_dir() or not (os.access(path, os.W_OK) or os.access(folder, os.W_OK)):
        raise InputError(f"cannot write {path}")


def finish(report: Report, as_json: bool, *more: Any, **extra: Any) -> NoReturn:
    if as_json:
        print(json.dumps(report.to_json() | extra))
    else:
        for content in (report, *more):
            display.show(content)
    raise SystemExit(report.exit_status)
