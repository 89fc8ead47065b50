"""Prints measurements as Markdown tables. docs/performance.md says what a folder of material holds."""

import argparse
import os
import platform
from pathlib import Path

from benchmarks import common, cpsat, dynamic, library, native, peers, procedures, process, proofs

SELF_CONTAINED = {
    "others": native.others,
    "procedures": procedures.procedures,
    "memory": native.memory,
    "start-up": process.start_up,
    "warmth": process.warmth,
    "reading": process.reading,
    "loading": process.loading,
    "guidance": cpsat.guidance,
    "peers": peers.against_peers,
    "proofs": proofs.reach,
}
WITH_MATERIAL = {
    "ladder": library.ladder,
    "spellings": library.spellings,
    "everything": library.everything,
    "settings": library.settings,
    "confirmed": library.confirmed,
    "directives": library.directives,
    "salesman": library.salesman,
    "didppy": dynamic.against_didppy,
    "paper": native.paper,
    "cpsat": cpsat.against_tailored,
}

parser = argparse.ArgumentParser("python -m benchmarks", description=__doc__)
parser.add_argument("parts", nargs="*", metavar="PART", help=", ".join(SELF_CONTAINED | WITH_MATERIAL))
parser.add_argument("--material", type=Path, metavar="DIR", help="public instances, and baselines for them")
options = parser.parse_args()
common.material.folder = options.material
parts = SELF_CONTAINED | (WITH_MATERIAL if options.material else {})
for name in options.parts:
    if name not in parts:
        parser.error(f"{name} needs --material" if name in WITH_MATERIAL else f"there is no part {name}")

print(f"Python {platform.python_version()} on {platform.system()} {platform.machine()}, {os.cpu_count()} cores")
for name in options.parts or parts:
    parts[name]()
