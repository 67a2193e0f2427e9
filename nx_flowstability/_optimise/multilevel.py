"""Climbing from one partition to a better one, by moving nodes and then groups of them."""

import numpy as np

from .._covariance.base import PRECISION, Covariance
from .._covariance.dense import DenseCovariance
from .._covariance.factored import FactoredCovariance
from .._partitions.labels import count_labels, group_labels, renumber
from .._runtime import cancellation
from .._runtime.arrays import Ints
from .dense_moves import move_dense
from .sparse_moves import move_factored

MAX_DENSE_NODES = 700  # so few nodes or groups are quicker as an array, of 4 MB at most
_DENSE_LINKED = 100  # the same, where each node has just its own links to look at
MOST_DENSE = 3500  # groups with many entries each that may still be one, of 100 MB
_DENSE_COST = 20  # entries of an array that take as long to climb on as one entry of a factor
_RUN = 16  # nodes in a row that are visited together, as they share a line of the cache


def densify_if_faster(covariance: Covariance) -> Covariance:
    """Multiply the factors out, if few nodes are left, or if they are few for their entries."""
    if isinstance(covariance, FactoredCovariance) and _is_quicker_dense(covariance):
        return DenseCovariance(covariance.toarray(), covariance.p0, covariance.scale)
    return covariance


def _is_quicker_dense(covariance: FactoredCovariance) -> bool:
    n, entries = covariance.n, covariance.entries
    if not covariance.X.nnz and (covariance.u_signs < 0).all():  # only linked nodes can gain
        return n <= _DENSE_LINKED
    if n <= MAX_DENSE_NODES or n > MOST_DENSE or n**2 > _DENSE_COST * entries:
        return n <= MAX_DENSE_NODES
    return covariance.products <= _DENSE_COST**2 * entries


def move_nodes(
    covariance: Covariance, labels: Ints, rng: np.random.Generator, fence: Ints | None = None
) -> Ints:
    """Move single nodes while that raises the quality, never across a ``fence``."""
    cancellation.check()
    order = rng.permutation(covariance.n)
    fence = np.zeros_like(labels) if fence is None else fence
    tolerance = PRECISION * covariance.scale * covariance.p0
    if isinstance(covariance, FactoredCovariance):
        return renumber(move_factored(covariance, tolerance, labels, fence, order))
    S = covariance.toarray()
    if covariance.n > MAX_DENSE_NODES:
        order = order[np.argsort(order[order // _RUN], kind="stable")]
    return renumber(move_dense(S, tolerance, labels, fence, order))


def optimise_multilevel(
    covariance: Covariance, labels: Ints, rng: np.random.Generator, split: bool
) -> Ints:
    """Move nodes, then groups on every coarser level, then nodes again on the way back.

    The groups are the communities, as in Louvain. With ``split`` they are clusters within the
    communities, as in Leiden, so that part of a community can leave it.
    """
    labels = groups = move_nodes(covariance, labels, rng)
    if split:
        groups = move_nodes(covariance, np.arange(covariance.n), rng, fence=labels)
        if count_labels(groups) > 0.9 * covariance.n:
            groups = labels
    if count_labels(groups) == covariance.n:
        return labels
    coarse = densify_if_faster(covariance.aggregate(groups))
    climbed = renumber(
        optimise_multilevel(coarse, group_labels(labels, groups), rng, split)[groups]
    )
    return labels if np.array_equal(climbed, labels) else move_nodes(covariance, climbed, rng)
