"""How much memory a job may use, so that one that cannot fit is refused and not killed."""

import os
from contextlib import suppress
from pathlib import Path, PurePosixPath


def available_bytes(root: Path = Path("/")) -> float:
    """The least of what the machine and this process's containers have left."""
    return min([_machine_bytes(root), *_container_bytes(root)])


def require_memory(needed: float, job: str, way_out: str) -> None:
    """Raise a MemoryError, with the size and the way out, unless ``needed`` bytes are free."""
    available = available_bytes()
    if needed > available:
        raise MemoryError(
            f"{job} needs about {needed / 2**30:,.1f} GiB of memory, "
            f"and {available / 2**30:,.1f} GiB is available. {way_out}"
        )


def _machine_bytes(root: Path) -> float:
    with suppress(OSError, KeyError, ValueError):
        return _fields(root / "proc/meminfo")["MemAvailable:"] * 1024
    with suppress(AttributeError, OSError, ValueError):
        return os.sysconf("SC_PHYS_PAGES") * os.sysconf("SC_PAGE_SIZE")
    return float("inf")


def _container_bytes(root: Path) -> list[float]:
    """What is left under each cgroup limit, of version 1 or 2, on the way up to the root."""
    try:
        groups = (root / "proc/self/cgroup").read_text().splitlines()
    except OSError:
        return []
    left: list[float] = []
    for group in groups:
        _, controllers, path = group.split(":", 2)
        if controllers == "":
            top, limit, used, cache = "", "memory.max", "memory.current", "inactive_file"
        elif "memory" in controllers.split(","):
            top, limit, used = "memory", "memory.limit_in_bytes", "memory.usage_in_bytes"
            cache = "total_inactive_file"
        else:
            continue
        own = PurePosixPath(path.lstrip("/"))
        for level in (own, *own.parents):
            folder = root / "sys/fs/cgroup" / top / level
            with suppress(OSError, ValueError):  # no such level, or the limit is "max"
                left.append(int((folder / limit).read_text()))
                left[-1] -= int((folder / used).read_text())
                left[-1] += _fields(folder / "memory.stat").get(cache, 0)
    return left


def _fields(path: Path) -> dict[str, int]:
    return {name: int(value) for name, value, *_ in map(str.split, path.read_text().splitlines())}
