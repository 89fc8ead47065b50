"""Private: what a model means.

Start at `evaluator.py`, which computes with `numbers.py` and `members.py`. An `instance.py` is a model with its
`store.py` of data, and `judge.py` says whether a point solves it.
"""
