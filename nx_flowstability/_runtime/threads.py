"""Running a task on a thread of its own, and limiting BLAS to one thread."""

import threading
from collections.abc import Callable, Iterator
from concurrent.futures import Future
from contextlib import contextmanager
from typing import TypeVar

from threadpoolctl import ThreadpoolController

T = TypeVar("T")


def start_thread(task: Callable[[], T]) -> Callable[[], T]:
    """Start ``task`` on a new thread, and return a function that waits for its result.

    An executor would not do: it takes no work once the main thread has ended.
    """
    outcome: Future[T] = Future()

    def run() -> None:
        try:
            outcome.set_result(task())
        except BaseException as error:
            outcome.set_exception(error)

    def wait_for_result() -> T:
        thread.join()
        return outcome.result()

    thread = threading.Thread(target=run)
    thread.start()
    return wait_for_result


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
                self._blas = ThreadpoolController().select(user_api="blas")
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
