from typing import Any

import click

import dsref
from dsref.cli import common
from dsref.errors import InputError


@click.command()
@common.files
@click.option("--size", "sizes", multiple=True, metavar="[NAME=]N", help="How far to go; with a name, for that set.")
@click.option("--time-limit", type=common.SECONDS, default=30, metavar="S", help="30 seconds by default.")
@common.counterexample
@common.dominance
@common.functions
@common.limits
@common.as_json
def prove(files: tuple[str, ...], sizes: tuple[str, ...], out: str | None, as_json: bool, **options: Any) -> None:
    """Show that directives are sound for all data, up to a size.

    \b
    Examples:
      dsref prove tour.mod tour.dir
      dsref prove loading.mod loading.dir --size 6 --size PROD=3
    """
    named = {}
    for setting in sizes:
        name, _, number = setting.rpartition("=")
        if not number.strip().isdecimal():
            raise InputError(f"--size takes N or NAME=N, not {setting}")
        named[name.strip()] = int(number)
    out, size = common.counterexample_file(out, files), named.pop("", None)
    with common.counting("sizes") as progress:
        found = dsref.prove(*files, size=size, sizes=named, out=out, progress=progress, **options)
    common.finish(found, as_json)
