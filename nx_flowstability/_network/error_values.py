"""The arguments ``error`` and ``in_error``, in any of their forms, as one value for each node."""

from collections.abc import Hashable, Iterable, Sequence, Set
from typing import Any

import numpy as np
import pandas as pd

from .._runtime.arrays import Floats, sum_by
from .._runtime.checks import is_absent
from .._runtime.warn import warn
from .column_table import is_frame
from .frame_tables import read_error_frame
from .quoting import quote_all
from .weights import checked_weights, type_mismatch_hint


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
    given : None, str, mapping, Series, DataFrame or sequence
        A str names a node attribute. A Series or a DataFrame may repeat a node, whose values then
        add up.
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

    given = frame_as_series(given, argument)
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


def frame_as_series(given: Any, argument: str) -> Any:
    """Return a DataFrame of errors as a Series indexed by node, and anything else as it is."""
    if not is_frame(given):
        return given
    table = read_error_frame(given, argument)
    nodes, indices = table.index_nodes(node="node")
    index = pd.Index(nodes, dtype=object, tupleize_cols=False)[indices[:, 0]]
    return pd.Series(list(table.columns["error"]), index, dtype=object)


def nodes_without_rows(given: Any, argument: str, nodes: Sequence[Hashable]) -> list[Hashable]:
    """Return the keys of a mapping or Series of errors that a table's ``nodes`` lack.

    A table cannot list a node that has lost all its edges, so such a key is no mistake in itself.
    But one that is NaN, or is ``"7"`` for the node ``7``, is not returned, and so is refused by
    ``node_errors``.
    """
    if not hasattr(given, "items"):
        return []
    keys = dict.fromkeys(key for key, _ in given.items())
    known = set(nodes)
    spellings = set(map(str, known)) if keys.keys() - known else set()
    new_keys = [
        key
        for key in keys
        if key not in known and str(key) not in spellings and pd.isna(key) is not True
    ]

    # With no key in common, the errors may name the nodes in another way than the table does.
    if known and new_keys and known.isdisjoint(keys):
        are_text = {isinstance(node, str) for node in known}
        if are_text.isdisjoint(isinstance(key, str) for key in keys):
            return []
        warn(
            f"None of the nodes in {argument} ({quote_all(new_keys[:3])}) is among those of the "
            f"table ({quote_all(nodes[:3])}), so they join it without edges. Are they named alike?"
        )
    return new_keys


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
