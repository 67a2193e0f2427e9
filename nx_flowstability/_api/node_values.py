"""Values by node: a graph's own attributes, and the arguments ``confidence`` and ``pos``."""

from collections.abc import Hashable, Sequence
from typing import Any

import networkx as nx
import numpy as np

from .._runtime.arrays import Floats
from .._runtime.checks import checked_share
from .._saving.graph_xml import is_missing
from .vertices import is_igraph


def node_attributes(G: Any, nodes: Sequence[Hashable]) -> dict[Hashable, list[Any]]:
    """Each node attribute's values in the order of ``nodes``, with None for a missing one."""
    columns: dict[Hashable, list[Any]] = {}
    if isinstance(G, nx.Graph):
        rows = list(map(dict(G.nodes(data=True)).__getitem__, nodes))
        for name in dict.fromkeys(name for row in rows for name in row):
            columns[name] = [row.get(name) for row in rows]
    elif is_igraph(G):
        columns = {name: G.vs[name] for name in G.vs.attributes()}
    return {
        name: [None if is_missing(value) else value for value in values]
        for name, values in columns.items()
    }


def attribute_values(G: Any, nodes: Sequence[Hashable], name: Any, argument: str) -> list[Any]:
    """The values of the node attribute that ``argument`` names, or an error that lists all."""
    attributes = node_attributes(G, nodes)
    if not isinstance(name, Hashable):
        raise TypeError(f"{argument} must name a node attribute, not be a {type(name).__name__}.")
    if name not in attributes:
        existing = ", ".join(map(repr, attributes))
        hint = f"They have {existing}." if existing else "They have no attributes at all."
        raise ValueError(f"{argument}={name!r} names an attribute that no node has. {hint}")
    return attributes[name]


def display_names(G: Any, nodes: Sequence[Hashable], label: Any) -> list[str]:
    """Each node's attribute ``label`` as text, or its id where it has none."""
    return names_or_ids(nodes, attribute_values(G, nodes, label, "label"))


def names_or_ids(nodes: Sequence[Hashable], values: Sequence[Any]) -> list[str]:
    """Each node's value as text, or its id where that is None."""
    pairs = zip(nodes, values, strict=True)
    return [str(node if value is None else value) for node, value in pairs]


def checked_confidence(confidence: Any, nodes: Sequence[Hashable]) -> Floats:
    """The user's ``confidence`` as an array of shape (n,), with values from 0 to 1."""
    values = _values_in_node_order(confidence, "confidence", nodes)
    if set(map(type, values)) <= {float}:  # the quick way
        shares = np.array(values, dtype=float)
        if ((shares >= 0) & (shares <= 1)).all():
            return shares
    checked = [
        checked_share(f"The confidence of node {node!r}", value)
        for node, value in zip(nodes, values, strict=True)
    ]
    return np.array(checked)


def checked_positions(pos: Any, nodes: Sequence[Hashable]) -> Floats:
    """The user's ``pos`` as an array of shape (n, 2), with a finite x and y for each node."""
    positions = np.empty((len(nodes), 2))
    for i, position in enumerate(_values_in_node_order(pos, "pos", nodes)):
        try:
            positions[i, 0], positions[i, 1] = position
        except (TypeError, ValueError):
            positions[i] = np.nan
        if not np.isfinite(positions[i]).all():
            raise ValueError(
                f"The pos of node {nodes[i]!r} must be two finite numbers, not {position!r}."
            )
    return positions


def _values_in_node_order(mapping: Any, argument: str, nodes: Sequence[Hashable]) -> list[Any]:
    """The value of each node in a ``mapping``, which error messages call ``argument``.

    Other keys are ignored, so that one layout serves a graph and its subgraphs.
    """
    if not hasattr(mapping, "items"):
        raise TypeError(f"{argument} must be a mapping from nodes, not {type(mapping).__name__}.")
    values = dict(mapping.items())
    for node in nodes:
        if node not in values:
            raise ValueError(f"{argument} has no value for node {node!r}.")
    return [values[node] for node in nodes]
