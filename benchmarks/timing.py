"""Measuring the time and the peak memory of a job."""

import multiprocessing
import re
import resource
import sys
import time
from collections.abc import Callable
from concurrent.futures import ProcessPoolExecutor
from pathlib import Path
from typing import Any, NamedTuple


class Measurement(NamedTuple):
    """A job's result and wall time, and the whole process's peak memory, the input included."""

    value: Any
    seconds: float
    gigabytes: float


def measure(job: Callable[[], Any], repeats: int = 1) -> Measurement:
    """Run ``job`` so many times in this process, and report the quickest run."""
    durations = []
    for _ in range(repeats):
        start = time.perf_counter()
        value = job()
        durations.append(time.perf_counter() - start)
    return Measurement(value, min(durations), _peak_bytes() / 1e9)


def in_new_process(job: Callable[..., Measurement], *args: Any, **keywords: Any) -> Measurement:
    """Call ``job`` in a new process, so that the peak of memory is its own."""
    with ProcessPoolExecutor(1, multiprocessing.get_context("spawn")) as pool:
        return pool.submit(job, *args, **keywords).result()


def _peak_bytes() -> int:
    """The most memory that this process has had resident."""
    # On Linux, getrusage would report the parent's peak.
    status = Path("/proc/self/status")
    if status.exists() and (kilobytes := re.search(r"VmHWM:\s*(\d+)", status.read_text())):
        return 1024 * int(kilobytes[1])
    peak = resource.getrusage(resource.RUSAGE_SELF).ru_maxrss
    return peak if sys.platform == "darwin" else 1024 * peak
