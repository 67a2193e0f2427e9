"""Basic operations on partitions that are held as arrays of labels.

A partition of n nodes is an integer array of shape (n,), whose item i is the label of node i's
community. Labels count from 0. Where a function says so, the label −1 leaves a node out, which
makes a *partial* partition.

*Groups* are the communities of a finer partition, whose nodes are treated as one, as in the
aggregation of the Louvain method.
"""

import numpy as np
from scipy import sparse

from .._runtime.arrays import Bools, Floats, Ints

# A connected component of up to this many nodes is too small to count as a community that was
# found. The value is a choice: a larger one would set real small communities aside too.
MAX_TINY_COMPONENT = 4

# Renumbering needs a table with a row for every possible label. With more rows than this for each
# node, the labels are first compacted by sorting, which takes less memory.
_MAX_LABELS_PER_NODE = 16

# In a visiting order. Longer runs are read faster, and more runs make the order more random.
_MIN_RUNS = 2000
_MAX_RUN_LENGTH = 64


def count_labels(labels: Ints) -> int:
    """The highest label plus one: the number of communities, if no label is skipped."""
    return int(labels.max(initial=-1)) + 1


def renumber(labels: Ints) -> Ints:
    """The same partition, numbered in order of first appearance.

    Equal partitions thus get equal arrays. The label −1 is a community like any other.
    """
    nodes = np.arange(labels.size)
    first_node_by_label = np.full(count_labels(labels) + 1, labels.size)  # the last is for −1
    np.minimum.at(first_node_by_label, labels, nodes)
    first_node = first_node_by_label[labels]
    communities_so_far = (first_node == nodes).cumsum()
    return communities_so_far[first_node] - 1


def compact_labels(labels: Ints) -> Ints:
    """The same partition with the labels 0, 1, …, in the order of the old labels."""
    return np.unique(labels, return_inverse=True)[1]


def common_refinement(one: Ints, other: Ints) -> Ints:
    """The partition in which nodes are together if they are together in both given ones.

    It is numbered in order of first appearance. The label −1 is a community like any other.
    """
    # Each pair of labels gets one number, in 64 bits so that the product cannot overflow.
    n_other_labels = count_labels(other) + 1
    pair_ids = np.add(one, 1, dtype=np.int64) * n_other_labels + other
    if count_labels(pair_ids) > _MAX_LABELS_PER_NODE * pair_ids.size:
        pair_ids = compact_labels(pair_ids)
    return renumber(pair_ids)


def group_labels(labels: Ints, groups: Ints) -> Ints:
    """The label of each group, of shape (n_groups,). Every group must lie within one community."""
    label_by_group = np.empty(count_labels(groups), dtype=np.int64)
    label_by_group[groups] = labels
    return label_by_group


def project_to_nodes(label_by_group: Ints, groups: Ints) -> Ints:
    """Give each node the label of its group. A node whose group is −1 gets the label −1."""
    return np.append(label_by_group, -1)[groups]


def majority_labels(labels: Ints, groups: Ints) -> Ints:
    """The commonest label in each group, of shape (n_groups,). On a tie, the first to appear."""
    overlaps = common_refinement(groups, labels)
    largest_first = np.argsort(-np.bincount(overlaps), kind="stable")

    # In that order, the first overlap of each group is its largest.
    group_of_overlap = group_labels(groups, overlaps)
    _, first_positions = np.unique(group_of_overlap[largest_first], return_index=True)
    largest_overlap = largest_first[first_positions]
    return group_labels(labels, overlaps)[largest_overlap]


def ranks_within_groups(groups: Ints, keys: Floats) -> Ints:
    """Each item's place in its group, from 0, by rising key. On a tie the earlier comes first."""
    order = np.lexsort((keys, groups))
    sorted_groups = groups[order]
    ranks = np.empty(groups.size, dtype=np.int64)
    ranks[order] = np.arange(groups.size) - np.searchsorted(sorted_groups, sorted_groups)
    return ranks


def indicator_matrix(labels: Ints, values: Floats | None = None) -> sparse.csr_array:
    """The matrix of shape (n_communities, n) that sums over each community.

    Column i holds ``values[i]``, by default 1, in the row ``labels[i]``. It is empty if that is −1.
    """
    if values is None:
        values = np.ones(labels.size)
    is_included = labels >= 0

    # With at most one entry in each column, the matrix can be written down by columns.
    indptr = np.zeros(labels.size + 1, np.int32)
    is_included.cumsum(out=indptr[1:])
    rows = labels[is_included].astype(np.int32)
    shape = (count_labels(labels), labels.size)
    return sparse.csc_array((values[is_included], rows, indptr), shape=shape).tocsr()


def select_communities(labels: Ints, chosen: Bools) -> Ints:
    """The partial partition that has only the chosen communities, numbered from 0 in their order.

    ``chosen`` has shape (n_communities,). The nodes of the other communities get the label −1.
    """
    new_label = np.where(chosen, np.cumsum(chosen) - 1, -1)
    return new_label[labels]


def communities_not_in(labels: Ints, other: Ints) -> Ints:
    """The partial partition that has the communities of ``labels`` which ``other`` lacks."""
    # A node's two communities are the same set just if both are as large as their overlap.
    overlap_size = _community_size_by_node(common_refinement(labels, other))
    node_differs = _community_size_by_node(labels) != overlap_size
    node_differs |= _community_size_by_node(other) != overlap_size
    community_differs = np.bincount(labels, weights=node_differs) > 0
    return select_communities(labels, community_differs)


def _community_size_by_node(labels: Ints) -> Ints:
    """The size of each node's community, of shape (n,)."""
    return np.bincount(labels)[labels]


def overlay(labels: Ints, part: Ints) -> Ints:
    """``labels``, with the nodes of the partial partition ``part`` moved into its communities.

    The result is numbered in order of first appearance.
    """
    return renumber(np.where(part >= 0, count_labels(labels) + part, labels))


def visiting_order(n: int, rng: np.random.Generator) -> Ints:
    """A random order of n nodes, for local moving.

    Many nodes come in short runs of consecutive ones, whose edges are next to each other in memory.
    """
    run_length = min(1 + n // _MIN_RUNS, _MAX_RUN_LENGTH)
    run_starts = run_length * rng.permutation(-(-n // run_length))
    order = (run_starts[:, None] + np.arange(run_length)).ravel()
    return order[order < n]
