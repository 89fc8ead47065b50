from typing import Annotated

import typer

import dsref
from dsref.cli import common


def convert(
    file: Annotated[str, typer.Argument(metavar="FILE", help="A TSPLIB, OPLib or Pisinger file.")],
    out: Annotated[str, typer.Option(metavar="DIR", help="Where to write.")],
    limit: common.Limits = None,
    as_json: common.Json = False,
) -> None:
    """Write a benchmark file as a model and its data."""
    common.finish(dsref.convert(file, out), as_json)
