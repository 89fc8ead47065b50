"""Private: users' files to an instance, and everything that is checked on the way.

Start at `load.py`. `inputs.py` sorts the files, `filling.py` holds the data to its declarations, and `reach.py` finds
what the model can read but the data lacks.
"""
