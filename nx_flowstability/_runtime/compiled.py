"""Compiled kernels: released from the GIL, cached on disk, and announced when they compile."""

import sys
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from typing import Any, TypeVar

import numba
from numba.core import event
from numba.extending import register_jitable

F = TypeVar("F", bound=Callable[..., Any])


def kernel(function: F) -> F:
    """Compile ``function`` on first use. Sums may be reordered, so that they vectorise."""
    options: dict[str, Any] = {
        "nogil": True,
        "fastmath": {"reassoc", "nsz"},
        "error_model": "numpy",
    }
    try:
        return numba.njit(cache=True, **options)(function)
    except RuntimeError:  # no folder can be written, so each process compiles for itself
        return numba.njit(**options)(function)


def step(function: F) -> F:
    """Compile a part of a kernel, which Python never calls and which makes no array.

    Without numba's runtime it counts no references, which would cost more than its work.
    """
    return register_jitable(_nrt=False, forceinline=True, error_model="numpy")(function)


class _Announcer(event.Listener):
    """Speaks at the first compilation of the process. Loading from the cache is no event."""

    spoken = False

    def on_start(self, started: event.Event) -> None:
        ours = started.data["dispatcher"].py_func.__module__.startswith("nx_flowstability.")
        if ours and not _Announcer.spoken:
            _Announcer.spoken = True
            print("flowstability: compiling for this machine, on first use only…", file=sys.stderr)

    def on_end(self, ended: event.Event) -> None:
        pass


@contextmanager
def announcing_compilation() -> Iterator[None]:
    """Say on standard error why the first call is slow."""
    with event.install_listener("numba:compile", _Announcer()):
        yield
