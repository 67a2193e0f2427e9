"""Combining the partitions of the forward and the backward walk into one.

As in Pedreschi, Lambiotte and Bovet [1]_, the result is their intersection, or common refinement:
two nodes are together if both walks put them together. A node that pruning removed from one walk
is grouped by the other walk alone. Two choices are ours: such a node is never grouped with nodes
that are in both walks, and a node that is in neither walk is a singleton.

References
----------
.. [1] N. Pedreschi, R. Lambiotte and A. Bovet, "Community detection on directed networks with
   missing edges", arXiv:2410.19651 (2024).
"""

import numpy as np

from .._runtime.arrays import Ints
from .labels import common_refinement, renumber

ABSENT = -1  # the label, in a walk's partition, of a node that pruning removed


def renumber_by_size(labels: Ints) -> Ints:
    """Number communities from 0 by falling size, and by their first node among equals."""
    labels = renumber(labels)
    largest_first = np.argsort(-np.bincount(labels), kind="stable")
    size_rank = np.argsort(largest_first)
    return size_rank[labels]


def expand_to_all_nodes(labels: Ints, nodes: Ints, n: int) -> Ints:
    """Labels for all n nodes of a network, from the ``labels`` of the ``nodes`` in one walk.

    The communities are numbered by falling size, and the other nodes are ``ABSENT``.
    """
    expanded = np.full(n, ABSENT)
    expanded[nodes] = renumber_by_size(labels)
    return expanded


def intersect_partitions(forward: Ints, backward: Ints) -> Ints:
    """The intersection of the two walks' partitions, numbered by size. All have shape (n,)."""
    # Adding 1 makes ABSENT a community like any other.
    intersection = common_refinement(forward + 1, backward + 1)

    # Each node that is in neither walk is split off by a number of its own.
    is_in_neither = (forward == ABSENT) & (backward == ABSENT)
    singleton_ids = np.where(is_in_neither, np.cumsum(is_in_neither), 0)
    return renumber_by_size(common_refinement(intersection, singleton_ids))
