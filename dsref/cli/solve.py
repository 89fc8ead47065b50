import sys
from typing import Any

import click

from dsref.cli import common
from dsref.errors import InputError
from dsref.loading.load import instance_of
from dsref.oracle.solve import UNLOADED, loaded_within, result_of
from dsref.report import display
from dsref.report.tree import render_tree
from dsref.solving.processes import Pool
from dsref.solving.protocol import Settings, find_engine
from dsref.solving.solve import check_settings, engine_names, solve_instance, with_reports

_RECORDED = 3_000  # the first nodes, of which a tree is drawn


@click.command()
@common.problem
@click.option("--engine", default="auto", metavar="NAME", help="auto (the default), both, native or cpsat.")
@click.option("--enumerate", type=click.Choice(["optimal", "feasible"]), help="List all such solutions.")
@common.time_limit
@common.node_limit
@click.option("--workers", type=click.IntRange(1, 1024), metavar="N", help="CP-SAT's threads.")
@common.seed
@click.option("--strict", is_flag=True, help="An undefined directive is an error.")
@click.option("--show-code", is_flag=True, help="Print the compiled search.")
@click.option("--profile", is_flag=True, help="Time each directive.")
@click.option("--trace", type=common.PATH, metavar="F.jsonl", help="Write each event of the search.")
@click.option("--tree", is_flag=True, help="Draw the search tree; --tree F.svg draws it to a file.")
@click.option("--tree-file", hidden=True)
@click.option("--html", type=common.PATH, metavar="F.html", help="Write the report as one page.")
@common.traceback
@common.limits
@common.as_json
@click.pass_obj
def solve(
    pool: Pool,
    /,
    files: tuple[str, ...],
    engine: str,
    read: common.Reader,
    show_code: bool,
    tree: bool,
    tree_file: str | None,
    html: str | None,
    as_json: bool,
    **options: Any,
) -> None:
    """Solve with both engines, and compare them."""
    for path in (options["trace"], tree_file, html):
        common.check_output(path, files)
    if (tree or tree_file) and "native" not in engine_names(engine):
        raise InputError("only the native engine has a search tree to draw")
    problem, options["time_limit"] = loaded_within(options["time_limit"], read)
    if problem is None:
        common.finish(UNLOADED, as_json)
    instance = instance_of(problem)
    settings = Settings(tree_nodes=_RECORDED if tree or tree_file or html else 0, **options)
    check_settings(instance, engine, settings)
    extra = {"code": find_engine("native").code(instance, settings)} if show_code else {}
    if show_code and not as_json:
        print(extra["code"])
    with display.engine_progress() as progress:
        verdict = solve_instance(instance, engine, settings, pool, progress)
    verdict = with_reports(verdict)
    failures = []
    if html or tree_file:
        from dsref.report import page, svg

        failures = common.write_all([(html, lambda: page.page(verdict)), (tree_file, lambda: svg.tree_svg(verdict))])
    drawn = [render_tree(verdict)] if tree else []
    if tree and as_json:
        display.show(drawn[0], sys.stderr)
    common.finish(result_of(verdict), as_json, *drawn, failures=failures, **extra)
