"""Keeping compiled kernels on disk, under names that change when their machine code would.

numba's own cache looks at the kernel's file alone, so it misses a change to a step, a constant
or a named tuple in another. It also lets a full disk or a damaged file end the program.
"""

import hashlib
import sys
from collections.abc import Callable, Iterator
from contextlib import suppress
from pathlib import Path
from types import CodeType, FunctionType, ModuleType
from typing import Any

import numba
import numpy as np
from numba.core import caching, config


class KernelCache(caching.FunctionCache):
    """One index for each signature, so that processes that compile at once cannot mix them up."""

    def __init__(self, function: Callable[..., Any], options: object) -> None:
        super().__init__(function)
        self._options = options
        module = function.__module__.rpartition(".")[2]
        self._prefix = f"{module}.{function.__name__}.{sys.implementation.cache_tag}-"

    def load_overload(self, sig: Any, target_context: Any) -> Any:
        self._choose_file(sig, target_context.codegen())
        with suppress(Exception):  # unpickling a damaged file can raise anything
            return super().load_overload(sig, target_context)

    def save_overload(self, sig: Any, data: Any) -> None:
        current = self._choose_file(sig, data.codegen)
        with suppress(OSError):
            self.flush()  # what was there could not be loaded
            super().save_overload(sig, data)
            for path in Path(self.cache_path).glob(f"{self._prefix}*.nb[ic]"):
                if not path.name.startswith(current):
                    path.unlink()

    def _choose_file(self, sig: Any, codegen: Any) -> str:
        """Turn to the file for ``sig``, and return how the names of all current files begin."""
        code = _digest(self._options, *_ingredients(self._py_func, set()))
        machine = numba.__version__, vars(config)["BOUNDSCHECK"], codegen.magic_tuple()
        call = _digest(machine, sig, *_field_names(sig))
        name = f"{self._prefix}{code}"
        self._cache_file = caching.IndexDataCacheFile(self.cache_path, f"{name}-{call}", code)
        return name


def _digest(*parts: object) -> str:
    return hashlib.sha256(repr(parts).encode()).hexdigest()[:12]


def _field_names(types: Any) -> Iterator[tuple[str, ...]]:
    """Of the named tuples among numba's ``types``: code reads their fields by position."""
    for kind in types:
        if isinstance(kind, numba.types.BaseTuple):
            yield getattr(kind, "fields", ())
            yield from _field_names(kind)


def _ingredients(value: Any, seen: set[Any], names: tuple[str, ...] = ()) -> Iterator[object]:
    """All that numba freezes into code that uses ``value``, and its attributes ``names``.

    It is read from memory, since the files may have been replaced since they were imported.
    """
    value = getattr(value, "py_func", value)
    if isinstance(value, ModuleType | FunctionType) and _is_foreign(value):
        yield value.__name__
    elif isinstance(value, FunctionType):
        yield value.__name__
        if value not in seen:
            seen.add(value)
            yield from _code_ingredients(value.__code__, value.__globals__, seen)
            cells = tuple(cell.cell_contents for cell in value.__closure__ or ())
            yield from _ingredients((value.__defaults__, cells), seen)
    elif isinstance(value, ModuleType):
        for name in names:
            yield from _ingredients(vars(value).get(name), seen)
    elif isinstance(value, tuple):
        yield len(value), getattr(value, "_fields", None)
        for item in value:
            yield from _ingredients(item, seen)
    elif isinstance(value, np.ndarray):
        yield value.dtype, value.shape, value.tobytes()
    elif callable(value):  # a class or a ufunc, whose repr may hold an address
        yield [getattr(value, name, None) for name in ("__name__", "_fields", "_field_defaults")]
    else:
        yield value


def _code_ingredients(code: CodeType, scope: dict[str, Any], seen: set[Any]) -> Iterator[object]:
    yield code.co_code, code.co_names, code.co_varnames
    for constant in code.co_consts:
        if isinstance(constant, CodeType):
            yield from _code_ingredients(constant, scope, seen)
        else:
            yield constant
    for name in code.co_names:
        yield from _ingredients(scope.get(name), seen, code.co_names)


def _is_foreign(value: ModuleType | FunctionType) -> bool:
    """Whether numba has its own version of it, which changes only with numba."""
    home = value.__name__ if isinstance(value, ModuleType) else value.__module__
    return home.partition(".")[0] in {"numba", "numpy", "scipy", *sys.stdlib_module_names}
