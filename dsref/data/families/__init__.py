"""Public benchmark files, with a reader, a model and directives for each family.

Start at `catalogue.py`.
"""
