import sys
from contextlib import nullcontext
from typing import Annotated, Any, Literal

import typer

from dsref.cli import common
from dsref.errors import InputError
from dsref.language.text import write_text
from dsref.solving.protocol import Settings, find_engine
from dsref.solving.solve import check_settings, engine_names, solve_instance, with_reports


def solve(
    context: typer.Context,
    files: common.Files,
    engine: Annotated[str, typer.Option(metavar="NAME", help="auto, both, native or cpsat.")] = "auto",
    enumerate: Annotated[Literal["optimal", "feasible"] | None, typer.Option(help="List all such solutions.")] = None,
    time_limit: common.TimeLimit = None,
    node_limit: common.NodeLimit = None,
    workers: Annotated[int | None, typer.Option(min=1, max=1024, metavar="N", help="CP-SAT's threads.")] = None,
    seed: common.Seed = 0,
    strict: Annotated[bool, typer.Option("--strict", help="An undefined directive is an error.")] = False,
    overrides: common.Overrides = None,
    functions: common.Functions = None,
    show_code: Annotated[bool, typer.Option("--show-code", help="Print the compiled search.")] = False,
    profile: Annotated[bool, typer.Option("--profile", help="Time each directive.")] = False,
    trace: Annotated[str | None, typer.Option(metavar="F.jsonl", help="Write each event of the search.")] = None,
    tree: Annotated[
        bool, typer.Option("--tree", help="Draw the search tree; --tree F.svg draws it to a file.")
    ] = False,
    tree_file: Annotated[str | None, typer.Option(hidden=True)] = None,
    html: Annotated[str | None, typer.Option(metavar="F.html", help="Write the report as one page.")] = None,
    limit: common.Limits = None,
    as_json: common.Json = False,
) -> None:
    """Solve with both engines, and compare them."""
    for path in (trace, tree_file, html):
        common.check_output(path, files)
    if (tree or tree_file) and "native" not in engine_names(engine):
        raise InputError("only the native engine has a search tree to draw")
    instance = common.read_problem(files, overrides, functions)._instance
    recorded = 0
    if tree or tree_file or html:
        from dsref.report.tree import RECORDED as recorded
    settings = Settings(enumerate, time_limit, node_limit, workers, seed, strict, trace, recorded, profile)
    check_settings(instance, engine, settings)
    extra = {"code": find_engine("native").code(instance, settings)} if show_code else {}
    if show_code and not as_json:
        print(extra["code"])
    progress: Any = nullcontext()
    if sys.stderr.isatty():
        from dsref.report.display import engine_progress

        progress = engine_progress()
    with progress as update:
        result = solve_instance(instance, engine, settings, context.obj, update)
    result, drawn = with_reports(result), []
    if html or tree_file:
        from dsref.report import page, svg

        for path, draw in ((html, page.page), (tree_file, svg.tree_svg)):
            if path:
                write_text(path, draw(result))
    if tree:
        from dsref.report.display import show
        from dsref.report.tree import render_tree

        drawn = [render_tree(result)]
        if as_json:
            show(drawn[0], sys.stderr)
    common.finish(result, as_json, *drawn, **extra)
