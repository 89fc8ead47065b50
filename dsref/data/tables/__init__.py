"""CSV, TSV and xlsx files, JSON records and data frames: first as sheets of cells, then as what those mean for a model.

One rule decides the meaning: work out every reading that fits the declarations, take it if there is just one, and
otherwise refuse and say what would settle it. Start at `sheets.py`, which takes a sheet apart. `layouts.py` has
that rule.
"""
