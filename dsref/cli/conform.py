from typing import Annotated, Literal

import typer

import dsref
from dsref.cli import common
from dsref.language.text import write_text


def conform(
    command: Annotated[str, typer.Option(metavar="CMD", help="The engine. It is run as CMD FILE...")],
    corpora: Annotated[
        list[str] | None, typer.Argument(metavar="[CORPUS]...", help="By default the bundled one.")
    ] = None,
    timeout: Annotated[float, typer.Option(min=0, metavar="S", help="For each case.")] = 60,
    level: Annotated[Literal["answers", "search"], typer.Option(help="search also compares node counts.")] = "answers",
    junit: Annotated[str | None, typer.Option(metavar="F.xml", help="Write the verdicts as JUnit XML.")] = None,
    jobs: common.Jobs = 1,
    limit: common.Limits = None,
    as_json: common.Json = False,
) -> None:
    """Grade another engine."""
    from dsref.report.display import counting

    common.check_output(junit, [])
    with counting("cases") as progress:
        found = dsref.conform(
            *corpora or (), command=command, timeout=timeout, level=level, jobs=jobs, progress=progress
        )
    if junit:
        write_text(junit, found.to_junit())
    common.finish(found, as_json)
