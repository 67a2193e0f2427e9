"""Partitions and results, as igraph clusterings."""

from typing import Any

import igraph as ig

import nx_flowstability
from nx_flowstability._communities.detection import Detection
from nx_flowstability._runtime.arrays import Floats, Ints
from nx_flowstability._scan.record import Scan


def as_clustering(graph: ig.Graph, labels: Any, weights: Floats | None) -> ig.VertexClustering:
    """A clustering of ``graph``, from an array with a label for each vertex.

    ``weights`` has a value for each edge, or is None. The clustering's modularity uses them.
    """
    modularity_params = {}
    if weights is not None and (weights != 1).any():
        modularity_params["weights"] = weights.tolist()
    return ig.VertexClustering(graph, labels.tolist(), modularity_params=modularity_params)


class FlowStabilityResult(nx_flowstability.FlowStabilityResult):
    """A :class:`nx_flowstability.FlowStabilityResult` whose nodes are vertex indices."""

    def __init__(self, scan: Scan, graph: ig.Graph, weights: Floats | None = None) -> None:
        super().__init__(scan)
        self._graph = graph
        self._weights = weights

    def clustering(self, t: float | None = None) -> ig.VertexClustering:
        """The communities at time ``t``, by default the best, as a clustering of the graph."""
        return as_clustering(self._graph, self._labels(t), self._weights)


class CommunityResult(nx_flowstability.CommunityResult):
    """A :class:`nx_flowstability.CommunityResult` whose partitions are clusterings of the graph."""

    def __init__(self, found: Detection, graph: ig.Graph, weights: Floats | None) -> None:
        super().__init__(found)
        self._graph = graph
        self._weights = weights

    def _as_partition(self, labels: Ints) -> ig.VertexClustering:
        return as_clustering(self._graph, labels, self._weights)
