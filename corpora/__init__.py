"""Example problems and conformance cases. A package only so that they ship in the wheel."""
