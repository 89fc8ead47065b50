import click

import dsref
from dsref.cli import common
from dsref.oracle.examples import example_names


@click.command(epilog=f"NAME is one of: {', '.join(example_names())}.")
@click.argument("name", required=False)
@click.option("--copy", type=common.PATH, metavar="DIR", help="Copy the example here, to start from.")
@common.as_json
def demo(name: str | None, copy: str | None, as_json: bool) -> None:
    """Solve the bundled examples, or copy one out.

    \b
    Examples:
      dsref demo lost-tour
      dsref demo tour --copy .
    """
    common.finish(dsref.demo(name, copy=copy), as_json)
