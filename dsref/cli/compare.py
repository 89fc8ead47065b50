from typing import Annotated

import typer

import dsref
from dsref.cli import common


def compare(
    files: common.Files,
    directives: Annotated[list[str] | None, typer.Option(metavar="A.dir B.dir...", help="What to compare.")] = None,
    ablate: Annotated[bool, typer.Option("--ablate", help="Also drop one directive at a time.")] = False,
    time_limit: Annotated[float, typer.Option(min=0, metavar="S", help="For each run.")] = 10,
    node_limit: common.NodeLimit = None,
    functions: common.Functions = None,
    limit: common.Limits = None,
    as_json: common.Json = False,
) -> None:
    """What does each set of directives buy?"""
    from dsref.report.display import counting

    with counting("runs") as progress:
        found = dsref.compare(
            *files,
            directives=directives or (),
            ablate=ablate,
            time_limit=time_limit,
            node_limit=node_limit,
            functions=functions,
            progress=progress,
        )
    common.finish(found, as_json)
