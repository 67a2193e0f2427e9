"""Recognising the checkpoints in which an earlier release did other tasks for the same call.

``flow_stability_communities`` of release 0.1.0 was a scan with default times of its own. Given
``n_communities``, that of 0.2.0 may have searched only the largest components. The tasks in such
a file are of no use, but the call that wrote it is not to be refused.
"""

from collections.abc import Iterator, Mapping
from typing import Any

import numpy as np
from scipy.sparse.csgraph import connected_components

from .._network.network import Network
from .digests import network_digests

_FIRST_DEFAULTS = {"dangling": "stay", "refine": "all", "select": "mdl"}
_INITIAL_SCAN_TIMES = [0.125, 0.25, 0.5, 1.0]  # what such a call scans now, if it gives an option
_MAX_SUBNETWORKS = 32  # each costs a pass over the edges, before a wrong file is refused


def outdated_fields(
    stored: Mapping[str, Any], ours: Mapping[str, Any], network: Network, n_labels: int
) -> set[str]:
    """The fields in which the header ``stored`` may differ from ``ours`` for the same call.

    ``n_labels`` is the number of nodes in the file's last task, or 0 if it has none.
    """
    release = stored.get("library_version")
    if release == "0.1.0" and _has_first_default_times(stored):
        if ours.get("times") == _INITIAL_SCAN_TIMES:
            return {"times", "method"}
        if "times" not in ours and _FIRST_DEFAULTS.items() <= stored.items():
            return {"algorithm"}
    if release == "0.2.0" and stored.get("graph") != ours["graph"]:
        for subnetwork in _largest_components(network, n_labels):
            digests = network_digests(subnetwork)
            if digests.items() <= stored.items():
                return set(digests)
    return set()


def _has_first_default_times(stored: Mapping[str, Any]) -> bool:
    """Whether the times were left to the scan or, as for the linear method, ran from 1/32 to 1."""
    match stored.get("times"):
        case None | [0.03125, *_, 1.0]:
            return True
    return False


def _largest_components(network: Network, min_nodes: int) -> Iterator[Network]:
    """Yield the networks of the largest 1, 2, … components, from the first with ``min_nodes``.

    Their nodes are the positions in the whole network.
    """
    _, component = connected_components(network.adjacency, directed=False)
    sizes = np.bincount(component)
    by_size = np.argsort(-sizes, kind="stable")
    fewest = int(np.searchsorted(sizes[by_size].cumsum(), min_nodes)) + 1
    for n_components in range(fewest, sizes.size)[:_MAX_SUBNETWORKS]:
        kept = np.flatnonzero(np.isin(component, by_size[:n_components]))
        adjacency = network.adjacency[kept][:, kept]
        in_error = None if network.in_error is None else network.in_error[kept]
        yield Network(tuple(kept.tolist()), adjacency, network.error[kept], in_error)
