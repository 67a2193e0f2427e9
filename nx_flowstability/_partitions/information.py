"""Information-theoretic comparison of two partitions A and B of the same N nodes.

``H(A)`` is the entropy of the community of a random node, and the joint entropy ``H(A, B)`` is
that of the two partitions' common refinement. The normalised mutual information, in the variant
that divides by the larger entropy [1]_, and the normalised variation of information [2]_ are

    NMI = (H(A) + H(B) − H(A, B)) / max(H(A), H(B))
    NVI = (2·H(A, B) − H(A) − H(B)) / log N

Both lie between 0 and 1. Equal partitions have NMI 1 and NVI 0.

References
----------
.. [1] N. X. Vinh, J. Epps and J. Bailey, "Information theoretic measures for clusterings
   comparison: variants, properties, normalization and correction for chance", Journal of Machine
   Learning Research 11 (2010).
.. [2] M. Meilă, "Comparing clusterings: an information based distance", Journal of Multivariate
   Analysis 98, 873–895 (2007).
"""

import math
from collections.abc import Sequence
from itertools import combinations

import numpy as np

from .._runtime.arrays import Floats, Ints, Labels, Unsigned
from .._runtime.compiled import kernel
from .labels import common_refinement, count_labels


def entropy(labels: Ints) -> float:
    """The entropy in nats of the partition ``labels``, of shape (n,)."""
    # Sorting makes the sum the same to the last bit, however the communities are numbered.
    shares = np.sort(np.bincount(labels)) / labels.size
    shares = shares[shares > 0]
    return float(-(shares * np.log(shares)).sum())


def nmi(one: Ints, other: Ints) -> float:
    """The NMI of two partitions of shape (n,). It is 1 if both are a single community."""
    entropies = (entropy(one), entropy(other))
    if max(entropies) == 0:
        return 1.0
    joint_entropy = entropy(common_refinement(one, other))
    mutual_information = sum(entropies) - joint_entropy
    return float(np.clip(mutual_information / max(entropies), 0, 1))


def nvi_matrix(partitions: Sequence[Ints] | Labels) -> Floats:
    """The NVI between every two of m partitions of shape (n,), as an array of shape (m, m)."""
    rows = [np.asarray(labels, dtype=np.int64) for labels in partitions]
    n_nodes = rows[0].size
    nvi = np.zeros((len(rows), len(rows)))
    if n_nodes <= 1:
        return nvi

    entropies = [entropy(labels) for labels in rows]
    for i, j in combinations(range(len(rows)), 2):
        joint_entropy = entropy(common_refinement(rows[i], rows[j]))
        variation = 2 * joint_entropy - entropies[i] - entropies[j]
        nvi[i, j] = variation / math.log(n_nodes)
        nvi[j, i] = nvi[i, j]
    return np.clip(nvi, 0, 1)


def variation_matrix(partitions: Sequence[Ints]) -> Floats:
    """The variation of information, in nats, between every two of m partitions of shape (n,).

    It is far quicker than :func:`nvi_matrix`, but rounds equal distances differently, so it
    cannot tell an exact tie. Returns shape (m, m).
    """
    n = partitions[0].size

    # Give the communities of all partitions distinct numbers.
    offsets = np.cumsum([0, *map(count_labels, partitions)])
    communities = np.empty((n, len(partitions)), np.uint32)
    for number, labels in enumerate(partitions):
        communities[:, number] = labels + offsets[number]

    # n·H(A, B) = n·log n − Σ size·log(size), over the overlaps of A and B.
    sizes = np.arange(n + 1.0)
    sums = np.zeros((len(partitions), len(partitions)))
    _sum_over_overlaps(communities, offsets, sizes * np.log(np.maximum(sizes, 1)), sums)
    own = sums.diagonal()
    sums = sums + np.triu(sums, 1).T
    return np.maximum(own[:, None] + own - 2 * sums, 0) / n


def _overlap_work(communities: Unsigned, *_: object) -> float:
    """Each node is read twice for each pair of partitions."""
    return communities.size * communities.shape[1]


@kernel(work=_overlap_work)
def _sum_over_overlaps(communities: Unsigned, offsets: Ints, value: Floats, sums: Floats) -> None:
    """For partitions a ≤ b, add ``value[size]`` of each of their overlaps to ``sums[a, b]``.

    ``communities[i, a]`` is node i's community in partition a, which numbers them from
    ``offsets[a]``. ``value[0]`` is 0.
    """
    n, n_partitions = communities.shape

    # Chain the nodes of each community into a linked list.
    first_node = np.full(offsets[-1], -1)
    next_node = np.full(n, -1)
    overlap = np.zeros(offsets[-1], np.uint32)
    for a in range(n_partitions):
        for i in range(n - 1, -1, -1):
            next_node[i] = first_node[communities[i, a]]
            first_node[communities[i, a]] = i

        # Count one community's overlaps with all others, and then read and clear them.
        later = range(np.uint64(a), np.uint64(n_partitions))
        for community in range(offsets[a], offsets[a + 1]):
            i = first_node[community]
            while i >= 0:
                for b in later:
                    overlap[communities[i, b]] += 1
                i = next_node[i]
            i = first_node[community]
            while i >= 0:
                for b in later:
                    sums[a, b] += value[overlap[communities[i, b]]]
                    overlap[communities[i, b]] = 0
                i = next_node[i]
