import click

import dsref
from dsref.cli import common


@click.command()
@click.argument("name", required=False)
@click.option("--copy", type=common.PATH, metavar="DIR", help="Copy the example here, to start from.")
@common.as_json
def demo(name: str | None, copy: str | None, as_json: bool) -> None:
    """Solve the bundled examples, or copy one out."""
    common.finish(dsref.demo(name, copy=copy), as_json)
