"""The commands, by name."""

from __future__ import annotations

from typing import Annotated

import typer

import dsref
from dsref.cli import audit, check, compare, conform, convert, corpus, demo, fuzz, solve, trace, verify

app = typer.Typer(
    no_args_is_help=True,
    pretty_exceptions_enable=False,
    rich_markup_mode=None,
    context_settings={"help_option_names": ["-h", "--help"]},
)


def _version(wanted: bool) -> None:
    if wanted:
        print(f"dsref {dsref.__version__}")
        raise typer.Exit


@app.callback()
def _root(
    version: Annotated[
        bool, typer.Option("--version", callback=_version, is_eager=True, help="Print the version.")
    ] = False,
) -> None:
    """Solve decision-set models twice, and compare. `dsref demo` shows what that is for."""


for _command in (demo.demo, solve.solve, check.check, verify.verify, audit.audit, fuzz.fuzz, conform.conform):
    app.command()(_command)
app.add_typer(corpus.app, name="corpus")
for _other in (convert.convert, compare.compare):
    app.command()(_other)
app.add_typer(trace.app, name="trace")
