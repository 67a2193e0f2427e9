"""Compiled kernels: released from the GIL, cached on disk, and announced when they compile."""

import sys
from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress
from functools import wraps
from typing import Any, TypeVar, cast

import numba
import numpy as np
from numba.core import config, event
from numba.extending import register_jitable

from .kernel_cache import KernelCache

F = TypeVar("F", bound=Callable[..., Any])

_KERNEL: dict[str, Any] = {"nogil": True, "error_model": "numpy"}
_FAST_MATH = ("reassoc", "nsz")
_STEP: dict[str, Any] = {"_nrt": False, "forceinline": True, "error_model": "numpy"}


def kernel(function: F) -> F:
    """Compile ``function`` on first use. Sums may be reordered, so that they vectorise."""
    if vars(config)["DISABLE_JIT"]:
        return cast(F, _interpreted(function))
    compiled: Any = numba.njit(fastmath=set(_FAST_MATH), **_KERNEL)(function)
    with suppress(RuntimeError):  # no folder can be written, so each process compiles for itself
        compiled._cache = KernelCache(function, (_KERNEL, _FAST_MATH, _STEP))
    return compiled


def step(function: F) -> F:
    """Compile a part of a kernel, which Python never calls and which makes no array.

    Without numba's runtime it counts no references, which would cost more than its work.
    """
    return register_jitable(**_STEP)(function)


def large_step(function: F) -> F:
    """A step that is called and not inlined: older LLVMs take minutes over nested loops."""
    return register_jitable(**_STEP | {"forceinline": False})(function)


def _interpreted(function: Callable[..., Any]) -> Callable[..., Any]:
    """For ``NUMBA_DISABLE_JIT``: as in compiled code, integers wrap and fields are attributes."""

    @wraps(function)
    def run(*args: Any, **keywords: Any) -> Any:
        with np.errstate(all="ignore"):
            return function(*map(_with_records, args), **keywords)

    return run


def _with_records(value: Any) -> Any:
    if isinstance(value, tuple):
        return getattr(value, "_make", tuple)(map(_with_records, value))
    if isinstance(value, np.ndarray) and value.dtype.names:
        return value.view((_Record, value.dtype))
    return value


class _Record(np.record):  # type: ignore[misc]
    """NumPy's own would give its methods for fields called ``sum`` or ``size``."""

    def __getattribute__(self, name: str) -> Any:
        if name in object.__getattribute__(self, "dtype").names:
            return np.void.__getitem__(self, name)
        return super().__getattribute__(name)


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
