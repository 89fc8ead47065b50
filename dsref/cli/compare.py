from typing import Any

import click

import dsref
from dsref.cli import common


@click.command()
@common.files
@click.option("--directives", multiple=True, type=common.PATH, metavar="A.dir B.dir...", help="What to compare.")
@click.option("--ablate", is_flag=True, help="Also drop one directive at a time.")
@click.option("--time-limit", type=common.SECONDS, default=10, metavar="S", help="For each run; 10 by default.")
@common.node_limit
@common.functions
@common.limits
@common.as_json
def compare(files: tuple[str, ...], as_json: bool, **options: Any) -> None:
    """What does each set of directives buy?

    \b
    Examples:
      dsref compare tour.mod tour.dat --directives weak.dir strong.dir
      dsref compare tour.mod tour.dir tour.dat --ablate
    """
    with common.counting("runs") as progress:
        found = dsref.compare(*files, progress=progress, **options)
    common.finish(found, as_json)
