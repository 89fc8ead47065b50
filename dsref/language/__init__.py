"""Private: text to a resolved model.

Start at `nodes.py` and `model.py`, which are the result. `program.py` splits files into statements, `parser.py` parses
each by `grammar.lark`, and `resolver` settles names and types.
"""
