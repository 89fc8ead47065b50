"""Prints the score, and each mutant that survives. Words as arguments pick mutants by their names."""

import json
import multiprocessing
import sys
from collections import Counter

import lark  # noqa: F401  (imported once, before the processes are forked)

from tests.tools.mutants.equivalent import reason_for
from tests.tools.mutants.mechanical import ROOT, mechanical
from tests.tools.mutants.misreadings import misreadings
from tests.tools.mutants.trial import first_failure, lines_run

CORPUS = ROOT / "corpora" / "conformance"


def _plan(mutant, cases, reached):
    """The cases as --level search grades them, the small ones first, and then those that need --level complete."""
    own = [case for case, lines in zip(cases, reached) if (mutant.file, mutant.line) in lines]
    own = own if own and ".: " not in mutant.name else cases  # what is outside any function runs on import
    counted = [case for case in own if case["status"] == "refused" or any(key.endswith("_solutions") for key in case)]
    return [(case, "search") for case in own if case["status"] != "refused"] + [(case, "complete") for case in counted]


def main(words):
    cases = json.loads((CORPUS / "expected.json").read_text(encoding="utf-8"))["cases"]
    cases = [case | {"files": [str(CORPUS / name) for name in case["files"]]} for case in cases]
    cases.sort(key=lambda case: case.get("nodes", 0))
    mutants = [m for m in (*misreadings(), *mechanical()) if not words or any(word in m.name for word in words)]
    context, counts = multiprocessing.get_context("fork"), Counter()
    with context.Pool() as pool:
        reached = pool.map(lines_run, cases)
    plans = [(mutant, _plan(mutant, cases, reached)) for mutant in mutants]
    with context.Pool(maxtasksperchild=1) as pool:
        for (mutant, plan), failed in zip(plans, pool.imap(first_failure, plans)):
            if failed is not None:
                counts[f"caught at --level {plan[failed][1]}"] += 1
            elif reason_for(mutant.name):
                counts["equivalent"] += 1
            else:
                counts["survived"] += 1
                print(f"SURVIVED {mutant.name}", flush=True)
    print(f"{len(mutants)} mutants: " + ", ".join(f"{count} {word}" for word, count in sorted(counts.items())))
    return 1 if counts["survived"] else 0


sys.exit(main(sys.argv[1:]))
