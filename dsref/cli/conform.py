from typing import Any

import click

import dsref
from dsref.cli import common


@click.command()
@click.argument("corpora", nargs=-1, type=common.PATH, metavar="[CORPUS]...")
@click.option("--command", required=True, metavar="CMD", help="The engine. It is run as CMD FILE...")
@click.option("--timeout", type=common.SECONDS, default=60, metavar="S", help="For each case; 60 by default.")
@click.option(
    "--level", type=click.Choice(["answers", "search"]), default="answers", help="search also compares nodes."
)
@click.option("--junit", type=common.PATH, metavar="F.xml", help="Write the verdicts as JUnit XML.")
@common.jobs
@common.limits
@common.as_json
def conform(corpora: tuple[str, ...], junit: str | None, as_json: bool, **options: Any) -> None:
    """Grade another engine, by default on the bundled cases."""
    common.check_output(junit, [])
    with common.counting("cases") as progress:
        found = dsref.conform(*corpora, progress=progress, **options)
    common.finish(found, as_json, failures=common.write_all([(junit, found.to_junit)]))
