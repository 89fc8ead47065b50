"""Tests of other people's engines.

Start at `conform.py`. `trace_diff.py` shows where two searches part.
"""
