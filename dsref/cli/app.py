"""The commands, by name."""

from __future__ import annotations

from typing import Any

import click

import dsref
from dsref.cli import audit, check, checker, compare, conform, convert, corpus, demo, fuzz, prove, solve, trace, verify
from dsref.cli.arguments import ReaderGone


class _Commands(click.Group):
    def list_commands(self, ctx: click.Context) -> list[str]:
        return list(self.commands)

    def invoke(self, ctx: click.Context) -> Any:
        try:
            return super().invoke(ctx)
        except KeyboardInterrupt:  # Click would exit with 1, which means a failed check
            raise SystemExit(130) from None
        except BrokenPipeError:  # likewise
            raise ReaderGone from None


def _completion(context: click.Context, _: click.Parameter, shell: str | None) -> None:
    if shell:
        from click.shell_completion import shell_complete

        context.exit(shell_complete(app, {}, "dsref", "_DSREF_COMPLETE", f"{shell}_source"))


@click.group(
    cls=_Commands,
    commands=[
        *(demo.demo, solve.solve, check.check, verify.verify, audit.audit, fuzz.fuzz, prove.prove, conform.conform),
        *(corpus.corpus, convert.convert, compare.compare, trace.trace, checker.checker),
    ],
    context_settings={"help_option_names": ["-h", "--help"]},
)
@click.version_option(dsref.__version__, message="dsref %(version)s")
@click.option(
    "--show-completion",
    type=click.Choice(["bash", "zsh", "fish"]),
    callback=_completion,
    expose_value=False,
    is_eager=True,
    help="Print the script that completes commands in this shell.",
)
def app() -> None:
    """Solve decision-set models twice, and compare.

    \b
    Examples:
      dsref demo                                 what it is for
      dsref demo tour --copy .                   a model to start from
      dsref solve tour.mod tour.dir tour.dat     solve it
      dsref prove tour.mod tour.dir              are its directives sound?
      dsref solve att48.tsp --confirm            a public benchmark file
    """
