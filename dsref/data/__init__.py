"""Private: files to values, with one reader for each format."""
