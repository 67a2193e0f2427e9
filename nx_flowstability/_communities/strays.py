"""Small components, which would use up a given number of communities."""

import heapq

import numpy as np

from .._partitions.labels import MAX_TINY_COMPONENT, renumber
from .._runtime.arrays import Bools, Ints
from .._sbm.count_graph import CountGraph


def stray_nodes(counts: CountGraph, k: int, least: int) -> Bools:
    """The nodes of the components that get no community of their own.

    Such a one has under half of a community's share of the nodes, and the larger ones can make
    up the number. It is also tiny, unless there are too many components, or links were lost, so
    that a piece on its own is no evidence of a community.
    """
    nodes = np.bincount(counts.component)
    order = np.argsort(-nodes, kind="stable")[:k]
    is_large = 2 * k * nodes[order] >= nodes.sum()
    if not (counts.lost_out.any() or counts.lost_in.any()):
        is_large |= (nodes[order] > MAX_TINY_COMPONENT) & (
            k >= np.count_nonzero(nodes > MAX_TINY_COMPONENT)
        )
    enough = np.searchsorted(np.cumsum(np.maximum(nodes[order] // least, 1)), k) + 1
    return ~np.isin(counts.component, order[: max(enough, is_large.sum())])


def with_strays(labels: Ints, is_stray: Bools, component: Ints) -> Ints:
    """Put each stray component, whole, in the community that is then smallest."""
    smallest = sorted((size, k) for k, size in enumerate(np.bincount(labels[~is_stray])) if size)
    sizes = np.bincount(component, is_stray).astype(np.int64)
    home = np.zeros_like(sizes)
    for stray in np.argsort(-sizes, kind="stable")[: np.count_nonzero(sizes)].tolist():
        size, home[stray] = smallest[0]
        heapq.heapreplace(smallest, (size + sizes[stray], home[stray]))
    return renumber(np.where(is_stray, home[component], labels))
