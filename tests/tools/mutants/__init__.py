"""How many faulty engines do the conformance cases catch? `python -m tests.tools.mutants` says.

`mechanical.py` and `misreadings.py` make the faults, `trial.py` runs one engine, and `equivalent.py` lists the mutants
that no problem can tell from the original.
"""
