"""Random data for a model, and smaller data that fails in the same way.

Start at `instances.py`.
"""
