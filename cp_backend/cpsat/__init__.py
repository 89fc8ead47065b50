"""Solves a flat model exactly with CP-SAT.

Start at `search.py`, which makes one or more runs. `sat.py` is one run, and `tuning.py` chooses its settings.
"""
