from typing import Any

import click

import dsref
from dsref.cli import common


@click.command()
@common.problem
@common.dominance
@common.time_limit
@common.node_limit
@common.seed
@common.limits
@common.as_json
def audit(files: tuple[str, ...], read: common.Reader, as_json: bool, **options: Any) -> None:
    """Is every cut on this instance justified?

    \b
    Example:
      dsref audit tour.mod tour.dir tour.dat
    """
    problem = read()
    with common.counting("cuts and bounds") as progress:
        found = dsref.audit(problem, progress=progress, **options)
    common.finish(found, as_json)
