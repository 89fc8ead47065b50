"""`prove`: can any data, up to a size, make a directive lose a solution?

`worlds.py` makes all the data of one shape into unknowns, and `symbolic/` evaluates the language on them. `tree.py`
follows the search down a path, and `questions.py` asks of each ruling there what `audit` asks. `smt.py` has z3 answer,
`counterexamples.py` replays a yes through `audit`, and `prover.py` goes from size to size.
"""
