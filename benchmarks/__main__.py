"""python -m benchmarks [PART...] prints its measurements as Markdown tables."""

import os
import platform
import sys

from benchmarks import cpsat, native, peers, process
from benchmarks.common import SHARED

PARTS = {
    "paper": native.paper,
    "others": native.others,
    "memory": native.memory,
    "start-up": process.start_up,
    "reading": process.reading,
    "loading": process.loading,
    "cpsat": cpsat.against_experts,
    "settings": cpsat.settings,
    "guidance": cpsat.guidance,
    "peers": peers.against_peers,
}
SELF_CONTAINED = ("others", "start-up", "reading", "loading", "guidance")

print(f"Python {platform.python_version()} on {platform.system()} {platform.machine()}, {os.cpu_count()} cores")
for part in sys.argv[1:] or PARTS:
    if part not in PARTS:
        sys.exit(f"the parts are {', '.join(PARTS)}")
    if part in SELF_CONTAINED or SHARED.is_dir():
        PARTS[part]()
    else:
        print(f"\n{part}: skipped, since the shared baselines are not beside this checkout")
