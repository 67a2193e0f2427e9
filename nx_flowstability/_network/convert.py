"""From a networkx graph, a table of edges or an adjacency matrix to a ``Network``."""

from typing import Any

import networkx as nx
import numpy as np
import pandas as pd
from scipy import sparse

from .._runtime.checks import is_absent
from .array_graph import ArrayDiGraph
from .convert_matrix import Nodes, checked_adjacency, convert_matrix
from .error_values import frame_as_series, node_errors, nodes_without_rows
from .frame_kind import is_edge_table
from .frame_tables import IS_UNDIRECTED, read_edge_frame
from .id_types import merge_numbers_with_their_text
from .network import Network, adjacency_matrix
from .weight_function import adjacency_by_function
from .weights import checked_weights, unknown_weight_error


def to_network(G: Any, weight: Any = "weight", error: Any = None, in_error: Any = None) -> Network:
    """Validate the user's network and its errors. The input is never changed.

    Parameters
    ----------
    G : networkx graph, DataFrame of edges, or adjacency matrix
        An undirected edge counts in both directions, and parallel edges add up.
    weight : str, function or None
        The edge attribute or column with the weights. With None, every edge weighs 1. A function
        of ``(u, v, data)`` weighs the edges of a networkx graph.
    error, in_error : None, str, mapping, Series, DataFrame or sequence
        Each node's missing outgoing and incoming weight, as ``node_errors`` takes it.

    Returns
    -------
    Network
    """
    if isinstance(G, nx.Graph):
        nodes = _node_order(G)
        adjacency = _graph_adjacency(G, nodes, weight)
        return _with_errors(nodes, adjacency, error, in_error, [G.nodes[node] for node in nodes])
    if is_edge_table(G):
        return _convert_edge_table(G, weight, error, in_error)
    if sparse.issparse(G) or isinstance(G, np.ndarray | pd.DataFrame):
        nodes, adjacency = convert_matrix(G, weight)
        return _with_errors(nodes, adjacency, error, in_error, allow_sequence=True)

    hint = " Use igraph_adapter for igraph." if type(G).__module__.startswith("igraph") else ""
    raise TypeError(
        "G must be a networkx graph, a DataFrame of edges, or a SciPy sparse, NumPy or pandas "
        f"adjacency matrix, not {type(G).__name__}.{hint}"
    )


def _convert_edge_table(frame: Any, weight: Any, error: Any, in_error: Any) -> Network:
    """Return a table's network. Its nodes are in order of first appearance.

    A node that has an error and no row follows the others.
    """
    table = read_edge_frame(frame, weight)
    nodes, endpoints = table.index_nodes(source="source", target="target")
    nodes, endpoints = merge_numbers_with_their_text(nodes, endpoints)
    weights = table.weights("weight", len(endpoints))
    if IS_UNDIRECTED in table.columns:
        needs_reverse = table.columns[IS_UNDIRECTED] & (endpoints[:, 0] != endpoints[:, 1])
        endpoints = np.concatenate([endpoints, endpoints[needs_reverse, ::-1]])
        weights = np.concatenate([weights, weights[needs_reverse]])

    error = frame_as_series(error, "error")
    in_error = frame_as_series(in_error, "in_error")
    new_nodes = nodes_without_rows(error, "error", nodes)
    new_nodes += nodes_without_rows(in_error, "in_error", nodes)
    nodes += dict.fromkeys(new_nodes)
    adjacency = adjacency_matrix(len(nodes), endpoints[:, 0], endpoints[:, 1], weights)
    return _with_errors(tuple(nodes), adjacency, error, in_error)


def _with_errors(
    nodes: Nodes,
    adjacency: sparse.csr_array,
    error: Any,
    in_error: Any,
    attributes: list[Any] | None = None,
    allow_sequence: bool = False,
) -> Network:
    """Return the network with the user's errors. The last two arguments go to ``node_errors``."""
    attributes = attributes or [{}] * len(nodes)
    in_errors = None
    if in_error is not None:
        in_errors = node_errors(in_error, "in_error", nodes, attributes, allow_sequence)
    out_errors = node_errors(error, "error", nodes, attributes, allow_sequence)
    return Network(nodes, adjacency, out_errors, in_errors)


def _node_order(G: nx.Graph) -> Nodes:
    """Return the nodes in an order that is the same in every process.

    A small subgraph view lists its nodes in hash order, so a view takes the order of the graph
    that underlies it. A networkx view is frozen, and keeps that graph as ``_graph``.
    """
    underlying = G
    while nx.is_frozen(underlying):
        parent = getattr(underlying, "_graph", None)
        if not isinstance(parent, nx.Graph) or parent is underlying:
            break
        underlying = parent
    if underlying is G:
        return tuple(G)

    nodes = tuple(node for node in underlying if node in G)
    if len(nodes) != len(G):  # G is no view, but of a subclass with its own use for _graph
        return tuple(G)
    return nodes


def _graph_adjacency(G: nx.Graph, nodes: Nodes, weight: Any) -> sparse.csr_array:
    """Return the (n, n) matrix of ``G`` in the order of ``nodes``. The default weight is 1."""
    if callable(weight):
        return adjacency_by_function(G, nodes, weight)

    # An ArrayDiGraph may still hold its matrix, and then its edge dicts need not be built.
    pending = G.pending_adjacency() if isinstance(G, ArrayDiGraph) else None
    if pending is not None and weight == "weight":
        return checked_adjacency(pending, nodes)

    index_of = {node: i for i, node in enumerate(nodes)}
    sources = []
    targets = []
    values = []
    for source, target, attributes in G.edges(data=True):
        sources.append(index_of[source])
        targets.append(index_of[target])
        values.append(None if weight is None else attributes.get(weight))

    # An attribute that the user named, and that no edge has, is probably misspelt.
    if values and weight not in (None, "weight") and all(map(is_absent, values)):
        names = {name for *_, attributes in G.edges(data=True) for name in attributes}
        raise unknown_weight_error(weight, names)

    def describe(i: int) -> str:
        edge = (nodes[sources[i]], nodes[targets[i]])
        return f"The weight of edge {edge!r}"

    if_negative = f"give weight=lambda u, v, data: max(data.get({weight!r}, 1), 0)"
    weights = checked_weights(values, 1.0, describe, if_negative)
    endpoints = np.array([sources, targets], dtype=np.int64)
    return adjacency_matrix(len(nodes), endpoints[0], endpoints[1], weights, G.is_directed())
