"""Resolved expressions to values in a flat model, with a file for each sort of expression.

Start at `encoder.py`, which remembers what is done and hands each expression to its file. Those files reach back to it
through the protocol in `context.py`.
"""
