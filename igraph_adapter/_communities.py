"""The one line, for igraph."""

from typing import Any

import igraph as ig

from nx_flowstability._api.communities import recommended_scan

from ._convert import to_network
from ._result import FlowStabilityResult


def flow_stability_communities(graph: ig.Graph, **options: Any) -> ig.VertexClustering:
    """One partition, with the settings of :func:`nx_flowstability.flow_stability_communities`.

    It uses the vertex attribute ``error`` if there is one. `options` are any arguments of
    :func:`delta_flow_stability`.

    Examples
    --------
    >>> import igraph as ig
    >>> g = ig.Graph.Full(8, directed=True) + ig.Graph.Full(6, directed=True) + (0, 8)
    >>> flow_stability_communities(g, seed=0).sizes()
    [8, 6]
    """
    has_errors = isinstance(graph, ig.Graph) and "error" in graph.vs.attributes()
    weights, in_error = options.pop("weights", "weight"), options.pop("in_error", None)
    error = options.pop("error", "error" if has_errors else None)
    scan = recommended_scan(to_network(graph, weights, error, in_error), **options)
    return FlowStabilityResult(scan, graph).clustering()
