"""What is learnt about a search before any code is written. Each pass is general, and knows no model.

Start at `facts.py`, which holds what they find.
"""

from native_engine.compiler.passes import depth_first, numbering, quantities, ranges

PASSES = (
    numbering.join_grounds,
    quantities.find_constants,
    quantities.find_scratch,
    quantities.find_counters,
    quantities.fold_running_totals,
    quantities.find_volatile,
    ranges.find_ranges,
    quantities.find_ordered_sets,
    numbering.order_members,
    depth_first.prove_depth_first,
)
