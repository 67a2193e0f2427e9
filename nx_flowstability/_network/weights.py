"""Validation of edge weights and node errors: any kind of real number, finite and not negative."""

from collections.abc import Callable, Iterable
from typing import Any

import numpy as np

from .._runtime.arrays import Floats
from .._runtime.checks import as_float

# Gives the words that name the i-th value in an error message, such as "The time of row 3".
Describe = Callable[[int], str]
# A function of an edge's two nodes and its attributes, which returns a number, or None to hide it.
WeightFunction = Callable[[Any, Any, Any], Any]
# The argument ``weight``: an edge attribute or a column, a function, or None for weights of 1.
Weight = str | WeightFunction | None


def checked_weights(
    values: Any, default: float, describe: Describe, if_negative: str = ""
) -> Floats:
    """Convert m values to floats, or raise a ValueError for one that is not finite and ≥ 0.

    Parameters
    ----------
    values : list or array of shape (m,)
    default : float
        What stands for None, ``pandas.NA`` and masked entries. NaN is refused.
    describe : callable
        ``describe(i)`` names the i-th value in the error message.
    if_negative : str, optional
        How the user leaves out edges of negative weight, for the message about one.

    Returns
    -------
    array of shape (m,)
    """
    # The first two cases are fast paths, which need no Python call for each value.
    if isinstance(values, np.ndarray) and values.dtype.kind in "biuf":
        weights = np.ma.filled(values.astype(np.float64), default)
    elif set(map(type, values)) <= {float, np.float64}:
        weights = np.array(values, dtype=np.float64)
    else:
        weights = np.array([as_float(value, default) for value in values], dtype=np.float64)

    is_valid = np.isfinite(weights) & (weights >= 0)
    if not is_valid.all():
        first_invalid = int(np.argmin(is_valid))
        value = values[first_invalid]
        if isinstance(value, np.generic):
            value = value.item()
        message = f"{describe(first_invalid)} is {value!r}: it must be a finite number ≥ 0."
        if if_negative and weights[first_invalid] < 0:
            message += f" To leave such edges out, {if_negative}."
        raise ValueError(message)
    return weights


def unknown_weight_error(weight: Any, edge_attributes: Iterable) -> ValueError:
    """Return the error to raise for a ``weight`` that is none of the ``edge_attributes``."""
    names = ", ".join(sorted(map(repr, edge_attributes))) or "none"
    return ValueError(f"No edge has the attribute {weight!r}. The edge attributes are: {names}.")


def weight_function_error(kind_of_input: str, fix: str) -> TypeError:
    """Return the error to raise for a weight function with an input that cannot take one."""
    cause = f"The weight can be a function only for a networkx graph, and this is {kind_of_input}"
    return TypeError(f"{cause}. {fix}.")


def type_mismatch_hint(name: Any, names: Iterable[Any], what: str = "node") -> str:
    """Return a sentence to add to an error about ``"7"`` if ``names`` has ``7``, or else ""."""
    for other in names:
        if str(other) == str(name):
            return f" There is a {what} {other!r}, of another type."
    return ""
