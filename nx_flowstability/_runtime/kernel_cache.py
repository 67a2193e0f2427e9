"""Keeping compiled kernels on disk, under names that change when their machine code would.

numba's own cache looks at the kernel's file alone, so it misses a change to a step, a constant
or a named tuple in another. It also lets a full disk or a damaged file end the program. Ours
builds on names that numba does not promise to keep: without them, each process compiles anew.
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


def cache_on_disk(dispatcher: Any, function: Callable[..., Any], options: object) -> bool:
    """Give ``dispatcher`` a cache if that can be done, and say whether the kernel is in it."""
    with suppress(Exception):  # no folder can be written, or numba has changed
        cache = _Cache(function, options)
        if hasattr(dispatcher, "_cache"):
            dispatcher._cache = cache
            return any(cache.folder.glob(f"{cache.current}-*.nbc"))
    return False


class _Cache:
    """One index for each signature, so that processes that compile at once cannot mix them up."""

    def __init__(self, function: Callable[..., Any], options: object) -> None:
        from numba.core.caching import FunctionCache, IndexDataCacheFile

        self._inner, self._index = FunctionCache(function), IndexDataCacheFile
        del self._inner._cache_file  # which raises unless that is still the name of its index
        self.folder = Path(self._inner.cache_path)
        module = function.__module__.rpartition(".")[2]
        self._prefix = f"{module}.{function.__name__}.{sys.implementation.cache_tag}-"
        self._code = self._prefix + _digest(options, *ingredients(function))
        checked = vars(numba.config)["BOUNDSCHECK"]
        self.current = f"{self._code}-{_digest(numba.__version__, checked)}"

    def __getattr__(self, name: str) -> Any:
        return getattr(self._inner, name)

    def load_overload(self, sig: Any, context: Any, *more: Any) -> Any:
        with suppress(Exception):  # unpickling a damaged file can raise anything
            self._choose_file(sig, context.codegen())
            return self._inner.load_overload(sig, context, *more)

    def save_overload(self, sig: Any, data: Any, *more: Any) -> None:
        with suppress(Exception):
            self._choose_file(sig, data.codegen)
            self._inner.flush()  # what was there could not be loaded
            self._inner.save_overload(sig, data, *more)
            for path in self.folder.glob(f"{self._prefix}*.nb[ic]"):
                if not path.name.startswith(self._code):
                    path.unlink()

    def _choose_file(self, sig: Any, codegen: Any) -> None:
        name = f"{self.current}-{_digest(codegen.magic_tuple(), sig, *_field_names(sig))}"
        self._inner._cache_file = self._index(str(self.folder), name, self._code)


def _digest(*parts: object) -> str:
    return hashlib.sha256(repr(parts).encode()).hexdigest()[:12]


def _field_names(types: Any) -> Iterator[tuple[str, ...]]:
    """Of the named tuples among numba's ``types``: code reads their fields by position."""
    for kind in types:
        if isinstance(kind, numba.types.BaseTuple):
            yield getattr(kind, "fields", ())
            yield from _field_names(kind)


def ingredients(value: Any, seen: Any = None, names: tuple[str, ...] = ()) -> Iterator[object]:
    """All that numba freezes into code that uses ``value``, and its attributes ``names``.

    It is read from memory, since the files may have been replaced since they were imported.
    """
    value, seen = getattr(value, "__wrapped__", value), set() if seen is None else seen
    if isinstance(value, ModuleType | FunctionType) and _is_foreign(value):
        yield value.__name__
    elif isinstance(value, FunctionType):
        yield value.__name__
        if value not in seen:
            seen.add(value)
            yield from _code_ingredients(value.__code__, value.__globals__, seen)
            cells = tuple(cell.cell_contents for cell in value.__closure__ or ())
            yield from ingredients((value.__defaults__, cells), seen)
    elif isinstance(value, ModuleType):
        for name in names:
            yield from ingredients(vars(value).get(name), seen)
    elif isinstance(value, tuple):
        yield len(value), getattr(value, "_fields", None)
        for item in value:
            yield from ingredients(item, seen)
    elif isinstance(value, np.ndarray):
        yield value.dtype, value.shape, value.tobytes()
    elif callable(value):  # a class or a ufunc, whose repr may hold an address
        yield [getattr(value, name, None) for name in ("__name__", "_fields", "_field_defaults")]
    else:
        yield value


def _code_ingredients(code: CodeType, scope: dict[str, Any], seen: set[Any]) -> Iterator[object]:
    yield from (code.co_code, code.co_names, code.co_varnames)
    for constant in code.co_consts:
        if isinstance(constant, CodeType):
            yield from _code_ingredients(constant, scope, seen)
        else:
            yield constant
    for name in code.co_names:
        yield from ingredients(scope.get(name), seen, code.co_names)


def _is_foreign(value: ModuleType | FunctionType) -> bool:
    """Whether numba has its own version of it, which changes only with numba."""
    home = value.__name__ if isinstance(value, ModuleType) else value.__module__
    return home.partition(".")[0] in {"numba", "numpy", "scipy", *sys.stdlib_module_names}
