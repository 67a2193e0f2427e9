"""The one line, for igraph."""

from collections.abc import Iterator
from typing import Any

import igraph as ig

from nx_flowstability._api.communities import IF_ANY, usual_error
from nx_flowstability._communities.run import find_communities
from nx_flowstability._network.convert_igraph import edge_weights, to_network

from ._functions import Values
from ._result import as_clustering


def flow_stability_communities(
    graph: ig.Graph,
    *,
    n_communities: int | None = None,
    min_size: int = 1,
    error: Any = IF_ANY,
    in_error: Any = None,
    weights: Values = "weight",
    **options: Any,
) -> ig.VertexClustering:
    """:func:`nx_flowstability.flow_stability_communities`, as a clustering of the graph.

    `weights` and the errors are as in :func:`delta_flow_stability`. The vertex attribute
    ``error`` is used if there is one.

    Examples
    --------
    >>> import igraph as ig
    >>> g = ig.Graph.Full(8, directed=True) + ig.Graph.Full(6, directed=True) + (0, 8)
    >>> flow_stability_communities(g, seed=0).sizes()
    [8, 6]
    """
    used = edge_weights(graph, weights)
    network = to_network(graph, used, usual_error(graph, error), in_error)
    found = find_communities(network, n_communities, min_size, **options)
    return as_clustering(graph, found.labels, used)


def flow_stability_partitions(
    graph: ig.Graph,
    *,
    error: Any = IF_ANY,
    in_error: Any = None,
    weights: Values = "weight",
    **options: Any,
) -> Iterator[ig.VertexClustering]:
    """:func:`nx_flowstability.flow_stability_partitions`, as clusterings of the graph.

    The arguments are those of :func:`flow_stability_communities`.

    Examples
    --------
    >>> import igraph as ig
    >>> g = ig.Graph.Full(8) * 3 + [(0, 8), (9, 16), (17, 1)]
    >>> [level.sizes() for level in flow_stability_partitions(g, seed=0)]
    [[8, 8, 8], [16, 8]]
    """
    used = edge_weights(graph, weights)
    network = to_network(graph, used, usual_error(graph, error), in_error)
    partitions = find_communities(network, **options).partitions()
    return (as_clustering(graph, labels, used) for labels in partitions)
