"""The limit on an engine's memory. Past it the engine is asked to stop, as at a time limit."""

from __future__ import annotations

from contextlib import suppress
from pathlib import Path

import psutil

from dsref.limits import limit, raised_limits

_MEGABYTE = 10**6
_SHARE = 0.4  # of the machine, for each of two engines
_CONTAINER = ("/sys/fs/cgroup/memory.max", "/sys/fs/cgroup/memory/memory.limit_in_bytes")


def _installed() -> int:
    sizes = [psutil.virtual_memory().total]
    for path in _CONTAINER:
        with suppress(OSError, ValueError):
            sizes.append(int(Path(path).read_text(encoding="ascii")))
    return min(sizes)


def allowed_megabytes() -> int:
    """The limit `memory`. Unless the user has set it, a small machine lowers it."""
    if "memory" in raised_limits():
        return limit("memory")
    return min(limit("memory"), int(_SHARE * _installed() / _MEGABYTE))


def used_megabytes() -> float:
    return psutil.Process().memory_info().rss / _MEGABYTE
