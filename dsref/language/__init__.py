"""Private: text to a resolved syntax tree."""
