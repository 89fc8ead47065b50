"""Running values (rule 8.5): entries that read one another, in a pattern that the decisions choose.

Start at `recurrences.py`, which picks one of two ways. `unrolling.py` always works, and `differences.py` is fast.
"""
