"""Any expression, definition or `do` block as a plain Python function of a node's state.

This is the general compiler. It knows nothing of the search, and is some twenty times as fast as the evaluator.
`general.py` runs on it alone; `compiler` calls it for whatever it has no better code for. Start at `library.py`.
"""
