"""Private: verify, audit, fuzz, conform, compare and corpora."""
