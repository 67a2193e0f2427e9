"""Information-theoretic comparison of two partitions A and B of the same N nodes.

``H(A)`` is the entropy of the community of a random node, and the joint entropy ``H(A, B)`` is
that of the two partitions' common refinement. The normalised mutual information, in the variant
that divides by the larger entropy [1]_, and the normalised variation of information [2]_ are

    NMI = (H(A) + H(B) − H(A, B)) / max(H(A), H(B))
    NVI = (2·H(A, B) − H(A) − H(B)) / log N

Both lie between 0 and 1. Equal partitions have NMI 1 and NVI 0. The adjusted mutual information
[1]_ subtracts from the mutual information ``I = H(A) + H(B) − H(A, B)`` its mean ``E[I]`` over all
partitions with the same community sizes, and here divides by the mean entropy:

    AMI = (I − E[I]) / ((H(A) + H(B)) / 2 − E[I])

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
from scipy.special import gammaln, xlogy

from .._runtime.arrays import Floats, Ints, Labels, Unsigned
from .._runtime.compiled import kernel
from .labels import common_refinement, count_labels

# Overlaps so far from their mean that all of them have a probability under 2·exp(−this) are left
# out of E[I]. That is below the precision of a float.
_TAIL_EXPONENT = 50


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


def ami(one: Ints, other: Ints) -> float:
    """The AMI of two partitions of shape (n,), numbered without gaps. It is 1 if they are equal."""
    intersection = common_refinement(one, other)
    if count_labels(one) == count_labels(other) == count_labels(intersection):
        return 1.0  # for one community, or single nodes, the formula gives 0 / 0
    if min(count_labels(one), count_labels(other)) == 1:
        return 0.0
    mean_entropy = (entropy(one) + entropy(other)) / 2
    mutual_information = 2 * mean_entropy - entropy(intersection)
    expected = _expected_mutual_information(np.bincount(one), np.bincount(other))
    return (mutual_information - expected) / (mean_entropy - expected)


def _expected_mutual_information(sizes: Ints, other_sizes: Ints) -> float:
    """E[I] in nats, for random partitions with communities of these sizes.

    The overlap x of two communities of a and b nodes is hypergeometric, and

        E[I] = Σ over the pairs of communities of E[(x / N)·log(N·x / (a·b))].

    A pair's term depends only on its two sizes, and a partition has under √(2N) distinct ones.
    """
    n = int(sizes.sum())
    log_factorial = gammaln(np.arange(n + 1) + 1)
    distinct_sizes, n_of_size = np.unique(other_sizes, return_counts=True)

    expected = 0.0
    for a, n_of_a in zip(*np.unique(sizes, return_counts=True), strict=True):
        # Each size b gets a run of entries, one for each overlap x.
        lowest, highest = _likely_overlaps(a, distinct_sizes, n)
        lengths = highest - lowest + 1
        starts = lengths.cumsum() - lengths
        b = np.repeat(distinct_sizes, lengths)
        x = np.arange(b.size) + np.repeat(lowest - starts, lengths)

        # P(x) is proportional to 1 / (x!·(a − x)!·(b − x)!·(N − a − b + x)!).
        log_weight = -sum(log_factorial[cell] for cell in (x, a - x, b - x, n - a - b + x))
        weight = np.exp(log_weight - np.repeat(np.maximum.reduceat(log_weight, starts), lengths))
        information = xlogy(x / n, n * x / (a * b))
        means = np.add.reduceat(weight * information, starts) / np.add.reduceat(weight, starts)
        expected += n_of_a * (n_of_size @ means)
    return float(expected)


def _likely_overlaps(a: int, b: Ints, n: int) -> tuple[Ints, Ints]:
    """The lowest and highest likely overlap of ``a`` random nodes out of ``n`` with ``b`` others.

    By Bernstein's inequality, an overlap with mean μ is further from it than √(2·L·μ) + 2·L/3
    with a probability under 2·exp(−L).
    """
    mean = a * b / n
    reach = np.sqrt(2 * _TAIL_EXPONENT * mean) + 2 * _TAIL_EXPONENT / 3
    lowest = np.maximum(np.floor(mean - reach), np.maximum(a + b - n, 0))
    highest = np.minimum(np.ceil(mean + reach), np.minimum(a, b))
    return lowest.astype(np.int64), highest.astype(np.int64)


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
