"""Running the Leiden algorithm [1]_ on a covariance, through the leidenalg package.

With ``optimizer="leidenalg"`` it is the whole search. In the default search it comes last, on a
small graph of the core groups that the restarts disagree about. That use of it is ours.

leidenalg and igraph are imported on first use, as igraph is slow to load.

References
----------
.. [1] V. A. Traag, L. Waltman and N. J. van Eck, "From Louvain to Leiden: guaranteeing
   well-connected communities", Scientific Reports 9, 5233 (2019).
"""

from typing import TYPE_CHECKING

import numpy as np

from .._covariance.base import Covariance
from .._partitions.labels import (
    compact_labels,
    group_labels,
    overlay,
    project_to_nodes,
    renumber,
    select_communities,
)
from .._runtime import cancellation
from .._runtime.arrays import Floats, Ints

if TYPE_CHECKING:
    import igraph as ig

# The most core groups that leidenalg gets in the default search. It holds the GIL, and takes
# about a hundred times as long for each edge as our kernels do.
_MAX_CORE_GROUPS = 32

_N_ITERATIONS = 2  # leidenalg's own default

# The binary grid of a graph for leidenalg. Its values need few enough of a double's 53 bits that
# their sums are exact, and the product of two node sizes lies on the grid of the weights.
_MAX_WEIGHT = 2.0**20
_WEIGHT_STEPS = 2**24  # grid points in one unit of edge weight
_SIZE_STEPS = 2**10  # grid points in one unit of node size


def to_leiden_graph(covariance: Covariance) -> "ig.Graph":
    """A covariance graph with the same best partition, on which leidenalg's sums are exact.

    leidenalg's tolerance is absolute. At a tie it could take rounding errors for improvements, and
    never stop. So all weights and node sizes are rounded to a binary grid.
    """
    from .vertex_partition import to_covariance_graph

    n = covariance.n

    # Scale S so that its largest entry is between 1 and _MAX_WEIGHT. This amplifies the small
    # covariances of long Markov times, which would otherwise be rounded away.
    S = covariance.toarray().astype(np.float64) * n**2
    largest = np.abs(S).max()
    if largest != 0:
        S /= largest / np.clip(largest, 1.0, _MAX_WEIGHT)

    # leidenalg subtracts the product of the node sizes from each weight, which leaves S.
    sizes = _round_to_grid(covariance.p0 * n, _SIZE_STEPS)
    first_term = _round_to_grid(S + np.outer(sizes, sizes), _WEIGHT_STEPS)

    # FlowStabilityVertexPartition scales by this power of 2 again, and so restores the grid.
    unit = 2.0 ** n.bit_length()
    return to_covariance_graph(first_term / unit**2, sizes / unit)


def _round_to_grid(values: Floats, steps: int) -> Floats:
    """``values``, rounded to multiples of ``1 / steps``."""
    return np.rint(values * steps) / steps


def run_leiden(graph: "ig.Graph", labels: Ints, rng: np.random.Generator) -> Ints:
    """The partition that one run of leidenalg reaches from ``labels``. Both have shape (n,)."""
    import leidenalg

    from .vertex_partition import FlowStabilityVertexPartition

    partition = FlowStabilityVertexPartition(graph, labels.tolist())
    optimiser = leidenalg.Optimiser()
    optimiser.set_rng_seed(int(rng.integers(2**31)))
    for _ in range(_N_ITERATIONS):
        cancellation.check()
        optimiser.optimise_partition(partition, n_iterations=1)
    return renumber(np.array(partition.membership, dtype=np.int64))


def run_leiden_on_core_groups(
    covariance: Covariance, core_groups: Ints, labels: Ints, rng: np.random.Generator
) -> Ints:
    """Let leidenalg rearrange the core groups of the communities that are cut into most of them.

    Parameters
    ----------
    covariance : Covariance
        Of n nodes.
    core_groups : ndarray of shape (n,)
        The common refinement of ``labels`` and another partition.
    labels : ndarray of shape (n,)
        The partition to improve.
    rng : numpy.random.Generator

    Returns
    -------
    ndarray of shape (n,)
        The new partition. The communities that leidenalg did not get are unchanged.
    """
    # Choose whole communities, those with most core groups first, until the graph is full. No
    # community may fill more than half of it, so that there is room for another.
    community_of_group = group_labels(labels, core_groups)
    n_groups = np.bincount(community_of_group)
    ranked = np.argsort(-n_groups, kind="stable")
    ranked = ranked[n_groups[ranked] <= _MAX_CORE_GROUPS // 2]
    chosen_communities = ranked[np.cumsum(n_groups[ranked]) <= _MAX_CORE_GROUPS]
    is_chosen_group = np.isin(community_of_group, chosen_communities)
    if is_chosen_group.sum() < 2:
        return labels

    # Each chosen group becomes a vertex, and starts in its present community.
    vertex_of_node = select_communities(core_groups, is_chosen_group)
    graph = to_leiden_graph(covariance.aggregate(vertex_of_node))
    start = compact_labels(community_of_group[is_chosen_group])
    vertex_labels = run_leiden(graph, start, rng)
    return overlay(labels, project_to_nodes(vertex_labels, vertex_of_node))
