import click

import dsref
from dsref.cli import common


@click.command()
@common.problem
@common.limits
@common.as_json
def check(files: tuple[str, ...], read: common.Reader, as_json: bool) -> None:
    """Validate a problem, and say how large it is and how its files were read.

    \b
    Examples:
      dsref check pack.mod gear.xlsx
      dsref check wt40.txt --family tardiness --instance 3
    """
    common.finish(dsref.check(read()), as_json)
