"""Continuous or unbounded variables, which CP-SAT cannot hold: SCIP and GLOP take the flat model, in floating point.

Start at `solve.py`. docs/encodings.md says why each precaution is there.
"""
