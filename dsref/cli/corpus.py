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
@click.option("--nodes", type=common.POSITIVE, metavar="N", help="How hard: search trees of about this many nodes.")
@common.limits
@common.as_json
def generate(folder: str, as_json: bool, **options: Any) -> None:
    """Write random instances that are worth keeping.

    \b
    Example:
      dsref corpus generate packs --model pack.mod pack.dir --count 40 --nodes 5000
    """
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
@click.option("--certificates", is_flag=True, help="Keep a certificate beside each instance.")
@common.limits
@common.as_json
def build(folder: str, as_json: bool, **options: Any) -> None:
    """Solve every instance, and write expected.json.

    \b
    Examples:
      dsref corpus build packs --model pack.mod pack.dir --jobs 4
      dsref corpus build lawrence --family jobshop --certificates
    """
    with common.counting("instances") as progress:
        found = dsref.corpus.build(folder, progress=progress, **options)
    common.finish(found, as_json)


@corpus.command()
@_folder
@common.limits
@common.as_json
def check(folder: str, as_json: bool) -> None:
    """Are the files unchanged, and the solutions and certificates true?

    \b
    Example:
      dsref corpus check packs
    """
    with common.counting("cases") as progress:
        found = dsref.corpus.check(folder, progress=progress)
    common.finish(found, as_json)
