"""Private: results to the terminal, HTML and SVG."""
