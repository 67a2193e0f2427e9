"""The true optimum, for a handful of nodes."""

import numpy as np

from .._covariance.base import Covariance
from .._runtime.arrays import Ints

EXHAUSTIVE_NODES = 8


def best_partition(covariance: Covariance) -> Ints:
    """Dynamic programming over subsets: a set's best partition is one community, which holds
    its first node, and the best partition of the rest. That is 3ⁿ/2 steps."""
    n, tolerance = covariance.n, covariance.tolerance
    members = np.arange(2**n)[:, None] >> np.arange(n) & 1
    worth = ((members @ covariance.toarray()) * members).sum(axis=1).tolist()
    best, choice = worth.copy(), list(range(2**n))
    for nodes in range(1, 2**n):
        others = rest = nodes & (nodes - 1)
        while rest:
            quality = worth[nodes ^ rest] + best[rest]
            if quality > best[nodes] + tolerance:
                best[nodes], choice[nodes] = quality, nodes ^ rest
            rest = (rest - 1) & others
    labels, nodes = np.zeros(n, dtype=np.int64), 2**n - 1
    while nodes:
        nodes ^= choice[nodes]
        labels += members[nodes]
    return labels
