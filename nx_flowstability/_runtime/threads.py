"""Running tasks on threads of their own, and limiting BLAS to one thread."""

import sys
import threading
from collections.abc import Callable, Generator, Iterable, Iterator
from concurrent.futures import Future
from contextlib import contextmanager
from functools import lru_cache
from queue import SimpleQueue
from typing import TypeVar

from threadpoolctl import ThreadpoolController

T = TypeVar("T")


def start_thread(task: Callable[[], T]) -> Callable[[], T]:
    """Start ``task`` on a new thread, and return a function that waits for its result.

    An executor would not do: it takes no work once the main thread has ended.
    """
    outcome: Future[T] = Future()

    def wait_for_result() -> T:
        thread.join()
        return outcome.result()

    thread = threading.Thread(target=_run_into, args=(task, outcome))
    thread.start()
    return wait_for_result


def on_threads(tasks: Iterable[Callable[[], T]], n_threads: int) -> Generator[T, None, None]:
    """Run the tasks on up to so many threads, and yield their results in order.

    Each task is started as soon as ``tasks`` gives it. Closing the generator lets the threads end
    once they have run the tasks that are waiting.
    """
    waiting: SimpleQueue[tuple[Callable[[], T], Future[T]] | None] = SimpleQueue()

    def work() -> None:
        for task, outcome in iter(waiting.get, None):
            _run_into(task, outcome)

    outcomes: list[Future[T]] = []
    try:
        for task in tasks:
            outcomes.append(Future())
            waiting.put((task, outcomes[-1]))
            if len(outcomes) <= n_threads:
                threading.Thread(target=work).start()
        for outcome in outcomes:
            yield outcome.result()
    finally:
        for _ in range(n_threads):
            waiting.put(None)


def _run_into(task: Callable[[], T], outcome: "Future[T]") -> None:
    """Give ``outcome`` the task's result, or whatever it raises."""
    try:
        outcome.set_result(task())
    except BaseException as error:
        outcome.set_exception(error)


@lru_cache(maxsize=1)
def _blas_libraries(n_imported_modules: int) -> ThreadpoolController:
    """The BLAS libraries that are loaded. Finding them is slow, and only an import adds one."""
    return ThreadpoolController().select(user_api="blas")


class _SharedBlasLimit:
    """Limits BLAS to one thread in the whole process, until the last ``with`` block has ended.

    threadpoolctl lets no other thread change OpenBLAS's limit while the one that set it lives,
    so the limit is set and lifted on threads that end at once.
    """

    def __init__(self) -> None:
        self._lock = threading.Lock()
        self._n_open_blocks = 0

    def __enter__(self) -> ThreadpoolController:
        with self._lock:
            if self._n_open_blocks == 0:
                self._blas = _blas_libraries(len(sys.modules))
                wait_for_limits = start_thread(lambda: self._blas.limit(limits=1))
                self._limits = wait_for_limits()
            self._n_open_blocks += 1
            return self._blas

    def __exit__(self, *exception: object) -> None:
        with self._lock:
            self._n_open_blocks -= 1
            if self._n_open_blocks == 0:
                wait_until_restored = start_thread(self._limits.restore_original_limits)
                wait_until_restored()


_shared_blas_limit = _SharedBlasLimit()


@contextmanager
def one_blas_thread() -> Iterator[None]:
    """Limit BLAS to one thread within this block, since parallel tasks take a core each.

    Such blocks may overlap in any order, on any threads.
    """
    with _shared_blas_limit as blas:
        # Some libraries, such as MKL, have a limit for each calling thread.
        unlimited = [pool["filepath"] for pool in blas.info() if pool["num_threads"] != 1]
        with blas.select(filepath=unlimited).limit(limits=1):
            yield
