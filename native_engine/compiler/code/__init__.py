"""Python source and what it calls, with no knowledge of any model.

Start at `emitter.py`. `arithmetic.py` writes exact arithmetic on integers, and `runtime.py` is what the source imports.
"""
