"""Checks of single arguments, with errors that say what is allowed.

``--help`` imports this file, so it knows the values of NumPy and pandas without importing them.
"""

import math
import random
from collections.abc import Iterable
from decimal import Decimal
from numbers import Integral, Real
from typing import Any

_MARKS_OF_ABSENCE = "NoneType", "MaskedConstant", "NAType"


def is_absent(value: Any) -> bool:
    """Whether it is None, a masked entry or ``pandas.NA``. NaN is a calculation gone wrong."""
    return type(value).__name__ in _MARKS_OF_ABSENCE


def as_float(value: Any, missing: float) -> float:
    """A real number as a float, an absent value as ``missing``, and anything else as NaN."""
    if type(value) is float:
        return value
    if value is None:
        return missing
    if type(value) is int or isinstance(value, Real | Decimal) or _is_numpy_bool(value):
        try:
            return float(value)
        except (OverflowError, ValueError, TypeError):
            return math.nan
    return missing if is_absent(value) else math.nan


def _is_numpy_bool(value: Any) -> bool:
    return type(value).__module__ == "numpy" and type(value).__name__ in ("bool", "bool_")


def as_list(values: Any) -> list[Any]:
    """One value, or an iterable or array of them."""
    if type(values).__module__.startswith("numpy") and hasattr(values, "ravel"):
        return values.ravel().tolist()
    is_several = isinstance(values, Iterable) and not isinstance(values, str | bytes)
    return list(values) if is_several else [values]


def check_choice(name: str, value: Any, allowed: tuple[Any, ...]) -> None:
    """Raise a ValueError that lists what is allowed, unless ``value`` is."""
    if not (value is None or isinstance(value, str)) or value not in allowed:
        raise ValueError(f"{name} must be one of {', '.join(map(repr, allowed))}, not {value!r}.")


def checked_count(name: str, value: Any) -> int:
    """A whole number of at least 1."""
    if isinstance(value, bool) or not isinstance(value, Integral) or value < 1:
        raise ValueError(f"{name} must be a whole number of at least 1, not {value!r}.")
    return int(value)


def checked_share(name: str, value: Any) -> float:
    """A number from 0 to 1."""
    share = as_float(value, math.nan)
    if not 0 <= share <= 1:
        raise ValueError(f"{name} must be a number from 0 to 1, not {value!r}.")
    return share


def draw_seed(seed: Any) -> int:
    """The integer that stands for any seed networkx accepts. As there, None is ``random``'s."""
    if seed is None:
        return random.getrandbits(32)
    if isinstance(seed, Integral):
        return int(seed)
    from networkx.utils import create_py_random_state

    try:
        return int(create_py_random_state(seed).randrange(2**31))
    except ValueError:
        raise ValueError(
            f"seed must be None, an integer, or a random or NumPy generator, not {seed!r}."
        ) from None
