"""Stopping threads on Ctrl-C, which Python delivers to the main thread alone."""

import threading
from collections.abc import Callable
from contextvars import ContextVar
from typing import Any, TypeVar

T = TypeVar("T")

_current: ContextVar["Brake | None"] = ContextVar("brake", default=None)


class Stopped(Exception):
    """Ends a task whose result nobody waits for any more."""


def check() -> None:
    """Long loops call this between steps: it raises once the task's brake is pulled."""
    brake = _current.get()
    if brake is not None and brake.pulled:
        raise Stopped


class Brake:
    """Runs tasks, and stops those of this process on request."""

    def __init__(self) -> None:
        self.pulled = False
        self._running = 0
        self._changed = threading.Condition()

    def __reduce__(self) -> tuple[Any, ...]:
        return Brake, ()  # other processes are stopped by their joblib backend

    def run(self, task: Callable[..., T], *args: Any) -> T:
        """Call ``task``, under this brake."""
        token = _current.set(self)
        with self._changed:
            self._running += 1
        try:
            check()
            return task(*args)
        finally:
            _current.reset(token)
            with self._changed:
                self._running -= 1
                self._changed.notify_all()

    def pull(self) -> None:
        """Stop the tasks, and wait until they have."""
        self.pulled = True
        with self._changed:
            self._changed.wait_for(lambda: self._running == 0, timeout=30)
