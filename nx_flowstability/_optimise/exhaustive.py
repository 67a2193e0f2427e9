"""The exact optimum for very few nodes, by dynamic programming over subsets.

The best partition of a set V of nodes is one community C, which holds the first node of V, and
the best partition of the rest:

    best(V) = max over C of quality(C) + best(V − C),  where quality(C) = Σ S[i, j] over i, j in C.

This is the usual recurrence for partitioning a set, and takes about 3ⁿ/2 steps.
"""

import numpy as np

from .._covariance.base import Covariance
from .._runtime.arrays import Ints

MAX_EXHAUSTIVE_NODES = 8  # that is about 3,300 steps in Python, and each further node triples them


def optimal_partition(covariance: Covariance) -> Ints:
    """The labels, of shape (n,), of the partition with the highest quality."""
    n = covariance.n
    tolerance = covariance.tolerance

    # A subset is an integer whose bit i is set if it holds node i.
    n_subsets = 2**n
    indicators = (np.arange(n_subsets)[:, None] >> np.arange(n)) & 1  # (n_subsets, n)
    community_quality = ((indicators @ covariance.toarray()) * indicators).sum(axis=1).tolist()

    # Each subset starts as one community, and tries every way to split a rest off it.
    best_quality = community_quality.copy()
    first_community = list(range(n_subsets))
    for subset in range(1, n_subsets):
        without_first_node = subset & (subset - 1)
        rest = without_first_node
        while rest != 0:
            community = subset ^ rest
            quality = community_quality[community] + best_quality[rest]
            if quality > best_quality[subset] + tolerance:
                best_quality[subset] = quality
                first_community[subset] = community
            rest = (rest - 1) & without_first_node  # the next smaller subset of those nodes

    # Read the communities off, starting from the set of all nodes.
    labels = np.zeros(n, dtype=np.int64)
    remaining = n_subsets - 1
    label = 0
    while remaining != 0:
        community = first_community[remaining]
        labels[indicators[community] == 1] = label
        remaining ^= community
        label += 1
    return labels
