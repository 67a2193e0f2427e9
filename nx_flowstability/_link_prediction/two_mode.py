"""Two-mode (bipartite) networks, whose lost links cross between the sides as the observed ones do.

An array ``side`` of shape (n,) has 1 or −1 for the two sides, and 0 for a node on neither. The
rules here are ours.
"""

from collections.abc import Sequence
from dataclasses import replace
from typing import Any

import numpy as np
import pandas as pd
from scipy import sparse
from scipy.sparse.csgraph import connected_components

from .._network.network import Network
from .._runtime.arrays import Floats

# A component is taken to be bipartite by design if it has no odd cycle, and this many more edges
# than nodes. So many independent cycles are all even by chance less than once in a thousand times.
_MIN_EXCESS_EDGES = 10


def sides_from_labels(A: sparse.csr_array, labels: Sequence[Any]) -> Floats | None:
    """The sides that a label for each node declares. A node's label may be None.

    The result is None unless there are exactly two labels and no link of ``A`` joins equal ones.
    """
    codes, distinct_labels = pd.factorize(pd.Series(labels, dtype=object))
    if len(distinct_labels) != 2:
        return None

    side = np.zeros(codes.size)
    side[codes == 0] = 1.0
    side[codes == 1] = -1.0
    links = A.tocoo()
    is_within_a_side = side[links.row] * side[links.col] > 0
    return None if is_within_a_side.any() else side


def detect_sides(observed: sparse.csr_array) -> Floats:
    """The sides of the main component, if it is clearly bipartite. Directions are ignored.

    The main component is that of the node of highest degree. If it has an odd cycle, or too few
    cycles to tell, no node has a side. Other components have sides only if no node both sends and
    receives: the senders are then one side, and the receivers the other.
    """
    n = observed.shape[0]
    undirected = observed + observed.T
    degree = np.diff(undirected.indptr)
    hub = degree.argmax()

    # The bipartite double cover has two copies of each node, and each edge leads from one copy of
    # the graph to the other. So its components tell walks of even length from those of odd length.
    double_cover = sparse.bmat([[None, undirected], [sparse.csr_array((n, n)), None]])
    _, component = connected_components(double_cover, directed=False)
    if component[hub] == component[n + hub]:  # the hub lies on a closed walk of odd length
        return np.zeros(n)
    side = np.zeros(n)
    side[component[:n] == component[hub]] = 1.0
    side[component[:n] == component[n + hub]] = -1.0

    in_component = side != 0
    excess_edges = degree[in_component].sum() / 2 - np.count_nonzero(in_component)
    if excess_edges < _MIN_EXCESS_EDGES:
        return np.zeros(n)

    sends = observed.sum(axis=1) > 0
    receives = observed.sum(axis=0) > 0
    return side if (sends & receives).any() else sends.astype(np.float64) - receives


def with_errors_along_links(network: Network, observed: sparse.csr_array, side: Floats) -> Network:
    """Turn the errors the way that the links go, if all lead from one side to the other.

    So it is with users and items, or a matrix's rows and columns. What an item has lost can then
    only be incoming links, and what a user has lost only outgoing ones, whichever error says so.
    """
    sides_with_sources = np.unique(side[np.diff(observed.indptr) > 0])
    if sides_with_sources.size != 1 or sides_with_sources[0] == 0:
        return network
    is_sender = side == sides_with_sources[0]
    is_receiver = side == -sides_with_sources[0]

    in_error = np.zeros(side.size) if network.in_error is None else network.in_error
    lost = np.maximum(network.error, in_error)
    return replace(
        network,
        error=np.select([is_sender, is_receiver], [lost, 0.0], network.error),
        in_error=np.select([is_sender, is_receiver], [0.0, lost], in_error),
    )
