"""Private: the native engine, which follows the directives, in pure Python.

Start at `tree.py` and `interpreter.py`, which are section 7 of the language as written. `compiler` is their fast form,
and `numeric` finds the values of numeric variables. `engine.py` joins them.
"""

from native_engine.engine import NativeEngine

ENGINE = NativeEngine()
