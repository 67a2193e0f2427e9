"""A result that also speaks igraph."""

from typing import Any

import igraph as ig

import nx_flowstability
from nx_flowstability._runtime.arrays import Floats
from nx_flowstability._scan.record import Scan


def as_clustering(graph: ig.Graph, labels: Any, weights: Floats | None) -> ig.VertexClustering:
    """An array of labels as a clustering, whose modularity is that of the :func:`edge_weights`."""
    used = {} if weights is None or (weights == 1).all() else {"weights": weights.tolist()}
    return ig.VertexClustering(graph, labels.tolist(), modularity_params=used)


class FlowStabilityResult(nx_flowstability.FlowStabilityResult):
    """A :class:`nx_flowstability.FlowStabilityResult` whose nodes are vertex indices."""

    def __init__(self, scan: Scan, graph: ig.Graph, weights: Floats | None = None) -> None:
        super().__init__(scan)
        self._graph = graph
        self._weights = weights

    def clustering(self, t: float | None = None) -> ig.VertexClustering:
        """The communities at time ``t``, by default the best, as a clustering of the graph."""
        return as_clustering(self._graph, self._labels(t), self._weights)
