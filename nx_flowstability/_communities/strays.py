"""A given number of communities, where small components would use them up."""

import heapq

import numpy as np

from .._blocks.counts import Counts
from .._network.network import Network
from .._partitions.labels import count
from .._runtime.arrays import Bools, Ints
from .sizes import Sizes


def leading_nodes(counts: Counts, sizes: Sizes) -> Bools:
    """The nodes of the components that get communities of their own.

    All do, unless there are too many, or links were lost, so that a stray piece is no evidence
    of a community. Then one with under half of a community's share of the nodes is left out, if
    the larger ones can make up the number.
    """
    k, nodes = sizes.n_communities, np.bincount(counts.component)
    if k is None or (k >= nodes.size and not (counts.lost_out.any() or counts.lost_in.any())):
        return np.ones(counts.component.size, dtype=bool)
    order = np.argsort(-nodes, kind="stable")[:k]
    enough = np.searchsorted(np.cumsum(np.maximum(nodes[order] // sizes.min_size, 1)), k) + 1
    large = np.count_nonzero(2 * k * nodes[order] >= nodes.sum())
    return np.isin(counts.component, order[: max(enough, large)])


def part_of(network: Network, is_kept: Bools) -> Network:
    """The network among some of its nodes."""
    kept = np.flatnonzero(is_kept)
    in_error = None if network.in_error is None else network.in_error[kept]
    adjacency = network.adjacency[kept][:, kept]
    return Network(tuple(kept.tolist()), adjacency, network.error[kept], in_error)


def with_strays(labels: Ints, is_labelled: Bools, component: Ints) -> Ints:
    """Put each component without ``labels``, whole, in the community that is then smallest."""
    smallest = [(size, k) for k, size in enumerate(np.bincount(labels).tolist())]
    heapq.heapify(smallest)
    sizes = np.bincount(component[~is_labelled], minlength=count(component))
    home = np.zeros(sizes.size, dtype=np.int64)
    for stray in np.argsort(-sizes, kind="stable")[: np.count_nonzero(sizes)].tolist():
        size, home[stray] = smallest[0]
        heapq.heapreplace(smallest, (size + sizes[stray], home[stray]))
    joined = home[component]
    joined[is_labelled] = labels
    return joined
