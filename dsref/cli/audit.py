import dsref
from dsref.cli import common


def audit(
    files: common.Files,
    allow_dominance: common.Dominance = False,
    time_limit: common.TimeLimit = None,
    node_limit: common.NodeLimit = None,
    seed: common.Seed = 0,
    overrides: common.Overrides = None,
    functions: common.Functions = None,
    limit: common.Limits = None,
    as_json: common.Json = False,
) -> None:
    """Is every cut on this instance justified?"""
    from dsref.report.display import counting

    problem = common.read_problem(files, overrides, functions)
    with counting("cuts and bounds") as progress:
        found = dsref.audit(
            problem,
            allow_dominance=allow_dominance,
            time_limit=time_limit,
            node_limit=node_limit,
            seed=seed,
            progress=progress,
        )
    common.finish(found, as_json)
