"""Partitions as arrays of labels 0, 1, …"""

import numpy as np
from scipy import sparse

from .._runtime.arrays import Bools, Floats, Ints

MAX_TINY_COMPONENT = 4  # nodes up to which a component on its own is a stray, and no finding


def count_labels(labels: Ints) -> int:
    """The number of communities."""
    return int(labels.max(initial=-1)) + 1


def renumber(labels: Ints) -> Ints:
    """The same partition numbered in order of first appearance, so that equal ones are equal."""
    first, nodes = np.full(count_labels(labels) + 1, labels.size), np.arange(labels.size)
    np.minimum.at(first, labels, nodes)
    leaders = first[labels]
    return (leaders == nodes).cumsum()[leaders] - 1


def common_refinement(one: Ints, other: Ints) -> Ints:
    """The partition into nodes that share both labels, numbered in order of first appearance."""
    pairs = (one + np.ones(1, np.int64)) * (count_labels(other) + 1) + other
    is_spread = count_labels(pairs) > 16 * pairs.size
    return renumber(np.unique(pairs, return_inverse=True)[1] if is_spread else pairs)


def group_labels(labels: Ints, groups: Ints) -> Ints:
    """The label of each group, where every group lies within one community."""
    coarse = np.empty(count_labels(groups), dtype=np.int64)
    coarse[groups] = labels
    return coarse


def majority_labels(labels: Ints, groups: Ints) -> Ints:
    """The label that most of each group's nodes have."""
    cells = common_refinement(groups, labels)
    order = np.argsort(-np.bincount(cells), kind="stable")
    first = order[np.unique(group_labels(groups, cells)[order], return_index=True)[1]]
    return group_labels(labels, cells)[first]


def indicator_matrix(labels: Ints, values: Floats | None = None) -> sparse.csr_array:
    """The groups × nodes matrix that sums over each group, leaving out label −1."""
    is_in = labels >= 0
    data = np.ones(labels.size) if values is None else values
    starts = np.zeros(labels.size + 1, np.int32)
    is_in.cumsum(out=starts[1:])
    columns = data[is_in], labels[is_in].astype(np.int32), starts
    return sparse.csc_array(columns, shape=(count_labels(labels), labels.size)).tocsr()


def select_communities(labels: Ints, chosen: Bools) -> Ints:
    """The ``chosen`` communities, numbered from 0 in their order, and −1 for the other nodes."""
    return np.where(chosen, np.cumsum(chosen) - 1, -1)[labels]


def communities_not_in(labels: Ints, other: Ints) -> Ints:
    """The communities of ``labels`` that ``other`` does not have, as :func:`among` gives them."""
    cells = common_refinement(labels, other)
    own, others, shared = (np.bincount(part)[part] for part in (labels, other, cells))
    return select_communities(labels, np.bincount(labels, (own != shared) | (others != shared)) > 0)


def overlay(labels: Ints, part: Ints) -> Ints:
    """``labels``, but with the communities of ``part`` for the nodes where that is not −1."""
    return renumber(np.where(part >= 0, count_labels(labels) + part, labels))
