import sys
from typing import Any

import click

from dsref.cli import common
from dsref.errors import InputError
from dsref.loading.problem import instance_of
from dsref.oracle.certificates import write_certificate
from dsref.oracle.solve import UNLOADED, explained, loaded_within, result_of
from dsref.report import display
from dsref.report.solving import Detail
from dsref.report.tree import render_tree
from dsref.solving.processes import Pool
from dsref.solving.protocol import Settings, find_engine
from dsref.solving.solve import check_settings, engine_names
from dsref.solving.verdict import Verdict

_RECORDED = 3_000  # the first nodes, of which a tree is drawn


@click.command()
@common.problem
@click.option("--engine", default="auto", metavar="NAME", help="auto (the default), both, native or cpsat.")
@click.option("--enumerate", type=click.Choice(["optimal", "feasible"]), help="List all such solutions.")
@common.time_limit
@common.node_limit
@click.option("--workers", type=click.IntRange(1, 1024), metavar="N", help="CP-SAT's threads.")
@common.seed
@click.option("--confirm", is_flag=True, help="Go on until the answer has a second proof; exit with 3 if it has none.")
@click.option("--certificate", type=common.PATH, metavar="F", help="Also write a certificate; F.gz is compressed.")
@click.option("--quiet", "-q", "detail", flag_value="quiet", help="Print the solution and the verdict alone.")
@click.option("--verbose", "-v", "detail", flag_value="verbose", help="Also show how the search went.")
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
    certificate: str | None,
    detail: Detail | None,
    as_json: bool,
    **options: Any,
) -> None:
    """Solve with both engines, and compare them.

    \b
    Examples:
      dsref solve tour.mod tour.dir tour.dat
      dsref solve att48.tsp --confirm --time-limit 120
      dsref solve la01 --family jobshop --certificate la01.json.gz
    """
    if tree_file and not tree_file.lower().endswith(".svg"):
        raise InputError(f"the tree is drawn as SVG, and {tree_file} is not", hint="use --tree F.svg, or --html F.html")
    for path in (options["trace"], tree_file, html, certificate):
        common.check_output(path, files)
    if (tree or tree_file) and "native" not in engine_names(engine):
        raise InputError("only the native engine has a search tree to draw")
    problem, options["time_limit"] = loaded_within(options["time_limit"], read)
    if problem is None:
        common.finish(UNLOADED, as_json)
    instance = instance_of(problem)
    settings = Settings(tree_nodes=_RECORDED if tree or tree_file or html else 0, certify=bool(certificate), **options)
    check_settings(instance, engine, settings)
    extra = {"code": find_engine("native").code(instance, settings)} if show_code else {}
    if show_code and not as_json:
        print(extra["code"])
    with display.engine_progress() as progress:
        verdict = explained(instance, engine, settings, pool, progress)
    failures = _write(verdict, files, html, tree_file, certificate)
    if tree:
        display.show(render_tree(verdict), sys.stderr if as_json else sys.stdout)
    for warning in verdict.warnings if detail == "quiet" and not as_json else ():
        print(f"warning: {warning}", file=sys.stderr)
    common.finish(result_of(verdict, detail or "usual"), as_json, failures=failures, **extra)


def _write(
    verdict: Verdict, files: tuple[str, ...], html: str | None, tree_file: str | None, certificate: str | None
) -> list[InputError]:
    failures = []
    if html or tree_file:
        from dsref.report import page, tree_picture

        pictures = [(html, lambda: page.page(verdict, files)), (tree_file, lambda: tree_picture.tree_svg(verdict))]
        failures = common.write_all(pictures)
    try:
        if certificate and verdict.certificate:
            write_certificate(certificate, verdict.certificate)
    except InputError as error:
        failures.append(error)
    return failures
