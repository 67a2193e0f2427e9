"""Cooperative cancellation: stopping worker threads on Ctrl-C, which only the main thread gets.

A thread cannot be interrupted from outside. So each task runs under a
:class:`CancellationToken`, and its long loops call :func:`check` between their steps.
"""

import threading
from collections.abc import Callable
from contextvars import ContextVar
from typing import Any, TypeVar

T = TypeVar("T")

# How long cancelling waits for the tasks. It is a choice: far more than the time between two
# checks, and still an end to the wait for a task that is stuck in another library.
_MAX_WAIT_SECONDS = 30

_current_token: ContextVar["CancellationToken | None"] = ContextVar("token", default=None)


class TaskCancelled(Exception):
    """Ends a task whose result nobody waits for any more."""


def check() -> None:
    """Raise :class:`TaskCancelled` if the calling task has been cancelled."""
    token = _current_token.get()
    if token is not None and token.is_cancelled:
        raise TaskCancelled


class CancellationToken:
    """Runs a group of tasks, and on request cancels those of them that are in this process."""

    def __init__(self) -> None:
        self.is_cancelled = False
        self._n_running = 0
        self._task_ended = threading.Condition()

    def __reduce__(self) -> tuple[Any, ...]:
        # Another process gets a new token. Its tasks are stopped by their joblib backend.
        return CancellationToken, ()

    def run(self, task: Callable[..., T], *args: Any) -> T:
        """Return ``task(*args)``, during which :func:`check` looks at this token."""
        previous_context = _current_token.set(self)
        with self._task_ended:
            self._n_running += 1
        try:
            check()
            return task(*args)
        finally:
            _current_token.reset(previous_context)
            with self._task_ended:
                self._n_running -= 1
                self._task_ended.notify_all()

    def cancel(self) -> None:
        """Make the tasks stop at their next check, and wait until they have."""
        self.is_cancelled = True
        with self._task_ended:
            self._task_ended.wait_for(lambda: self._n_running == 0, timeout=_MAX_WAIT_SECONDS)
