"""Private: drawings for the terminal, HTML and SVG.

Start at `records.py`, the base of every result: a result draws itself with the pieces in `parts.py`. `solving.py`,
`tree.py`, `svg.py` and `page.py` draw the verdict of a solve.
"""
