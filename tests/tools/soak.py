"""Runs as many generated models as asked: python -m tests.tools.soak COUNT"""

import argparse
import random
import sys
import traceback
from collections import Counter
from concurrent.futures import ProcessPoolExecutor
from functools import partial
from unittest import mock

from cp_backend.expressions.encoder import ExpressionEncoder
from tests.agreement.properties import check_compiler, check_engines, check_structure, loaded
from tests.agreement.proving import check_proof, check_symbolic
from tests.generators import structures
from tests.generators.mixed import DOMAINS, check_proofs, write_model
from tests.generators.models import write_case
from tests.generators.ties import check_tie, write_tie

TABULATED = "(a part tabulated by its decisions)"


def one(with_directives, seed):
    """The first case from this seed that loads, and how it came out."""
    source = random.Random(seed)
    try:
        while not (found := loaded(case := write_case(source, with_directives))) or (
            not found[1] and source.random() < 0.7  # a model with no solution tests less, so most are passed over
        ):
            pass
        if with_directives:
            mode = source.choice([None, None, "optimal", "feasible"])
            return case.operators, "compiled" if check_compiler(found[0], mode) else "ended at the root"
        with mock.patch.object(
            ExpressionEncoder, "fixing", autospec=True, side_effect=ExpressionEncoder.fixing
        ) as fixing:
            outcome = check_engines(*found)
        return case.operators | {TABULATED} if fixing.called else case.operators, outcome
    except Exception:
        print(f"\n=== seed {seed}\n{case.text}\n{traceback.format_exc(limit=-4)}", flush=True)
        return case.operators, "FAILED"


def one_proved(with_directives, seed):
    source = random.Random(seed)
    try:
        while not (found := loaded(case := write_case(source, with_directives))) or not found[1]:
            pass
        return (), check_proof(case, seed) if with_directives else check_symbolic(case, *found)
    except Exception:
        print(f"\n=== seed {seed}\n{case.text}\n{traceback.format_exc(limit=-4)}", flush=True)
        return (), "FAILED"


def one_numeric(write, check, seed):
    case = write(random.Random(seed))
    try:
        return (), check(*case, limit=5)
    except Exception:
        print(f"\n=== seed {seed}\n{case[0]}\n{case[1]}\n{traceback.format_exc(limit=-2)}", flush=True)
        return (), "FAILED"


def one_structure(seed):
    writer = list(structures.WRITERS)[seed % len(structures.WRITERS)]
    try:
        return check_structure(structures.write_structure(random.Random(seed), writer), lists=seed % 5 == 0), "right"
    except Exception:
        print(f"\n=== seed {seed}\n{traceback.format_exc(limit=-2)}", flush=True)
        return (), "FAILED"


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("count", type=int)
    parser.add_argument("--seed", type=int, default=0)
    parser.add_argument("--jobs", type=int)
    parser.add_argument("--directives", action="store_true", help="test the compiler against the interpreter")
    parser.add_argument("--bounds", choices=DOMAINS, help="test numeric variables with such bounds")
    parser.add_argument("--ties", action="store_true", help="test numeric variables on planted ties")
    parser.add_argument("--structures", action="store_true", help="test the recognisers")
    parser.add_argument("--prover", action="store_true", help="test the symbolic evaluator; with --directives, proofs")
    options = parser.parse_args()
    if options.prover:
        check = partial(one_proved, options.directives)
    elif options.structures:
        check = one_structure
    elif options.ties:
        check = partial(one_numeric, write_tie, check_tie)
    elif options.bounds:
        check = partial(one_numeric, partial(write_model, bounds=options.bounds), check_proofs)
    else:
        check = partial(one, options.directives)
    outcomes, operators = Counter(), Counter()
    with ProcessPoolExecutor(options.jobs) as pool:
        seeds = range(options.seed, options.seed + options.count)
        for constructs, outcome in pool.map(check, seeds, chunksize=10):
            outcomes[outcome] += 1
            operators.update(constructs)
            if outcomes.total() % 1000 == 0:
                print(f"{outcomes.total():,} models, {outcomes['FAILED']} failed", file=sys.stderr, flush=True)
    if operators:
        print("models with each construct:", ", ".join(f"{name} {count}" for name, count in operators.most_common()))
    shares = (f"{name} {count} ({count / options.count:.1%})" for name, count in outcomes.items())
    print("outcomes:", ", ".join(shares))
    return 1 if outcomes["FAILED"] else 0


if __name__ == "__main__":
    sys.exit(main())
