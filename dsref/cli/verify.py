from typing import Annotated

import typer

import dsref
from dsref.cli import common


def verify(
    files: common.Files,
    solution: Annotated[str, typer.Option(metavar="F.json", help="A solution, or a result of solve --json.")],
    overrides: common.Overrides = None,
    functions: common.Functions = None,
    limit: common.Limits = None,
    as_json: common.Json = False,
) -> None:
    """Is this a solution, and of what value?"""
    common.finish(dsref.verify(common.read_problem(files, overrides, functions), solution), as_json)
