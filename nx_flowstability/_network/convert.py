"""From a networkx graph, a table of edges or an adjacency matrix to a ``Network``."""

from typing import Any

import networkx as nx
import numpy as np
import pandas as pd
from scipy import sparse

from .._runtime.checks import is_absent
from .array_graph import ArrayDiGraph
from .column_table import is_frame, table_from_frame
from .convert_matrix import Nodes, checked_adjacency, convert_matrix
from .network import Network, adjacency_matrix
from .weights import checked_weights, node_errors, unknown_weight_error


def to_network(G: Any, weight: Any = "weight", error: Any = None, in_error: Any = None) -> Network:
    """Validate the user's network and its errors. The input is never changed.

    Parameters
    ----------
    G : networkx graph, DataFrame of edges, or adjacency matrix
        An undirected edge counts in both directions, and parallel edges add up.
    weight : str or None
        The edge attribute or column with the weights. With None, every edge weighs 1.
    error, in_error : None, str, mapping, Series or sequence
        Each node's missing outgoing and incoming weight, as ``node_errors`` takes it.

    Returns
    -------
    Network
    """
    is_matrix = False
    if isinstance(G, nx.Graph):
        nodes = _node_order(G)
        adjacency = _graph_adjacency(G, nodes, weight)
    elif _is_edge_table(G):
        nodes, adjacency = _convert_edge_table(G, weight)
    elif sparse.issparse(G) or isinstance(G, np.ndarray | pd.DataFrame):
        nodes, adjacency = convert_matrix(G, weight)
        is_matrix = True
    else:
        hint = " Use igraph_adapter for igraph." if type(G).__module__.startswith("igraph") else ""
        raise TypeError(
            "G must be a networkx graph, a DataFrame of edges, or a SciPy sparse, NumPy or pandas "
            f"adjacency matrix, not {type(G).__name__}.{hint}"
        )

    attributes = [G.nodes[node] for node in nodes] if isinstance(G, nx.Graph) else [{}] * len(nodes)
    in_errors = None
    if in_error is not None:
        in_errors = node_errors(in_error, "in_error", nodes, attributes, allow_sequence=is_matrix)
    out_errors = node_errors(error, "error", nodes, attributes, allow_sequence=is_matrix)
    return Network(nodes, adjacency, out_errors, in_errors)


def _is_edge_table(G: Any) -> bool:
    """Whether ``G`` is a DataFrame with a row for each edge, and not an adjacency matrix."""
    if not isinstance(G, pd.DataFrame):
        # Only pandas labels its rows, so a frame of another library cannot be a matrix.
        return is_frame(G)
    if not {"source", "target"} <= set(G.columns):
        return False
    # An adjacency matrix may have nodes called source and target, but then it has such rows too.
    return not G.columns.isin(G.index).all()


def _convert_edge_table(frame: Any, weight: Any) -> tuple[Nodes, sparse.csr_array]:
    """Return the nodes, in order of first appearance, and the adjacency matrix of a table."""
    table = table_from_frame(frame, ["source", "target", weight])
    nodes, endpoints = table.index_nodes(source="source", target="target")
    weights = table.weights(weight, len(endpoints))
    return tuple(nodes), adjacency_matrix(len(nodes), endpoints[:, 0], endpoints[:, 1], weights)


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

    weights = checked_weights(values, 1.0, describe)
    endpoints = np.array([sources, targets], dtype=np.int64)
    return adjacency_matrix(len(nodes), endpoints[0], endpoints[1], weights, G.is_directed())
