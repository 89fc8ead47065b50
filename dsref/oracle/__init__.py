"""Private: what each command does, with the result that it returns.

A command is one file, or a folder if it has helpers. Start at `verify.py`, the smallest.
"""
