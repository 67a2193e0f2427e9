"""Running tasks through joblib: on threads, unless the user has chosen another backend.

joblib and tqdm take a tenth of a second to import, so only work that uses them does.
"""

import multiprocessing
import sys
import warnings
from collections.abc import Callable, Generator, Iterable, Iterator, Sequence
from contextlib import closing, contextmanager
from functools import cache, partial
from numbers import Integral
from typing import TYPE_CHECKING, Any, TypeVar

from . import dask_tasks
from .cancellation import CancellationToken
from .threads import on_threads, one_blas_thread

if TYPE_CHECKING:
    from tqdm import tqdm

T = TypeVar("T")

# For a backend that only returns whole lists. More tasks at a time leave fewer workers idle at
# the end of a batch, and fewer report their results sooner.
_BATCH_TASKS_PER_WORKER = 2
# A progress bar that nobody asked for waits so long, and so does not flash up in a quick call.
_PROGRESS_DELAY_SECONDS = 2


class WorkerPool:
    """The workers of joblib's active backend. ``count`` is their number.

    Parameters
    ----------
    n_jobs : int or None
        As in joblib. None means the number in ``joblib.parallel_config``, or else all cores.
    prefer : {"threads", "processes"}
        The kind of worker to use if the user has chosen no backend.
    """

    def __init__(self, n_jobs: int | None, prefer: str = "threads") -> None:
        if n_jobs is not None and (not isinstance(n_jobs, Integral) or n_jobs == 0):
            raise ValueError(f"n_jobs must be None or a whole number other than 0, not {n_jobs!r}.")
        self._prefer = prefer
        self._backend: Any = None
        self.count = 1
        # If joblib has not been imported, nobody has chosen a backend.
        if n_jobs == 1 and "joblib" not in sys.modules:
            return
        from joblib.parallel import get_active_backend

        self._backend, _ = get_active_backend(prefer=prefer)
        _, configured_n_jobs = get_active_backend()
        # A daemon is a worker in a pool of processes, which has one core for each worker.
        default_n_jobs = 1 if multiprocessing.current_process().daemon else -1
        requested = int(n_jobs or configured_n_jobs or default_n_jobs)
        self.count = self._backend.effective_n_jobs(requested)

    @property
    def are_remote(self) -> bool:
        """Whether the workers are a Dask cluster's, whose memory is not this process's."""
        return self.count > 1 and hasattr(self._backend, "client")

    @property
    def are_threads(self) -> bool:
        """Whether the workers are threads of this process, which share one interpreter lock."""
        return bool(getattr(self._backend, "uses_threads", False)) and not self.are_remote

    def share(self, value: Any) -> Any:
        """A value that many tasks read: itself, or a future of it, sent to a cluster once."""
        return dask_tasks.send_to_cluster(self._backend, value) if self.are_remote else value

    def run(
        self,
        tasks: Sequence[Callable[..., T]],
        shared: Sequence[Any],
        done: Callable[[int, T], None],
    ) -> None:
        """Run ``task(*shared)`` for each task, and call ``done(number, result)`` as each ends.

        ``shared`` holds values from :meth:`share`, and ``number`` is a position in ``tasks``.
        ``done`` runs on the calling thread. An exception or Ctrl-C cancels the remaining tasks.
        """
        token = CancellationToken()
        numbered = [partial(_run_task, token, number, task) for number, task in enumerate(tasks)]
        if self.count == 1:
            results = (task(*shared) for task in numbered)
        elif self.are_remote:
            results = dask_tasks.results_as_completed(self._backend, numbered, shared)
        else:
            results = self._joblib_results(numbered, shared)
        with closing(results):
            try:
                for number, result in results:
                    done(number, result)
            finally:
                token.cancel()

    def _joblib_results(
        self, tasks: Sequence[Callable[..., T]], shared: Sequence[Any]
    ) -> Generator[T, None, None]:
        """Yield the results as they come, or in batches if the backend can only return lists."""
        import joblib

        can_stream = getattr(self._backend, "supports_return_generator", False)
        n_workers = self.count
        if self.are_threads:
            # joblib starts every thread that is asked for, even if there is no task for it.
            n_workers = min(n_workers, max(len(tasks), 1))
        parallel = joblib.Parallel(
            n_workers,
            prefer=self._prefer,
            batch_size=1,
            max_nbytes=None,  # A read-only memory map would be a new type for numba to compile.
            return_as="generator_unordered" if can_stream else "list",
        )
        calls = [joblib.delayed(task)(*shared) for task in tasks]

        if not can_stream:
            batch_size = _BATCH_TASKS_PER_WORKER * self.count
            with parallel:
                for start in range(0, len(calls), batch_size):
                    yield from parallel(calls[start : start + batch_size])
            return

        results = parallel(calls)
        try:
            for result in results:  # noqa: UP028 - yield from would close it, with a warning
                yield result
        finally:
            # joblib warns if its generator is closed while tasks are left.
            with warnings.catch_warnings():
                warnings.filterwarnings("ignore", module="joblib")
                results.close()

    def run_on_threads(
        self, tasks: Iterable[Callable[[], T]], tick: Callable[[], object] = lambda: None
    ) -> list[T]:
        """Run the tasks on threads of this process, whatever the backend, and list their results.

        ``tasks`` may be a generator, whose first tasks then run while it makes the others. The
        results are in its order, and ``tick`` is called for each. joblib is not used here, since
        it polls for results every 10 ms, which is longer than many of these tasks take.
        """
        token = CancellationToken()
        calls = (partial(_run_task, token, number, task) for number, task in enumerate(tasks))
        n_threads = min(self.count, _usable_cores()) if self.count > 1 else 1
        outcomes = (call() for call in calls) if n_threads == 1 else on_threads(calls, n_threads)
        results = []
        try:
            for _, result in outcomes:
                results.append(result)
                tick()
        finally:
            token.cancel()
            outcomes.close()
        return results


@cache
def _usable_cores() -> int:
    """The cores of this process, within any limit of its container."""
    import joblib

    return joblib.cpu_count()


def _run_task(
    token: CancellationToken, number: int, task: Callable[..., T], *shared: Any
) -> tuple[int, T]:
    """Run one task on a worker, and return its number with its result: tasks end in any order."""
    with one_blas_thread():
        return number, token.run(task, *shared)


@contextmanager
def progress_bar(progress: bool | None, total: int, title: str) -> Iterator["tqdm"]:
    """A bar for ``total`` steps on standard error, if ``progress`` is true.

    With ``progress=None``, it appears only for long work in a terminal or a notebook.
    """
    if progress is not None and not isinstance(progress, bool):
        raise ValueError(f"progress must be None, True or False, not {progress!r}.")
    from tqdm import tqdm

    in_notebook = "ipykernel" in sys.modules
    in_terminal = sys.stderr is not None and sys.stderr.isatty()
    is_shown = (in_notebook or in_terminal) if progress is None else progress
    with tqdm(
        total=total,
        desc=title,
        unit="step",
        disable=not is_shown,
        delay=0 if progress else _PROGRESS_DELAY_SECONDS,
        leave=bool(progress),
    ) as bar:
        yield bar
