"""Private: the mapping of decision-set models to OR-Tools."""

from cp_backend.engine import CpEngine

ENGINE = CpEngine()
