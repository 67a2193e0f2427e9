"""Running tasks through joblib: on threads, unless the user has chosen another backend.

joblib and tqdm take a tenth of a second to import, so only work that uses them does.
"""

import multiprocessing
import sys
import warnings
from collections.abc import Callable, Generator, Iterator, Sequence
from contextlib import closing, contextmanager
from functools import partial
from numbers import Integral
from typing import TYPE_CHECKING, Any, TypeVar

from . import dask_tasks
from .cancellation import Brake
from .threads import one_blas_thread

if TYPE_CHECKING:
    from tqdm import tqdm

T = TypeVar("T")


class WorkerPool:
    """``n_jobs`` workers of joblib's active backend, or else of the kind that we ``prefer``."""

    def __init__(self, n_jobs: int | None, prefer: str = "threads") -> None:
        if n_jobs is not None and (not isinstance(n_jobs, Integral) or n_jobs == 0):
            raise ValueError(f"n_jobs must be None or a whole number other than 0, not {n_jobs!r}.")
        self._prefer = prefer
        self._backend: Any = None
        self.count = 1
        if n_jobs == 1 and "joblib" not in sys.modules:  # so nobody has chosen a backend
            return
        from joblib.parallel import get_active_backend

        self._backend = get_active_backend(prefer=prefer)[0]
        # A pool of processes is at work already, and each of its workers has one core.
        default = 1 if multiprocessing.current_process().daemon else -1
        self.count = self._backend.effective_n_jobs(
            int(n_jobs or get_active_backend()[1] or default)
        )

    @property
    def are_remote(self) -> bool:
        """Whether the tasks' memory is another machine's concern."""
        return self.count > 1 and hasattr(self._backend, "client")

    @property
    def are_threads(self) -> bool:
        """Whether the tasks' Python parts take turns, under one interpreter lock."""
        return bool(getattr(self._backend, "uses_threads", False)) and not self.are_remote

    def share(self, value: Any) -> Any:
        """A value that many tasks read: itself, or a future of it, sent to a cluster once."""
        return dask_tasks.send(self._backend, value) if self.are_remote else value

    def run(
        self,
        tasks: Sequence[Callable[..., T]],
        shared: Sequence[Any],
        done: Callable[[int, T], None],
    ) -> None:
        """Call each task with the ``shared`` values, and ``done`` with its number and result."""
        brake = Brake()
        numbered = [partial(_numbered, brake, i, task) for i, task in enumerate(tasks)]
        if self.count == 1:
            results = (task(*shared) for task in numbered)
        elif self.are_remote:
            results = dask_tasks.as_finished(self._backend, numbered, shared)
        else:
            results = self._through_joblib(numbered, shared)
        with closing(results):
            try:
                for number, result in results:
                    done(number, result)
            finally:
                brake.pull()

    def _through_joblib(
        self, tasks: Sequence[Callable[..., T]], shared: Sequence[Any]
    ) -> Generator[T, None, None]:
        """Results as they come, or a few at a time from a backend that can only give lists."""
        import joblib

        streams = getattr(self._backend, "supports_return_generator", False)
        parallel = joblib.Parallel(
            min(self.count, len(tasks) or 1) if self.are_threads else self.count,
            prefer=self._prefer,
            batch_size=1,
            max_nbytes=None,  # a read-only memory map would be a new type for numba to compile
            return_as="generator_unordered" if streams else "list",
        )
        calls = [joblib.delayed(task)(*shared) for task in tasks]
        if not streams:
            with parallel:
                for start in range(0, len(calls), 2 * self.count):
                    yield from parallel(calls[start : start + 2 * self.count])
            return
        results = parallel(calls)
        try:
            for result in results:  # noqa: UP028 - yield from would close it, with a warning
                yield result
        finally:
            with warnings.catch_warnings(), closing(results):
                warnings.filterwarnings("ignore", module="joblib")  # of the tasks left undone

    def run_on_threads(
        self, tasks: Sequence[Callable[[], T]], tick: Callable[[], object] = lambda: None
    ) -> list[T]:
        """Run tasks whose results this process needs on its own threads, whatever the backend."""
        results: dict[int, T] = {}

        def done(number: int, result: T) -> None:
            results[number] = result
            tick()

        if min(self.count, len(tasks)) <= 1:
            for number, task in enumerate(tasks):
                done(*_numbered(Brake(), number, task))
        else:
            import joblib

            with joblib.parallel_config(backend="threading"):
                WorkerPool(min(self.count, len(tasks), joblib.cpu_count())).run(tasks, (), done)
        return [results[number] for number in range(len(tasks))]


def _numbered(brake: Brake, number: int, task: Callable[..., T], *shared: Any) -> tuple[int, T]:
    with one_blas_thread():
        return number, brake.run(task, *shared)


@contextmanager
def progress_bar(progress: bool | None, total: int, title: str) -> Iterator["tqdm"]:
    """A bar on standard error. With None, only for long work in a terminal or a notebook."""
    if progress is not None and not isinstance(progress, bool):
        raise ValueError(f"progress must be None, True or False, not {progress!r}.")
    from tqdm import tqdm

    is_watched = "ipykernel" in sys.modules or (sys.stderr is not None and sys.stderr.isatty())
    with tqdm(
        total=total,
        desc=title,
        unit="step",
        disable=not (is_watched if progress is None else progress),
        delay=0 if progress else 2,
        leave=bool(progress),
    ) as bar:
        yield bar
