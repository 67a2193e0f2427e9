"""leidenalg's part in the search. It is imported on first use, as igraph is slow to load."""

from typing import TYPE_CHECKING

import numpy as np

from .._covariance.base import Covariance
from .._partitions.labels import group_labels, overlay, renumber, select_communities
from .._runtime import cancellation
from .._runtime.arrays import Ints

if TYPE_CHECKING:
    import igraph as ig

# leidenalg holds the GIL and takes about a hundred times the kernel's time for each edge.
_GROUPS = 32


def leiden_graph(covariance: Covariance) -> "ig.Graph":
    """A covariance graph with the same optimum, on which leidenalg's sums are exact.

    leidenalg's tolerance is absolute, so rounding could pass for gain at a tie, for ever. All
    values are therefore put on a binary grid, after amplifying a faded covariance to span it.
    """
    from .vertex_partition import graph_of

    n, unit = covariance.n, 2.0 ** covariance.n.bit_length()
    S = covariance.toarray().astype(np.float64) * n**2
    top = np.abs(S).max()
    S /= top / np.clip(top, 1.0, 2.0**20) or 1.0
    sizes = np.rint(covariance.p0 * n * 2**10) / 2**10
    first_term = np.rint((S + np.outer(sizes, sizes)) * 2**24) / 2**24
    return graph_of(first_term / unit**2, sizes / unit)


def leiden(graph: "ig.Graph", labels: Ints, rng: np.random.Generator) -> Ints:
    """One run of leidenalg from ``labels``, with its default of two iterations."""
    import leidenalg

    from .vertex_partition import FlowStabilityVertexPartition

    partition = FlowStabilityVertexPartition(graph, labels.tolist())
    optimiser = leidenalg.Optimiser()
    optimiser.set_rng_seed(int(rng.integers(2**31)))
    for _ in range(2):
        cancellation.check()
        optimiser.optimise_partition(partition, n_iterations=1)
    return renumber(np.array(partition.membership, dtype=np.int64))


def regroup(covariance: Covariance, groups: Ints, labels: Ints, rng: np.random.Generator) -> Ints:
    """Let leidenalg rearrange the ``groups`` into which other restarts cut ``labels``.

    It gets whole communities, the most contested first, as many as make a small graph.
    """
    home = group_labels(labels, groups)
    pieces = np.bincount(home)
    ranked = np.argsort(-pieces, kind="stable")
    ranked = ranked[pieces[ranked] <= _GROUPS // 2]
    chosen = np.isin(home, ranked[np.cumsum(pieces[ranked]) <= _GROUPS])
    if chosen.sum() < 2:
        return labels
    vertex = select_communities(groups, chosen)
    start = np.unique(home[chosen], return_inverse=True)[1]
    found = leiden(leiden_graph(covariance.aggregate(vertex)), start, rng)
    return overlay(labels, np.r_[found, -1][vertex])
