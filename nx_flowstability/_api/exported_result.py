"""What a result of ours brings to an export: its other scales, its methods and its network."""

import math
from typing import Any, NamedTuple

import networkx as nx

from .._analysis.partition_tables import NamedPartition
from .._network.network import Network
from .._partitions.labels import count_labels
from .._result.community_result import CommunityResult
from .._result.methods_text import describe_scan
from .._result.result import FlowStabilityResult
from .._runtime.arrays import Ints
from .vertices import is_igraph


class Scale(NamedTuple):
    """One level of a ``CommunityResult``, or one Markov time of a scan."""

    column: str  # its name as a node attribute
    title: str  # its name for a reader
    labels: Ints  # (n,)
    is_selected: bool


class ExportedResult(NamedTuple):
    """The user's ``communities``. If they are no result of ours, they bring nothing."""

    result: Any
    time_index: int | None = None  # of the time of a scan that is exported, if not of the best

    def scales(self, network: Network) -> list[Scale]:
        """The levels or times, finest first, with labels in the order of the network's nodes."""
        scales = []
        if isinstance(self.result, CommunityResult):
            nodes = self.result._found.network.nodes
            for i, level in enumerate(self.result._levels):
                time = "" if math.isnan(level.time) else f", Markov time {level.time:.3g}"
                title = f"Level {i}{time}"
                scales.append(Scale(f"level_{i}", title, level.labels, level.is_selected))
        elif isinstance(self.result, FlowStabilityResult):
            scan = self.result._scan
            nodes = scan.network.nodes
            selected = scan.best if self.time_index is None else self.time_index
            for i, t in enumerate(scan.times):
                labels = scan.labels[i].astype(int)
                scales.append(Scale(f"time_{t:.6g}", f"Markov time {t:.4g}", labels, i == selected))
        else:
            return []
        position = {node: i for i, node in enumerate(nodes)}
        order = [position[node] for node in network.nodes]
        return [scale._replace(labels=scale.labels[order]) for scale in scales]

    def methods(self) -> str | None:
        """The methods paragraph, if there is one."""
        if isinstance(self.result, FlowStabilityResult):
            return describe_scan(self.result._scan, self.time_index)
        return self.result.methods() if isinstance(self.result, CommunityResult) else None


def own_network(G: Any, result: Any) -> NamedPartition | None:
    """A result's own network with its communities, if ``G`` is None or the events of a scan.

    The events may have been clipped, mirrored or given lengths, which only the scan's sum shows.
    """
    if isinstance(result, FlowStabilityResult):
        is_graph = isinstance(G, nx.Graph) or is_igraph(G)
        if G is not None and (is_graph or not result._scan.is_temporal):
            return None
        network = result._scan.network
        labels = result._labels(None).astype(int)
    elif isinstance(result, CommunityResult) and G is None:
        network = result._found.network
        labels = result._found.labels
    else:
        return None
    return NamedPartition(network, labels, range(count_labels(labels)))
