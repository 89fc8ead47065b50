"""`audit`: is every cut on this instance justified?

Start at `claims.py`, which says what each ruling of a directive commits it to. `witnesses.py` looks for a solution that
refutes a claim, `findings.py` describes it, and `command.py` joins them.
"""
