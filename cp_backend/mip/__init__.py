"""Continuous or unbounded variables, which CP-SAT cannot hold: SCIP and GLOP take the flat model, in floating point."""
