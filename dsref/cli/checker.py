import json
import sys

import click

from dsref.cli import common


@click.command()
@common.as_json
def checker(as_json: bool) -> None:
    """Print the checker of certificates: one file of plain Python.

    \b
    Example:
      dsref checker > checker.py && python checker.py att48.json.gz
    """
    from dsref.oracle.certificates import checker_source

    sys.stdout.write(json.dumps({"format": 1, "source": checker_source()}) + "\n" if as_json else checker_source())
