"""The scans, link prediction and covariances, for igraph graphs.

Each function converts its graph and then runs the same code as its namesake in
``nx_flowstability``, whose docstring has the formulas and the references.
"""

import os
from collections import Counter
from collections.abc import Hashable, Iterable, Sequence
from typing import Any

import igraph as ig
import pandas as pd

from nx_flowstability._api.communities import ERROR_IF_PRESENT, resolve_default_error
from nx_flowstability._api.covariances import (
    GRAPH_MEMORY_IN_MATRICES,
    walk_covariance,
    without_null_model,
)
from nx_flowstability._api.link_ranking import ranked_links
from nx_flowstability._api.node_pairs import checked_pairs
from nx_flowstability._api.scans import accepts_method_options
from nx_flowstability._network.convert_igraph import edge_weights, igraph_to_network
from nx_flowstability._optimise.vertex_partition import to_covariance_graph
from nx_flowstability._scan.options import OPTIONS, WALK_OPTIONS, accepts_keywords
from nx_flowstability._scan.plan import StaticSource
from nx_flowstability._scan.scan import run_scan

from ._result import FlowStabilityResult

# The name of an attribute, or a value for each edge or vertex.
Values = str | Sequence[float] | None


@accepts_method_options(*OPTIONS)
def delta_flow_stability(
    graph: ig.Graph,
    times: float | Iterable[float] | None = None,
    *,
    error: Any = "error",
    in_error: Any = None,
    weights: Values = "weight",
    seed: Any = None,
    n_jobs: int | None = None,
    progress: bool | None = None,
    checkpoint: str | os.PathLike[str] | None = None,
    **options: Any,
) -> FlowStabilityResult:
    """Find the communities of a directed graph with missing edges, at many scales.

    This is :func:`nx_flowstability.delta_flow_stability`, where the method is described.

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
    seed : int, random.Random, numpy.random.Generator or RandomState, optional
        The same seed gives the same result, whatever `n_jobs` and the joblib backend. By
        default it is drawn from Python's ``random``, as in networkx.
    n_jobs : int, optional
        The number of parallel workers. By default joblib's active configuration, or else every
        core.
    progress : bool, optional
        Whether to show a progress bar. By default only for long work in a terminal or a notebook.
    checkpoint : str or path-like, optional
        A file that keeps the work as it is finished. The same call then resumes a scan that
        was killed, and gives the result it would have given. Without `seed`, the file's is
        used.

    Returns
    -------
    FlowStabilityResult
        Its nodes are vertex indices, and its method ``clustering`` gives a ``VertexClustering``.

    Examples
    --------
    >>> import igraph as ig
    >>> g = ig.Graph([(0, 1), (1, 2), (2, 0), (2, 3), (3, 4), (4, 5), (5, 3)], directed=True)
    >>> result = delta_flow_stability(g, error=[0, 0, 0, 0, 0, 0.5], seed=0)
    >>> result.clustering(2.0).membership
    [0, 0, 0, 1, 1, 1]
    """
    weight_values = edge_weights(graph, weights)
    network = igraph_to_network(graph, weight_values, error, in_error)
    scan = run_scan(
        StaticSource(network),
        times,
        seed=seed,
        n_jobs=n_jobs,
        progress=progress,
        checkpoint=checkpoint,
        **options,
    )
    return FlowStabilityResult(scan, graph, weight_values)


@accepts_method_options(*OPTIONS)
def flow_stability(
    graph: ig.Graph,
    times: float | Iterable[float] | None = None,
    *,
    weights: Values = "weight",
    seed: Any = None,
    n_jobs: int | None = None,
    progress: bool | None = None,
    checkpoint: str | os.PathLike[str] | None = None,
    **options: Any,
) -> FlowStabilityResult:
    """Find the communities of a directed graph, at many scales.

    This is :func:`delta_flow_stability` with no link counted as missing. All parameters,
    including `seed`, `n_jobs`, `progress` and `checkpoint`, are described there.

    Examples
    --------
    >>> import igraph as ig
    >>> flow_stability(ig.Graph.Famous("Zachary"), 8, seed=0).clustering().sizes()
    [19, 15]
    """
    return delta_flow_stability(
        graph,
        times,
        error=None,
        weights=weights,
        seed=seed,
        n_jobs=n_jobs,
        progress=progress,
        checkpoint=checkpoint,
        **options,
    )


def missing_links(
    graph: ig.Graph,
    *,
    error: Any = ERROR_IF_PRESENT,
    in_error: Any = None,
    weights: Values = "weight",
    seed: Any = None,
    pairs: Any = None,
) -> pd.DataFrame:
    """:func:`nx_flowstability.missing_links`, between vertex indices.

    `weights` and the errors are as in :func:`delta_flow_stability`. The vertex attribute
    ``error`` is used if there is one, and ``type`` gives the sides of a bipartite graph. In
    `pairs`, a vertex is its index or, as elsewhere in igraph, the text of its ``name``.

    Examples
    --------
    >>> import igraph as ig
    >>> g = ig.Graph.Full(8, directed=True) * 2 - [(0, 1)]
    >>> missing_links(g, error=[1] + [0] * 15, seed=0).loc[0, "target"].item()
    1
    """
    network = igraph_to_network(graph, weights, resolve_default_error(graph, error), in_error)
    side_labels = graph.vs["type"] if "type" in graph.vertex_attributes() else None
    given_pairs = None
    if pairs is not None:
        given_pairs = checked_pairs(pairs, network.nodes, _index_by_name(graph))
    return ranked_links(network, graph.is_directed(), side_labels, seed, given_pairs)


def _index_by_name(graph: ig.Graph) -> dict[Hashable, int]:
    """The index of each vertex whose ``name`` is text that no other vertex has."""
    names = graph.vs["name"] if "name" in graph.vertex_attributes() else []
    n_uses = Counter(name for name in names if isinstance(name, str))
    return {name: i for i, name in enumerate(names) if isinstance(name, str) and n_uses[name] == 1}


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
    network = igraph_to_network(graph, weights, error, in_error)
    vertices, S, p0 = walk_covariance(network, t, direction, options, GRAPH_MEMORY_IN_MATRICES)
    covariance = to_covariance_graph(without_null_model(S, p0), p0)
    covariance.vs["vertex"] = vertices
    if "name" in graph.vs.attributes():
        covariance.vs["name"] = graph.vs.select(vertices)["name"]
    return covariance
