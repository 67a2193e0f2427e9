"""Running tasks through joblib: on threads, unless the user has chosen another backend."""

import sys
import threading
import warnings
from collections.abc import Callable, Iterator, Sequence
from contextlib import closing, contextmanager
from dataclasses import dataclass
from functools import partial
from numbers import Integral
from typing import Any, Generic, TypeVar

import joblib
from threadpoolctl import threadpool_limits
from tqdm import tqdm

from .interrupt import Brake

T = TypeVar("T")


class _OneBlasThread:
    """Tasks take a core each, so BLAS must not. The limit is the whole process's, and is
    lifted when the last of the scans and tasks that overlap in it ends."""

    def __init__(self) -> None:
        self._lock = threading.Lock()
        self._users = 0

    def __enter__(self) -> None:
        with self._lock:
            if self._users == 0:
                self._limits = threadpool_limits(1, user_api="blas")
            self._users += 1

    def __exit__(self, *exception: object) -> None:
        with self._lock:
            self._users -= 1
            if self._users == 0:
                self._limits.restore_original_limits()


one_blas_thread = _OneBlasThread()


@dataclass(frozen=True)
class Shared(Generic[T]):
    """A value that many tasks read: itself, or under Dask a future of it."""

    handle: Any


class Workers:
    """``n_jobs`` workers of joblib's active backend, or else of the kind that we ``prefer``."""

    def __init__(self, n_jobs: int | None, prefer: str = "threads") -> None:
        if n_jobs is not None and (not isinstance(n_jobs, Integral) or n_jobs == 0):
            raise ValueError(f"n_jobs must be None or a whole number other than 0, not {n_jobs!r}.")
        backend, configured = joblib.parallel.get_active_backend()
        self._prefer = prefer
        self._backend = joblib.parallel.get_active_backend(prefer=prefer)[0]
        self.count: int = backend.effective_n_jobs(int(n_jobs or configured or -1))
        self._client = getattr(backend, "client", None) if self.count > 1 else None

    @property
    def are_remote(self) -> bool:
        """Whether the tasks' memory is another machine's concern."""
        return self._client is not None

    @property
    def are_threads(self) -> bool:
        """Whether the tasks' Python parts take turns, under one interpreter lock."""
        return bool(getattr(self._backend, "uses_threads", False)) and not self.are_remote

    def share(self, value: T) -> Shared[T]:
        """Send ``value`` to a cluster once, for any number of tasks."""
        if self._client is None:
            return Shared(value)
        # joblib would scatter it, and scattered data dies with its worker. A task is run again.
        with warnings.catch_warnings():
            warnings.filterwarnings("ignore", "Sending large graph")
            return Shared(self._client.submit(_Constant(value), pure=False))

    def run(
        self,
        tasks: Sequence[Callable[..., T]],
        shared: Sequence[Shared[Any]],
        done: Callable[[int, T], None],
    ) -> None:
        """Call each task with the ``shared`` values, and ``done`` with its number and result."""
        brake, handles = Brake(), [value.handle for value in shared]
        streams = getattr(self._backend, "supports_return_generator", False)
        parallel = joblib.Parallel(
            self.count,
            prefer=self._prefer,
            batch_size=1,
            max_nbytes=None,  # a read-only memory map would be a new type for numba to compile
            return_as="generator_unordered" if streams else "list",
        )
        calls = (
            joblib.delayed(partial(_numbered, brake, i, task))(*handles)
            for i, task in enumerate(tasks)
        )
        results = None
        try:
            results = parallel(calls)
            for number, result in results:
                done(number, result)
        finally:
            brake.pull()
            if streams and results is not None:
                with warnings.catch_warnings(), closing(results):
                    warnings.filterwarnings("ignore", module="joblib")  # of the tasks left undone

    def run_here(
        self, tasks: Sequence[Callable[[], T]], tick: Callable[[], object] = lambda: None
    ) -> list[T]:
        """Run tasks whose results this process needs on its own threads, whatever the backend."""
        results: dict[int, T] = {}

        def done(number: int, result: T) -> None:
            results[number] = result
            tick()

        with joblib.parallel_config(backend="threading"):
            threads = min(self.count, len(tasks), joblib.cpu_count())
            Workers(threads or 1).run(tasks, (), done)
        return [results[number] for number in range(len(tasks))]


@dataclass(frozen=True, eq=False)
class _Constant:
    value: Any

    def __call__(self) -> Any:
        return self.value


def _numbered(brake: Brake, number: int, task: Callable[..., T], *shared: Any) -> tuple[int, T]:
    with one_blas_thread:
        return number, brake.run(task, *shared)


@contextmanager
def progress_bar(progress: bool | None, total: int, title: str) -> Iterator[tqdm]:
    """A bar on standard error. With None, only for long work in a terminal or a notebook."""
    if progress is not None and not isinstance(progress, bool):
        raise ValueError(f"progress must be None, True or False, not {progress!r}.")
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
