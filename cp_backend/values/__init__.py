"""What an expression is worth as a function of the decisions, infinities and undefined values included.

Start at `forms.py` for the four forms of a value. `arithmetic.py` has the operators on them.
"""
