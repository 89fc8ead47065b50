import dsref
from dsref.cli import common


def check(
    files: common.Files,
    overrides: common.Overrides = None,
    functions: common.Functions = None,
    limit: common.Limits = None,
    as_json: common.Json = False,
) -> None:
    """Validate a problem, and say how large it is."""
    common.finish(dsref.check(common.read_problem(files, overrides, functions)), as_json)
