"""Passes that find structure in a model and rewrite it for the solver. Each keeps the optimum, but not every solution.

All but `stepping.py` read the flat model, where two spellings of one condition have become the same rows. None knows
a family of problems by name. Start at `draft.py`, and then take the passes in the order below.
"""

from cp_backend.recognisers.interchange import interchange
from cp_backend.recognisers.partitions import partitions
from cp_backend.recognisers.products import products
from cp_backend.recognisers.rounds import rounds
from cp_backend.recognisers.sequencing import sequencing
from cp_backend.recognisers.symmetry import symmetry

# Before an order's literals are given their meaning, so that a pass can take some of them out of use; and after.
BEFORE_TYING = (rounds, partitions, symmetry, sequencing, interchange)
AFTER_TYING = (products,)
