"""The options that commands share, and how a command ends."""

from __future__ import annotations

import json
import os
import sys
from collections.abc import Callable, Iterable, Sequence
from contextlib import AbstractContextManager
from functools import partial, wraps
from itertools import count
from pathlib import Path
from typing import Any, NoReturn

import click

from dsref.data.facts import literal
from dsref.data.families.catalogue import FAMILIES
from dsref.errors import InputError
from dsref.language.syntax import unquote
from dsref.language.text import write_text
from dsref.limits import DEFAULTS
from dsref.loading.problem import Problem, load
from dsref.report import display
from dsref.report.records import Report

Reader = Callable[[], Problem]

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
counterexample = click.option("--out", type=PATH, metavar="F.dat", help="By default counterexample.dat.")
family = click.option("--family", metavar="NAME", help=f"What a benchmark file is: {', '.join(FAMILIES)}.")
instance = click.option("--instance", type=POSITIVE, metavar="K", help="Which problem of a file that holds several.")
# These two are set before the engines start, and so before the arguments are parsed.
traceback = click.option("--traceback", is_flag=True, expose_value=False, help="Show where an engine crashed.")
limits = click.option(
    "--limit", multiple=True, expose_value=False, metavar="NAME=N", help=f"Change a limit: {', '.join(DEFAULTS)}."
)


def counting(noun: str) -> AbstractContextManager[Callable[[int, int], None]]:
    return display.counting(noun)


def problem(command: Callable[..., None]) -> Callable[..., None]:
    """The files and the options that make a problem. The command gets `read`, which loads it, and `files`."""

    @wraps(command)
    def with_reader(*arguments: Any, **options: Any) -> None:
        choice = {name: options.pop(name) for name in ("functions", "family", "instance")}
        command(
            *arguments, read=partial(_read_problem, options["files"], options.pop("overrides"), **choice), **options
        )

    return files(family(instance(overrides(functions(with_reader)))))


def _read_problem(files: Sequence[str], settings: Sequence[str], **options: Any) -> Problem:
    overrides = {}
    for setting in settings:
        name, sign, value = (part.strip() for part in setting.partition("="))
        if not sign or not value:
            raise InputError(f"--set takes NAME=VALUE, not {setting}")
        overrides[name] = unquote(value) if len(value) > 1 and value[0] == value[-1] in "'\"" else literal(value)
    return load(*files, overrides=overrides, **options)


def check_output(path: str | None, inputs: Sequence[str]) -> None:
    """Before the work is done, and not after it."""
    if path is None:
        return
    if any(os.path.exists(path) and os.path.exists(other) and os.path.samefile(path, other) for other in inputs):
        raise InputError(f"{path} is an input, and would be overwritten")
    folder = next(parent for parent in Path(path).absolute().parents if parent.exists())
    if os.path.isdir(path) or not folder.is_dir() or not (os.access(path, os.W_OK) or os.access(folder, os.W_OK)):
        raise InputError(f"cannot write {path}")


def counterexample_file(path: str | None, inputs: Sequence[str]) -> str:
    """The one that was asked for, or a new one."""
    check_output(path, inputs)
    names = (f"counterexample{f'-{k}' * (k > 1)}.dat" for k in count(1))
    return path or next(name for name in names if not os.path.exists(name))


def write_all(texts: Iterable[tuple[str | None, Callable[[], str]]]) -> list[InputError]:
    """Write the files that were asked for. A failure is returned, since it must not hide the answer."""
    failures = []
    for path, make in texts:
        try:
            if path:
                write_text(path, make())
        except InputError as error:
            failures.append(error)
    return failures


def finish(report: Report, as_json: bool, failures: Sequence[InputError] = (), **extra: Any) -> NoReturn:
    if as_json:
        print(json.dumps(report.to_json() | extra))
    else:
        display.show(report)
    sys.stdout.flush()
    for error in failures:
        display.show_error(error)
    raise SystemExit(2 if failures else report.exit_status)
