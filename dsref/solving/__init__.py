"""Private: the engine protocol, running engines, and comparing their answers."""
