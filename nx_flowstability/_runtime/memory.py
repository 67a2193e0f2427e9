"""How much memory a job may use, so that one that cannot fit is refused and not killed."""

import math
from contextlib import suppress
from pathlib import Path, PurePosixPath

_CACHED = "active", "inactive"
_TRIFLE = 2**25  # bytes, less than the imports took: not worth a look at the machine


def available_bytes(root: Path = Path("/")) -> float:
    """The least of what the machine, this process's limits and its containers have left."""
    return max(0, min(*_process_bytes(), *_container_bytes(root), math.inf))


def require_memory(needed: float, job: str, way_out: str) -> None:
    """Raise a MemoryError, with the size and the way out, unless ``needed`` bytes are free."""
    if needed > _TRIFLE and needed > (available := available_bytes()):
        raise MemoryError(
            f"{job} needs about {needed / 2**30:,.1f} GiB of memory, "
            f"and {available / 2**30:,.1f} GiB is available. {way_out}"
        )


def tasks_that_fit(kept: float, task: float, wanted: int) -> int:
    """How many tasks of this size, from 1 to ``wanted``, fit beside what is ``kept``."""
    if task == 0 or kept + wanted * task <= _TRIFLE:
        return wanted
    return int(max(1, min(wanted, (available_bytes() - kept) / task)))


def _process_bytes() -> list[float]:
    """What the machine has left, and what ``ulimit -v`` and ``ulimit -d`` leave."""
    import psutil

    if not psutil.LINUX:  # other systems page memory out sooner than kill, and have little free
        return [psutil.virtual_memory().total]
    left: list[float] = []
    with suppress(OSError, psutil.Error):  # a sandbox may hide /proc
        left.append(psutil.virtual_memory().available)
        process = psutil.Process()
        used = process.memory_info()
        for kind, size in (psutil.RLIMIT_AS, used.vms), (psutil.RLIMIT_DATA, used.data):
            if (limit := process.rlimit(kind)[0]) != psutil.RLIM_INFINITY:
                left.append(limit - size)
    return left


def _container_bytes(root: Path) -> list[float]:
    """What is left under each cgroup limit, of version 1 or 2, on the way up to the root.

    psutil does not know of these. Cached files count as used, but give way when asked.
    """
    try:
        groups = (root / "proc/self/cgroup").read_text().splitlines()
    except OSError:
        return []
    left: list[float] = []
    for group in groups:
        _, controllers, path = group.split(":", 2)
        if controllers == "":
            top, limit, used, prefix = "", "memory.max", "memory.current", ""
        elif "memory" in controllers.split(","):
            top, limit, used = "memory", "memory.limit_in_bytes", "memory.usage_in_bytes"
            prefix = "total_"
        else:
            continue
        own = PurePosixPath(path.lstrip("/"))
        for level in (own, *own.parents):
            folder = root / "sys/fs/cgroup" / top / level
            with suppress(OSError, ValueError):  # no such level, or the limit is "max"
                left.append(int((folder / limit).read_text()))
                left[-1] -= int((folder / used).read_text())
                sizes = dict(map(str.split, (folder / "memory.stat").read_text().splitlines()))
                left[-1] += sum(int(sizes.get(f"{prefix}{kind}_file", 0)) for kind in _CACHED)
    return left
