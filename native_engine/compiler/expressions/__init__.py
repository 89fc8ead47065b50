"""The code of expressions, with a file for each sort.

Start at `compiler.py`, then `atoms.py`, which decides what is computed ahead of the search.
"""
