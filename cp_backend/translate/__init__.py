"""A whole instance to a flat model: its decisions, its constraints and its objective.

Start at `translation.py`.
"""
