import click

import dsref
from dsref.cli import common


@click.command()
@common.files
@common.overrides
@common.functions
@common.limits
@common.as_json
def check(files: tuple[str, ...], overrides: tuple[str, ...], functions: str | None, as_json: bool) -> None:
    """Validate a problem, and say how large it is."""
    common.finish(dsref.check(common.read_problem(files, overrides, functions)), as_json)
