"""Multilevel optimisation of a partition: the Louvain method, on a covariance ``S``.

It maximises ``Σ S[i, j]`` over the pairs of nodes in one community, in these steps:

1. *Local moving*: each node in turn moves to the community where it raises the quality most.
2. *Aggregation*: groups of nodes become the nodes of a smaller covariance, ``Hᵀ·S·H`` for the
   groups' indicator matrix ``H``. The method is repeated on that.
3. The result is projected back to the nodes, and they are moved once more.

Steps 1 and 2, with the communities as the groups, are the Louvain method [1]_. Step 3 is known as
multilevel refinement [2]_.

As an option, the groups are subcommunities, so that a part of a community can leave it in one
move. That idea is the Leiden algorithm's [3]_. But we find the subcommunities by plain local
moving inside each community, and not by Leiden's randomised merging, so its guarantees do not
carry over. The Leiden algorithm itself is in ``leiden``.

References
----------
.. [1] V. D. Blondel et al., "Fast unfolding of communities in large networks", Journal of
   Statistical Mechanics, P10008 (2008).
.. [2] R. Rotta and A. Noack, "Multilevel local search algorithms for modularity clustering",
   ACM Journal of Experimental Algorithmics 16 (2011).
.. [3] V. A. Traag, L. Waltman and N. J. van Eck, "From Louvain to Leiden: guaranteeing
   well-connected communities", Scientific Reports 9, 5233 (2019).
"""

import numpy as np

from .._covariance.base import FLOAT64_TOLERANCE, Covariance
from .._covariance.dense import DenseCovariance
from .._covariance.factored import FactoredCovariance
from .._partitions.labels import count_labels, group_labels, renumber, visiting_order
from .._runtime import cancellation
from .._runtime.arrays import Ints
from .dense_moves import move_nodes_dense
from .factored_moves import MIN_RELATIVE_IMPROVEMENT, move_nodes_factored

# When a factored covariance is multiplied out into an array. These trade memory for speed.
MAX_DENSE_NODES = 700  # up to here an array is faster, and takes at most 4 MB
_MAX_DENSE_NODES_LINKS_ONLY = 100  # the same, where a sweep over factors only reads a node's links
MAX_DENSE_GROUPS = (
    3500  # nodes up to which factors with many entries still become an array, of 100 MB
)
_FACTOR_ENTRY_COST = 20  # local moving takes as long on one entry of a factor as on 20 of an array

_NODES_PER_CACHE_LINE = 16  # 64 bytes, in single precision

# With more subcommunities than this for each node, aggregating them would hardly shrink S.
_MAX_SUBCOMMUNITIES_PER_NODE = 0.9


def run_louvain(
    covariance: Covariance, labels: Ints, rng: np.random.Generator, split: bool = False
) -> Ints:
    """Improve a partition by one run of the Louvain method, with multilevel refinement.

    Parameters
    ----------
    covariance : Covariance
        Of n nodes.
    labels : ndarray of shape (n,)
        The partition to start from, with labels below n.
    rng : numpy.random.Generator
        Decides the order in which nodes are visited.
    split : bool, default False
        Whether to split the communities into subcommunities and aggregate those, as Leiden does.

    Returns
    -------
    ndarray of shape (n,)
        Labels in order of first appearance, of a partition that is no worse.
    """
    n = covariance.n
    labels = move_nodes(covariance, labels, rng)

    # Choose the groups to aggregate.
    groups = labels
    if split:
        subcommunities = move_nodes(covariance, np.arange(n), rng, constraint=labels)
        if count_labels(subcommunities) <= _MAX_SUBCOMMUNITIES_PER_NODE * n:
            groups = subcommunities
    if count_labels(groups) == n:
        return labels

    # Optimise the partition of the groups, each of which starts in its community.
    aggregate = densify_if_faster(covariance.aggregate(groups))
    aggregate_labels = run_louvain(aggregate, group_labels(labels, groups), rng, split)

    # If that changed anything, single nodes may have better moves again.
    projected = renumber(aggregate_labels[groups])
    if np.array_equal(projected, labels):
        return labels
    return move_nodes(covariance, projected, rng)


def move_nodes(
    covariance: Covariance,
    labels: Ints,
    rng: np.random.Generator,
    constraint: Ints | None = None,
    min_improvement: float = MIN_RELATIVE_IMPROVEMENT,
) -> Ints:
    """Local moving: move single nodes, in a random order, while that raises the quality.

    Parameters
    ----------
    covariance : Covariance
        Of n nodes.
    labels : ndarray of shape (n,)
        The partition to start from, with labels below n.
    rng : numpy.random.Generator
    constraint : ndarray of shape (n,), optional
        The constraint partition: a node only joins nodes that have the same label in it. Each
        community of ``labels`` must lie within one of its communities.
    min_improvement : float, optional
        When to stop on a factored covariance: see :func:`move_nodes_factored`.

    Returns
    -------
    ndarray of shape (n,)
        The new labels, in order of first appearance.
    """
    cancellation.check()
    reads_only_links = isinstance(covariance, FactoredCovariance) and covariance.X.nnz == 0
    order = visiting_order(covariance.n, rng) if reads_only_links else rng.permutation(covariance.n)
    if constraint is None:
        constraint = np.zeros_like(labels)
    # A node's row of S, and so the rounding error of its gains, is in proportion to its mass.
    tolerance = FLOAT64_TOLERANCE * covariance.scale * covariance.p0

    if isinstance(covariance, FactoredCovariance):
        return renumber(
            move_nodes_factored(covariance, tolerance, labels, constraint, order, min_improvement)
        )

    if covariance.n > MAX_DENSE_NODES:
        # On a large array, nodes that share a cache line are visited together. The random
        # permutation also serves as a random rank for each line.
        line_rank = order[order // _NODES_PER_CACHE_LINE]
        order = order[np.argsort(line_rank, kind="stable")]
    return renumber(move_nodes_dense(covariance.toarray(), tolerance, labels, constraint, order))


def densify_if_faster(covariance: Covariance) -> Covariance:
    """The same covariance, as an array if local moving is faster on that than on its factors."""
    if isinstance(covariance, FactoredCovariance) and _is_faster_dense(covariance):
        return DenseCovariance(covariance.toarray(), covariance.p0, covariance.scale)
    return covariance


def _is_faster_dense(covariance: FactoredCovariance) -> bool:
    """Whether there are few nodes, or few for the number of entries in the factors."""
    n = covariance.n
    only_links_attract = covariance.X.nnz == 0 and (covariance.u_signs < 0).all()
    if only_links_attract:
        return n <= _MAX_DENSE_NODES_LINKS_ONLY
    if n <= MAX_DENSE_NODES:
        return True
    if n > MAX_DENSE_GROUPS:
        return False

    # The array must be no slower to sweep, and multiplying X·Xᵀ out must not cost too much.
    sweep_cost = _FACTOR_ENTRY_COST * covariance.n_entries
    return n**2 <= sweep_cost and covariance.n_gram_products <= _FACTOR_ENTRY_COST * sweep_cost
