"""Flow Stability and Δ Flow Stability for igraph graphs, with igraph's conventions.

Nodes are vertex indices, and ``weights`` and ``error`` take an attribute name or a sequence.
The same graph and seed give the same partitions as they do through networkx.
"""

from nx_flowstability._api.community_ids import lasting_ids

from ._communities import detect_communities, flow_stability_communities, flow_stability_partitions
from ._functions import (
    covariance_graph,
    delta_flow_stability,
    flow_stability,
    missing_links,
)
from ._result import CommunityResult, FlowStabilityResult
from ._tables import community_table, export, memberships, node_table

__all__ = [
    "CommunityResult",
    "FlowStabilityResult",
    "community_table",
    "covariance_graph",
    "delta_flow_stability",
    "detect_communities",
    "export",
    "flow_stability",
    "flow_stability_communities",
    "flow_stability_partitions",
    "lasting_ids",
    "memberships",
    "missing_links",
    "node_table",
]
