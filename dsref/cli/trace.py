from typing import Annotated

import typer

import dsref
from dsref.cli import common

app = typer.Typer(no_args_is_help=True, rich_markup_mode=None, help="Work with the traces that solve --trace writes.")


@app.command()
def diff(
    a: Annotated[str, typer.Argument(metavar="A.jsonl")],
    b: Annotated[str, typer.Argument(metavar="B.jsonl")],
    as_json: common.Json = False,
) -> None:
    """Where do two searches part?"""
    common.finish(dsref.trace_diff(a, b), as_json)
