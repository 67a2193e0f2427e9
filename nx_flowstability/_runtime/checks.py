"""Checks of single arguments, with errors that say what is allowed.

``--help`` imports this file, so it recognises NumPy's and pandas' values without importing them.
"""

import math
import random
from collections.abc import Iterable
from decimal import Decimal
from numbers import Integral, Real
from typing import Any

_ABSENT_TYPE_NAMES = ("NoneType", "MaskedConstant", "NAType")


def is_absent(value: Any) -> bool:
    """Whether it is None, a masked entry or ``pandas.NA``. NaN counts as invalid, not absent."""
    return type(value).__name__ in _ABSENT_TYPE_NAMES


def as_float(value: Any, missing: float) -> float:
    """A real number as a float, an absent value as ``missing``, and anything else as NaN."""
    # The commonest cases come first, as this may be called for every edge of a graph.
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
    """Whether it is NumPy's boolean, which is not registered as a real number."""
    return type(value).__module__ == "numpy" and type(value).__name__ in ("bool", "bool_")


def as_list(values: Any) -> list[Any]:
    """The items of an iterable or array as a flat list, or a list of the one value given."""
    if type(values).__module__.startswith("numpy") and hasattr(values, "ravel"):
        return values.ravel().tolist()
    is_several = isinstance(values, Iterable) and not isinstance(values, str | bytes)
    return list(values) if is_several else [values]


def check_choice(name: str, value: Any, allowed: tuple[Any, ...]) -> None:
    """Raise a ValueError that lists what is allowed, unless ``value`` is among it."""
    # Only these are compared with the choices: an array, for one, would not give a boolean.
    is_comparable = value is None or isinstance(value, str)
    if not is_comparable or value not in allowed:
        raise ValueError(f"{name} must be one of {', '.join(map(repr, allowed))}, not {value!r}.")


def checked_count(name: str, value: Any) -> int:
    """``value`` as a whole number of at least 1, or a ValueError about the argument ``name``."""
    if isinstance(value, bool) or not isinstance(value, Integral) or value < 1:
        raise ValueError(f"{name} must be a whole number of at least 1, not {value!r}.")
    return int(value)


def checked_share(name: str, value: Any) -> float:
    """``value`` as a float from 0 to 1, or a ValueError about the argument ``name``."""
    share = as_float(value, math.nan)
    if not 0 <= share <= 1:
        raise ValueError(f"{name} must be a number from 0 to 1, not {value!r}.")
    return share


def draw_seed(seed: Any) -> int:
    """An integer for any seed that networkx accepts. As there, None draws from ``random``."""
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
