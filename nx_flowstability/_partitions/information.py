"""How much two partitions of the same nodes differ."""

import math
from collections.abc import Sequence
from itertools import combinations

import numpy as np

from .._runtime.arrays import Floats, Ints, Labels
from .labels import common_refinement


def entropy(labels: Ints) -> float:
    """In nats. Sorted sizes make it the same to the last bit for any numbering."""
    shares = np.sort(np.bincount(labels)) / labels.size
    shares = shares[shares > 0]
    return float(-(shares * np.log(shares)).sum())


def nmi(one: Ints, other: Ints) -> float:
    """Mutual information over the larger entropy, and 1 if both are one community."""
    entropies = entropy(one), entropy(other)
    if max(entropies) == 0:
        return 1.0
    return float(
        np.clip((sum(entropies) - entropy(common_refinement(one, other))) / max(entropies), 0, 1)
    )


def nvi_matrix(partitions: Sequence[Ints] | Labels) -> Floats:
    """The variation of information over log N, between every two partitions."""
    rows = [np.asarray(labels, dtype=np.int64) for labels in partitions]
    matrix = np.zeros((len(rows), len(rows)))
    if rows[0].size > 1:
        entropies = [entropy(labels) for labels in rows]
        for i, j in combinations(range(len(rows)), 2):
            variation = (
                2 * entropy(common_refinement(rows[i], rows[j])) - entropies[i] - entropies[j]
            )
            matrix[i, j] = matrix[j, i] = variation / math.log(rows[0].size)
    return np.clip(matrix, 0, 1)
