"""Partitions as arrays of labels 0, 1, …"""

import numpy as np
from scipy import sparse

from .._runtime.arrays import Bools, Floats, Ints
from .._runtime.compiled import kernel


def count(labels: Ints) -> int:
    """The number of communities."""
    return int(labels.max(initial=-1)) + 1


@kernel
def meet(one: Ints, other: Ints) -> Ints:
    """The partition into nodes that share both labels, numbered in order of first appearance.

    Labels run from 0 to the number of nodes.
    """
    n = one.size
    head, following = np.zeros(n + 1, np.int64), np.zeros(n, np.int64)
    for i in range(n - 1, -1, -1):
        following[i], head[one[i]] = head[one[i]], i + 1
    # Walk each community of `one` in node order, noting the first node with each `other` label.
    first, leader = np.zeros(n + 1, np.int64), np.zeros(n, np.int64)
    for community in range(n + 1):
        i = head[community] - 1
        while i >= 0:
            seen = first[other[i]] - 1
            if seen < 0 or one[seen] != community:
                first[other[i]], seen = i + 1, i
            leader[i] = seen
            i = following[i] - 1
    cells, labels = 0, np.zeros(n, np.int64)
    for i in range(n):
        labels[i] = cells if leader[i] == i else labels[leader[i]]
        cells += leader[i] == i
    return labels


def canonical(labels: Ints) -> Ints:
    """The same partition numbered in order of first appearance, so that equal ones are equal."""
    return meet(labels, labels)


def of_groups(labels: Ints, groups: Ints) -> Ints:
    """The label of each group, where every group lies within one community."""
    coarse = np.empty(count(groups), dtype=np.int64)
    coarse[groups] = labels
    return coarse


def indicator(labels: Ints, values: Floats | None = None) -> sparse.csr_array:
    """The groups × nodes matrix that sums over each group, leaving out label −1."""
    nodes = np.flatnonzero(labels >= 0).astype(np.int32)
    data = np.ones(nodes.size) if values is None else values[nodes]
    shape = labels.max(initial=-1) + 1, labels.size
    return sparse.csr_array((data, (labels[nodes].astype(np.int32), nodes)), shape=shape)


def among(labels: Ints, chosen: Bools) -> Ints:
    """The ``chosen`` communities, numbered from 0 in their order, and −1 for the other nodes."""
    return np.where(chosen, np.cumsum(chosen) - 1, -1)[labels]


def changed(labels: Ints, other: Ints) -> Ints:
    """The communities of ``labels`` that ``other`` does not have, as :func:`among` gives them."""
    cells = meet(labels, other)
    own, others, shared = (np.bincount(part)[part] for part in (labels, other, cells))
    return among(labels, np.bincount(labels, (own != shared) | (others != shared)) > 0)


def overlaid(labels: Ints, part: Ints) -> Ints:
    """``labels``, but with the communities of ``part`` for the nodes where that is not −1."""
    mixed = np.where(part >= 0, count(labels) + part, labels)
    return canonical(np.cumsum(np.bincount(mixed) > 0)[mixed] - 1)
