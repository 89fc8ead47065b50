from typing import Any

import click

import dsref
from dsref.cli import common


@click.command()
@common.files
@click.option("--examples", type=common.POSITIVE, default=1000, metavar="N", help="Instances to try; 1,000 by default.")
@click.option("--seed", type=int, metavar="N", help="By default a new one, which is reported.")
@common.counterexample
@click.option("--command", metavar="CMD", help="Another engine, to be graded too.")
@click.option("--timeout", type=common.SECONDS, default=10, metavar="S", help="For each run of CMD.")
@common.dominance
@common.size
@common.time_limit
@common.functions
@common.limits
@common.as_json
def fuzz(files: tuple[str, ...], out: str | None, as_json: bool, **options: Any) -> None:
    """Look for a small instance with a wrong answer.

    \b
    Example:
      dsref fuzz tour.mod tour.dir --time-limit 30
    """
    out = common.counterexample_file(out, files)
    with common.counting("instances") as progress:
        found = dsref.fuzz(*files, out=out, progress=progress, **options)
    common.finish(found, as_json)
