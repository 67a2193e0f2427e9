"""Validation of edge weights and node errors: any kind of real number, finite and not negative."""

from collections.abc import Callable, Hashable, Iterable, Sequence, Set
from typing import Any

import numpy as np

from .._runtime.arrays import Floats, sum_by
from .._runtime.checks import as_float, is_absent
from .._runtime.warn import warn

# Gives the words that name the i-th value in an error message, such as "The time of row 3".
Describe = Callable[[int], str]


def checked_weights(values: Any, default: float, describe: Describe) -> Floats:
    """Convert m values to floats, or raise a ValueError for one that is not finite and ≥ 0.

    Parameters
    ----------
    values : list or array of shape (m,)
    default : float
        What stands for None, ``pandas.NA`` and masked entries. NaN is refused.
    describe : callable
        ``describe(i)`` names the i-th value in the error message.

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
        raise ValueError(f"{describe(first_invalid)} is {value!r}: it must be a finite number ≥ 0.")
    return weights


def node_errors(
    given: Any,
    argument: str,
    nodes: Sequence[Hashable],
    node_attributes: Iterable,
    allow_sequence: bool = False,
) -> Floats:
    """Convert the user's ``error`` or ``in_error`` argument to one value for each node.

    Parameters
    ----------
    given : None, str, mapping, Series or sequence
        A str names a node attribute. A Series may repeat a node, whose values then add up.
    argument : str
        The argument's name, for error messages.
    nodes : sequence of n nodes
    node_attributes : iterable of n mappings
        It is read only if ``given`` is a str.
    allow_sequence : bool
        Whether ``given`` may list the values in the order of the nodes, as for a matrix.

    Returns
    -------
    array of shape (n,)
        With 0 for a node that has no value.
    """
    if given is None:
        return np.zeros(len(nodes))

    values: Any
    if isinstance(given, str):
        values = [attributes.get(given) for attributes in node_attributes]
        if nodes and all(map(is_absent, values)):
            _report_absent_attribute(given, argument)
    elif hasattr(given, "items"):
        return _sum_by_node(list(given.items()), argument, nodes)
    elif allow_sequence and np.iterable(given) and not isinstance(given, Set):
        is_vector = isinstance(given, np.ndarray) and given.ndim == 1
        values = given if is_vector else list(given)
        if len(values) != len(nodes):
            raise ValueError(f"{argument} has {len(values)} values for {len(nodes)} nodes.")
    else:
        other = "a sequence with one value for each node" if allow_sequence else "an attribute name"
        type_name = type(given).__name__
        raise TypeError(f"{argument} must be a mapping from nodes or {other}, not {type_name}.")
    return checked_weights(values, 0.0, lambda i: f"The {argument} of node {nodes[i]!r}")


def _report_absent_attribute(attribute: str, argument: str) -> None:
    """Raise a ValueError because no node has the attribute, or warn if it is only the default."""
    is_default = argument == "error" and attribute == "error"
    if not is_default:
        raise ValueError(f"{argument}={attribute!r}, but no node has that attribute.")
    warn(
        "No node has an 'error' attribute, so no outgoing link counts as missing, as in "
        "flow_stability. Set the attribute or pass error=."
    )


def _sum_by_node(pairs: list[tuple[Any, Any]], argument: str, nodes: Sequence[Hashable]) -> Floats:
    """Validate (node, value) pairs, and return the sum for each node, of shape (n,)."""
    index_of = {node: i for i, node in enumerate(nodes)}
    keys = [key for key, _ in pairs]
    for key in keys:
        if key not in index_of:
            hint = type_mismatch_hint(key, nodes)
            raise ValueError(f"{argument} has the key {key!r}, which is not a node.{hint}")

    values = [value for _, value in pairs]
    errors = checked_weights(values, 0.0, lambda i: f"The {argument} of node {keys[i]!r}")
    indices = np.array([index_of[key] for key in keys], dtype=np.int64)
    totals = sum_by(indices, errors, len(nodes))
    # Finite values can still add up to infinity.
    return checked_weights(totals, 0.0, lambda i: f"The total {argument} of node {nodes[i]!r}")


def unknown_weight_error(weight: Any, edge_attributes: Iterable) -> ValueError:
    """Return the error to raise for a ``weight`` that is none of the ``edge_attributes``."""
    names = ", ".join(sorted(map(repr, edge_attributes))) or "none"
    return ValueError(f"No edge has the attribute {weight!r}. The edge attributes are: {names}.")


def type_mismatch_hint(name: Any, names: Iterable[Any], what: str = "node") -> str:
    """Return a sentence to add to an error about ``"7"`` if ``names`` has ``7``, or else ""."""
    for other in names:
        if str(other) == str(name):
            return f" There is a {what} {other!r}, of another type."
    return ""
