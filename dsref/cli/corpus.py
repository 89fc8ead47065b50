from typing import Annotated

import typer

import dsref
from dsref.cli import common

app = typer.Typer(no_args_is_help=True, rich_markup_mode=None, help="Generate, build and check reference corpora.")

Folder = Annotated[str, typer.Argument(metavar="DIR")]
_MODEL = typer.Option(metavar="FILE...", help="The model and directives that the instances share.")


@app.command()
def generate(
    folder: Folder,
    model: Annotated[list[str], _MODEL],
    count: Annotated[int, typer.Option(min=1, metavar="N", help="How many instances.")],
    seed: common.Seed = 0,
    size: common.Size = None,
    as_json: common.Json = False,
) -> None:
    """Write random instances."""
    from dsref.report.display import counting

    with counting("instances") as progress:
        found = dsref.corpus.generate(folder, model, count, seed=seed, size=size, progress=progress)
    common.finish(found, as_json)


@app.command()
def build(
    folder: Folder,
    model: Annotated[list[str] | None, _MODEL] = None,
    jobs: common.Jobs = 1,
    scheduler: Annotated[
        str | None, typer.Option(metavar="ADDRESS", help="A Dask scheduler to send the work to.")
    ] = None,
    time_limit: Annotated[float, typer.Option(min=0, metavar="S", help="For each run of an engine.")] = 60,
    node_limit: Annotated[int, typer.Option(min=1, metavar="N", help="For each native search.")] = 2_000_000,
    limit: common.Limits = None,
    as_json: common.Json = False,
) -> None:
    """Solve every instance, and write expected.json."""
    from dsref.report.display import counting

    with counting("instances") as progress:
        found = dsref.corpus.build(
            folder,
            model or (),
            jobs=jobs,
            scheduler=scheduler,
            time_limit=time_limit,
            node_limit=node_limit,
            progress=progress,
        )
    common.finish(found, as_json)


@app.command()
def check(folder: Folder, limit: common.Limits = None, as_json: common.Json = False) -> None:
    """Are the files unchanged, and the solutions true?"""
    from dsref.report.display import counting

    with counting("cases") as progress:
        found = dsref.corpus.check(folder, progress=progress)
    common.finish(found, as_json)
