import click

import dsref
from dsref.cli import common


@click.command()
@click.argument("file", type=common.PATH)
@click.option("--out", required=True, type=common.PATH, metavar="DIR", help="Where to write.")
@common.family
@common.instance
@common.limits
@common.as_json
def convert(file: str, out: str, family: str | None, instance: int | None, as_json: bool) -> None:
    """Write a benchmark file as a model and its data.

    \b
    Example:
      dsref convert E-n22-k4.vrp --out vans
    """
    common.finish(dsref.convert(file, out, family=family, instance=instance), as_json)
