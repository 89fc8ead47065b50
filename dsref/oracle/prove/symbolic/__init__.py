"""The language, evaluated on data that is not known yet.

From the bottom up: `logic.py` has conditions, `polynomials.py` finite numbers, and `arithmetic.py` the infinite ones;
`scalars.py`, `sets.py` and `tables.py` have the other values; `evaluator.py` and `commands.py` mirror their namesakes
in `dsref.semantics`. Whatever is known stays an ordinary Python value, so a term is built only where the data matters.
"""
