from typing import Any

import click

import dsref
from dsref.cli import common

_LEVEL = "answers (the default); search also compares nodes; complete also counts solutions, and tests refusals."


@click.command()
@click.argument("corpora", nargs=-1, type=common.PATH, metavar="[CORPUS]...")
@click.option("--command", metavar="CMD", help="The engine. It is run as CMD FILE...")
@click.option("--level", type=click.Choice(["answers", "search", "complete"]), default="answers", help=_LEVEL)
@click.option("--rules", metavar="1-7,8.2", help="The rules to grade, or all. By default those up to 8.4.")
@click.option("--random", type=click.IntRange(min=0), default=0, metavar="N", help="Also N generated problems.")
@click.option("--seed", type=int, metavar="S", help="Of those; by default a new one, which is reported.")
@click.option("--out", type=common.PATH, default=".", metavar="DIR", help="Where one that fails is written, shrunk.")
@click.option("--known", type=common.PATH, metavar="F", help="Cases that are expected to fail, one name a line.")
@click.option("--fail-fast", is_flag=True, help="Stop at the first failure.")
@click.option("--timeout", type=common.SECONDS, default=60, metavar="S", help="For each run; 60 by default.")
@click.option("--junit", type=common.PATH, metavar="F.xml", help="Write the verdicts as JUnit XML.")
@click.option("--export", type=common.PATH, metavar="DIR", help="Write the cases out, for an engine's own tests.")
@common.jobs
@common.limits
@common.as_json
def conform(corpora: tuple[str, ...], junit: str | None, export: str | None, as_json: bool, **options: Any) -> None:
    """Grade another engine, by default on the bundled cases.

    \b
    Examples:
      dsref conform --command './engine --json' --level complete --jobs 4
      dsref conform --command ./engine --rules 1-7 --random 200 --known todo.txt
      dsref conform --export cases --rules all
    """
    common.check_output(junit, [])
    if export:
        choice = {"rules": options["rules"], "random": options["random"], "seed": options["seed"] or 0}
        written = dsref.export_cases(export, *corpora, **choice)
        if not options["command"]:
            common.finish(written, as_json)
    if not options["command"]:
        raise click.UsageError("name the engine with --command, or a folder with --export")
    with common.counting("cases") as progress:
        found = dsref.conform(*corpora, progress=progress, **options)
    common.finish(found, as_json, failures=common.write_all([(junit, found.to_junit)]))
