"""One encoding for each kind of decision set. All answer the protocol in `base`."""
