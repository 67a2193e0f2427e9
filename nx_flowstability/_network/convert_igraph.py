"""From an igraph graph to a Network."""

from collections.abc import Mapping, Set
from typing import Any

import igraph as ig
import numpy as np

from .._runtime.arrays import Floats
from .._runtime.checks import is_absent
from .network import Network, adjacency_matrix
from .weights import as_amounts, no_such_weight, node_amounts


def to_network(graph: ig.Graph, weights: Any, error: Any, in_error: Any) -> Network:
    """Validate a graph, which is never changed, with its weights and errors."""
    amounts, n, edges = edge_weights(graph, weights), graph.vcount(), graph.get_edgelist()
    sources, targets = np.array(edges, dtype=np.int64).reshape(-1, 2).T
    adjacency = adjacency_matrix(n, sources, targets, amounts, graph.is_directed())
    nodes = tuple(range(n))

    def of_nodes(given: Any, name: str) -> Floats:
        data = [{given: x} for x in _attribute(graph.vs, given)] if isinstance(given, str) else []
        return node_amounts(given, name, nodes, data, by_position=True)

    in_errors = None if in_error is None else of_nodes(in_error, "in_error")
    return Network(nodes, adjacency, of_nodes(error, "error"), in_errors)


def edge_weights(graph: ig.Graph, weights: Any) -> Floats:
    """Each edge's weight, from an attribute's name or a value for each edge."""
    if not isinstance(graph, ig.Graph):
        hint = "Use nx_flowstability for networkx graphs and matrices."
        raise TypeError(f"graph must be an igraph.Graph, not {type(graph).__name__}. {hint}")
    if weights is None:
        return np.ones(graph.ecount())
    if isinstance(weights, str):
        values = _attribute(graph.es, weights)
        if weights != "weight" and values and all(map(is_absent, values)):
            raise no_such_weight(weights, set(graph.es.attributes()) - {weights})
    else:
        values = _in_edge_order(weights, graph.ecount())
    return as_amounts(values, 1.0, lambda i: f"The weight of edge {graph.es[i].tuple}")


def _attribute(items: Any, name: str) -> list[Any]:
    """None where it is missing. igraph's readers and its C core mark that with NaN."""
    if name not in items.attributes():
        return [None] * len(items)
    return [None if isinstance(v, float | np.floating) and v != v else v for v in items[name]]


def _in_edge_order(weights: Any, count: int) -> Any:
    """A sequence, or a mapping or Series from the edges' indices."""
    by_edge = dict(weights.items()) if hasattr(weights, "items") and len(weights) == count else None
    if by_edge is not None and by_edge.keys() == set(range(count)):
        return [by_edge[edge] for edge in range(count)]
    if isinstance(weights, Mapping | Set) or not np.iterable(weights):
        raise TypeError(
            "weights must be an attribute name, a sequence with a value for each edge, or a "
            f"mapping from every edge's index. This {type(weights).__name__} is none of them."
        )
    values = weights if isinstance(weights, np.ndarray) and weights.ndim == 1 else list(weights)
    if len(values) != count:
        raise ValueError(f"weights has {len(values)} values for {count} edges.")
    return values
