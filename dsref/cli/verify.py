import click

import dsref
from dsref.cli import common


@click.command()
@common.files
@click.option("--solution", required=True, type=common.PATH, metavar="F.json", help="A solution, or a whole result.")
@common.overrides
@common.functions
@common.limits
@common.as_json
def verify(
    solution: str, files: tuple[str, ...], overrides: tuple[str, ...], functions: str | None, as_json: bool
) -> None:
    """Is this a solution, and of what value?"""
    common.finish(dsref.verify(common.read_problem(files, overrides, functions), solution), as_json)
