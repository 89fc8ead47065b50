"""The certifier: a branch and cut that proves an answer, and writes the proof down in whole numbers.

Start at `certifier.py`. `linear_model.py` is the one step that a certificate leaves to be trusted, and `admission.py`
tests it. `search.py` proves, with floating-point advice from `relaxation.py` that `sums.py` makes exact.
"""
