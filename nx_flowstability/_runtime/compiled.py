"""Kernels: loops that run as Python until compiling them pays, and are then cached on disk.

A kernel must give the same bits either way. So its sums are never reordered, and it adds in
loops of its own: NumPy's ``sum`` and ``@`` add in another order than numba's. It widens an
``int32`` before multiplying, and a ``float32`` before mixing it with a Python number.
"""

import math
import sys
import threading
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress
from functools import cached_property, update_wrapper, wraps
from typing import Any, TypeVar, cast

import numba
import numpy as np
from numba.extending import overload

from .interpreted import as_python, leaves, restorer
from .kernel_cache import cache_on_disk, ingredients
from .warn import warn

F = TypeVar("F", bound=Callable[..., Any])

# Seconds, roughly.
_TO_COMPILE = 0.15, 2.5e-4  # any kernel, and each byte of its code and of its steps'
_TO_LOAD = 0.05  # what all kernels may spend before those on disk are loaded
_CALLS = 8  # that are expected of a kernel, so that a long one need not be followed by others
_PER_NUMBER = 1e-6  # that Python spends on each number in the arguments

_running = threading.local()
_listeners: list[None] = []


def _known(**options: bool) -> dict[str, bool]:
    """Those of numba's undocumented options that it still has. They only save time."""
    target = getattr(sys.modules.get("numba.core.cpu"), "CPUTargetOptions", None)
    return {name: value for name, value in options.items() if hasattr(target, name)}


_KERNEL: dict[str, Any] = {"error_model": "numpy", **_known(no_cfunc_wrapper=True)}


class Kernel:
    """Runs ``function`` as Python for about as long as it would take to compile, or to load."""

    patience = 1.0  # as a multiple of that time. Tests set it to 0, to try the compiled code.
    spent_by_all = 0.0
    has_spoken = False

    def __init__(self, function: Callable[..., Any]) -> None:
        update_wrapper(self, function)
        self._function, self._spent, self._is_compiled = function, 0.0, False
        self._lock = threading.Lock()

    def __call__(self, *args: Any) -> Any:
        if self._is_compiled:
            return self.dispatcher(*args)
        with self._lock:
            dispatcher, is_on_disk = self.dispatcher, self._is_on_disk
        if dispatcher is self._function:  # under NUMBA_DISABLE_JIT, or if compiling has failed
            return as_python(self._function, args)
        if is_on_disk:
            left = self.patience * _TO_LOAD - Kernel.spent_by_all
        else:
            price = self.patience * self._price
            left = min(price - self._spent, price / _CALLS)
        if _PER_NUMBER * sum(v.size for v in leaves(args) if isinstance(v, np.ndarray)) < left:
            restore = restorer(args)
            with suppress(Exception):  # too slow, or Python refuses what machines do, as log(0)
                return self._within(left, args)
            restore()
        if _listeners and not is_on_disk and not Kernel.has_spoken:
            Kernel.has_spoken = True
            print("flowstability: compiling for this machine, on first use only…", file=sys.stderr)
        try:
            return dispatcher(*args)
        except Exception as error:
            if dispatcher.signatures or not self.patience:
                raise
            warn(f"numba could not compile {self._function.__name__}, so it is slow: {error}")
            self.dispatcher = self._function
            return as_python(self._function, args)
        finally:
            self._is_compiled = bool(dispatcher.signatures)
            Kernel.spent_by_all = math.inf  # loading the first kernel is what takes time

    def _within(self, seconds: float, args: tuple[Any, ...]) -> Any:
        start, _running.deadline = time.thread_time(), time.perf_counter() + seconds
        try:
            return as_python(self._function, args)
        finally:
            _running.deadline, spent = math.inf, time.thread_time() - start
            self._spent += spent
            Kernel.spent_by_all += spent

    @cached_property
    def dispatcher(self) -> Any:
        """numba's version, which releases the GIL."""
        return numba.njit(nogil=True, **_KERNEL)(self._function)

    @cached_property
    def _is_on_disk(self) -> bool:
        return cache_on_disk(self.dispatcher, self._function, _KERNEL)

    @cached_property
    def _price(self) -> float:
        code = sum(len(part) for part in ingredients(self._function) if isinstance(part, bytes))
        return _TO_COMPILE[0] + _TO_COMPILE[1] * code


def kernel(function: F) -> F:
    """Make ``function`` a :class:`Kernel`. It takes arguments by position, and calls only steps."""
    return cast(F, Kernel(function))


def subroutine(function: F, inline: bool = True, compiled: Callable[..., Any] | None = None) -> F:
    """A part of a kernel, which makes no array. numba takes its ``compiled`` twin if it has one.

    Without numba's runtime it counts no references, which would cost more than its work. As
    Python, it ends a kernel whose time is up.
    """

    @wraps(function)
    def timed(*args: Any, **keywords: Any) -> Any:
        if time.perf_counter() > getattr(_running, "deadline", math.inf):
            raise TimeoutError
        return function(*args, **keywords)

    source = vars(timed)["__wrapped__"] = compiled or function
    options: Any = _KERNEL | _known(_nrt=False, forceinline=inline)
    overload(timed, jit_options=options, strict=False)(lambda *args, **keywords: source)
    return cast(F, timed)


def large_subroutine(function: F) -> F:
    """A step that is called and not inlined: older LLVMs take minutes over nested loops."""
    return subroutine(function, inline=False)


@contextmanager
def announce_compilation() -> Iterator[None]:
    """Say on standard error, once in a process, why a call is slow."""
    _listeners.append(None)
    try:
        yield
    finally:
        _listeners.pop()
