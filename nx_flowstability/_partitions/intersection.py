"""One partition from the two walks' own."""

import numpy as np

from .._runtime.arrays import Ints
from .labels import common_refinement, renumber

ABSENT = -1  # the label, in a walk's partition, of a node that pruning removed


def renumber_by_size(labels: Ints) -> Ints:
    """Number communities from 0 by falling size, and by their first node among equals."""
    labels = renumber(labels)
    rank = np.argsort(np.argsort(-np.bincount(labels), kind="stable"))
    return rank[labels]


def expand_to_all_nodes(labels: Ints, nodes: Ints, n: int) -> Ints:
    """A walk's partition of ``nodes``, with the rest of the ``n`` nodes absent."""
    spread = np.full(n, ABSENT)
    spread[nodes] = renumber_by_size(labels)
    return spread


def intersect_partitions(forward: Ints, backward: Ints) -> Ints:
    """A node's community is its pair of communities. A node in neither walk is alone."""
    pairs = common_refinement(forward + 1, backward + 1)
    in_neither = (forward == ABSENT) & (backward == ABSENT)
    return renumber_by_size(common_refinement(pairs, np.cumsum(in_neither) * in_neither))
