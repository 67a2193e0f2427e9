"""Kernels: numerical loops that run as Python on small inputs, and as numba's code on large ones.

Compiling a kernel takes up to a few seconds, which is longer than a small network needs in the
interpreter. So each call is sent one way or the other before it starts, by a rule of our own:

1. The call's *work* is estimated from its arguments, in steps of an inner loop. By default it is
   the number of elements in their arrays. One step takes Python roughly a microsecond.
2. The call is interpreted if its work, added to that of the earlier interpreted calls, is within
   a budget that stands for the cost of getting the machine code. The budget grows with the
   kernel's bytecode, and is much smaller if the machine code only has to be loaded from disk.
3. Otherwise the kernel is compiled or loaded, and all its later calls use the machine code.

A kernel must give the same bits either way, so whoever writes one keeps to these rules:

- Add in explicit loops. NumPy's ``sum`` and ``@`` add in another order than numba's.
- Take ``log`` and ``exp`` from ``math``. The last bit of NumPy's may differ from numba's.
- Widen an ``int32`` before multiplying, and a ``float32`` before mixing it with a Python number.
- Call no function of ours but a :func:`subroutine`.
"""

import math
import sys
import threading
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from functools import cache, cached_property, partial, update_wrapper, wraps
from typing import Any, TypeVar, cast, overload

import numba
import numba.extending
import numpy as np
from numba.core import errors

from .interpreted import run_interpreted, with_ieee_floats
from .kernel_cache import attach_disk_cache, compilation_inputs
from .warn import warn

F = TypeVar("F", bound=Callable[..., Any])

# The budgets are in steps, and so roughly in microseconds. A larger one spares more small inputs
# the compiler, and wastes more time on inputs that need it after all. Compiling takes about
# 0.15 s for any kernel, and 0.25 ms more for each byte of its own and its subroutines' bytecode.
_COMPILE_BUDGET = 150_000
_COMPILE_BUDGET_PER_BYTE = 250
# All kernels on disk share one budget, since only the first load is slow: it sets numba up.
_LOAD_BUDGET = 50_000
# A kernel is rarely called just once. If this many calls like the present one would exceed the
# budget for compiling, it is compiled at once.
_EXPECTED_CALLS = 8

# Recent versions of numba have an error for unsupported bytecode that is not a NumbaError.
_COMPILE_ERRORS = (
    errors.NumbaError,
    getattr(errors, "UnsupportedBytecodeError", errors.NumbaError),
)

# One entry for each open `announce_compilation`. Threads can append and pop without a lock.
_announcement_requests: list[None] = []


def _supported_options(**options: bool) -> dict[str, bool]:
    """Those of these undocumented options that the installed numba has. They only save time."""
    target_options = getattr(sys.modules.get("numba.core.cpu"), "CPUTargetOptions", None)
    return {name: value for name, value in options.items() if hasattr(target_options, name)}


# NumPy's error model lets a division by zero give an infinity, without a test before it.
_JIT_OPTIONS: dict[str, Any] = {"error_model": "numpy", **_supported_options(no_cfunc_wrapper=True)}


def count_elements(*args: Any) -> int:
    """The number of elements in the arrays among ``args``, and in those of nested tuples."""
    count = 0
    for value in args:
        if isinstance(value, np.ndarray):
            count += value.size
        elif isinstance(value, tuple):
            count += count_elements(*value)
    return count


