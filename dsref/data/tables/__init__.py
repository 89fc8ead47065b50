"""CSV, TSV and xlsx files: first as sheets of cells, then as what those mean for a model.

Start at `readings.py`.
"""
