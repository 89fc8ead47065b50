import click

import dsref
from dsref.cli import common


@click.command()
@common.problem
@click.option("--solution", required=True, type=common.PATH, metavar="F.json", help="A solution, or a whole result.")
@common.limits
@common.as_json
def verify(files: tuple[str, ...], read: common.Reader, solution: str, as_json: bool) -> None:
    """Is this a solution, and of what value?"""
    common.finish(dsref.verify(read(), solution), as_json)