class Kernel:
    """A function that is interpreted until its work justifies compiling it. See :func:`kernel`."""

    # Tests set this to check the machine code on small inputs. A failure to compile then raises.
    always_compile = False
    # What is left of the budget that the kernels on disk share.
    _load_budget_left: float = _LOAD_BUDGET
    _has_announced = False

    def __init__(self, function: Callable[..., Any], work: Callable[..., float]) -> None:
        update_wrapper(self, function)
        self._function = function
        self._estimate_work = work
        self._interpreted_work = 0.0
        self._is_compiled = False
        # numba compiles nothing under NUMBA_DISABLE_JIT.
        self._can_compile = not vars(numba.config)["DISABLE_JIT"]
        self._lock = threading.Lock()

    def __call__(self, *args: Any) -> Any:
        if self._is_compiled:
            return self.dispatcher(*args)
        if not self._can_compile or self._take_from_budget(self._estimate_work(*args)):
            return run_interpreted(self._python_function, args)
        return self._compile_and_run(args)

    def _take_from_budget(self, work: float) -> bool:
        """Whether a call of so many steps is to be interpreted. If so, its steps are counted."""
        with self._lock:
            if self._is_on_disk:
                limit = Kernel._load_budget_left
            else:
                budget_left = self._compile_budget - self._interpreted_work
                limit = min(budget_left, self._compile_budget / _EXPECTED_CALLS)
            if Kernel.always_compile or work >= limit:
                return False
            self._interpreted_work += work
            Kernel._load_budget_left -= work
            return True

    def _compile_and_run(self, args: tuple[Any, ...]) -> Any:
        """Run the machine code for the first time, or warn and interpret if numba cannot make it.

        numba raises its errors before the kernel starts, so ``args`` are then still untouched.
        """
        if _announcement_requests and not self._is_on_disk and not Kernel._has_announced:
            Kernel._has_announced = True
            print("flowstability: compiling for this machine, on first use only…", file=sys.stderr)
        # numba is about to be set up, after which loading any other kernel is quick.
        Kernel._load_budget_left = -math.inf
        try:
            return self.dispatcher(*args)
        except _COMPILE_ERRORS as error:
            if self.dispatcher.signatures or Kernel.always_compile:
                raise
            self._can_compile = False
            warn(f"numba could not compile {self._function.__name__}, so it is slow: {error}")
            return run_interpreted(self._python_function, args)
        finally:
            self._is_compiled = bool(self.dispatcher.signatures)

    @cached_property
    def dispatcher(self) -> Any:
        """numba's version of the function, which compiles when called and releases the GIL."""
        return numba.njit(nogil=True, **_JIT_OPTIONS)(self._function)

    @cached_property
    def _python_function(self) -> Callable[..., Any]:
        """The interpreter's version of the function."""
        return with_ieee_floats(self._function)

    @cached_property
    def _is_on_disk(self) -> bool:
        """Whether the machine code is cached. The first look gives the dispatcher its cache."""
        return attach_disk_cache(self.dispatcher, self._function, _JIT_OPTIONS)

    @cached_property
    def _compile_budget(self) -> int:
        """The number of steps that Python takes in about the time that compiling would."""
        inputs = compilation_inputs(self._function)
        bytecode_size = sum(len(part) for part in inputs if isinstance(part, bytes))
        return _COMPILE_BUDGET + _COMPILE_BUDGET_PER_BYTE * bytecode_size


@overload
def kernel(function: F, /) -> F: ...
@overload
def kernel(*, work: Callable[..., float]) -> Callable[[F], F]: ...
def kernel(function: Any = None, /, *, work: Callable[..., float] = count_elements) -> Any:
    """Make a function a :class:`Kernel`, with ``@kernel`` or ``@kernel(work=...)``.

    Parameters
    ----------
    function : callable
        Code that numba can compile. It takes its arguments by position.
    work : callable, optional
        Takes the kernel's arguments, and returns roughly how many steps the call will take, at
        a microsecond of Python each. The default is :func:`count_elements`. A kernel that can
        take far more steps than that needs its own estimate, since nothing stops a call that
        has started in the interpreter.
    """
    if function is None:
        return partial(Kernel, work=work)
    return Kernel(function, work)


def subroutine(function: F, inline: bool = True, compiled: Callable[..., Any] | None = None) -> F:
    """Make ``function`` callable from kernels. It must not allocate an array.

    It is compiled without numba's runtime, which would count the references to each array that
    is passed in. That counting would cost more than a small function's work.

    Parameters
    ----------
    function : callable
        What an interpreted kernel calls, and by default what a compiled one calls too.
    inline : bool
        Whether its machine code is always copied into the caller's.
    compiled : callable, optional
        A function with the same arguments and results, for numba to compile in its place.
    """

    @cache
    def python_function() -> Callable[..., Any]:
        # This waits for the first call, as the function's module is still being imported now.
        return with_ieee_floats(function)

    @wraps(function)
    def interpret(*args: Any, **keywords: Any) -> Any:
        return python_function()(*args, **keywords)

    # Where a kernel calls `interpret`, numba compiles `source`. The disk cache finds that
    # through `__wrapped__`.
    source = compiled or function
    vars(interpret)["__wrapped__"] = source
    options: Any = _JIT_OPTIONS | _supported_options(_nrt=False, forceinline=inline)
    register = numba.extending.overload(interpret, jit_options=options, strict=False)
    register(lambda *args, **keywords: source)
    return cast(F, interpret)


def large_subroutine(function: F) -> F:
    """A subroutine that is not inlined: older LLVMs take minutes over deeply nested loops."""
    return subroutine(function, inline=False)


@contextmanager
def announce_compilation() -> Iterator[None]:
    """Within this block, the process's first compilation says so on standard error."""
    _announcement_requests.append(None)
    try:
        yield
    finally:
        _announcement_requests.pop()
