"""Checks of single arguments, with errors that say what is allowed."""

import secrets
from decimal import Decimal
from numbers import Integral, Real
from typing import Any

import networkx as nx
import numpy as np

_NUMBERS = (Real, Decimal, np.bool_)


def as_float(value: Any, missing: float) -> float:
    """A real number as a float, None as ``missing``, and anything else as NaN."""
    if type(value) is float:
        return value
    if value is None:
        return missing
    try:
        return float(value) if type(value) is int or isinstance(value, _NUMBERS) else np.nan
    except (OverflowError, ValueError):
        return np.nan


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
    share = as_float(value, np.nan)
    if not 0 <= share <= 1:
        raise ValueError(f"{name} must be a number from 0 to 1, not {value!r}.")
    return share


def draw_seed(seed: Any) -> int:
    """The integer that stands for any seed networkx accepts. None draws a fresh one."""
    if seed is None:
        return secrets.randbits(32)
    if isinstance(seed, Integral):
        return int(seed)
    try:
        return int(nx.utils.create_py_random_state(seed).randrange(2**31))
    except ValueError:
        raise ValueError(
            f"seed must be None, an integer, or a random or NumPy generator, not {seed!r}."
        ) from None
