import os
from itertools import count
from typing import Annotated

import typer

import dsref
from dsref.cli import common


def fuzz(
    files: common.Files,
    examples: Annotated[int, typer.Option(min=1, metavar="N", help="How many instances to try.")] = 1000,
    seed: Annotated[int | None, typer.Option(metavar="N", help="By default a new one, which is reported.")] = None,
    out: Annotated[str | None, typer.Option(metavar="F.dat", help="By default counterexample.dat.")] = None,
    command: Annotated[str | None, typer.Option(metavar="CMD", help="Another engine, to be graded too.")] = None,
    timeout: Annotated[float, typer.Option(min=0, metavar="S", help="For each run of CMD.")] = 10,
    allow_dominance: common.Dominance = False,
    size: common.Size = None,
    time_limit: common.TimeLimit = None,
    functions: common.Functions = None,
    limit: common.Limits = None,
    as_json: common.Json = False,
) -> None:
    """Look for a small instance with a wrong answer."""
    from dsref.report.display import counting

    common.check_output(out, files)
    names = (f"counterexample{f'-{k}' * (k > 1)}.dat" for k in count(1))
    with counting("instances") as progress:
        found = dsref.fuzz(
            *files,
            examples=examples,
            seed=seed,
            out=out or next(name for name in names if not os.path.exists(name)),
            command=command,
            allow_dominance=allow_dominance,
            size=size,
            time_limit=time_limit,
            timeout=timeout,
            functions=functions,
            progress=progress,
        )
    common.finish(found, as_json)
