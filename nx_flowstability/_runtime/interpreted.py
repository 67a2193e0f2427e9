"""Running a kernel in the Python interpreter, with the arithmetic of its machine code.

Machine code follows IEEE 754: ``1.0 / 0.0`` is infinite, and so are ``log(0)`` and an ``exp``
that overflows. Python's own floats and its ``math`` module raise an exception instead. NumPy's
floats follow IEEE 754, so an interpreted kernel gets a ``np.float64`` wherever it would have had
a Python float: in its arguments, literals and module constants, and from ``float`` and ``math``.

One difference is left. A division raises if its divisor is 0 and neither side is a NumPy number,
as with two array lengths. Where that can happen, a kernel writes ``float(a) / b``.
"""

import math
from collections.abc import Callable
from functools import cache
from operator import itemgetter
from types import CodeType, FunctionType, SimpleNamespace
from typing import Any

import numpy as np

# The functions of ``math`` that raise for some arguments, and that NumPy has by the same name.
_RAISING_MATH_FUNCTIONS = ("exp", "expm1", "ldexp", "log", "log10", "log1p", "log2", "sqrt")


def with_ieee_floats(function: Callable[..., Any]) -> Callable[..., Any]:
    """A copy of ``function`` whose literals, module constants and ``math`` follow IEEE 754.

    As in compiled code, later changes to the module's constants have no effect on the copy.
    """
    namespace = {name: _as_ieee(value) for name, value in function.__globals__.items()}
    namespace["float"] = np.float64
    return FunctionType(
        _as_ieee(function.__code__),
        namespace,
        argdefs=_map_nested(_as_ieee, function.__defaults__),
        closure=function.__closure__,
    )


def run_interpreted(function: Callable[..., Any], args: tuple[Any, ...]) -> Any:
    """Call a function from :func:`with_ieee_floats` as numba would call its machine code.

    Integers wrap around without a warning, the fields of a record are its attributes, and the
    numbers in the result are Python's.
    """
    with np.errstate(all="ignore"):
        result = function(*_map_nested(_as_kernel_argument, args))
    return _map_nested(_as_python_number, result)


def _map_nested(convert: Callable[[Any], Any], value: Any) -> Any:
    """Apply ``convert`` to ``value``, or to each item in it if it is a (nested, named) tuple."""
    if not isinstance(value, tuple):
        return convert(value)
    make_tuple = getattr(value, "_make", tuple)
    return make_tuple(_map_nested(convert, item) for item in value)


def _as_ieee(value: Any) -> Any:
    """The IEEE 754 version of a float, of ``math`` or of bytecode. Other values are unchanged."""
    if type(value) is float:
        return np.float64(value)
    if value is math:
        return _ieee_math()
    if isinstance(value, CodeType):
        return value.replace(co_consts=_map_nested(_as_ieee, value.co_consts))
    return value


@cache
def _ieee_math() -> SimpleNamespace:
    """A stand-in for the ``math`` module that returns infinities and NaN and does not raise."""
    members = dict(vars(math))
    for name in _RAISING_MATH_FUNCTIONS:
        members[name] = _ieee_function(getattr(math, name), getattr(np, name))
    return SimpleNamespace(**members)


def _ieee_function(from_math: Callable[..., float], from_numpy: np.ufunc) -> Callable[..., Any]:
    """A function that takes its finite values from ``math``, and its others from NumPy.

    ``math`` calls the C library, as machine code does. NumPy has routines of its own, whose
    last bit may differ.
    """

    def evaluate(*args: Any) -> Any:
        try:
            return np.float64(from_math(*args))
        except (ValueError, OverflowError):
            return from_numpy(*args)

    return evaluate


def _as_kernel_argument(value: Any) -> Any:
    """A float as NumPy's, and a structured array as a view whose records have attributes."""
    if isinstance(value, np.ndarray) and value.dtype.names:
        return value.view((_record_type(value.dtype.names), value.dtype))
    return _as_ieee(value)


def _as_python_number(value: Any) -> Any:
    """A NumPy scalar as Python's number of the same value. Other values are unchanged."""
    return value.item() if isinstance(value, np.generic) else value


@cache
def _record_type(field_names: tuple[str, ...]) -> type:
    """A scalar type for a structured array, with an attribute for each field.

    ``np.record`` is slow, and gives its own methods for fields called ``sum`` or ``size``.
    """

    def field_property(name: str) -> property:
        def set_field(record: np.void, value: Any) -> None:
            record[name] = value

        return property(itemgetter(name), set_field)

    return type("Record", (np.void,), {name: field_property(name) for name in field_names})
