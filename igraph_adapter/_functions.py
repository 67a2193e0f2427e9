"""The adapter's functions."""

from collections.abc import Iterable, Sequence
from typing import Any

import igraph as ig
import pandas as pd

from nx_flowstability._api.communities import ERROR_IF_PRESENT, resolve_default_error
from nx_flowstability._api.covariances import GRAPH_ARRAYS, first_term, walk_covariance
from nx_flowstability._api.link_ranking import ranked_links
from nx_flowstability._network.convert_igraph import edge_weights, to_network
from nx_flowstability._optimise.vertex_partition import graph_of
from nx_flowstability._scan.options import KEYWORDS, WALK_OPTIONS, accepts_keywords
from nx_flowstability._scan.scan import run_scan
from nx_flowstability._scan.static_source import StaticSource

from ._result import FlowStabilityResult

Values = str | Sequence[float] | None


@accepts_keywords(*KEYWORDS)
def delta_flow_stability(
    graph: ig.Graph,
    times: float | Iterable[float] | None = None,
    *,
    error: Any = "error",
    in_error: Any = None,
    weights: Values = "weight",
    **options: Any,
) -> FlowStabilityResult:
    """Find the communities of a directed graph with missing edges, at many scales.

    Parameters
    ----------
    graph : igraph.Graph
        An undirected edge counts both ways, and parallel edges add up.
    times : float or iterable of float, optional
        The Markov times.
    error, in_error : str or sequence of float
        The outgoing and incoming weight that each vertex has lost: a vertex attribute, or a
        value for each vertex. `error` is the attribute ``"error"`` by default.
    weights : str, sequence of float or None, default "weight"
        An edge attribute, or a value for each edge. With None every edge counts 1. In an
        attribute NaN is a missing value, as igraph has it: a weight of 1, or an error of 0.
    {options}

    Returns
    -------
    FlowStabilityResult

    Examples
    --------
    >>> import igraph as ig
    >>> g = ig.Graph([(0, 1), (1, 2), (2, 0), (2, 3), (3, 4), (4, 5), (5, 3)], directed=True)
    >>> result = delta_flow_stability(g, error=[0, 0, 0, 0, 0, 0.5], seed=0)
    >>> result.clustering(2.0).membership
    [0, 0, 0, 1, 1, 1]
    """
    used = edge_weights(graph, weights)
    network = to_network(graph, used, error, in_error)
    return FlowStabilityResult(run_scan(StaticSource(network), times, **options), graph, used)


@accepts_keywords(*KEYWORDS)
def flow_stability(
    graph: ig.Graph,
    times: float | Iterable[float] | None = None,
    *,
    weights: Values = "weight",
    **options: Any,
) -> FlowStabilityResult:
    """:func:`delta_flow_stability` with no link counted as missing.

    Examples
    --------
    >>> import igraph as ig
    >>> flow_stability(ig.Graph.Famous("Zachary"), 8, seed=0).clustering().sizes()
    [19, 15]
    """
    return delta_flow_stability(graph, times, error=None, weights=weights, **options)


def missing_links(
    graph: ig.Graph,
    *,
    error: Any = ERROR_IF_PRESENT,
    in_error: Any = None,
    weights: Values = "weight",
    seed: Any = None,
) -> pd.DataFrame:
    """:func:`nx_flowstability.missing_links`, between vertex indices.

    `weights` and the errors are as in :func:`delta_flow_stability`. The vertex attribute
    ``error`` is used if there is one, and ``type`` tells the sides of a two-mode graph.

    Examples
    --------
    >>> import igraph as ig
    >>> g = ig.Graph.Full(8, directed=True) * 2 - [(0, 1)]
    >>> missing_links(g, error=[1] + [0] * 15, seed=0).loc[0, "target"].item()
    1
    """
    network = to_network(graph, weights, resolve_default_error(graph, error), in_error)
    kinds = graph.vs["type"] if "type" in graph.vertex_attributes() else None
    return ranked_links(network, graph.is_directed(), kinds, seed)


@accepts_keywords(*WALK_OPTIONS)
def covariance_graph(
    graph: ig.Graph,
    t: float,
    direction: str = "forward",
    *,
    error: Any = None,
    in_error: Any = None,
    weights: Values = "weight",
    **options: Any,
) -> ig.Graph:
    """One walk's covariance, for :class:`nx_flowstability.FlowStabilityVertexPartition`.

    The arguments are those of :func:`nx_flowstability.covariance`, with `weights` and `error`
    as in :func:`delta_flow_stability`.

    Returns
    -------
    igraph.Graph
        Undirected, on the vertices that pruning left. Edge attribute ``weight`` is the first
        term of the covariance, self-loops included. Vertex attribute ``p0`` is the initial
        distribution, ``vertex`` the index in `graph`, and ``name`` its name if it has one.

    Examples
    --------
    >>> import igraph as ig
    >>> covariance_graph(ig.Graph([(1, 2), (2, 1), (2, 0)], directed=True), 1.0).vs["vertex"]
    [1, 2]
    """
    network = to_network(graph, weights, error, in_error)
    vertices, S, p0 = walk_covariance(network, t, direction, options, GRAPH_ARRAYS)
    covariance = graph_of(first_term(S, p0), p0)
    covariance.vs["vertex"] = vertices
    if "name" in graph.vs.attributes():
        covariance.vs["name"] = graph.vs.select(vertices)["name"]
    return covariance
