"""CP-SAT's settings, by the shape of the encoded model and the cores at hand. docs/performance.md has the method."""

from __future__ import annotations

import math
from collections.abc import Mapping
from typing import Any

from cp_backend.flat.integers import magnitude
from cp_backend.flat.model import Flat
from dsref.solving.helpers import cores
from dsref.solving.protocol import Settings

_TINY = 2_000  # terms; starting threads costs more than such a model takes
_FEW_VALUES, _SOME_VALUES = math.log10(20_000), math.log10(1_000_000)  # of the decisions
_LARGE, _WIDE = 2**31, 2**20
_PORTFOLIO = 8  # the fewest workers with which CP-SAT runs its main strategies
_CAUTIOUS = {"cp_model_presolve": False, "presolve_inclusion_work_limit": 0, "cp_model_probing_level": 0}
# Digits and positions follow from the decisions at once, but hardly the other way round. So branch on the decisions.
_GUIDED = {"search_branching": "FIXED_SEARCH", "linearization_level": 0, "cp_model_probing_level": 0}
_NO_LP, _FULL_LP = {"linearization_level": 0}, {"linearization_level": 2}
_WHOLE_LP = _FULL_LP | {"add_lp_constraints_lazily": False, "cp_model_probing_level": 0}
_PAIRED = {
    "num_workers": 2,
    "num_full_subsolvers": 2,
    "subsolvers": ["fixed", "default_lp"],
    "subsolver_params": "{name: 'fixed' search_branching: FIXED_SEARCH linearization_level: 0}",
}


def _has_large_numbers(flat: Flat) -> bool:
    """Presolve multiplies coefficients, and has called feasible models infeasible where such products overflow."""
    return any(magnitude(flat, row.terms) > _LARGE for row in flat.rows)


def _has_wide_maxima(flat: Flat) -> bool:
    """Presolve tightens a maximum of long sums by small steps, for hours, and does not look at the clock."""
    parts = (part for _, parts in flat.maxima for part in parts if len(part.terms) > 1)
    return any(magnitude(flat, part.terms) > _WIDE for part in parts)


def _single_strategy(flat: Flat, objective: Mapping[int, int]) -> dict[str, Any] | None:
    """The one strategy that wins on a model of this shape. On few cores, it then loses by sharing them with others."""
    if flat.products or flat.maxima or flat.has_carries or not objective:
        return None
    counts_literals = all(map(flat.is_boolean, objective))
    if flat.circuits or flat.routes:
        return _FULL_LP if counts_literals and not flat.has_positions else None
    if flat.no_overlaps:
        return _NO_LP if len(objective) == 1 and not any(row.guards for row in flat.rows) else None
    if "assignment" in flat.recognised and counts_literals and not any(row.guards for row in flat.rows):
        return _WHOLE_LP
    is_covering = bool(flat.clauses) and not (flat.rows or flat.choices) and max(map(len, flat.clauses)) > 2
    return (
        _FULL_LP if is_covering and len({literal < 0 for clause in flat.clauses for literal in clause}) == 1 else None
    )


def _search(flat: Flat, objective: Mapping[int, int], settings: Settings, listing: bool) -> dict[str, Any]:
    is_tiny, has_digits = flat.size < _TINY, bool(flat.has_carries or flat.products)
    is_knapsack = len(flat.rows) <= 2 and not (flat.clauses or flat.circuits or flat.products or flat.maxima)
    workers = 1 if listing else settings.workers
    has_few_values = flat.magnitude <= _FEW_VALUES
    if (has_digits and has_few_values) or (listing and flat.magnitude <= _SOME_VALUES):
        return _GUIDED | {"num_workers": workers or 1, "cp_model_presolve": False}
    presolve = not (is_knapsack or is_tiny or listing)
    is_worth_guiding = flat.magnitude <= _SOME_VALUES and not (is_tiny and has_few_values)
    if (has_digits or flat.has_positions) and is_worth_guiding and workers in (None, 2):
        return _PAIRED | {"cp_model_presolve": presolve}
    single = _single_strategy(flat, objective)
    if single and (workers == 1 or (workers is None and (is_tiny or cores() < _PORTFOLIO))):
        return single | {"num_workers": 1, "cp_model_presolve": presolve or bool(flat.no_overlaps)}
    workers = workers or (1 if is_knapsack or is_tiny else max(cores(), _PORTFOLIO))
    has_full_lp = workers == 1 and not (is_knapsack or flat.has_positions or flat.no_overlaps)
    level = 2 if has_full_lp else 1
    if listing and is_tiny:
        level = 0
    return {"num_workers": workers, "cp_model_presolve": presolve, "linearization_level": level}


def parameters(flat: Flat, objective: Mapping[int, int], settings: Settings, listing: bool) -> dict[str, Any]:
    """Each value as CP-SAT's text format reads it."""
    chosen = _search(flat, objective, settings, listing) | (_CAUTIOUS if _has_large_numbers(flat) else {})
    if _has_wide_maxima(flat):
        chosen |= {"cp_model_presolve": False, "use_lns": False}  # each neighbourhood is presolved too
    return chosen | {
        "cp_model_presolve": chosen["cp_model_presolve"] != settings.other_presolve,
        "random_seed": settings.seed % 2**31,
        "enumerate_all_solutions": listing,
        "absolute_gap_limit": 0,  # the gap is measured in doubles
        "catch_sigint_signal": False,
    }
