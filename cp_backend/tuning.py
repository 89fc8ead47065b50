"""CP-SAT's settings, by the shape of the encoded model and the cores at hand. docs/performance.md has the method."""

from __future__ import annotations

import math
import os
from typing import Any

from ortools.sat.python import cp_model

from cp_backend.flat import Flat
from cp_backend.integers import magnitude
from dsref.solving.protocol import Settings

_TINY = 2_000  # terms; starting threads costs more than such a model takes
_FEW_VALUES = math.log10(20_000)
_LARGE = 2**31
_PORTFOLIO = 8  # the fewest workers with which CP-SAT runs its main strategies
_CAUTIOUS = {"presolve_inclusion_work_limit": 0, "cp_model_probing_level": 0}
# Digits follow from the decisions at once, but hardly the other way round, and the LP gets no grip on them.
_GUIDED = {
    "search_branching": cp_model.FIXED_SEARCH,
    "linearization_level": 0,
    "cp_model_probing_level": 0,
    "symmetry_level": 0,
}


def cores() -> int:
    return len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1


def _has_large_numbers(flat: Flat) -> bool:
    """Presolve multiplies coefficients, and has called feasible models infeasible where such products overflow."""
    return any(magnitude(flat, row.terms) > _LARGE for row in flat.rows)


def parameters(flat: Flat, settings: Settings, listing: bool) -> dict[str, Any]:
    is_tiny, is_large = flat.size < _TINY, _has_large_numbers(flat)
    is_knapsack = len(flat.rows) <= 2 and not (flat.clauses or flat.circuits or flat.products or flat.maxima)
    is_routing = bool(flat.circuits) and len(flat.rows) < len(flat.lower) // 4
    is_guided = flat.magnitude <= _FEW_VALUES and bool(flat.has_carries or flat.products)
    wants_one = is_knapsack or is_tiny or is_guided or (is_routing and cores() < _PORTFOLIO)
    workers = 1 if listing else settings.workers or (1 if wants_one else max(cores(), _PORTFOLIO))
    is_scheduling = bool(flat.circuits) and not is_routing  # its positions give the LP nothing to work with
    has_full_lp = workers == 1 and not is_knapsack and not is_scheduling
    wants_presolve = not (is_knapsack or is_tiny or is_large or is_guided or listing)
    chosen = {
        "num_workers": workers,
        "random_seed": settings.seed % 2**31,
        "cp_model_presolve": wants_presolve != settings.other_presolve,
        "linearization_level": 0 if listing and is_tiny else 2 if has_full_lp else 1,
        "enumerate_all_solutions": listing,
        "absolute_gap_limit": 0,  # the gap is measured in doubles
        "catch_sigint_signal": False,
    }
    return chosen | (_CAUTIOUS if is_large else {}) | (_GUIDED if is_guided else {})
