"""From an igraph graph to a Network."""

from typing import Any

import igraph as ig
import numpy as np

from nx_flowstability._network.amounts import as_amounts, no_such_weight, node_amounts
from nx_flowstability._network.network import Network, adjacency_matrix
from nx_flowstability._runtime.arrays import Floats


def to_network(graph: ig.Graph, weights: Any, error: Any, in_error: Any) -> Network:
    """Validate a graph, which is never changed, with its weights and errors."""
    if not isinstance(graph, ig.Graph):
        raise TypeError(
            f"graph must be an igraph.Graph, not {type(graph).__name__}. "
            "Use nx_flowstability for networkx graphs and matrices."
        )
    n, edges = graph.vcount(), graph.get_edgelist()
    values = _edge_values(graph, weights)
    amounts = as_amounts(values, 1.0, lambda i: f"The weight of edge {edges[i]}")
    sources, targets = np.array(edges, dtype=np.int64).reshape(-1, 2).T
    adjacency = adjacency_matrix(n, sources, targets, amounts, graph.is_directed())
    nodes = tuple(range(n))

    def attribute(name: str) -> list[Any]:
        return graph.vs[name] if name in graph.vs.attributes() else [None] * n

    def of_nodes(given: Any, name: str) -> Floats:
        return node_amounts(given, name, nodes, attribute, by_position=True)

    in_errors = None if in_error is None else of_nodes(in_error, "in_error")
    return Network(nodes, adjacency, of_nodes(error, "error"), in_errors)


def _edge_values(graph: ig.Graph, weights: Any) -> Any:
    if isinstance(weights, str):
        if weights in graph.es.attributes():
            return graph.es[weights]
        if weights != "weight" and graph.ecount():
            raise no_such_weight(weights, graph.es.attributes())
    elif weights is not None:
        values = list(weights)
        if len(values) != graph.ecount():
            raise ValueError(f"weights has {len(values)} values for {graph.ecount()} edges.")
        return values
    return np.ones(graph.ecount())
