"""What the compiler knows while it writes one search.

Start at `context.py`, which holds it all. `lookups`, `shapes` and `lessons` outlast each attempt at the source, while
`frames` belong to one.
"""
