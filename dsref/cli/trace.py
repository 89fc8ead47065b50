import click

import dsref
from dsref.cli import common


@click.group()
def trace() -> None:
    """Work with the traces that solve --trace writes."""


@trace.command()
@click.argument("a", type=common.PATH, metavar="A.jsonl")
@click.argument("b", type=common.PATH, metavar="B.jsonl")
@common.as_json
def diff(a: str, b: str, as_json: bool) -> None:
    """Where do two searches part?

    \b
    Example:
      dsref trace diff ours.jsonl theirs.jsonl
    """
    common.finish(dsref.trace_diff(a, b), as_json)
