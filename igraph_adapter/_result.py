"""A result that also speaks igraph."""

import igraph as ig

import nx_flowstability
from nx_flowstability._runtime.arrays import Floats
from nx_flowstability._scan.record import Scan

from ._convert import as_clustering


class FlowStabilityResult(nx_flowstability.FlowStabilityResult):
    """A :class:`nx_flowstability.FlowStabilityResult` whose nodes are vertex indices."""

    def __init__(self, scan: Scan, graph: ig.Graph, weights: Floats | None = None) -> None:
        super().__init__(scan)
        self._graph = graph
        self._weights = weights

    def clustering(self, t: float | None = None) -> ig.VertexClustering:
        """The communities at time ``t``, by default the best, as a clustering of the graph."""
        return as_clustering(self._graph, self._labels(t), self._weights)
