"""Keeping compiled kernels on disk, in files whose names change when their machine code would.

numba's own cache looks at the kernel's source file alone, so it misses a change to a subroutine,
a constant or a named tuple in another file. It also lets a full disk or a damaged file end the
program. This module wraps that cache, and names each file

    <module>.<kernel>.<Python version>-<code digest>-<numba digest>-<signature digest>

It builds on names that numba does not promise to keep. Without them, each process compiles anew.
"""

import hashlib
import pickle
import sys
from collections.abc import Callable, Iterator
from contextlib import suppress
from pathlib import Path
from types import CodeType, FunctionType, ModuleType
from typing import Any

import numba
import numpy as np

# What a numba raises whose private names or signatures are not those that this module expects.
_CHANGED_NUMBA_ERRORS = (ImportError, AttributeError, TypeError)
_EXTERNAL_PACKAGES = {"numba", "numpy", "scipy", *sys.stdlib_module_names}


def attach_disk_cache(dispatcher: Any, function: Callable[..., Any], options: object) -> bool:
    """Give numba's ``dispatcher`` of ``function`` a cache, if that can be done.

    ``options`` are those that it compiles with. Returns whether the cache has the kernel already.
    """
    # numba raises a RuntimeError if it finds no folder that can be written.
    with suppress(RuntimeError, OSError, *_CHANGED_NUMBA_ERRORS):
        cache = _KernelCache(function, options)
        if hasattr(dispatcher, "_cache"):
            dispatcher._cache = cache
            return cache.has_machine_code()
    return False


class _KernelCache:
    """Stands in for numba's ``FunctionCache`` of one kernel, and passes on what it does not change.

    numba keeps one index file (``.nbi``) for all of a function's data files (``.nbc``). Here each
    signature has an index of its own, so that processes that compile at once cannot mix them up.
    """

    def __init__(self, function: Callable[..., Any], options: object) -> None:
        from numba.core.caching import FunctionCache, IndexDataCacheFile

        self._numba_cache = FunctionCache(function)
        self._index_class = IndexDataCacheFile
        # `_select_files` sets this attribute. Deleting it raises if numba has renamed it.
        del self._numba_cache._cache_file
        self._folder = Path(self._numba_cache.cache_path)

        # Each prefix of the files' names extends the one before.
        module = function.__module__.rpartition(".")[2]
        checks_bounds = vars(numba.config)["BOUNDSCHECK"]
        self._kernel_prefix = f"{module}.{function.__name__}.{sys.implementation.cache_tag}-"
        self._code_prefix = self._kernel_prefix + _digest(options, *compilation_inputs(function))
        self._numba_prefix = f"{self._code_prefix}-{_digest(numba.__version__, checks_bounds)}"

    def __getattr__(self, name: str) -> Any:
        return getattr(self._numba_cache, name)

    def has_machine_code(self) -> bool:
        """Whether this numba has compiled the present code before, for any signature."""
        return any(self._folder.glob(f"{self._numba_prefix}-*.nbc"))

    def load_overload(self, signature: Any, context: Any, *more: Any) -> Any:
        """The compiled kernel for ``signature``, or None to have numba compile it."""
        # No list of exceptions would do: unpickling a damaged file can raise any.
        with suppress(Exception):
            self._select_files(signature, context.codegen())
            return self._numba_cache.load_overload(signature, context, *more)
        return None

    def save_overload(self, signature: Any, compiled: Any, *more: Any) -> None:
        """Store a kernel that numba has just compiled, unless the disk refuses it."""
        with suppress(OSError, pickle.PickleError, *_CHANGED_NUMBA_ERRORS):
            self._select_files(signature, compiled.codegen)
            # If there is an index, it could not be loaded. Replace it with an empty one.
            self._numba_cache.flush()
            self._numba_cache.save_overload(signature, compiled, *more)
            self._remove_outdated_files()

    def _select_files(self, signature: Any, codegen: Any) -> None:
        """Point numba's cache at the files for this signature and this processor."""
        signature_digest = _digest(codegen.magic_tuple(), signature, *_field_names(signature))
        name = f"{self._numba_prefix}-{signature_digest}"
        index = self._index_class(str(self._folder), name, self._code_prefix)
        self._numba_cache._cache_file = index

    def _remove_outdated_files(self) -> None:
        """Delete the files that were compiled from other versions of this kernel's code."""
        for path in self._folder.glob(f"{self._kernel_prefix}*.nb[ic]"):
            if not path.name.startswith(self._code_prefix):
                path.unlink()


def _digest(*parts: object) -> str:
    """Twelve hexadecimal digits that depend on the ``repr`` of each part."""
    return hashlib.sha256(repr(parts).encode()).hexdigest()[:12]


def _field_names(numba_types: Any) -> Iterator[tuple[str, ...]]:
    """The fields of each named tuple among the types. Machine code reads them by position."""
    for numba_type in numba_types:
        if isinstance(numba_type, numba.types.BaseTuple):
            yield getattr(numba_type, "fields", ())
            yield from _field_names(numba_type)


def compilation_inputs(function: Callable[..., Any]) -> Iterator[object]:
    """All that numba builds into a function's machine code, as values with a stable ``repr``.

    That is the bytecode (as ``bytes``), constants and named tuples of the function and of all
    that it calls. They are read from memory, as the files may have changed since their import.
    """
    return _value_inputs(function, visited=set())


def _value_inputs(
    value: Any, visited: set[FunctionType], attributes: tuple[str, ...] = ()
) -> Iterator[object]:
    """The inputs that code takes in by using ``value``, or these ``attributes`` of a module.

    The functions in ``visited`` have been described already, and are only named.
    """
    value = getattr(value, "__wrapped__", value)
    if isinstance(value, ModuleType | FunctionType) and _is_external(value):
        yield value.__name__
    elif isinstance(value, FunctionType):
        yield value.__name__
        if value not in visited:
            visited.add(value)
            yield from _code_inputs(value.__code__, value.__globals__, visited)
            closure = tuple(cell.cell_contents for cell in value.__closure__ or ())
            yield from _value_inputs((value.__defaults__, closure), visited)
    elif isinstance(value, ModuleType):
        for name in attributes:
            yield from _value_inputs(vars(value).get(name), visited)
    elif isinstance(value, tuple):
        yield len(value), getattr(value, "_fields", None)
        for item in value:
            yield from _value_inputs(item, visited)
    elif isinstance(value, np.ndarray):
        yield value.dtype, value.shape, value.tobytes()
    elif callable(value):
        # This is a class or a ufunc, whose repr may hold an address.
        yield [getattr(value, name, None) for name in ("__name__", "_fields", "_field_defaults")]
    else:
        yield value


def _code_inputs(
    code: CodeType, namespace: dict[str, Any], visited: set[FunctionType]
) -> Iterator[object]:
    """The bytecode and literals of ``code``, and the inputs of the globals that it names."""
    yield from (code.co_code, code.co_names, code.co_varnames)
    for constant in code.co_consts:
        if isinstance(constant, CodeType):
            yield from _code_inputs(constant, namespace, visited)
        else:
            yield constant
    # `co_names` holds the names of globals and of attributes alike.
    for name in code.co_names:
        yield from _value_inputs(namespace.get(name), visited, attributes=code.co_names)


def _is_external(value: ModuleType | FunctionType) -> bool:
    """Whether numba has its own version of the value, which changes only with numba."""
    module = value.__name__ if isinstance(value, ModuleType) else value.__module__
    return module.partition(".")[0] in _EXTERNAL_PACKAGES
