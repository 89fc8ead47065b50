from typing import Annotated

import typer

import dsref
from dsref.cli import common


def demo(
    name: Annotated[str | None, typer.Argument(help="One example; by default a tour of four.")] = None,
    copy: Annotated[str | None, typer.Option(metavar="DIR", help="Copy the example here, to start from.")] = None,
    as_json: common.Json = False,
) -> None:
    """Solve the bundled examples, or copy one out."""
    common.finish(dsref.demo(name, copy=copy), as_json)
