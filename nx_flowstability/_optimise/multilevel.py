"""Climbing from one partition to a better one, by moving nodes and then groups of them."""

import numpy as np

from .._covariance.base import PRECISION, Covariance
from .._covariance.dense import DenseCovariance
from .._covariance.factored import FactoredCovariance
from .._partitions.labels import canonical, count, of_groups
from .._runtime import interrupt
from .._runtime.arrays import Ints
from .dense_moves import move_dense
from .sparse_moves import move_factored

DENSE_GROUPS = 700  # so few nodes or groups are quicker as an array, of 4 MB at most


def in_quickest_form(covariance: Covariance) -> Covariance:
    """Multiply the factors out, if few nodes are left."""
    if isinstance(covariance, FactoredCovariance) and covariance.n <= DENSE_GROUPS:
        return DenseCovariance(covariance.toarray(), covariance.p0, covariance.scale)
    return covariance


def move_nodes(
    covariance: Covariance, labels: Ints, rng: np.random.Generator, fence: Ints | None = None
) -> Ints:
    """Move single nodes while that raises the quality, never across a ``fence``."""
    interrupt.check()
    order = rng.permutation(covariance.n)
    fence = np.zeros_like(labels) if fence is None else fence
    if isinstance(covariance, FactoredCovariance):
        return canonical(move_factored(covariance, labels, fence, order))
    tolerance = PRECISION * covariance.scale * covariance.p0
    return canonical(move_dense(covariance.toarray(), tolerance, labels, fence, order))


def climb(covariance: Covariance, labels: Ints, rng: np.random.Generator, split: bool) -> Ints:
    """Move nodes, then groups on every coarser level, then nodes again on the way back.

    The groups are the communities, as in Louvain. With ``split`` they are clusters within the
    communities, as in Leiden, so that part of a community can leave it.
    """
    labels = groups = move_nodes(covariance, labels, rng)
    if split:
        groups = move_nodes(covariance, np.arange(covariance.n), rng, fence=labels)
        if count(groups) > 0.9 * covariance.n:
            groups = labels
    if count(groups) == covariance.n:
        return labels
    coarse = in_quickest_form(covariance.aggregate(groups))
    climbed = canonical(climb(coarse, of_groups(labels, groups), rng, split)[groups])
    return labels if np.array_equal(climbed, labels) else move_nodes(covariance, climbed, rng)
