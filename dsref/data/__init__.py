"""Private: files to values. Every reader returns facts, which know their place in the file.

Start at `facts.py`. `ampl.py` reads data statements, `objects.py` JSON and Python objects, `tables` spreadsheets, and
`families` the public benchmarks.
"""
