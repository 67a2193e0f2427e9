"""From an igraph graph to a ``Network``. This is apart, so that other inputs import no igraph."""

import math
from collections.abc import Mapping, Set
from typing import Any

import igraph as ig
import numpy as np

from .._runtime.arrays import Floats
from .._runtime.checks import is_absent
from .error_values import node_errors
from .network import Network, adjacency_matrix
from .weights import checked_weights, unknown_weight_error, weight_function_error


def igraph_to_network(graph: ig.Graph, weights: Any, error: Any, in_error: Any) -> Network:
    """Validate an igraph graph with its weights and errors. The input is never changed.

    ``weights`` is as for ``edge_weights``, and the errors are as for ``node_errors``. The nodes of
    the result are the vertex indices.
    """
    weight_array = edge_weights(graph, weights)
    n = graph.vcount()
    sources, targets = np.array(graph.get_edgelist(), dtype=np.int64).reshape(-1, 2).T
    adjacency = adjacency_matrix(n, sources, targets, weight_array, graph.is_directed())
    nodes = tuple(range(n))

    def vertex_errors(given: Any, argument: str) -> Floats:
        attributes = []
        if isinstance(given, str):
            attributes = [{given: value} for value in _attribute_values(graph.vs, given)]
        return node_errors(given, argument, nodes, attributes, allow_sequence=True)

    in_errors = None if in_error is None else vertex_errors(in_error, "in_error")
    out_errors = vertex_errors(error, "error")
    return Network(nodes, adjacency, out_errors, in_errors)


def check_is_igraph(graph: Any) -> None:
    """Raise a TypeError for anything but an igraph graph."""
    if not isinstance(graph, ig.Graph):
        hint = "Use nx_flowstability for networkx graphs and matrices."
        raise TypeError(f"graph must be an igraph.Graph, not {type(graph).__name__}. {hint}")


def edge_weights(graph: ig.Graph, weights: Any) -> Floats:
    """Return the weights of the m edges, of shape (m,), with 1 for an edge that has none.

    ``weights`` is None, an attribute's name, a sequence, or a mapping from the edges' indices.
    """
    check_is_igraph(graph)
    if weights is None:
        return np.ones(graph.ecount())
    if callable(weights) and not np.iterable(weights):
        raise weight_function_error("an igraph graph", "Give a list with a weight for each edge")
    if isinstance(weights, str):
        values = _attribute_values(graph.es, weights)
        if weights != "weight" and values and all(map(is_absent, values)):
            raise unknown_weight_error(weights, set(graph.es.attributes()) - {weights})
    else:
        values = _values_in_edge_order(weights, graph.ecount())
    given = f"graph.es[{weights!r}]" if isinstance(weights, str) else "weights"
    return checked_weights(
        values,
        1.0,
        lambda i: f"The weight of edge {graph.es[i].tuple}",
        if_negative=f"give the weights as [max(w, 0) for w in {given}]",
    )


def _attribute_values(items: ig.VertexSeq | ig.EdgeSeq, name: str) -> list[Any]:
    """Return an attribute of each vertex or edge, with None where it is missing.

    igraph's readers and its C core mark a missing value with NaN.
    """
    if name not in items.attributes():
        return [None] * len(items)
    return [
        None if isinstance(value, float | np.floating) and math.isnan(value) else value
        for value in items[name]
    ]


def _values_in_edge_order(weights: Any, n_edges: int) -> Any:
    """Return a list or array from a sequence, or from a mapping or Series keyed by edge index."""
    if hasattr(weights, "items") and len(weights) == n_edges:
        by_edge = dict(weights.items())
        if by_edge.keys() == set(range(n_edges)):
            return [by_edge[edge] for edge in range(n_edges)]

    # A Series with any other index is read as a sequence.
    if isinstance(weights, Mapping | Set) or not np.iterable(weights):
        raise TypeError(
            "weights must be an attribute name, a sequence with a value for each edge, or a "
            f"mapping from every edge's index. This {type(weights).__name__} is none of them."
        )
    is_vector = isinstance(weights, np.ndarray) and weights.ndim == 1
    values: Any = weights if is_vector else list(weights)
    if len(values) != n_edges:
        raise ValueError(f"weights has {len(values)} values for {n_edges} edges.")
    return values
