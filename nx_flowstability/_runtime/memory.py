"""How much memory a job may use, so that one that cannot fit is refused and not killed."""

import math
from contextlib import suppress
from pathlib import Path, PurePosixPath
from typing import NamedTuple

# A job of up to 32 MiB is taken to fit without a look at the machine: the imports took more.
_MAX_UNCHECKED_BYTES = 2**25


class _CgroupLayout(NamedTuple):
    """Where one version of Linux's control groups (cgroups) keeps its figures on memory."""

    mount: str
    limit_file: str
    usage_file: str
    file_cache_keys: tuple[str, str]  # in the file memory.stat


_CGROUP_V1 = _CgroupLayout(
    mount="sys/fs/cgroup/memory",
    limit_file="memory.limit_in_bytes",
    usage_file="memory.usage_in_bytes",
    file_cache_keys=("total_active_file", "total_inactive_file"),
)
_CGROUP_V2 = _CgroupLayout(
    mount="sys/fs/cgroup",
    limit_file="memory.max",
    usage_file="memory.current",
    file_cache_keys=("active_file", "inactive_file"),
)


def available_bytes(root: Path = Path("/")) -> float:
    """The least of what the machine, this process's limits and its containers have left.

    ``root`` is the folder that holds ``proc`` and ``sys``.
    """
    bytes_left = [*_process_bytes(), *_container_bytes(root)]
    return max(0, min(bytes_left, default=math.inf))


def require_memory(needed: float, job: str, way_out: str) -> None:
    """Raise a MemoryError unless ``needed`` bytes are free.

    Its message begins with the name of the ``job``, and ends with the advice in ``way_out``.
    """
    if needed <= _MAX_UNCHECKED_BYTES:
        return
    available = available_bytes()
    if needed > available:
        raise MemoryError(
            f"{job} needs about {needed / 2**30:,.1f} GiB of memory, "
            f"and {available / 2**30:,.1f} GiB is available. {way_out}"
        )


def tasks_that_fit(kept: float, task: float, wanted: int) -> int:
    """How many tasks of ``task`` bytes, from 1 to ``wanted``, fit beside ``kept`` bytes."""
    if task == 0 or kept + wanted * task <= _MAX_UNCHECKED_BYTES:
        return wanted
    n_fitting = (available_bytes() - kept) / task
    return int(max(1, min(wanted, n_fitting)))


def _process_bytes() -> list[float]:
    """The bytes that the machine has left, and those that ``ulimit -v`` and ``ulimit -d`` leave."""
    import psutil

    # Other systems keep little memory free, and page memory out before they kill a process.
    if not psutil.LINUX:
        return [psutil.virtual_memory().total]
    bytes_left: list[float] = []
    with suppress(OSError, psutil.Error):  # A sandbox may hide /proc.
        bytes_left.append(psutil.virtual_memory().available)
        process = psutil.Process()
        usage = process.memory_info()
        for resource, used in [(psutil.RLIMIT_AS, usage.vms), (psutil.RLIMIT_DATA, usage.data)]:
            soft_limit, _ = process.rlimit(resource)
            if soft_limit != psutil.RLIM_INFINITY:
                bytes_left.append(soft_limit - used)
    return bytes_left


def _container_bytes(root: Path) -> list[float]:
    """The bytes left under the limit of each of this process's cgroups and of their ancestors.

    Containers and batch systems limit memory by cgroups, which psutil does not look at.
    """
    try:
        memberships = (root / "proc/self/cgroup").read_text().splitlines()
    except OSError:
        return []
    bytes_left: list[float] = []
    for membership in memberships:
        _, controllers, path = membership.split(":", 2)
        if controllers == "":
            layout = _CGROUP_V2
        elif "memory" in controllers.split(","):
            layout = _CGROUP_V1
        else:
            continue
        own_group = PurePosixPath(path.lstrip("/"))
        for group in (own_group, *own_group.parents):
            bytes_left.append(_cgroup_bytes(root / layout.mount / group, layout))
    return bytes_left


def _cgroup_bytes(folder: Path, layout: _CgroupLayout) -> float:
    """The bytes left in one cgroup, from as many of its files as can be read."""
    bytes_left = math.inf
    with suppress(OSError, ValueError):  # The group is hidden, or its limit is "max".
        bytes_left = int((folder / layout.limit_file).read_text())
        bytes_left -= int((folder / layout.usage_file).read_text())
        # Cached files count as used, but the system drops them when their memory is needed.
        lines = (folder / "memory.stat").read_text().splitlines()
        statistics = dict(line.split() for line in lines)
        bytes_left += sum(int(statistics.get(key, 0)) for key in layout.file_cache_keys)
    return bytes_left
