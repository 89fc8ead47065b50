"""How a decision set is held in a flat model: one encoding for each kind of set.

Start at `base.py`, which has the questions that every encoding answers.
"""
