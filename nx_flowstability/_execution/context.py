"""The worker pool, progress bar and checkpoint of one call, passed to its stages as one value."""

from collections.abc import Iterator
from contextlib import contextmanager, nullcontext
from dataclasses import dataclass
from typing import TYPE_CHECKING

from .._runtime.compiled import announce_compilation
from .._runtime.threads import one_blas_thread
from .._runtime.workers import WorkerPool, progress_bar
from .checkpoint import Checkpoint

if TYPE_CHECKING:
    from tqdm import tqdm


@dataclass(frozen=True, eq=False)
class Execution:
    """``workers`` run the tasks, ``bar`` counts them, and ``checkpoint`` stores their results."""

    workers: WorkerPool
    bar: "tqdm"
    checkpoint: Checkpoint | None


@contextmanager
def start_execution(
    n_jobs: int | None, progress: bool | None, checkpoint: Checkpoint | None
) -> Iterator[Execution]:
    """Open the pool and the bar. BLAS stays on one thread meanwhile, as each task takes a core.

    The arguments are as in the public functions, but for ``checkpoint``, which is already open.
    """
    workers = WorkerPool(n_jobs)
    announcement = nullcontext() if progress is False else announce_compilation()
    with one_blas_thread(), announcement, progress_bar(progress, 0, "Flow stability") as bar:
        yield Execution(workers, bar, checkpoint)
