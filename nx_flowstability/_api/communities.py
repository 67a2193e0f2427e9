"""Just the communities, with the settings that measure best."""

import math
from typing import Any

import networkx as nx
import numpy as np

from .._blocks.counts import as_counts
from .._blocks.description import description_length
from .._covariance.methods import resolve_method
from .._network.convert import to_network
from .._network.network import Network
from .._result.result import FlowStabilityResult
from .._runtime.warn import warn
from .._scan.options import default_times
from .._scan.record import Scan
from .._scan.scan import run_scan
from .._scan.static import Static


def flow_stability_communities(G: Any, **options: Any) -> list[set[Any]]:
    """Find the communities of a directed network, with or without missing edges.

    This runs :func:`delta_flow_stability` with the settings that recover known communities
    best, and returns the partition at the time that it chooses. They are ``dangling="stay"``,
    ``refine="all"`` and ``select="mdl"``, and for the linear method times up to 1. They may
    improve between releases.

    Parameters
    ----------
    G : networkx graph, SciPy sparse matrix or NumPy array
        The network. Node attribute ``error``, if there is one, is the weight of the outgoing
        links that each node has lost.
    **options
        Any argument of :func:`delta_flow_stability`, such as `weight`, `error` or `seed`.

    Returns
    -------
    list of set
        The communities, largest first.

    Warns
    -----
    UserWarning
        If the communities describe the network no better than its degrees alone do.

    Examples
    --------
    >>> import networkx as nx
    >>> G = nx.disjoint_union(nx.complete_graph(8, nx.DiGraph), nx.complete_graph(6, nx.DiGraph))
    >>> G.add_edge(0, 8)
    >>> [sorted(community) for community in nx.community.flow_stability_communities(G, seed=0)]
    [[0, 1, 2, 3, 4, 5, 6, 7], [8, 9, 10, 11, 12, 13]]
    """
    has_errors = isinstance(G, nx.Graph) and any(e is not None for _, e in G.nodes(data="error"))
    error = options.pop("error", "error" if has_errors else None)
    network = to_network(G, options.pop("weight", "weight"), error, options.pop("in_error", None))
    return FlowStabilityResult(recommended_scan(network, **options)).communities()


def recommended_scan(network: Network, times: Any = None, **options: Any) -> Scan:
    """Scan with the best settings for those not in ``options``, and warn if nothing is found."""
    options = {"dangling": "stay", "refine": "all", "select": "mdl", **options}
    is_large = resolve_method(options.get("method", "auto"), len(network.nodes)) == "linear"
    if times is None and is_large and options["dangling"] == "stay":
        # Past 1 the linear method only adds the limit, at a solve for each node with no way out.
        times = [t for t in default_times("linear", math.inf) if t <= 1]
    scan = run_scan(Static(network), times, **options)
    counts, labels = as_counts(network), scan.labels[scan.best].astype(np.int64)
    if counts.linked.any() and (
        description_length(counts, labels) >= description_length(counts, 0 * labels)
    ):
        warn(
            "No community structure was found: no partition describes this network better than "
            "its degrees alone do. It may be random, or too small or too sparse to tell."
        )
    return scan
