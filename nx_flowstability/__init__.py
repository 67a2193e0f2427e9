"""Communities in directed, weighted networks with missing edges.

Every ``import networkx`` runs this file, so its names are imported on first use.
"""

from importlib import import_module
from typing import TYPE_CHECKING, Any

from ._version import __version__ as __version__

if TYPE_CHECKING:
    from . import experiments, generators, metrics, plotting
    from ._analysis.error_estimates import estimate_errors
    from ._api.communities import (
        detect_communities,
        flow_stability_communities,
        flow_stability_partitions,
    )
    from ._api.community_ids import lasting_ids
    from ._api.confidence import confidence
    from ._api.covariances import covariance, covariance_graph
    from ._api.exporting import export
    from ._api.link_ranking import missing_links
    from ._api.loading import load
    from ._api.role_table import roles
    from ._api.scans import delta_flow_stability, flow_stability
    from ._api.tables_of_partitions import community_table, memberships, node_table
    from ._api.temporal_scans import temporal_flow_stability
    from ._optimise.vertex_partition import FlowStabilityVertexPartition
    from ._reading.read import read_graph
    from ._result.community_result import CommunityResult
    from ._result.result import FlowStabilityResult

__all__ = [
    "CommunityResult",
    "FlowStabilityResult",
    "FlowStabilityVertexPartition",
    "community_table",
    "confidence",
    "covariance",
    "covariance_graph",
    "delta_flow_stability",
    "detect_communities",
    "estimate_errors",
    "experiments",
    "export",
    "flow_stability",
    "flow_stability_communities",
    "flow_stability_partitions",
    "generators",
    "lasting_ids",
    "load",
    "memberships",
    "metrics",
    "missing_links",
    "node_table",
    "plotting",
    "read_graph",
    "roles",
    "temporal_flow_stability",
]

# Where each function and class lives. The other names in __all__ are submodules.
_HOMES = {
    "CommunityResult": "_result.community_result",
    "FlowStabilityResult": "_result.result",
    "FlowStabilityVertexPartition": "_optimise.vertex_partition",
    "community_table": "_api.tables_of_partitions",
    "confidence": "_api.confidence",
    "covariance": "_api.covariances",
    "covariance_graph": "_api.covariances",
    "delta_flow_stability": "_api.scans",
    "detect_communities": "_api.communities",
    "estimate_errors": "_analysis.error_estimates",
    "export": "_api.exporting",
    "flow_stability": "_api.scans",
    "flow_stability_communities": "_api.communities",
    "flow_stability_partitions": "_api.communities",
    "lasting_ids": "_api.community_ids",
    "load": "_api.loading",
    "memberships": "_api.tables_of_partitions",
    "missing_links": "_api.link_ranking",
    "node_table": "_api.tables_of_partitions",
    "read_graph": "_reading.read",
    "roles": "_api.role_table",
    "temporal_flow_stability": "_api.temporal_scans",
}


def __getattr__(name: str) -> Any:
    if name in _HOMES:
        return getattr(import_module(f"{__name__}.{_HOMES[name]}"), name)
    if name in __all__:
        return import_module(f"{__name__}.{name}")
    raise AttributeError(f"module {__name__!r} has no attribute {name!r}")


def __dir__() -> list[str]:
    return [*__all__, "__version__"]
