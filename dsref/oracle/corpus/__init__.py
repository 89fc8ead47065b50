"""Folders of instances with reference answers.

Start at `commands.py`. `corpus_file.py` is the stored format, `building.py` shares out the work, and `reference.py`
solves one instance.
"""
