"""The flat model that the solvers read, and exact arithmetic on it. Nothing here knows the language.

Start at `model.py`, then `linear.py`. `integers.py` writes rows of any size, `nonlinear.py` products and maxima, and
`tabulation.py` lists the values of a linear expression.
"""
