"""From a networkx graph, a table of edges or an adjacency matrix to a Network."""

from functools import partial
from typing import Any

import networkx as nx
import numpy as np
import pandas as pd
from scipy import sparse

from .._runtime.checks import is_absent
from .array_graph import ArrayDiGraph
from .column_table import frame_table, is_frame
from .convert_matrix import Nodes, checked_adjacency, from_matrix
from .network import Network, adjacency_matrix
from .weights import as_amounts, no_such_weight, node_amounts


def to_network(G: Any, weight: Any = "weight", error: Any = None, in_error: Any = None) -> Network:
    """Validate a graph, table or matrix, which is never changed, with its errors."""
    is_graph, by_position = isinstance(G, nx.Graph), False
    if is_graph:
        nodes = _node_order(G)
        adjacency = _graph_adjacency(G, nodes, weight)
    elif _is_edge_table(G):
        table = frame_table(G, ["source", "target", weight])
        names, ends = table.nodes(source="source", target="target")
        nodes, weights = tuple(names), table.weights(weight, len(ends))
        adjacency = adjacency_matrix(len(nodes), ends[:, 0], ends[:, 1], weights)
    elif sparse.issparse(G) or isinstance(G, np.ndarray | pd.DataFrame):
        (nodes, adjacency), by_position = from_matrix(G, weight), True
    else:
        hint = " Use igraph_adapter for igraph." if type(G).__module__.startswith("igraph") else ""
        raise TypeError(
            "G must be a networkx graph, a DataFrame of edges, or a SciPy sparse, NumPy or pandas "
            f"adjacency matrix, not {type(G).__name__}.{hint}"
        )

    data = [G.nodes[node] for node in nodes] if is_graph else [{}] * len(nodes)
    amounts = partial(node_amounts, nodes=nodes, data=data, by_position=by_position)
    in_errors = None if in_error is None else amounts(in_error, "in_error")
    return Network(nodes, adjacency, amounts(error, "error"), in_errors)


def _is_edge_table(G: Any) -> bool:
    """Only pandas names its rows. An adjacency matrix may have nodes called source and target."""
    if not isinstance(G, pd.DataFrame):
        return is_frame(G)
    return {"source", "target"} <= set(G.columns) and not G.columns.isin(G.index).all()


def _node_order(G: nx.Graph) -> Nodes:
    """A small view lists its nodes in hash order, so take the order of the graph behind it."""
    whole = G
    while nx.is_frozen(whole) and isinstance(behind := getattr(whole, "_graph", None), nx.Graph):
        if behind is whole:
            break
        whole = behind
    nodes = tuple(G) if whole is G else tuple(node for node in whole if node in G)
    return nodes if len(nodes) == len(G) else tuple(G)  # a subclass may have its own use for _graph


def _graph_adjacency(G: nx.Graph, nodes: Nodes, weight: Any) -> sparse.csr_array:
    pending = G.pending_adjacency() if isinstance(G, ArrayDiGraph) else None
    if pending is not None and weight == "weight":
        return checked_adjacency(pending, nodes)
    index = {node: i for i, node in enumerate(nodes)}
    sources, targets, weights = [], [], []
    for source, target, data in G.edges(data=True):
        sources.append(index[source])
        targets.append(index[target])
        weights.append(None if weight is None else data.get(weight))
    if weights and weight not in (None, "weight") and all(map(is_absent, weights)):
        raise no_such_weight(weight, {name for *_, data in G.edges(data=True) for name in data})
    amounts = as_amounts(
        weights, 1.0, lambda i: f"The weight of edge {(nodes[sources[i]], nodes[targets[i]])!r}"
    )
    ends = np.array([sources, targets], dtype=np.int64)
    return adjacency_matrix(len(nodes), ends[0], ends[1], amounts, G.is_directed())
