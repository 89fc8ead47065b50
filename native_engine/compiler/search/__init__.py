"""The code of the search itself, and its link to the ledger.

Start at `loop.py`. `directives.py` writes what happens at one node, and `linking.py` runs the result.
"""
