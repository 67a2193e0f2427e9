"""Time and peak memory of a job in a process of its own."""

import multiprocessing
import re
import resource
import sys
import time
from collections.abc import Callable
from concurrent.futures import ProcessPoolExecutor
from pathlib import Path
from typing import Any, NamedTuple


class Timed(NamedTuple):
    """``gigabytes`` is the whole process's peak, the interpreter and the input included."""

    value: Any
    seconds: float
    gigabytes: float


def timed(job: Callable[[], Any], repeats: int = 1) -> Timed:
    """The quickest of so many runs, in this process."""
    runs = []
    for _ in range(repeats):
        start = time.perf_counter()
        value = job()
        runs.append(time.perf_counter() - start)
    return Timed(value, min(runs), _peak_bytes() / 1e9)


def apart(job: Callable[..., Timed], *args: Any, **keywords: Any) -> Timed:
    """Call ``job`` in a new process, so that the peak of memory is its own."""
    with ProcessPoolExecutor(1, multiprocessing.get_context("spawn")) as pool:
        return pool.submit(job, *args, **keywords).result()


def _peak_bytes() -> int:
    status = Path("/proc/self/status")  # on Linux, getrusage would report the parent's peak
    if status.exists() and (found := re.search(r"VmHWM:\s*(\d+)", status.read_text())):
        return 1024 * int(found[1])
    peak = resource.getrusage(resource.RUSAGE_SELF).ru_maxrss
    return peak if sys.platform == "darwin" else 1024 * peak
