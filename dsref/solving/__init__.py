"""Private: runs the engines in processes of their own, and compares their answers.

Start at `protocol.py` for what an engine is, then `solve.py`. `verdict.py` decides who is right.
"""
