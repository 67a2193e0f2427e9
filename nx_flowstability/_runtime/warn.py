"""Warnings that point at the user's line, however deep in the library they arise."""

import inspect
import warnings
from collections.abc import Iterator
from contextlib import contextmanager
from contextvars import ContextVar

_OWN_PACKAGES = ("nx_flowstability", "igraph_adapter")
_is_suppressed = ContextVar("is_suppressed", default=False)


def warn(message: str) -> None:
    """Issue a UserWarning from the nearest frame outside the library."""
    if _is_suppressed.get():
        return
    stacklevel = 1
    frame = inspect.currentframe()
    while frame is not None:
        package = frame.f_globals.get("__name__", "").split(".")[0]
        if package not in _OWN_PACKAGES:
            break
        stacklevel += 1
        frame = frame.f_back
    warnings.warn(message, UserWarning, stacklevel=stacklevel)


@contextmanager
def suppress_warnings() -> Iterator[None]:
    """Silence :func:`warn` on this thread, for networks whose edges the library itself removed."""
    token = _is_suppressed.set(True)
    try:
        yield
    finally:
        _is_suppressed.reset(token)
