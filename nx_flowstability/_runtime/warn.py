"""Warnings that point at the user's line, however deep in the library they arise."""

import inspect
import warnings
from collections.abc import Iterator
from contextlib import contextmanager
from contextvars import ContextVar

_OURS = ("nx_flowstability", "igraph_adapter")
_silent = ContextVar("silent", default=False)


def warn(message: str) -> None:
    """Issue a UserWarning from the nearest frame outside the library."""
    if _silent.get():
        return
    level, frame = 1, inspect.currentframe()
    while frame is not None and frame.f_globals.get("__name__", "").split(".")[0] in _OURS:
        level, frame = level + 1, frame.f_back
    warnings.warn(message, UserWarning, stacklevel=level)


@contextmanager
def suppress_warnings() -> Iterator[None]:
    """Drop this thread's warnings, about networks that the library itself has damaged."""
    token = _silent.set(True)
    try:
        yield
    finally:
        _silent.reset(token)
