"""The options that commands share, and how a command ends."""

from __future__ import annotations

import json
import os
from pathlib import Path
from typing import Annotated, Any, NoReturn

import typer

from dsref.data.facts import literal
from dsref.errors import InputError
from dsref.language.syntax import unquote
from dsref.semantics.loading import Problem, load
from dsref.solving.result import Report

Files = Annotated[list[str], typer.Argument(metavar="FILE...", help="Model, directive and data files, in any order.")]
Json = Annotated[bool, typer.Option("--json", help="Print one JSON object and nothing else.")]
Overrides = Annotated[
    list[str] | None, typer.Option("--set", metavar="NAME=VALUE", help="Override a scalar parameter.")
]
Functions = Annotated[str | None, typer.Option(metavar="F.py", help="Python functions that the model may call.")]
TimeLimit = Annotated[float | None, typer.Option(min=0, metavar="S", help="Stop after this many seconds.")]
NodeLimit = Annotated[int | None, typer.Option(min=1, metavar="N", help="Stop the native search at this many nodes.")]
Seed = Annotated[int, typer.Option(metavar="N", help="The seed of all that is random.")]
Limits = Annotated[list[str] | None, typer.Option(metavar="NAME=N", help="Raise a limit on the input's size.")]
Dominance = Annotated[
    bool, typer.Option("--allow-dominance", help="Accept the loss of solutions no better than one kept.")
]
Jobs = Annotated[int, typer.Option(min=1, metavar="N", help="How many run at once.")]
Size = Annotated[int | None, typer.Option(min=1, metavar="N", help="The most members that a drawn set has.")]


def read_problem(files: list[str], settings: list[str] | None, functions: str | None) -> Problem:
    overrides = {}
    for setting in settings or ():
        name, sign, value = (part.strip() for part in setting.partition("="))
        if not sign or not value:
            raise InputError(f"--set takes NAME=VALUE, not {setting}")
        overrides[name] = unquote(value) if len(value) > 1 and value[0] == value[-1] in "'\"" else literal(value)
    return load(*files, overrides=overrides, functions=functions)


def check_output(path: str | None, inputs: list[str]) -> None:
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
        from dsref.report.display import renderable, show

        for content in (renderable(report), *more):
            show(content)
    raise typer.Exit(report.exit_status)
