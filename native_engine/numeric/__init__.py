"""Numeric variables and subproblems, solved exactly by branch and bound over a rational simplex.

Start at `branching.py`.
"""
