from typing import Any

import click

import dsref
from dsref.cli import common

_folder = click.argument("folder", type=common.PATH, metavar="DIR")
_MODEL: dict[str, Any] = {"multiple": True, "type": common.PATH, "metavar": "FILE...", "help": "What instances share."}


@click.group()
def corpus() -> None:
    """Generate, build and check reference corpora."""


@corpus.command()
@_folder
@click.option("--model", required=True, **_MODEL)
@click.option("--count", required=True, type=common.POSITIVE, metavar="N", help="How many instances.")
@common.seed
@common.size
@common.limits
@common.as_json
def generate(folder: str, as_json: bool, **options: Any) -> None:
    """Write random instances."""
    with common.counting("instances") as progress:
        found = dsref.corpus.generate(folder, progress=progress, **options)
    common.finish(found, as_json)


@corpus.command()
@_folder
@click.option("--model", **_MODEL)
@common.family
@common.jobs
@click.option("--scheduler", metavar="ADDRESS", help="A Dask scheduler to send the work to.")
@click.option("--time-limit", type=common.SECONDS, default=60, metavar="S", help="For each run; 60 by default.")
@click.option("--node-limit", type=common.POSITIVE, default=2_000_000, metavar="N", help="2,000,000 by default.")
@common.limits
@common.as_json
def build(folder: str, as_json: bool, **options: Any) -> None:
    """Solve every instance, and write expected.json."""
    with common.counting("instances") as progress:
        found = dsref.corpus.build(folder, progress=progress, **options)
    common.finish(found, as_json)


@corpus.command()
@_folder
@common.limits
@common.as_json
def check(folder: str, as_json: bool) -> None:
    """Are the files unchanged, and the solutions true?"""
    with common.counting("cases") as progress:
        found = dsref.corpus.check(folder, progress=progress)
    common.finish(found, as_json)
