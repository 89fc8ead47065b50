import click

import dsref
from dsref.cli import common


@click.command()
@common.problem
@click.option("--solution", type=common.PATH, metavar="F.json", help="A solution, or a whole result.")
@click.option("--certificate", type=common.PATH, metavar="F", help="A certificate from solve --certificate.")
@common.limits
@common.as_json
def verify(
    files: tuple[str, ...], read: common.Reader, solution: str | None, certificate: str | None, as_json: bool
) -> None:
    """Is this a solution? Does this certificate prove the answer?

    \b
    Examples:
      dsref verify tour.mod tour.dat --solution result.json
      dsref verify att48.tsp --certificate att48.json.gz
    """
    if certificate:
        common.finish(dsref.verify(read(), solution, certificate=certificate), as_json)
    if not solution:
        raise click.UsageError("name a --solution or a --certificate")
    common.finish(dsref.verify(read(), solution), as_json)
