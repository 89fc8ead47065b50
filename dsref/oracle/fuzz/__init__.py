"""`fuzz`: draw instances from the declarations, look for a wrong answer, and shrink it.

Start at `command.py`. `steering.py` chooses what to try next, and `trials.py` tests one instance.
"""
