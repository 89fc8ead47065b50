"""Private: the CP engine, which maps decision-set models to OR-Tools and ignores their directives.

Start at `engine.py`. `translate` turns an instance into a `flat` model with the help of `expressions`, `values` and
`encodings`; `cpsat` solves that exactly, and `mip` takes over where a variable is continuous or has no bounds.
"""

from cp_backend.engine import CpEngine

ENGINE = CpEngine()
