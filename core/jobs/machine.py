"""How much of the machine this process may use."""

import math
import os
import sys
from collections.abc import Iterator
from contextlib import suppress
from pathlib import Path


def usable_cores(root: Path = Path("/")) -> int:
    """The cores that it may run on, or its container's quota if that is less."""
    allowed = len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1
    return max(min([allowed, *map(math.ceil, _quotas(root))]), 1)


def _quotas(root: Path) -> Iterator[float]:
    """In cores, of our control group and of each one above it, in version 2 and in version 1."""
    try:
        groups = [line.split(":", 2) for line in (root / "proc/self/cgroup").read_text().splitlines()]
    except OSError:
        return
    for _, controllers, name in groups:
        if controllers and "cpu" not in controllers.split(","):
            continue
        files = ("cpu.cfs_quota_us", "cpu.cfs_period_us") if controllers else ("cpu.max",)
        mount, own = root / "sys/fs/cgroup" / ("cpu" if controllers else ""), Path(name.lstrip("/"))
        for group in (own, *own.parents):
            # No quota reads "max", or -1.
            with suppress(OSError, ValueError):
                quota, period = map(int, " ".join((mount / group / file).read_text() for file in files).split())
                if quota > 0:
                    yield quota / period


def cap_memory(megabytes: int) -> None:
    """On Linux, let this process take so much more than it has now. Past that, it gets a MemoryError."""
    if sys.platform == "linux":
        import resource

        with suppress(OSError, ValueError):  # A lower limit is already in force.
            now = int(Path("/proc/self/statm").read_text().split()[5]) * resource.getpagesize()
            resource.setrlimit(
                resource.RLIMIT_DATA, (now + megabytes * 2**20, resource.getrlimit(resource.RLIMIT_DATA)[1])
            )
            resource.setrlimit(resource.RLIMIT_CORE, (0, 0))
