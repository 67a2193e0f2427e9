"""A task on a thread of its own, and BLAS on one thread."""

import threading
from collections.abc import Callable, Iterator
from concurrent.futures import Future
from contextlib import contextmanager
from typing import TypeVar

from threadpoolctl import ThreadpoolController

T = TypeVar("T")


def start_thread(task: Callable[[], T]) -> Callable[[], T]:
    """Start `task`, and return a function that waits for its thread's end and gives its result.

    An executor would not do: it takes no work once the main thread has ended.
    """
    outcome: Future[T] = Future()

    def run() -> None:
        try:
            outcome.set_result(task())
        except BaseException as error:
            outcome.set_exception(error)

    def result() -> T:
        thread.join()
        return outcome.result()

    thread = threading.Thread(target=run)
    thread.start()
    return result


class _ProcessLimit:
    """Holds what the whole process shares to one thread, until the last of its users leaves.

    threadpoolctl lets no other thread change OpenBLAS's limit while the one that set it lives,
    so the limit is set and lifted on threads that end at once.
    """

    def __init__(self) -> None:
        self._lock = threading.Lock()
        self._users = 0

    def __enter__(self) -> ThreadpoolController:
        with self._lock:
            if self._users == 0:
                self._blas = ThreadpoolController().select(user_api="blas")
                self._limits = start_thread(lambda: self._blas.limit(limits=1))()
            self._users += 1
            return self._blas

    def __exit__(self, *exception: object) -> None:
        with self._lock:
            self._users -= 1
            if self._users == 0:
                start_thread(self._limits.restore_original_limits)()


_process_limit = _ProcessLimit()


@contextmanager
def one_blas_thread() -> Iterator[None]:
    """Tasks take a core each, so BLAS must not. Scans and tasks may overlap in any order."""
    with _process_limit as blas:
        # Some libraries, such as MKL, have a limit for each calling thread.
        left = [pool["filepath"] for pool in blas.info() if pool["num_threads"] != 1]
        with blas.select(filepath=left).limit(limits=1):
            yield
